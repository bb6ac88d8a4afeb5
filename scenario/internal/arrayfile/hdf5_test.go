package arrayfile

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func writeWithH5py(t *testing.T, kind string) (folder string) {
	t.Helper()
	folder = t.TempDir()
	runPython(t, pythonWith(t, "h5py"), "testdata/h5py_write.py", kind, folder)
	return folder
}

func checkAgainstH5py(t *testing.T, paths []string) {
	t.Helper()
	if len(paths) == 0 {
		t.Fatal("there are no files to compare")
	}
	checkReadings(t, paths, readWith(t, pythonWith(t, "h5py", "scipy"), "testdata/h5py_dump.py", paths))
}

func TestH5pyFilesMatchH5py(t *testing.T) {
	t.Parallel()
	paths, err := filepath.Glob(filepath.Join(writeWithH5py(t, "sound"), "*"))
	must(t, err)
	checkAgainstH5py(t, paths)
}

func TestPagedChunkIndexes(t *testing.T) {
	t.Parallel()
	folder, want := writeWithH5py(t, "paged"), make([]float64, 137000)
	for _, index := range []int{1, 5, 300, 70000, 131059, 131060, 132500, 134200, 136999} {
		want[index] = float64(index)
	}
	for _, libver := range []string{"earliest", "latest"} {
		file, err := readPath(t, filepath.Join(folder, libver+"_paged.h5"))
		must(t, err)
		for _, name := range []string{"fixed", "extensible"} {
			if !slices.Equal(named(t, file, name).Re, want) {
				t.Errorf("%s of %s has wrong values", name, libver)
			}
		}
	}
}

func sharedMAT73Files(t *testing.T) []string {
	t.Helper()
	return slices.DeleteFunc(sharedFiles(t, ".mat"), func(path string) bool { return !isMAT73(path) })
}

func TestSharedMAT73FilesMatchH5py(t *testing.T) {
	t.Parallel()
	checkAgainstH5py(t, sharedMAT73Files(t))
}

// MATLAB saved the same variables in both formats, which settles the order of the axes.
func TestSharedMAT73FilesMatchTheirV7Twins(t *testing.T) {
	for _, path := range sharedMAT73Files(t) {
		twin := filepath.Join(filepath.Dir(path), strings.Replace(filepath.Base(path), "v7.3_", "v7_", 1))
		if twin == path {
			continue
		}
		t.Run(filepath.Base(path), func(t *testing.T) {
			got, err := readPath(t, path)
			must(t, err)
			want, err := readPath(t, twin)
			must(t, err)
			if got.Format != "MAT v7.3" {
				t.Errorf("format %q", got.Format)
			}
			checkLines(t, sorted(describe(got.Arrays)), sorted(describe(want.Arrays)))
		})
	}
}

func TestHDF5Refusals(t *testing.T) {
	folder := writeWithH5py(t, "refused")
	for _, libver := range []string{"earliest", "latest"} {
		data, err := os.ReadFile(filepath.Join(folder, libver+"_refused.h5"))
		must(t, err)
		file, err := readBytes(data, only("sound"))
		must(t, err)
		checkLines(t, describe([]Array{named(t, file, "sound")}), []string{"sound  [1]"})
		for name, cause := range map[string]string{
			"external_link": "external link", "through_link": "external link", "external_storage": "external storage",
			"virtual": "virtual dataset", "lzf": "filter lzf", "scaled": "filter scale-offset",
			"dangling": "leads nowhere", "ping": "cycle", "loop.back": "cycle", "cell{1}": "cycle",
			"terabytes": "limit of 1 GiB", "wraps": "limit of 1 GiB", "crumbs": "larger chunks",
			"false_claim": "size of its shape", "bomb": "size of its shape", "giant_chunk": "smaller chunks",
			"much_unpacking": "unpack to over 4 GiB",
		} {
			t.Run(libver+"/"+name, func(t *testing.T) {
				if allocated := allocatedBy(func() { _, err = readBytes(data, only(name)) }); allocated > 1<<20 {
					t.Errorf("allocated %d bytes", allocated)
				}
				checkErrorSays(t, err, name+": ", cause)
				_, err = named(t, file, name).Slice(nil)
				checkErrorSays(t, err, name+": ", cause)
			})
		}
	}
	_, err := readPath(t, filepath.Join(folder, "octave.h5"))
	checkErrorSays(t, err, "Octave's -hdf5", matResaveLine)
	_, err = readPath(t, filepath.Join(folder, "doubling.h5"))
	checkErrorSays(t, err, "too much work")
}
