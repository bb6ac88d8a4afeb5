// Package arrayfile reads and writes files of named numeric arrays. It reads
// MAT files from v4 to v7.3, HDF5, NumPy's npy and npz, and Octave's text format,
// and trusts nothing in a file.
//
// The codecs are our own. No maintained Go library reads MAT files, and npyio leaves Fortran
// order as it is, does not widen complex64, and repeats values when a file is truncated.
package arrayfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"rislab/scenario/internal/hdf5"
)

// maxBytes limits the decoded values (8 bytes each) of all wanted arrays together,
// those of a slice, and the size of a file whose format cannot be read in parts.
const maxBytes = 1 << 30

const (
	valueBytes = 8
	maxValues  = maxBytes / valueBytes
	sniffBytes = 128 // enough to tell the binary formats apart
)

// Array is a numeric array in column-major (MATLAB) order.
type Array struct {
	// Name is printable. What a struct or cell holds is named as MATLAB would
	// reach it: data.Y, Y{2}, s(2).f.
	Name string
	// Shape is nil when the file does not state it, as for a table or string.
	// NumPy's shapes are kept, so that of a 0-d array is empty but not nil.
	Shape []int
	// Im is nil if the array is real. Integers beyond 2^53 are rounded.
	Re, Im []float64
	// Unread says why there are no values: "text", "function handle",
	// NotAsked and so on. It is empty if they were read.
	Unread string
	// Text is the rows of a short text that was wanted, made printable and without their padding.
	Text []string

	isWord    bool      // whether Re holds character codes, for WriteMAT
	isComplex bool      // of an array that is NotAsked
	readBox   boxReader // of the same
	refusal   error     // what Slice says of an array that it cannot read
}

// IsComplex reports whether the array has imaginary parts, also if they have not been read.
func (a Array) IsComplex() bool { return a.isComplex || a.Im != nil }

// File lists a file's arrays in the order they are stored, or for HDF5 and folders by name.
type File struct {
	Format string // such as "MAT v7"
	Arrays []Array
	// Repeated names the variables that are stored more than once, as save -append
	// leaves them. Arrays has only the last of each, which is what load and numpy.load give.
	Repeated []string
	// Grids has the shape of each cell or array of structs with several rows and columns, whose items are numbered as one list.
	Grids map[string][]int
}

// Read lists every array in r, whose format it tells by content, and decodes
// those whose full name want accepts. A nil want accepts all. The one array of
// a bare npy file is named "array".
//
// A cell or struct too large or too deep to list counts as one array under its
// own name: an error if wanted, and otherwise listed as Unread.
func Read(r io.ReaderAt, size int64, want func(name string) bool) (File, error) {
	file, err := readFormat(r, size, want)
	file.sliceByRereading(func(want func(string) bool) (File, error) { return readFormat(r, size, want) })
	return file, err
}

func readFormat(r io.ReaderAt, size int64, want func(name string) bool) (File, error) {
	if size <= 0 {
		return File{}, errors.New("the file is empty; save or copy it again")
	}
	want = orAll(want)
	head := make([]byte, min(size, sniffBytes))
	if _, err := io.ReadFull(io.NewSectionReader(r, 0, size), head); err != nil {
		return File{}, fmt.Errorf("reading the start of the file: %w", err)
	}
	whole := io.NewSectionReader(r, 0, size)
	order, version := matVersion(head)
	switch {
	case bytes.HasPrefix(head, []byte(npyMagic)):
		return readNPY(whole, want)
	case bytes.HasPrefix(head, []byte(zipMagic)), bytes.HasPrefix(head, []byte(emptyZipMagic)):
		return readNPZ(whole, want)
	case version == matHDF5, version != matLevel5 && !isMAT4(head) && isHDF5(whole):
		return readHDF5(r, size, version == matHDF5, want)
	case size > maxBytes:
		return File{}, fmt.Errorf("the file has %d bytes, over the limit of %s for all formats but MAT v7.3, HDF5 and NumPy's; %s",
			size, gibibytes(maxBytes), cureSaveLess)
	case bytes.HasPrefix(head, []byte(gzipMagic)):
		return readGzippedOctaveText(whole, want)
	case version == matLevel5:
		return readMAT(r, size, order, want)
	case isMAT4(head):
		return readMAT4(whole, want)
	}
	if err := explainMATLookalike(head); err != nil {
		return File{}, err
	}
	return readOctaveText(whole, want)
}

func isHDF5(r *io.SectionReader) bool {
	_, found := hdf5.Find(r, r.Size())
	return found
}

func orAll(want func(string) bool) func(string) bool {
	if want == nil {
		return func(string) bool { return true }
	}
	return want
}

// elementCount multiplies non-negative dimensions. It saturates, so that a
// forged shape cannot wrap round to a small count.
func elementCount(shape []int) int64 {
	const ceiling = math.MaxInt32
	count := int64(1)
	for _, length := range shape {
		count = min(count*min(int64(length), ceiling), ceiling)
	}
	return count
}

func shapeText(shape []int) string {
	lengths := make([]string, len(shape))
	for i, length := range shape {
		lengths[i] = strconv.Itoa(length)
	}
	return strings.Join(lengths, "x")
}

func gibibytes(n int64) string { return fmt.Sprintf("%d GiB", n>>30) }

// printable keeps a name in a file from driving the terminal that shows it.
func printable(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsPrint(r) {
			return r
		}
		return unicode.ReplacementChar
	}, name)
}

// parseCount reads a dimension or a number of items from a textual header.
func parseCount(digits string) (int, error) {
	count, err := strconv.Atoi(digits)
	if err != nil || count < 0 {
		return 0, corrupt(fmt.Sprintf("%.40q stands where a size should", digits))
	}
	return count, nil
}
