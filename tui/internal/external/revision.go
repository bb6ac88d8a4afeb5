package external

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
)

// largestRereadFile is the size above which a file is read again only if its size or time has changed.
const largestRereadFile = 1 << 20

// sources are the files that a command names.
type sources struct {
	paths []string

	mu    sync.Mutex
	large checksums
}

// checksum is that of a file's content, when the file had that size and time.
type checksum struct {
	size, modified int64
	sum            string
}

// checksums are those of the files that a command names, by path.
type checksums map[string]checksum

// revision identifies the program's code by its command, the environment variables in it, and the files that it named when
// rislab started. What the program itself has written to them since then does not count.
func (p *Program) revision() (string, error) {
	files, err := p.outputs.withoutWrites()
	return p.digest(files), err
}

func (p *Program) digest(files checksums) string {
	hash := sha256.New()
	_, _ = fmt.Fprintf(hash, "%q %q", p.Command, expandVariables(p.Command)) // a hash takes everything
	for _, path := range p.sources.paths {
		_, _ = io.WriteString(hash, files[path].sum)
	}
	return fmt.Sprintf("%.8x", hash.Sum(nil))
}

func (s *sources) read() (checksums, error) {
	files := checksums{}
	for _, path := range s.paths {
		file, err := s.checksum(path)
		if err != nil {
			return nil, fmt.Errorf("can't read a file that its command names: %w", err)
		}
		files[path] = file
	}
	return files, nil
}

func (s *sources) checksum(path string) (checksum, error) {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return checksum{}, nil
	} else if err != nil {
		return checksum{}, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	now := checksum{size: info.Size(), modified: info.ModTime().UnixNano()}
	if known, ok := s.large[path]; ok && known.size == now.size && known.modified == now.modified {
		return known, nil
	}
	file, err := os.Open(path)
	if errors.Is(err, fs.ErrPermission) { // a program may be allowed to run, and not to be read
		now.sum = fmt.Sprint(now.size, now.modified)
		return now, nil
	} else if errors.Is(err, fs.ErrNotExist) { // it has just been removed
		return checksum{}, nil
	} else if err != nil {
		return checksum{}, err
	}
	hash := sha256.New()
	_, err = io.Copy(hash, file)
	if err = errors.Join(err, file.Close()); err != nil {
		return checksum{}, err
	}
	now.sum = string(hash.Sum(nil))
	if now.size > largestRereadFile {
		s.large[path] = now
	}
	return now, nil
}
