package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"rislab/scenario/internal/arrayfile"
)

// file is an open file of arrays, or a folder of npy files. Their values are read only once they are needed.
type file struct {
	path      string
	handle    *os.File // nil for a folder
	info      fs.FileInfo
	format    string
	arrays    []arrayfile.Array
	repeated  []string         // names that the file stores more than once
	grids     map[string][]int // the shapes of cells that are not lists
	variables []*variable
}

var errNoFile = errors.New("it is neither a file, nor a folder with npy files or with the path lists Info_BR.txt and Info_RM.txt")

// open opens a file or finds a folder, and reads nothing.
func open(path string) (f *file, err error) {
	f = &file{path: path}
	if f.info, err = os.Stat(path); err != nil {
		return nil, errors.Unwrap(err)
	} else if f.info.Mode().IsRegular() {
		if f.handle, err = os.Open(path); err != nil {
			return nil, errors.Unwrap(err)
		}
	} else if !f.info.IsDir() {
		return nil, errNoFile
	}
	return f, nil
}

// openFile opens a file or folder, and lists its variables.
func openFile(path string) (*file, error) {
	f, err := open(path)
	if err != nil {
		return nil, err
	}
	listed, err := f.read(func(string) bool { return false })
	if err != nil {
		f.close()
		return nil, err
	}
	f.format, f.arrays, f.repeated, f.grids = listed.Format, listed.Arrays, listed.Repeated, listed.Grids
	f.variables = joinParts(groupItems(f.arrays))
	return f, nil
}

func (f *file) read(want func(name string) bool) (arrayfile.File, error) {
	if f.handle != nil {
		return arrayfile.Read(f.handle, f.info.Size(), want)
	}
	read, err := arrayfile.ReadFolder(f.path, want)
	if errors.Is(err, arrayfile.ErrNoNPYFiles) {
		err = errNoFile
	}
	return read, err
}

func (f *file) close() {
	if f.handle != nil {
		_ = f.handle.Close() // it was only read
	}
}

// sources returns the file, or those in the folder that hold the variables.
func (f *file) sources(used roles, recorded []string) (all []string) {
	if f.handle != nil {
		return []string{f.path}
	}
	names := slices.Clone(recorded)
	for _, v := range used {
		names = append(names, each(slices.Concat(v.items, v.imaginary), func(a arrayfile.Array) string { return a.Name })...)
	}
	entries, _ := os.ReadDir(f.path) // it has just been read
	for _, entry := range entries {
		name, ending := entry.Name(), filepath.Ext(entry.Name())
		if strings.EqualFold(ending, ".npy") && slices.Contains(names, strings.TrimSuffix(name, ending)) {
			all = append(all, filepath.Join(f.path, name))
		}
	}
	return all
}

// mostDecoded returns the number of values up to which a variable is read whole. Of a larger one, only slices are read.
func (f *file) mostDecoded() float64 {
	switch {
	case strings.Contains(f.format, "npz"): // a slice of a smaller member reads all of it, for its checksum
		return 1 << 24
	case strings.Contains(f.format, "HDF5"), strings.Contains(f.format, "7.3"), strings.Contains(f.format, "npy"):
		return 1 << 20
	}
	return math.Inf(1)
}

var errChanged = errors.New("the file has changed since it was opened: open it again")

func (f *file) checkUnchanged() error {
	if f.handle == nil {
		return nil // a folder's files are checked as they are read
	}
	if now, err := f.handle.Stat(); err != nil || now.Size() != f.info.Size() || !now.ModTime().Equal(f.info.ModTime()) {
		return errChanged
	}
	return nil
}

// decode reads the variables' values in one pass, but for large ones that can be read a slice at a time.
func (f *file) decode(variables ...*variable) error {
	wanted := map[string]bool{}
	for _, v := range variables {
		if v.isOnDisk() && v.count() <= f.mostDecoded() {
			for _, a := range slices.Concat(v.items, v.imaginary) {
				wanted[a.Name] = true
			}
		}
	}
	if len(wanted) == 0 {
		return nil
	}
	again, err := f.read(func(name string) bool { return wanted[name] })
	if err != nil {
		return err
	}
	decoded := map[string]arrayfile.Array{}
	for _, a := range again.Arrays {
		decoded[a.Name] = a
	}
	for _, v := range variables {
		for _, items := range [][]arrayfile.Array{v.items, v.imaginary} {
			for i, a := range items {
				if wanted[a.Name] {
					if items[i] = decoded[a.Name]; !slices.Equal(items[i].Shape, a.Shape) {
						return errChanged
					}
				}
			}
		}
	}
	return nil
}

func listing(arrays []arrayfile.Array) string {
	var items []string
	for _, a := range arrays[:min(len(arrays), 24)] {
		items = append(items, strings.TrimSpace(fmt.Sprintf("%.40s %s", a.Name, join(a.Shape, "x"))))
	}
	if len(arrays) > len(items) {
		items = append(items, fmt.Sprintf("and %d more", len(arrays)-len(items)))
	}
	return "The file has: " + cmp.Or(strings.Join(items, ", "), "no variables")
}

// Entry is one variable of a file, for a person to read.
type Entry struct{ Name, Size, Remark string }

// List returns a file's format and variables, whether or not they make a problem. Path lists have neither.
func List(path string) (format string, entries []Entry, err error) {
	if rayLists(path) != nil {
		return "", nil, nil
	}
	f, err := openFile(path)
	if err != nil {
		return "", nil, err
	}
	defer f.close()
	for _, v := range groupItems(f.arrays) {
		entry := Entry{Name: v.name, Size: join(v.items[0].Shape, "x")}
		if why := v.items[0].Unread; why != arrayfile.NotAsked {
			entry.Remark = why
		} else if entry.Size == "" {
			entry.Size = "1"
		}
		if v.cells {
			entry.Remark = strings.TrimSpace(fmt.Sprintf("%s in each of %d items", entry.Remark, len(v.items)))
		}
		entries = append(entries, entry)
	}
	return f.format, entries, nil
}
