package arrayfile

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const sharedData = "../../../../shared/data"

// sciPyReading is one entry of what testdata/scipy_dump.py prints.
type sciPyReading struct {
	Leaves []struct {
		Name, Unread string
		Shape        []int
		Re, Im       []byte
	}
}

func (r sciPyReading) arrays(t *testing.T) []Array {
	t.Helper()
	unpack := func(data []byte) []float64 {
		if data == nil {
			return nil
		}
		values := make([]float64, len(data)/valueBytes)
		must(t, binary.Read(bytes.NewReader(data), binary.LittleEndian, values))
		return values
	}
	var arrays []Array
	for _, leaf := range r.Leaves {
		arrays = append(arrays, Array{Name: leaf.Name, Shape: leaf.Shape, Re: unpack(leaf.Re), Im: unpack(leaf.Im), Unread: leaf.Unread})
	}
	return arrays
}

func pythonWith(t *testing.T, modules ...string) string {
	t.Helper()
	const check = "import sys, importlib.util as u; sys.exit(not all(map(u.find_spec, sys.argv[1:])))"
	for _, python := range []string{os.Getenv("RISLAB_PYTHON"), "/usr/bin/python3", "python3"} {
		if exec.CommandContext(t.Context(), python, append([]string{"-c", check}, modules...)...).Run() == nil {
			return python
		}
	}
	t.Skipf("no python3 with %v to compare against", modules)
	return ""
}

func runPython(t *testing.T, python string, arguments ...string) []byte {
	t.Helper()
	command := exec.CommandContext(t.Context(), python, arguments...)
	command.Stderr = t.Output()
	output, err := command.Output()
	must(t, err)
	return output
}

func readWith(t *testing.T, python, script string, paths []string) (readings []sciPyReading) {
	t.Helper()
	must(t, json.Unmarshal(runPython(t, python, append([]string{script}, paths...)...), &readings))
	return readings
}

func readWithSciPy(t *testing.T, paths ...string) []sciPyReading {
	t.Helper()
	return readWith(t, pythonWith(t, "scipy"), "testdata/scipy_dump.py", paths)
}

func readPath(t *testing.T, path string) (File, error) {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return readBytes(data, nil)
}

func sharedFiles(t *testing.T, extensions ...string) []string {
	t.Helper()
	var paths []string
	for _, folder := range []string{"formats", "cases"} {
		root := filepath.Join(sharedData, folder)
		if _, err := os.Stat(root); err != nil {
			t.Skipf("the shared data is absent: %v", err)
		}
		must(t, filepath.WalkDir(root, func(path string, _ fs.DirEntry, err error) error {
			if slices.Contains(extensions, filepath.Ext(path)) {
				paths = append(paths, path)
			}
			return err
		}))
	}
	if len(paths) == 0 {
		t.Skipf("the shared data has no %v files", extensions)
	}
	return paths
}

// isMAT73 goes by the names that the shared files have.
func isMAT73(path string) bool {
	return strings.HasPrefix(filepath.Base(path), "v7.3_") || strings.HasPrefix(filepath.Base(path), "testhdf5")
}

// checkReadings compares whole files, and then slices of arrays that were only listed.
func checkReadings(t *testing.T, paths []string, readings []sciPyReading) {
	t.Helper()
	for i, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			data, err := os.ReadFile(path)
			must(t, err)
			file, err := readBytes(data, nil)
			must(t, err)
			want := readings[i].arrays(t)
			checkLines(t, describe(file.Arrays), describe(want))
			file, err = readBytes(data, only())
			must(t, err)
			for k := range min(len(want), len(file.Arrays)) {
				checkSlices(t, file.Arrays[k], want[k])
			}
		})
	}
}

func TestSharedFilesMatchSciPy(t *testing.T) {
	t.Parallel()
	paths := slices.DeleteFunc(sharedFiles(t, ".mat", ".npy", ".npz"), isMAT73)
	checkReadings(t, paths, readWithSciPy(t, paths...))
}
