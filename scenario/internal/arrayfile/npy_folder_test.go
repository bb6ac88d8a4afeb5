package arrayfile

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
)

func TestReadFolder(t *testing.T) {
	folder, npy := t.TempDir(), sample(t, "numpy_v1.npy")
	write := func(name string, data []byte) { must(t, os.WriteFile(filepath.Join(folder, name), data, 0o600)) }
	write("notes.txt", []byte("a"))
	write("._Y.npy", []byte("what macOS adds to an archive"))
	must(t, os.Mkdir(filepath.Join(folder, "old.npy"), 0o700))
	if _, err := ReadFolder(folder, nil); !errors.Is(err, ErrNoNPYFiles) {
		t.Errorf("got %v, want %v", err, ErrNoNPYFiles)
	}

	write("Y.npy", npy)
	write("Theta.NPY", npy)
	alone, err := readBytes(npy, nil)
	must(t, err)
	want := alone.Arrays[0]
	want.Name = "Theta"
	file, err := ReadFolder(folder, only("Theta"))
	must(t, err)
	checkLines(t, describe(file.Arrays), describe([]Array{want, {Name: "Y", Shape: want.Shape, Unread: NotAsked}}))
	checkSlices(t, file.Arrays[1], want)

	write("Y.npy", npy[:len(npy)-1])
	_, err = file.Arrays[1].Slice(nil)
	checkErrorSays(t, err, "Y: ", "changed")
	_, err = ReadFolder(folder, nil)
	checkErrorSays(t, err, "Y.npy: ", "truncated")
}
