package arrayfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// ErrNoNPYFiles is ReadFolder's error for a folder that may be of another kind.
var ErrNoNPYFiles = errors.New("the folder has no npy files; write one for each array, as numpy.save('Y.npy', Y) does")

// ReadFolder is Read for a folder of npy files, each an array named after its
// file. Other files, hidden ones and subfolders are passed over. No file stays
// open: Slice opens the one that it needs.
func ReadFolder(folder string, want func(name string) bool) (File, error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return File{}, withoutPath(err)
	}
	l := newListing("NumPy npy folder", orAll(want))
	for _, entry := range entries {
		extension := filepath.Ext(entry.Name())
		if !strings.EqualFold(extension, ".npy") || strings.HasPrefix(entry.Name(), ".") || entry.IsDir() {
			continue
		}
		if len(l.variables) == maxVariables {
			return File{}, errTooManyVariables()
		}
		name := printable(strings.TrimSuffix(entry.Name(), extension))
		l.begin(name)
		if err := l.npyInFolder(name, filepath.Join(folder, entry.Name())); err != nil {
			return File{}, inArray(printable(entry.Name()), err)
		}
	}
	if len(l.variables) == 0 {
		return File{}, ErrNoNPYFiles
	}
	return l.finish(), nil
}

func (l *listing) npyInFolder(name, path string) error {
	listed, err := os.Stat(path)
	if err != nil {
		return withoutPath(err)
	}
	if !listed.Mode().IsRegular() { // opening a pipe would wait for a writer
		l.admitLeaf(name, nil, "not a regular file")
		return nil
	}
	open := func(use func(io.ReaderAt) error) error {
		now, err := os.Stat(path)
		if err != nil {
			return withoutPath(err)
		}
		if !now.Mode().IsRegular() || now.Size() != listed.Size() || !now.ModTime().Equal(listed.ModTime()) {
			return errChanged
		}
		f, err := os.Open(path)
		if err != nil {
			return withoutPath(err)
		}
		defer func() { _ = f.Close() }()
		return use(f)
	}
	return open(func(r io.ReaderAt) error {
		return l.npyArray(name, io.NewSectionReader(r, 0, listed.Size()), listed.Size(), sizeIsCertain, open)
	})
}

// withoutPath leaves the naming to the caller, since a path may not be printable.
func withoutPath(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
