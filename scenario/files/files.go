// Package files reads and writes users' files in the one way that all of rislab does.
package files

import (
	"bufio"
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Write writes a file under a temporary name and renames it, so that a failure
// leaves the old file whole. A device, a pipe or a descriptor such as /dev/stdout
// is written directly. It refuses what Check refuses of any path.
func Write(path string, write func(io.Writer) error) error {
	to, err := locate(File{Path: path})
	if err == nil {
		if err := to.check(nil); err != nil {
			return err
		}
		err = to.write(write)
	}
	if err != nil {
		return fmt.Errorf("can't write %s: %w", path, cause(err))
	}
	return nil
}

// WriteBytes is Write for content that is already in memory.
func WriteBytes(path string, content []byte) error {
	return Write(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

func (to destination) write(write func(io.Writer) error) error {
	if !to.replaced() {
		stream, err := to.openStream()
		if err != nil {
			return err
		}
		return errors.Join(write(stream), stream.Close())
	}
	temporary := filepath.Join(to.folder, ".rislab-"+rand.Text()+".tmp")
	f, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(temporary) }() // gone already if the rename worked
	if to.info != nil {
		_ = f.Chmod(to.info.Mode().Perm()) // some file systems have no modes
	}
	buffer := bufio.NewWriter(f)
	if err := errors.Join(write(buffer), buffer.Flush(), f.Sync(), f.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, to.target())
}

// cause strips the operation and the temporary name from an error.
func cause(err error) error {
	if problem, ok := errors.AsType[*fs.PathError](err); ok {
		return problem.Err
	}
	if problem, ok := errors.AsType[*os.LinkError](err); ok {
		return problem.Err
	}
	return err
}

// ReadText returns a typed file as UTF-8 with plain line ends, whether it was
// saved as UTF-8 or UTF-16, with or without a byte-order mark, on any system.
func ReadText(path string) (string, error) { return readText(path, 1) }

// ReadLongText is ReadText for files that programs write, of up to 64 MiB.
func ReadLongText(path string) (string, error) { return readText(path, 64) }

func readText(path string, mebibytes int) (string, error) {
	f, err := os.Open(path)
	if err != nil {
		return "", fmt.Errorf("can't read %s: %w", path, cause(err))
	}
	defer func() { _ = f.Close() }()
	raw, err := io.ReadAll(io.LimitReader(f, int64(mebibytes)<<20+1))
	if err != nil {
		return "", fmt.Errorf("can't read %s: %w", path, cause(err))
	}
	if len(raw) > mebibytes<<20 {
		return "", fmt.Errorf("%s is over the limit of %d MiB for such a file: is it the right one?", path, mebibytes)
	}
	var unmarked transform.Transformer = transform.Nop
	switch bytes.IndexByte(raw, 0) {
	case 0:
		unmarked = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	case 1:
		unmarked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	}
	if raw, _, err = transform.Bytes(unicode.BOMOverride(unmarked), raw); err != nil {
		return "", fmt.Errorf("can't read %s as text: %w", path, err)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(string(raw))
	for i, line := range strings.Split(text, "\n") {
		if !utf8.ValidString(line) || strings.ContainsRune(line, 0) {
			return "", fmt.Errorf("%s:%d: this is not UTF-8 or UTF-16 text: save the file as UTF-8", path, i+1)
		}
	}
	return text, nil
}

// Relative returns target as a file at path should store it: from that file's
// folder, so that the two can move together.
func Relative(path, target string) string {
	folder, err1 := filepath.Abs(filepath.Dir(path))
	absolute, err2 := filepath.Abs(target)
	if err1 != nil || err2 != nil {
		return target
	}
	if relative, err := filepath.Rel(folder, absolute); err == nil && filepath.IsLocal(relative) {
		return filepath.ToSlash(relative)
	}
	return absolute
}

// Resolve is the inverse of Relative.
func Resolve(path, stored string) string {
	if stored == "" || filepath.IsAbs(stored) {
		return stored
	}
	return filepath.Join(filepath.Dir(path), filepath.FromSlash(stored))
}
