package arrayfile

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestReadNPZSamples(t *testing.T) {
	for _, name := range []string{"numpy_stored.npz", "numpy_deflated.npz", "numpy_zip64.npz"} {
		file, err := readBytes(sample(t, name), nil)
		must(t, err)
		checkLines(t, append(describe(file.Arrays), file.Format), []string{
			"c_order 2x3x2 [0 6 2 8 4 10 1 7 3 9 5 11]",
			"f_order 2x3x2 [0 6 2 8 4 10 1 7 3 9 5 11]",
			"mask 2 [1 0]",
			"half 5 [1.5 -5.960464477539063e-08 65504 -Inf NaN]",
			"c64 2x2 [1 4 3 -0] i[2 0 0 -5]",
			"c128  [1] i[-2]",
			"none 0x3 []",
			"pickle 2 pickled object", "text 1 text", "record 2 structured type", "day 1 date or duration",
			"i1 1 [-2]", "u1 1 [128]", "i2 1 [-2]", "u2 1 [32768]",
			"i4 1 [-2]", "u4 1 [2.147483648e+09]", "i8 1 [-2]", "u8 1 [9.223372036854776e+18]",
			"NumPy npz",
		})
	}
}

func TestReadNPYVersions(t *testing.T) {
	for _, name := range []string{"numpy_v1.npy", "numpy_v2.npy", "numpy_v3.npy"} {
		file, err := readBytes(sample(t, name), nil)
		must(t, err)
		checkLines(t, append(describe(file.Arrays), file.Format), []string{"array 3x2 [0 2 4 1 3 5]", "NumPy npy"})
	}
}

func TestZeroDimensionalShapeIsStated(t *testing.T) {
	file, err := readBytes(npy("|u1", "()", 1), nil)
	must(t, err)
	if a := file.Arrays[0]; a.Shape == nil || len(a.Shape) != 0 || len(a.Re) != 1 {
		t.Errorf("got %#v", a)
	}
}

func TestNumPyLoadsWhatIsWritten(t *testing.T) {
	t.Parallel()
	var out bytes.Buffer
	must(t, WriteNPZ(&out, writable))
	path := filepath.Join(t.TempDir(), "written.npz")
	must(t, os.WriteFile(path, out.Bytes(), 0o600))
	want := []string{"Y 2x1x2 [1 2 3 4] i[-1 0 0.5 8]", "edge_values 4 [NaN -Inf -0 5e-324]", "column 2 [5 6]", "scalar  [7]", "none 0x3 []"}
	file, err := readPath(t, path)
	must(t, err)
	checkLines(t, describe(file.Arrays), want)
	checkLines(t, describe(readWithSciPy(t, path)[0].arrays(t)), want)
}

func TestEveryCutOfANumPyFileIsNoticed(t *testing.T) {
	for _, name := range []string{"numpy_v2.npy", "numpy_deflated.npz"} {
		data := sample(t, name)
		for size := len(npyMagic); size < len(data); size++ {
			_, err := readBytes(data[:size], only())
			checkErrorSays(t, err, "truncated")
		}
	}
}

func npy(descr, shape string, dataBytes int) []byte {
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s}\n", descr, shape)
	header := binary.LittleEndian.AppendUint16([]byte(npyMagic+"\x01\x00"), uint16(len(text)))
	return append(append(header, text...), make([]byte, dataBytes)...)
}

// zipped stores data under a header that may lie about it.
func zipped(t testing.TB, header zip.FileHeader, data []byte) []byte {
	t.Helper()
	header.CompressedSize64 = max(header.CompressedSize64, uint64(len(data)))
	header.UncompressedSize64 = max(header.UncompressedSize64, header.CompressedSize64)
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	member, err := archive.CreateRaw(&header)
	must(t, err)
	_, err = member.Write(data)
	must(t, err)
	must(t, archive.Close())
	return out.Bytes()
}

func badNumPyFiles(t testing.TB) []badFile {
	one, large := npy("<f8", "(1,)", 8), npy("<f8", "(10000, 10000)", 0)
	return []badFile{
		{"npy version", []byte(npyMagic + "\x09\x00"), "version 9", "numpy.save"},
		{"npy header of gigabytes", []byte(npyMagic + "\x02\x00\xff\xff\xff\xff"), "header claims", again},
		{"npy header without entries", []byte(npyMagic + "\x01\x00\x02\x00{}"), "does not give", again},
		{"npy type", npy("<f3", "(1,)", 3), "unknown type", again},
		{"npy negative dimension", npy("<f8", "(-1,)", 8), "a size", again},
		{"npy nested shape", npy("<f8", strings.Repeat("(", 3e4)+strings.Repeat(")", 3e4), 8), "a size", again},
		{"npy terabytes", npy("<f8", "(1000000L, 1000000L)", 8), "1000000x1000000", less},
		{"npy shape that wraps to zero", npy("<f8", "(4294967296, 4294967296)", 0), "limit of 1 GiB", less},
		{"npy without data", large, "truncated", again},
		{"npz claim without data", zipped(t, zip.FileHeader{Name: "x.npy", UncompressedSize64: 8e8 + uint64(len(large))}, large), "truncated", again},
		{"npz bomb behind an array", zipped(t, zip.FileHeader{Name: "x.npy", UncompressedSize64: 1e12}, one), "runs on", again},
		{"npz member larger than the file", zipped(t, zip.FileHeader{Name: "x.npy", CompressedSize64: 1e12}, one), "more bytes", again},
		{"npz checksum", zipped(t, zip.FileHeader{Name: "x\x1b.npy", CRC32: 1}, one), "checksum", again},
		{"npz bad deflate data", zipped(t, zip.FileHeader{Name: "x.npy", Method: zip.Deflate}, []byte("\xff\xff")), "does not unpack", again},
		{"npz of bzip2", zipped(t, zip.FileHeader{Name: "x.npy", Method: 12}, one), "another method", "numpy.savez"},
		{"zip of other things", zipped(t, zip.FileHeader{Name: "x.csv"}, one), "without npy", "numpy.savez"},
	}
}
