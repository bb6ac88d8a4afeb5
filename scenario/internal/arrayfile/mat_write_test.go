package arrayfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

var writable = []Array{
	{Name: "Y", Shape: []int{2, 1, 2}, Re: []float64{1, 2, 3, 4}, Im: []float64{-1, 0, 0.5, 8}},
	{Name: "edge_values", Shape: []int{1, 4}, Re: []float64{math.NaN(), math.Inf(-1), math.Copysign(0, -1), 5e-324}},
	{Name: "column", Shape: []int{2}, Re: []float64{5, 6}},
	{Name: "scalar", Re: []float64{7}},
	{Name: "none", Shape: []int{0, 3}},
}

var written = []string{
	"Y 2x1x2 [1 2 3 4] i[-1 0 0.5 8]",
	"edge_values 1x4 [NaN -Inf -0 5e-324]",
	"column 2x1 [5 6]",
	"scalar 1x1 [7]",
	"none 0x3 []",
}

func writeTemporary(t *testing.T) string {
	t.Helper()
	var out bytes.Buffer
	must(t, WriteMAT(&out, writable))
	path := filepath.Join(t.TempDir(), "old.mat")
	must(t, os.WriteFile(path, out.Bytes(), 0o600))
	return path
}

func TestRoundTrip(t *testing.T) {
	file, err := readPath(t, writeTemporary(t))
	must(t, err)
	checkLines(t, describe(file.Arrays), written)
}

func TestSciPyLoadsWhatIsWritten(t *testing.T) {
	t.Parallel()
	checkLines(t, describe(readWithSciPy(t, writeTemporary(t))[0].arrays(t)), written)
}

// Octave runs the line that errors recommend, so this tests that line too.
func TestOctaveLoadsWhatIsWritten(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("octave-cli"); err != nil {
		t.Skip("octave-cli is not installed")
	}
	octave := exec.CommandContext(t.Context(), "octave-cli", "--norc", "--no-history", "--eval", matResaveLine)
	octave.Dir = filepath.Dir(writeTemporary(t))
	if output, err := octave.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	file, err := readPath(t, filepath.Join(octave.Dir, "new.mat"))
	must(t, err)
	checkLines(t, sorted(describe(file.Arrays)), sorted(written))
}

func TestWriteRefusesBeforeWriting(t *testing.T) {
	one, block := []float64{1}, make([]float64, 1<<17)
	var oversized []Array
	for i := range maxValues / len(block) {
		oversized = append(oversized, Array{Name: fmt.Sprint("a", i), Shape: []int{len(block)}, Re: block})
	}
	for _, tc := range []struct {
		arrays []Array
		cause  string
	}{
		{[]Array{{Re: one}}, "MATLAB name"},
		{[]Array{{Name: "data.Y", Re: one}}, "MATLAB name"},
		{[]Array{{Name: strings.Repeat("a", 64), Re: one}}, "MATLAB name"},
		{[]Array{{Name: "a", Re: one}, {Name: "a", Re: one}}, "twice"},
		{[]Array{{Name: "a", Unread: "text"}}, "no values"},
		{[]Array{{Name: "a", Shape: []int{-1, -1}, Re: one}}, "out of range"},
		{[]Array{{Name: "a", Shape: []int{2, 2}, Re: one}}, "does not fit"},
		{[]Array{{Name: "a", Re: one, Im: []float64{}}}, "imaginary"},
		{oversized, "limit of 1 GiB"},
	} {
		checkErrorSays(t, WriteMAT(&fullDisk{}, tc.arrays), tc.cause)
	}
}

type fullDisk struct{ room int }

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, errDisk
	}
	return len(p), nil
}

func TestWriteReportsEveryFailedWrite(t *testing.T) {
	var whole bytes.Buffer
	must(t, WriteMAT(&whole, writable))
	for room := range whole.Len() {
		if err := WriteMAT(&fullDisk{room}, writable); !errors.Is(err, errDisk) {
			t.Fatalf("with room for %d bytes: %v", room, err)
		}
	}
}
