package arrayfile

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"
)

type badFile struct {
	name        string
	data        []byte
	cause, cure string
}

const again, less = "save or copy it again", "save only the arrays you need"

func badFiles(t testing.TB) []badFile {
	return slices.Concat(badMATFiles(t), badNumPyFiles(t), badOctaveFiles(t), badMAT4Files())
}

func badMATFiles(t testing.TB) []badFile {
	x := le.scalar("x", 7)
	badChecksum := le.file(le.compressed(t, x))
	badChecksum[len(badChecksum)-1] ^= 1
	sparse := func(rows, starts []byte) []byte {
		return le.file(le.matrix(le.header(mxSparse, "s", 2, 2), rows, starts, le.bytes(1, 2)))
	}
	return []badFile{
		{"empty", nil, "empty", again},
		{"other format", []byte("a,b\n1,2\n"), "MAT, HDF5, NumPy npz and npy, and Octave text", "save("},
		{"zeros", make([]byte, 200), "MAT, HDF5, NumPy npz and npy, and Octave text", "save("},
		{"v7.3 without HDF5", le.versioned(0x0200), "no HDF5 superblock", again},
		{"unknown version", le.versioned(9), "no known version", again},
		{"cut in the header", le.file()[:60], "truncated", again},
		{"cut in a variable", le.file(x[:len(x)-8]), "truncated", again},
		{"not a variable", le.file(le.ints(1, 2)), "where a variable should", again},
		{"bad checksum", badChecksum, "checksum", again},
		{"bad zlib header", le.file(le.element(miCompressed, make([]byte, 8))), "bad header", again},
		{"bad deflate data", le.file(le.element(miCompressed, []byte("\x78\x9c\xff\xff\xff\xff\xff\xff"))), "does not unpack", again},
		{"negative dimension", le.file(le.matrix(le.header(mxDouble, "x", 1<<31, 1))), "negative", again},
		{"too few values", le.file(le.matrix(le.header(mxDouble, "x\x1b", 1e4, 1e4), le.bytes(1))), "100000000 numbers", again},
		{"values are text", le.file(le.matrix(le.header(mxDouble, "x", 1, 1), le.element(miUTF8, []byte("a")))), "type 16", again},
		{"part outside its array", le.file(le.matrix(le.header(mxDouble, "x", 1, 1), le.tag(miDouble, 8)), x), "claims 8 bytes", again},
		{"terabytes", le.file(le.matrix(le.header(mxDouble, "x", 1e6, 1e6))), "1000000x1000000", less},
		{"shape that wraps to zero", le.file(le.matrix(le.ints(6, 0), le.ints(1<<16, 1<<16, 1<<16, 1<<16), le.bytes('x'))), "limit of 1 GiB", less},
		{"over the limit together", le.file(x, le.matrix(le.header(mxDouble, "y", 1, maxValues))), "limit of 1 GiB", less},
		{"compressed claim without data",
			le.file(le.compressed(t, le.claim(9e8, le.header(mxDouble, "x", 1e4, 1e4), le.tag(miDouble, 8e8), make([]byte, 1e5)))), "truncated", again},
		{"bomb of values",
			le.file(le.compressed(t, le.claim(3e9, le.header(mxDouble, "x", 4e4, 4e4), le.tag(miUint8, 16e8), make([]byte, 1e6)))), "limit of 1 GiB", less},
		{"bomb behind a variable", le.file(le.compressed(t, x, make([]byte, 1e6))), "runs on", again},
		{"bomb as a name", le.file(le.compressed(t, le.claim(3e9, le.ints(6, 0), le.ints(1, 1), le.tag(miInt8, 2e9)))), "name of", again},
		{"bomb in the way",
			le.file(le.compressed(t, le.claim(4e9, le.header(mxCell, "c", 1, 2), le.claim(3e9, le.header(mxChar, "", 1, 1))))), "in the way", less},
		{"deep nesting", le.file(le.nested("c", 200)), "levels deep", "variables of their own"},
		{"millions of empty cells",
			le.file(le.compressed(t, le.claim(5e7, le.header(mxCell, "c", 1, 5e6), bytes.Repeat(le.matrix(), 1000)))), "too many items", "join them"},
		{"millions of fields",
			le.file(le.compressed(t, le.claim(5e7, le.header(mxStruct, "s", 1, 1), le.ints(2), le.tag(miInt8, 1e7)))), "too many items", "join them"},
		{"field names of no width", le.file(le.matrix(le.header(mxStruct, "s", 1, 1), le.ints(0), le.bytes('f'))), "field names", again},
		{"missing item", le.file(le.matrix(le.header(mxCell, "c", 1, 2), x)), "c{2}", again},
		{"huge sparse matrix", le.file(le.matrix(le.header(mxSparse, "s", 1e6, 1e6))), "made dense", less},
		{"sparse row out of range", sparse(le.ints(0, 2), le.ints(0, 1, 2)), "row index", again},
		{"sparse columns out of order", sparse(le.ints(0, 1), le.ints(0, 2, 1)), "column offsets", again},
		{"sparse columns out of range", sparse(le.ints(0, 1), le.ints(0, 1, 3)), "column offsets", again},
	}
}

func TestBadFilesAreRefusedCheaply(t *testing.T) {
	for _, tc := range badFiles(t) {
		t.Run(tc.name, func(t *testing.T) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			_, err := readBytes(tc.data, nil)
			runtime.ReadMemStats(&after)
			checkErrorSays(t, err, tc.cause, tc.cure)
			if allocated := after.TotalAlloc - before.TotalAlloc; allocated > 1<<20 {
				t.Errorf("allocated %d bytes", allocated)
			}
		})
	}
}

func TestListingIsBounded(t *testing.T) {
	longName := strings.Repeat("n", maxNameBytes)
	for cause, data := range map[string][]byte{
		"20000 variables":   le.file(bytes.Repeat(le.scalar("x", 1), maxVariables+1)),
		"names in the file": le.file(le.matrix(le.header(mxCell, longName, 1, 1e4), bytes.Repeat(le.matrix(), 1e4))),
	} {
		_, err := readBytes(data, nil)
		checkErrorSays(t, err, cause, cureSaveLess)
	}
}

func TestOversizedFileIsNotRead(t *testing.T) {
	_, err := Read(bytes.NewReader(le.file()), maxBytes+1, nil)
	checkErrorSays(t, err, "limit of 1 GiB")
}

// A cut between variables leaves a valid file; any other must be noticed.
func TestTruncationNeverChangesValues(t *testing.T) {
	for _, name := range []string{"scipy_v6.mat", "octave_v7.mat", "octave_last_text_v6.mat", "octave_last_struct_v6.mat"} {
		data := sample(t, name)
		whole, err := readBytes(data, nil)
		must(t, err)
		for size := len("MATLAB"); size < len(data); size++ {
			if file, err := readBytes(data[:size], nil); err != nil {
				checkErrorSays(t, err, "truncated")
			} else {
				checkLines(t, describe(file.Arrays), describe(whole.Arrays[:len(file.Arrays)]))
			}
		}
	}
}

// failingDisk reads the file header and nothing after it.
type failingDisk struct{ io.ReaderAt }

var errDisk = errors.New("disk failed")

func (d failingDisk) ReadAt(p []byte, offset int64) (int, error) {
	if offset >= matHeaderBytes {
		return 0, errDisk
	}
	return d.ReaderAt.ReadAt(p, offset)
}

func TestDiskErrorsPassThrough(t *testing.T) {
	data := sample(t, "octave_v7.mat")
	if _, err := Read(failingDisk{bytes.NewReader(data)}, int64(len(data)), nil); !errors.Is(err, errDisk) {
		t.Errorf("got %v, want %v", err, errDisk)
	}
}

func FuzzRead(f *testing.F) {
	for _, name := range []string{"octave_v6.mat", "octave_quirks_v6.mat", "octave_last_struct_v6.mat", "scipy_v7.mat", "octave_v4.mat", "../../hdf5/testdata/old.h5",
		"numpy_stored.npz", "numpy_deflated.npz", "numpy_v3.npy", "octave_text.mat", "octave_text_kinds.mat", "octave_text_gzip.mat"} {
		f.Add(sample(f, name))
	}
	for _, bad := range badFiles(f) {
		f.Add(bad.data)
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		listing, err := readBytes(data, only())
		// A valid sparse matrix may take a gigabyte, too slow to fuzz with.
		if slices.ContainsFunc(listing.Arrays, func(a Array) bool { return elementCount(a.Shape) > 1<<20 }) {
			return
		}
		if err != nil {
			checkPrintable(t, err.Error())
		}
		file, err := readBytes(data, nil)
		if err != nil {
			checkPrintable(t, err.Error())
		}
		for _, a := range file.Arrays {
			checkPrintable(t, a.Name)
			if a.Unread == "" && (int64(len(a.Re)) != elementCount(a.Shape) || a.Im != nil && len(a.Im) != len(a.Re)) {
				t.Errorf("%s: shape %v with %d and %d values", a.Name, a.Shape, len(a.Re), len(a.Im))
			}
		}
	})
}

func checkPrintable(t *testing.T, text string) {
	t.Helper()
	if !utf8.ValidString(text) || strings.ContainsFunc(text, unicode.IsControl) {
		t.Errorf("%q is not printable", text)
	}
}
