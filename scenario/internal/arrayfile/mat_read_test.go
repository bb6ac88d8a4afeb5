package arrayfile

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"
)

func sample(t testing.TB, name string) []byte {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	must(t, err)
	return data
}

func TestReadSamples(t *testing.T) {
	common := []string{
		"Y{1} 1x1 [1]", "Y{2} 1x2 text", "Y{3}{1} 1x1 [2]",
		"cube 2x2x2 [1 2 3 4 5 6 7 8]",
		"data.Y 1x2 [7 8]", "data.inner.k 1x1 [9]",
		"f32 1x2 [0.5 -0] i[0 -0.25]",
		"hollow 0x0 empty cell",
		"i16 1x1 [-32768]", "i32 1x1 [-2.147483648e+09]", "i64 1x1 [-1.099511627776e+12]", "i8 1x1 [-128]",
		"list(1).f 1x1 [10]", "list(2).f 1x1 [20]",
		"mask 1x3 [1 0 1]",
		"none 0x3 []",
		"note 1x5 text",
		"real 2x3 [1.5 4 2 5 3 -6]",
		"sp 3x2 [0 3 0 2 0 0] i[0 0 0 0 0 4]",
		"u16 1x1 [65535]", "u32 1x1 [4.294967295e+09]", "u64 1x1 [9.223372036854776e+18]", "u8 1x1 [255]",
		"z 1x2 [1 3] i[2 -4]",
	}
	quirks := []string{
		"data.Y 1x1 [5]", "data.a 1x3 text", "data.b 1x2 text", "data.c 2x2 text", "data.d 0x0 text",
		"mask 2x2 [1 1 0 1]", "zero 2x2 [0 0 0 0]",
	}
	for _, tc := range []struct {
		file, format string
		want         []string
	}{
		{"octave_v6.mat", "MAT v6", common},
		{"octave_v7.mat", "MAT v7", common},
		{"octave_text.mat", "Octave text", common},
		{"octave_text_gzip.mat", "Octave text, gzipped", common},
		{"octave_last_text_v6.mat", "MAT v6", []string{"note 1x3 text", "x 1x1 [1]"}},
		{"octave_last_struct_v6.mat", "MAT v6", []string{"last.Y 1x1 [5]", "last.a 1x3 text", "last.b 2x2 text"}},
		{"scipy_v6.mat", "MAT v6", common},
		{"scipy_v7.mat", "MAT v7", common},
		{"octave_quirks_v6.mat", "MAT v6", quirks},
		{"octave_quirks_v7.mat", "MAT v7", quirks},
	} {
		t.Run(tc.file, func(t *testing.T) {
			file, err := readBytes(sample(t, tc.file), nil)
			must(t, err)
			if file.Format != tc.format {
				t.Errorf("format %q, want %q", file.Format, tc.format)
			}
			checkLines(t, sorted(describe(file.Arrays)), tc.want)
		})
	}
}

func TestReadBuiltFiles(t *testing.T) {
	x := le.scalar("x", 7)
	for _, tc := range []struct {
		name   string
		data   []byte
		wanted func(string) bool
		want   []string
	}{
		{"no variables", le.file(), nil, nil},
		{"big-endian, narrowed, small elements",
			be.file(be.compressed(t, be.matrix(be.header(mxDouble, "a", 1, 2), be.element(miInt16, []byte{0xff, 0xfe, 1, 0}))), be.scalar("b", 3)),
			nil, []string{"a 1x2 [-2 256]", "b 1x1 [3]"}},
		{"short form of an empty item",
			le.file(le.matrix(le.header(mxCell, "c", 1, 2), le.matrix(), x)),
			nil, []string{"c{1} 0x0 []", "c{2} 1x1 [7]"}},
		{"logical sparse bytes tagged as doubles",
			le.file(le.matrix(le.ints(uint32(mxSparse)|matFlagLogical, 1), le.ints(2, 1), le.bytes('m'), le.ints(1), le.ints(0, 1), le.element(miDouble, []byte{1}))),
			nil, []string{"m 2x1 [0 1]"}},
		{"classes without values, and the nameless store of objects",
			le.file(
				le.matrix(le.header(mxFunction, "f", 1, 1), x),
				le.matrix(le.header(mxObject, "o", 1, 2), x),
				le.matrix(le.ints(uint32(mxOpaque), 0), le.bytes('t'), le.element(miInt8, []byte("MCOS")), x),
				le.matrix(le.header(99, "u", 1, 1)),
				x, le.scalar("", 1)),
			nil, []string{"f 1x1 function handle", "o 1x2 object", "t  object", "u 1x1 unknown class 99", "x 1x1 [7]"}},
		{"control characters in names",
			le.file(le.matrix(le.header(mxStruct, "s\x1b[2J", 1, 1), le.ints(8), le.element(miInt8, []byte("\n\xff\u202eab\x00")), x)),
			nil, []string{"s\ufffd[2J.\ufffd\ufffd\ufffdab 1x1 [7]"}},
		{"one item of a cell",
			le.file(le.matrix(le.header(mxCell, "c", 1, 2), le.matrix(le.header(mxDouble, "", 1, 9000), le.bytes(make([]byte, 9000)...)), x)),
			only("c{2}"), []string{"c{1} 1x9000 not asked for", "c{2} 1x1 [7]"}},
		{"unwanted giants are neither inflated nor counted",
			le.file(
				le.compressed(t, le.claim(4e9, le.header(mxDouble, "big", 20000, 20000))),
				le.compressed(t, le.claim(4e9, le.header(mxCell, "log", 1, 5e6))),
				le.matrix(le.header(mxSparse, "sp", 1e9, 1e9)),
				x),
			only("x"), []string{
				"big 20000x20000 not asked for",
				"log 1x5000000 cell with too many items (a file may have 100000 in all)",
				"sp 1000000000x1000000000 not asked for",
				"x 1x1 [7]"}},
	} {
		t.Run(tc.name, func(t *testing.T) {
			file, err := readBytes(tc.data, tc.wanted)
			must(t, err)
			checkLines(t, describe(file.Arrays), tc.want)
		})
	}
}

func TestWantIsAskedOnceForEachLeaf(t *testing.T) {
	for _, name := range []string{"octave_v7.mat", "octave_text.mat", "octave_text_kinds.mat", "numpy_stored.npz"} {
		checkWantIsAskedOnce(t, sample(t, name))
	}
}

func checkWantIsAskedOnce(t *testing.T, data []byte) {
	t.Helper()
	var asked, listed []string
	file, err := readBytes(data, func(name string) bool {
		asked = append(asked, name)
		return false
	})
	must(t, err)
	for _, a := range file.Arrays {
		listed = append(listed, a.Name)
		if a.Re != nil || a.Unread == "" {
			t.Errorf("%s was read", a.Name)
		}
	}
	checkLines(t, asked, listed)
}

func TestCompressedArrayLongerThanItsFirstRoom(t *testing.T) {
	want := Array{Name: "ramp", Shape: []int{1, 5*chunkValues + 3}}
	for i := range want.Shape[1] {
		want.Re = append(want.Re, float64(i))
	}
	var plain bytes.Buffer
	must(t, WriteMAT(&plain, []Array{want}))
	file, err := readBytes(le.file(le.compressed(t, plain.Bytes()[matHeaderBytes:])), nil)
	must(t, err)
	checkLines(t, describe(file.Arrays), describe([]Array{want}))
}
