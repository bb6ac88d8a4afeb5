package arrayfile

import (
	"bytes"
	"encoding/binary"
	"path/filepath"
	"slices"
	"testing"
)

// mat4 builds a little-endian matrix named x.
func mat4(code, rows, columns uint32, values ...float64) []byte {
	header, _ := binary.Append(nil, binary.LittleEndian, []uint32{code, rows, columns, 0, 2})
	data, _ := binary.Append(append(header, 'x', 0), binary.LittleEndian, values)
	return data
}

func badMAT4Files() []badFile {
	x := mat4(0, 1, 1, 7)
	return []badFile{
		{"v4 cut in the values", x[:len(x)-1], "truncated", again},
		{"v4 cut in a header", slices.Concat(x, x[:9]), "truncated", again},
		{"v4 claim without data", mat4(0, 1<<31-1, 1<<31-1), "truncated", again},
		{"v4 followed by text", slices.Concat(x, bytes.Repeat([]byte("a"), 30)), "no valid header", again},
		{"v4 from a VAX", mat4(2000, 1, 1, 7), "VAX", matResaveLine},
		{"v4 sparse without a shape", mat4(2, 0, 3), "stored as 0x3", again},
		{"v4 sparse of a negative size", mat4(2, 1, 3, -1, 2, 0), "-1 stands", again},
		{"v4 sparse index out of range", mat4(2, 2, 3, 3, 2, 1, 2, 5, 0), "index out of range", again},
		{"v4 huge sparse matrix", mat4(2, 1, 3, 1e6, 1e6, 0), "made dense", less},
	}
}

func TestMAT4KeepsTheLastOfAName(t *testing.T) {
	file, err := readBytes(slices.Concat(sample(t, "octave_v4.mat"), mat4(0, 1, 2, 7, 8)), nil)
	must(t, err)
	checkLines(t, append(describe(file.Arrays), append(file.Repeated, file.Format)...), []string{"x 1x2 [7 8]", "x", "MAT v4"})
}

func TestMAT4MatchesSciPy(t *testing.T) {
	t.Parallel()
	paths := []string{filepath.Join(t.TempDir(), "v4.mat")}
	runPython(t, pythonWith(t, "scipy"), "-c", `
import sys, numpy as np, scipy.io, scipy.sparse
a = np.array([[1, 0, -3], [0, 200, 6]])
kinds = {code: a.astype(code) for code in "f8 f4 i4 i2 u2 u1".split()}
more = dict(z=(a * (1 - 2j)).astype("c8"), sp=scipy.sparse.coo_matrix(a * (1 + 1j)), text="abc", none=np.zeros((0, 3)))
scipy.io.savemat(sys.argv[1], kinds | more, format="4")`, paths[0])
	checkReadings(t, paths, readWithSciPy(t, paths...))
}
