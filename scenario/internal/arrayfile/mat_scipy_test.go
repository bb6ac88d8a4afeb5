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
	"testing"
)

const sharedData = "../../../../shared/data"

// sciPyReading is one entry of what testdata/scipy_dump.py prints.
type sciPyReading struct {
	Refusal string
	Leaves  []struct {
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

func pythonWithSciPy(t *testing.T) string {
	t.Helper()
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.CommandContext(t.Context(), python, "-c", "import sys, importlib.util as u; sys.exit(not u.find_spec('scipy'))").Run() == nil {
			return python
		}
	}
	t.Skip("no python3 with SciPy to compare against")
	return ""
}

func readWithSciPy(t *testing.T, paths ...string) []sciPyReading {
	t.Helper()
	dump := exec.CommandContext(t.Context(), pythonWithSciPy(t), append([]string{"testdata/scipy_dump.py"}, paths...)...)
	dump.Stderr = t.Output()
	output, err := dump.Output()
	must(t, err)
	var readings []sciPyReading
	must(t, json.Unmarshal(output, &readings))
	return readings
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

func TestSharedFilesMatchSciPy(t *testing.T) {
	t.Parallel()
	paths := sharedFiles(t, ".mat", ".npy", ".npz")
	for i, reading := range readWithSciPy(t, paths...) {
		t.Run(filepath.Base(paths[i]), func(t *testing.T) {
			file, err := readPath(t, paths[i])
			if reading.Refusal != "" {
				checkErrorSays(t, err, reading.Refusal, matResaveLine)
				return
			}
			must(t, err)
			checkLines(t, describe(file.Arrays), describe(reading.arrays(t)))
		})
	}
}
