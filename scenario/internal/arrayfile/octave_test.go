package arrayfile

import (
	"bytes"
	"compress/gzip"
	"io"
	"strings"
	"testing"
)

func TestReadOctaveKinds(t *testing.T) {
	data := sample(t, "octave_text_kinds.mat")
	_, headless, _ := bytes.Cut(data, []byte("\n"))
	for name, variant := range map[string][]byte{
		"as saved":      data,
		"no first line": headless,
		"CRLF and mark": append([]byte(byteOrderMark), bytes.ReplaceAll(data, []byte("\n"), []byte("\r\n"))...),
	} {
		t.Run(name, func(t *testing.T) {
			file, err := readBytes(variant, nil)
			must(t, err)
			checkLines(t, describe(file.Arrays), []string{
				"bool 1x1 [1]",
				"cube 1x2x2 [0.10000000149011612 0 3 4] i[0 2 0 0]",
				"diagonal 2x3 [2 0 0 2 0 0]", "diagonal_z 2x2 [0 0 0 0] i[1 0 0 1]",
				"grid{1} 1x1 [1]", "grid{2} 0x0 []", "grid{3} 1x1 text", "grid{4} 1x1 function handle",
				"handle 1x1 function handle", "handle_named 1x1 function handle",
				"index 1x2 [2 3]", "ints 2x2 [1 3 2 4]", "object  object",
				"pages{1} 1x1 [1]", "pages{2} 1x1 [2]",
				"permutation 3x3 [0 1 0 0 0 1 1 0 0]",
				"range 1x4 [0 0.1 0.2 0.3]", "range_down 1x3 [5 3 1]",
				"records(1).f 1x1 [1]", "records(2).f 1x1 [2]", "records(1).g 1x1 text", "records(2).g{1} 1x1 [3]",
				"records_none 0x0 empty struct",
				"shared 1x4 [NaN NaN -Inf +Inf]",
				"sparse_bool 1x2 [0 1]", "sparse_real 2x2 [0 3 2 0]",
				"struct_bare 1x1 empty struct",
				"text 1x27 text", "text_empty 0x0 text", "text_pages 1x2x2 text", "text_rows 2x2 text",
				"thin 3x0 []", "z 1x1 [NaN] i[-Inf]",
			})
		})
	}
}

// octaveText writes a variable x, with | for the ends of lines.
func octaveText(text string) []byte {
	return []byte(strings.ReplaceAll("# name: x|# type: "+text+"|", "|", "\n"))
}

func nestedOctaveCells(depth int) string {
	return strings.Repeat("cell|# rows: 1|# columns: 1|# name: <cell-element>|# type: ", depth) + "scalar|1"
}

func TestUnwantedDeepOctaveCellIsSkipped(t *testing.T) {
	file, err := readBytes(octaveText(nestedOctaveCells(10_000)+"|# name: y|# type: scalar|2"), only("y"))
	must(t, err)
	checkLines(t, describe(file.Arrays), []string{"x" + strings.Repeat("{1}", maxDepth) + " 1x1 cell nested over 32 levels deep", "y 1x1 [2]"})
}

func TestCutOctaveTextNeverChangesValues(t *testing.T) {
	data := sample(t, "octave_text.mat")
	whole, err := readBytes(data, nil)
	must(t, err)
	for size := len("# Created by Octave"); size < len(data); size++ {
		if file, err := readBytes(data[:size], nil); err != nil {
			checkErrorSays(t, err, "truncated")
		} else {
			checkLines(t, describe(file.Arrays), describe(whole.Arrays[:len(file.Arrays)]))
		}
	}
}

func TestUnpackedTextIsCapped(t *testing.T) {
	_, err := io.ReadAll(&cappedReader{r: strings.NewReader("abc"), left: 2})
	checkErrorSays(t, err, "unpacked", less)
}

func gzipped(t testing.TB, data []byte) []byte {
	t.Helper()
	var out bytes.Buffer
	w, err := gzip.NewWriterLevel(&out, gzip.BestSpeed)
	must(t, err)
	_, err = w.Write(data)
	must(t, err)
	must(t, w.Close())
	return out.Bytes()
}

func badOctaveFiles(t testing.TB) []badFile {
	packed := sample(t, "octave_text_gzip.mat")
	badChecksum := bytes.Clone(packed)
	badChecksum[len(packed)-8] ^= 1
	return []badFile{
		{"Octave binary", sample(t, "octave_binary.mat"), "Octave's binary", matResaveLine},
		{"Octave binary, gzipped", gzipped(t, sample(t, "octave_binary.mat")), "Octave's binary", matResaveLine},
		{"HDF5", []byte("\x89HDF\r\n\x1a\n"), "truncated", again},
		{"commented table", []byte("# name: a\n1 2\n"), "known formats", "save("},
		{"gzipped MAT", gzipped(t, le.file()), "gzipped", "gunzip"},
		{"gzip cut", packed[:len(packed)-4], "truncated", again},
		{"gzip checksum", badChecksum, "checksum", again},
		{"text bomb of blanks", gzipped(t, octaveText("scalar|"+strings.Repeat(" ", 17<<20))), "blank", again},
		{"text bomb of digits", gzipped(t, octaveText("scalar|"+strings.Repeat("1", 1<<20))), "KiB long", again},
		{"text terabytes", octaveText("matrix|# rows: 1000000|# columns: 1000000"), "1000000x1000000", less},
		{"text claim without data", octaveText("matrix|# rows: 10000|# columns: 10000|1"), "truncated", again},
		{"text diagonal without data", octaveText("diagonal matrix|# rows: 10000|# columns: 10000|1"), "truncated", again},
		{"text endless range", octaveText("range|# base, limit, increment|1 Inf 1"), "limit of 1 GiB", less},
		{"text negative size", octaveText("matrix|# rows: -1"), "a size", again},
		{"text dimensions", octaveText("matrix|# ndims: 1000000000"), "dimensions", again},
		{"text not a number", octaveText("scalar|\x1b"), "a number", again},
		{"text too many numbers", octaveText("scalar|1 2"), "something else", again},
		{"text string of terabytes", octaveText("string|# elements: 1|# length: 1000000000000|a"), "truncated", again},
		{"text sparse index", octaveText("sparse matrix|# nnz: 1|# rows: 2|# columns: 2|1 3 1"), "index 3", again},
		{"text permutation index", octaveText("permutation matrix|# size: 1|# orient: c|0"), "index 0", again},
		{"text deep nesting", octaveText(nestedOctaveCells(200)), "levels deep", "variables of their own"},
		{"text millions of cells", octaveText("cell|# rows: 5000|# columns: 5000"), "too many items", "join them"},
		{"text struct without its cell", octaveText("struct|# length: 1|# name: f|# type: scalar|1"), "field f", again},
	}
}
