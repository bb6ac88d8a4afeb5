package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
)

// File is a path that a command reads or writes.
type File struct {
	Path string // "" if the command has no such file
	// Kind names the file in messages: "the data file" for an input, "a trace" for an output.
	Kind string
	// Ours reports whether an existing file is an earlier output of this kind.
	// If it is nil, the file may be replaced whatever it holds.
	Ours func(path string) bool
}

// Check decides whether a command may write its outputs, and returns the first
// objection. Files are compared by identity, so links and spellings make no difference.
//
// An output may not be an input, another output, a folder, a disk, a read-only
// file, the file that standard output or error goes to, or a file with content
// that is not ours. A path that can't be reached passes, and Write says why it fails.
func Check(inputs []File, outputs ...File) error {
	var earlier []destination
	for _, output := range outputs {
		if output.Path == "" {
			continue
		}
		to, err := locate(output)
		if err != nil {
			continue
		}
		for _, other := range earlier {
			if to.collides(other) {
				return fmt.Errorf("%s and %s are one file, which can't be both %s and %s: choose another name for one", other.Path, to.Path, other.Kind, to.Kind)
			}
		}
		if err := to.check(inputs); err != nil {
			return err
		}
		earlier = append(earlier, to)
	}
	return nil
}

// destination is where an output's path leads.
type destination struct {
	File
	folder, name string      // after all symbolic links
	info         fs.FileInfo // nil if nothing is there yet
	// descriptor is whether the path names an open file, as /dev/stdout does.
	descriptor bool
}

const mostLinks = 40

// locate follows links one at a time, since a link may lead to a file that does
// not exist yet, or through /dev/stdout to one that must not be replaced.
func locate(f File) (to destination, err error) {
	to.File = f
	if to.info, err = os.Stat(f.Path); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return to, err
	}
	path := f.Path
	for range mostLinks {
		// Split, unlike Dir, leaves a ".." after a link for EvalSymlinks to resolve.
		to.folder, to.name = filepath.Split(path)
		if to.folder, err = filepath.EvalSymlinks(to.folder + "."); err != nil && to.info != nil {
			return to, nil // a Windows pipe has no folder
		} else if errors.Is(err, fs.ErrNotExist) {
			return to, errors.New("its folder does not exist")
		} else if err != nil {
			return to, err
		}
		if to.descriptor = listsDescriptors(to.folder); to.descriptor {
			return to, nil
		}
		link, notLink := os.Readlink(to.target())
		if path = link; notLink != nil {
			return to, nil //nolint:nilerr // the last link has been followed
		}
		if !filepath.IsAbs(link) {
			path = to.folder + string(filepath.Separator) + link
		}
	}
	return to, errors.New("its symbolic links lead in a circle")
}

func (to destination) target() string { return filepath.Join(to.folder, to.name) }

func (to destination) is(kind fs.FileMode) bool { return to.info != nil && to.info.Mode()&kind != 0 }

// replaced reports whether writing makes a new file, and does not add to a stream.
func (to destination) replaced() bool {
	return !to.descriptor && (to.info == nil || to.info.Mode().IsRegular())
}

// collides reports whether two outputs would spoil each other. A terminal and /dev/null take any number.
func (to destination) collides(other destination) bool {
	if to.info != nil {
		return !to.is(fs.ModeCharDevice) && os.SameFile(to.info, other.info)
	}
	folder, err := os.Stat(to.folder)
	return err == nil && to.name == other.name && isFile(other.folder, folder)
}

func isFile(path string, info fs.FileInfo) bool {
	other, err := os.Stat(path)
	return err == nil && os.SameFile(info, other)
}

func (to destination) check(inputs []File) error {
	switch {
	case to.is(fs.ModeDir):
		return fmt.Errorf("%s is a folder: name a file", to.Path)
	case to.is(fs.ModeDevice) && !to.is(fs.ModeCharDevice):
		return fmt.Errorf("%s is a disk: name a file", to.Path)
	case to.info == nil || !to.info.Mode().IsRegular():
		return nil
	}
	for _, input := range inputs {
		if isFile(input.Path, to.info) {
			return fmt.Errorf("%s is %s, and writing there would replace it: choose another name", to.Path, input.Kind)
		}
	}
	if to.descriptor {
		return nil
	}
	for i, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(info, to.info) {
			return fmt.Errorf("%s is where standard %s goes, and replacing it would lose that: choose another name", to.Path, []string{"output", "error"}[i])
		}
	}
	if to.readOnly() {
		return fmt.Errorf("%s is read-only: make it writable, or choose another name", to.Path)
	}
	// An empty file, such as one from mktemp, has nothing to lose.
	if to.Ours != nil && to.info.Size() > 0 && !to.Ours(to.Path) {
		return fmt.Errorf("%s is there already, and is not %s as rislab writes it: move it away, or choose another name", to.Path, to.Kind)
	}
	return nil
}

// readOnly is needed because a rename asks only for the folder's permission. The mode binds root too.
func (to destination) readOnly() bool {
	if to.info.Mode().Perm()&0o222 == 0 {
		return true
	}
	f, err := os.OpenFile(to.Path, os.O_WRONLY, 0)
	if err == nil {
		_ = f.Close() // nothing was written
	}
	return errors.Is(err, fs.ErrPermission)
}
