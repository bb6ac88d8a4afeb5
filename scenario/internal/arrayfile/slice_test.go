package arrayfile

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"
)

func named(t *testing.T, file File, name string) Array {
	t.Helper()
	i := slices.IndexFunc(file.Arrays, func(a Array) bool { return a.Name == name })
	if i < 0 {
		t.Fatalf("%s is not listed", name)
	}
	return file.Arrays[i]
}

func TestSlice(t *testing.T) {
	for _, name := range []string{"octave_v6.mat", "scipy_v7.mat", "octave_text.mat"} {
		for _, want := range []func(string) bool{nil, only()} {
			file, err := readBytes(sample(t, name), want)
			must(t, err)
			slice := func(name string, fixed map[int]int) Array {
				a, err := named(t, file, name).Slice(fixed)
				must(t, err)
				return a
			}
			checkLines(t, describe([]Array{
				slice("cube", nil), slice("cube", map[int]int{0: 1}), slice("cube", map[int]int{1: 1}),
				slice("cube", map[int]int{0: 0, 2: 1}), slice("z", map[int]int{1: 1}), slice("none", map[int]int{1: 2}),
			}), []string{
				"cube 2x2x2 [1 2 3 4 5 6 7 8]", "cube 2x2 [2 4 6 8]", "cube 2x2 [3 4 7 8]",
				"cube 2 [5 7]", "z 1 [3] i[-4]", "none 0 []",
			})
			_, err = named(t, file, "cube").Slice(map[int]int{2: 2})
			checkErrorSays(t, err, "no index 3 on axis 3", "choose")
			_, err = named(t, file, "note").Slice(nil)
			checkErrorSays(t, err, "text", "save it")
		}
	}
}

// checkSlices compares the slices of a listed array, with each axis fixed and with
// two at once, against the values of the whole picked one by one.
func checkSlices(t *testing.T, listed, whole Array) {
	t.Helper()
	if whole.Unread != "" || len(whole.Re) == 0 {
		return
	}
	if listed.IsComplex() != (whole.Im != nil) {
		t.Errorf("the listing is wrong about whether %s is complex", whole.Name)
	}
	choices := []map[int]int{nil}
	for axis, length := range whole.Shape {
		choices = append(choices, map[int]int{axis: length / 2}, map[int]int{0: 0, axis: length - 1})
	}
	for _, fixed := range choices {
		var re, im []float64
		for place := range whole.Re {
			rest, picked := place, true
			for axis, length := range whole.Shape {
				index, isFixed := fixed[axis]
				rest, picked = rest/length, picked && (!isFixed || index == rest%length)
			}
			if picked {
				if re = append(re, whole.Re[place]); whole.Im != nil {
					im = append(im, whole.Im[place])
				}
			}
		}
		got, err := listed.Slice(fixed)
		must(t, err)
		same := func(a, b float64) bool { return cmp.Compare(a, b) == 0 }
		if !slices.EqualFunc(got.Re, re, same) || !slices.EqualFunc(got.Im, im, same) || elementCount(got.Shape) != int64(len(re)) {
			t.Errorf("%s with %v fixed has the wrong shape or values", whole.Name, fixed)
		}
	}
}

// countingReader adds up the bytes that are asked of it.
type countingReader struct {
	io.ReaderAt
	bytes int
}

func (c *countingReader) ReadAt(p []byte, offset int64) (int, error) {
	c.bytes += len(p)
	return c.ReaderAt.ReadAt(p, offset)
}

func allocatedBy(work func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

func openCounted(t *testing.T, path string) (*countingReader, int64) {
	t.Helper()
	f, err := os.Open(path)
	must(t, err)
	t.Cleanup(func() { must(t, f.Close()) })
	info, err := f.Stat()
	must(t, err)
	return &countingReader{ReaderAt: f}, info.Size()
}

func TestOneDrawOfFourGiBTakesLittleMemory(t *testing.T) {
	folder := writeWithH5py(t, "large")
	for _, name := range []string{"earliest_compressed.h5", "latest_compressed.h5", "contiguous.h5", "folder/Y.npy", "folder"} {
		t.Run(name, func(t *testing.T) {
			r, size := openCounted(t, filepath.Join(folder, name))
			read := func(want func(string) bool) (File, error) {
				if name == "folder" {
					return ReadFolder(filepath.Join(folder, name), want)
				}
				return Read(r, size, want)
			}
			var listed, draw Array
			allocated := allocatedBy(func() {
				file, err := read(only())
				must(t, err)
				listed = file.Arrays[0]
				draw, err = listed.Slice(map[int]int{0: 4000})
				must(t, err)
			})
			t.Logf("a file of %d bytes: read %d, allocated %d", size, r.bytes, allocated)
			if allocated > 8<<20 || r.bytes > 2<<20 {
				t.Error("that is too much for a draw of 1 MiB")
			}
			for place := range 256 * 256 {
				if want := float64(place%256*256 + place/256); draw.Re[place] != want || draw.Im[place] != -want {
					t.Fatalf("value %d is %g%+gi", place, draw.Re[place], draw.Im[place])
				}
			}
			_, err := listed.Slice(nil)
			checkErrorSays(t, err, "4096x256x256", "limit of 1 GiB")
			_, err = read(nil)
			checkErrorSays(t, err, "4096x256x256", "limit of 1 GiB")
		})
	}
}

func TestLargeUncompressedNPZIsSlicedInPlace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "large.npz")
	runPython(t, pythonWith(t, "numpy"), "-c",
		"import sys, numpy as np; y = np.zeros((3, 3000000), order='F'); y[:, -2] = 1, 2, 3; np.savez(sys.argv[1], x=1, Y=y)", path)
	r, size := openCounted(t, path)
	file, err := Read(r, size, only())
	must(t, err)
	column, err := named(t, file, "Y").Slice(map[int]int{1: 2999998})
	must(t, err)
	checkLines(t, describe([]Array{column}), []string{"Y 3 [1 2 3]"})
	if r.bytes > 1<<20 {
		t.Errorf("read %d bytes", r.bytes)
	}
}
