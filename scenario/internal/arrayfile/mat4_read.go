package arrayfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

const mat4HeaderBytes = 20

// The kinds of matrix.
const (
	mat4Full = iota
	mat4Text
	mat4Sparse
)

var mat4Precisions = []matType{miDouble, miSingle, miInt32, miInt16, miUint16, miUint8}

// mat4Header precedes each matrix of a MAT v4 file, which has no header of its own.
type mat4Header struct {
	order                    binary.ByteOrder
	machine, kind            uint32
	stored                   matType
	rows, columns, nameBytes int64
	complex                  bool
}

// parseMAT4Header tries both byte orders, of which at most one gives a plausible name length.
func parseMAT4Header(head []byte) (mat4Header, bool) {
	if len(head) < mat4HeaderBytes {
		return mat4Header{}, false
	}
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		word := func(i int) int64 { return int64(order.Uint32(head[4*i:])) }
		code := order.Uint32(head)
		machine, reserved, precision, kind := code/1000, code/100%10, code/10%10, code%10
		if machine <= 4 && reserved == 0 && int(precision) < len(mat4Precisions) && kind <= mat4Sparse &&
			max(word(1), word(2)) <= math.MaxInt32 && word(3) <= 1 && word(4) >= 2 && word(4) <= maxNameBytes {
			return mat4Header{order, machine, kind, mat4Precisions[precision], word(1), word(2), word(4), word(3) == 1}, true
		}
	}
	return mat4Header{}, false
}

// isMAT4 looks for a plausible first matrix, as v4 has no magic number.
func isMAT4(head []byte) bool {
	h, ok := parseMAT4Header(head)
	return ok && int64(bytes.IndexByte(head[mat4HeaderBytes:], 0)) == h.nameBytes-1
}

func readMAT4(r *io.SectionReader, want func(string) bool) (File, error) {
	l := newListing("MAT v4", want)
	for offset := int64(0); offset < r.Size(); {
		if len(l.variables) == maxVariables {
			return File{}, errTooManyVariables()
		}
		size, err := l.mat4Variable(io.NewSectionReader(r, offset, r.Size()-offset))
		if err != nil {
			return File{}, err
		}
		offset += size
	}
	return l.finish(), nil
}

// mat4Variable lists the matrix that rest starts with, and returns its size in bytes.
func (l *listing) mat4Variable(rest *io.SectionReader) (int64, error) {
	head := make([]byte, mat4HeaderBytes)
	if _, err := io.ReadFull(rest, head); err != nil {
		return 0, explainReadError(err)
	}
	h, ok := parseMAT4Header(head)
	if !ok {
		return 0, corrupt("a matrix has no valid header")
	}
	if h.machine > 1 {
		return 0, errors.New("MAT v4 with VAX or Cray numbers is not supported; save the file again in MATLAB: " + matResaveLine)
	}
	padded := make([]byte, h.nameBytes)
	if _, err := io.ReadFull(rest, padded); err != nil {
		return 0, explainReadError(err)
	}
	name, dataAt, itemBytes := matName(padded), mat4HeaderBytes+h.nameBytes, h.stored.width()
	if h.complex && h.kind != mat4Sparse {
		itemBytes *= 2
	}
	if h.rows*h.columns > (rest.Size()-dataAt)/itemBytes {
		return 0, inArray(name, errTruncated)
	}
	if err := l.chargeName(name); err != nil {
		return 0, err
	}
	l.begin(name)
	size := h.rows * h.columns * itemBytes
	data := io.NewSectionReader(rest, dataAt, size)
	if h.kind == mat4Sparse {
		return dataAt + size, inArray(name, l.mat4Sparse(name, h, data))
	}
	return dataAt + size, inArray(name, l.mat4Full(name, h, data))
}

// numbers reads count numbers from the one at index first on.
func (h mat4Header) numbers(data *io.SectionReader, first, count int64) ([]float64, error) {
	width := h.stored.width()
	layout := npyLayout{shape: []int{int(count)}}
	layout.width, layout.decode = int(width), func(b []byte) float64 { return h.stored.decode(h.order, b) }
	values, _, err := layout.values(io.NewSectionReader(data, first*width, count*width))
	return values, err
}

func (l *listing) mat4Full(name string, h mat4Header, data *io.SectionReader) (err error) {
	a, why := Array{Name: name, Shape: []int{int(h.rows), int(h.columns)}}, ""
	if h.kind == mat4Text {
		why = mxChar.whyNotNumeric()
	}
	if !l.admitNumbers(name, a.Shape, why, h.complex) {
		return nil
	}
	if err := l.chargeValues("array", a.Shape, h.complex); err != nil {
		return err
	}
	count := h.rows * h.columns
	if a.Re, err = h.numbers(data, 0, count); err == nil && h.complex {
		a.Im, err = h.numbers(data, count, count)
	}
	l.file.Arrays = append(l.file.Arrays, a)
	return err
}

// mat4Sparse reads a table whose columns are the entries' rows and columns, from 1,
// and their real and perhaps imaginary parts. Its last row is the shape.
func (l *listing) mat4Sparse(name string, h mat4Header, data *io.SectionReader) error {
	if h.rows == 0 || h.columns != 3 && h.columns != 4 {
		return corrupt(fmt.Sprintf("a sparse matrix is stored as %dx%d numbers", h.rows, h.columns))
	}
	a, isComplex := Array{Name: name}, h.columns == 4
	for column := range int64(2) {
		length, err := h.numbers(data, (column+1)*h.rows-1, 1)
		if err != nil {
			return err
		}
		if !isWholeWithin(length[0], 0, math.MaxInt32) {
			return corrupt(fmt.Sprintf("%g stands where a size should", length[0]))
		}
		a.Shape = append(a.Shape, int(length[0]))
	}
	if !l.admitNumbers(name, a.Shape, "", isComplex) {
		return nil
	}
	if err := l.chargeValues("sparse matrix, made dense,", a.Shape, isComplex); err != nil {
		return err
	}
	if err := l.chargeValues("table of sparse entries", []int{int(h.rows), int(h.columns)}, false); err != nil {
		return err
	}
	table, err := h.numbers(data, 0, h.rows*h.columns)
	if err != nil {
		return err
	}
	for k := range h.rows - 1 {
		if !isWholeWithin(table[k], 1, float64(a.Shape[0])) || !isWholeWithin(table[h.rows+k], 1, float64(a.Shape[1])) {
			return corrupt("a sparse matrix has an index out of range")
		}
	}
	a.Re, a.Im = makeValues(elementCount(a.Shape), isComplex)
	for k := range h.rows - 1 {
		place := int(table[k]) - 1 + (int(table[h.rows+k])-1)*a.Shape[0]
		if a.Re[place] += table[2*h.rows+k]; isComplex {
			a.Im[place] += table[3*h.rows+k]
		}
	}
	l.file.Arrays = append(l.file.Arrays, a)
	return nil
}
