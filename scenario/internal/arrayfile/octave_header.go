package arrayfile

import (
	"errors"
	"fmt"
	"io"
	"strings"
)

// octaveForm is how a value's contents are laid out.
type octaveForm int

const (
	octaveDense octaveForm = iota
	octaveRange
	octaveDiagonal
	octavePermutation
	octaveSparse
	octaveCell
	octaveScalarStruct
	octaveStructArray // a cell for each field
	octaveLazyIndex   // wraps a matrix
	octaveOpaque      // has no numbers to give
)

// octaveHeader is what precedes a value's numbers or the values nested in it.
type octaveHeader struct {
	name            string
	form            octaveForm
	shape           []int
	complex, single bool
	byRows          bool // of a dense or permutation matrix
	numbers         int64
	nested          int64
	span            octaveSpan // of a range
	whyNotNumeric   string
	text            []string // the rows of a short string
}

// header reads the next value up to its numbers or nested values. It gives
// io.EOF if the file has no more.
func (s *octaveScanner) header() (octaveHeader, error) {
	name, err := s.keyword("name")
	if err != nil {
		return octaveHeader{}, err
	}
	if len(name.value) > maxNameBytes {
		return octaveHeader{}, corrupt(fmt.Sprintf("name of %d bytes", len(name.value)))
	}
	h := octaveHeader{name: printable(name.value)}
	kind, err := s.keyword("type")
	if err == nil {
		err = s.describe(&h, strings.TrimPrefix(kind.value, "global "))
	}
	return h, explainReadError(err)
}

func (s *octaveScanner) nestedHeader() (octaveHeader, error) {
	h, err := s.header()
	return h, explainReadError(err)
}

// octaveBaseType strips the type of the elements from a type's name.
func octaveBaseType(kind string) string {
	for _, element := range []string{"int8 ", "int16 ", "int32 ", "int64 ", "uint8 ", "uint16 ", "uint32 ", "uint64 ",
		"float ", "complex ", "bool ", "null_", "sq_", "double_"} {
		kind = strings.TrimPrefix(kind, element)
	}
	return kind
}

func (s *octaveScanner) describe(h *octaveHeader, kind string) (err error) {
	h.complex, h.single = strings.Contains(kind, "complex "), strings.HasPrefix(kind, "float ")
	switch octaveBaseType(kind) {
	case "scalar", "bool":
		h.shape, h.numbers = []int{1, 1}, 1
	case "matrix":
		h.shape, h.byRows, err = s.shape()
		h.numbers = elementCount(h.shape)
	case "range":
		h.form = octaveRange
		h.span, err = s.span()
		h.shape = []int{1, h.span.count}
	case "diagonal matrix":
		h.form = octaveDiagonal
		if h.shape, err = s.rowsAndColumns(); err == nil {
			h.numbers = int64(min(h.shape[0], h.shape[1]))
		}
	case "permutation matrix":
		return s.describePermutation(h)
	case "sparse matrix", "sparse complex matrix", "sparse bool matrix":
		return s.describeSparse(h)
	case "cell":
		h.form = octaveCell
		h.shape, _, err = s.shape()
		h.nested = elementCount(h.shape)
	case "scalar struct":
		return s.describeStruct(h, octaveScalarStruct)
	case "struct":
		return s.describeStruct(h, octaveStructArray)
	case "lazy_index":
		h.form, h.nested = octaveLazyIndex, 1
	case "string":
		h.form, h.whyNotNumeric = octaveOpaque, "text"
		h.shape, err = s.readString(h)
	case "function handle", "inline function":
		h.shape = []int{1, 1}
		return s.skipOpaque(h, "function handle")
	case "class", "object":
		return s.skipOpaque(h, "object")
	default:
		return s.skipOpaque(h, fmt.Sprintf("unknown type %.40q", kind))
	}
	return err
}

// shape reads either form of a shape. Rows and columns announce values by rows.
func (s *octaveScanner) shape() (shape []int, byRows bool, err error) {
	k, err := s.keyword("rows", "ndims")
	if err != nil {
		return nil, false, err
	}
	if k.key == "ndims" {
		shape, err = s.dimensions(k.value)
		return shape, false, err
	}
	s.ahead = &k
	shape, err = s.rowsAndColumns()
	return shape, true, err
}

func (s *octaveScanner) rowsAndColumns() ([]int, error) {
	rows, err := s.count("rows")
	if err != nil {
		return nil, err
	}
	columns, err := s.count("columns")
	return []int{rows, columns}, err
}

func (s *octaveScanner) dimensions(ndims string) ([]int, error) {
	count, err := parseCount(ndims)
	if err != nil {
		return nil, err
	}
	if count == 0 || count > maxDimensions {
		return nil, corrupt(fmt.Sprintf("an array has %d dimensions", count))
	}
	shape := make([]int, count)
	for i := range shape {
		digits, err := s.nextWord()
		if err != nil {
			return nil, err
		}
		if shape[i], err = parseCount(string(digits)); err != nil {
			return nil, err
		}
	}
	return shape, nil
}

func (s *octaveScanner) describePermutation(h *octaveHeader) error {
	size, err := s.count("size")
	if err != nil {
		return err
	}
	orient, err := s.keyword("orient")
	h.form, h.shape, h.numbers, h.byRows = octavePermutation, []int{size, size}, int64(size), orient.value == "r"
	return err
}

func (s *octaveScanner) describeSparse(h *octaveHeader) error {
	entries, err := s.count("nnz")
	if err != nil {
		return err
	}
	if h.shape, err = s.rowsAndColumns(); err != nil {
		return err
	}
	if int64(entries) > elementCount(h.shape) {
		return corrupt(fmt.Sprintf("a %s sparse matrix claims %d entries", shapeText(h.shape), entries))
	}
	h.form, h.numbers = octaveSparse, 3*int64(entries) // row, column and value
	return nil
}

func (s *octaveScanner) describeStruct(h *octaveHeader, form octaveForm) error {
	k, err := s.keyword("length", "ndims")
	if err != nil {
		return err
	}
	if k.key == "length" { // old files give no shape
		h.shape, s.ahead = []int{1, 1}, &k
	} else if h.shape, err = s.dimensions(k.value); err != nil {
		return err
	}
	fields, err := s.count("length")
	h.form, h.nested = form, elementCount([]int{fields})
	return err
}

func (s *octaveScanner) readString(h *octaveHeader) (shape []int, err error) {
	k, err := s.keyword("elements", "ndims", "length")
	if err != nil {
		return nil, err
	}
	rows, columns := 1, 0
	switch k.key {
	case "ndims":
		if shape, err = s.dimensions(k.value); err != nil {
			return nil, err
		}
		if s.crlf { // the last dimension ended at the CR
			return shape, s.skipCharacters(1+elementCount(shape), io.Discard)
		}
		return shape, s.skipCharacters(elementCount(shape), io.Discard)
	case "length": // old files have single rows
		s.ahead = &k
	default:
		if rows, err = parseCount(k.value); err != nil {
			return nil, err
		}
	}
	for range rows {
		if columns, err = s.count("length"); err != nil {
			return nil, err
		}
		var row strings.Builder
		keep, to := elementCount([]int{rows, max(columns, 1)}) <= maxTextBytes, io.Discard
		if keep {
			to = &row
		}
		if err := s.skipCharacters(int64(columns), to); err != nil {
			return nil, err
		}
		if keep {
			h.text = append(h.text, row.String())
		}
	}
	return []int{rows, columns}, nil
}

// skipOpaque passes the lines up to the next value, and counts the values that
// belong to this one: an object's fields, a handle's captures or its parents.
func (s *octaveScanner) skipOpaque(h *octaveHeader, why string) error {
	h.form, h.whyNotNumeric = octaveOpaque, why
	for {
		k, _, err := s.line()
		switch {
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		case k.key == "name":
			s.ahead = &k
			return nil
		case k.key == "length":
			count, err := parseCount(k.value)
			if err != nil {
				return err
			}
			h.nested = elementCount([]int{count})
		case k.key == "rows" && why == "function handle":
			s.ahead = &k
			parents, err := s.rowsAndColumns()
			if err != nil {
				return err
			}
			h.nested = elementCount(parents)
		}
	}
}
