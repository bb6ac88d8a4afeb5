package arrayfile

import (
	"bytes"
	"fmt"
	"math"
	"slices"
)

// matHeader is what precedes an array's contents.
type matHeader struct {
	class            matClass
	complex, logical bool
	shape            []int
	name             string
	end              int64 // of the contents
}

func (s *matStream) header(matrix matElement) (matHeader, error) {
	if matrix.kind != miMatrix {
		return matHeader{}, corrupt(fmt.Sprintf("data of type %d stands where an array should", matrix.kind))
	}
	if matrix.size == 0 { // MATLAB's short form for [] in a cell or field
		return matHeader{class: mxDouble, shape: []int{0, 0}, end: matrix.end}, nil
	}
	flags, err := s.words(matrix.end, "array flags", 2)
	if err != nil {
		return matHeader{}, err
	}
	h := matHeader{
		class:   matClass(flags[0]),
		complex: flags[0]&matFlagComplex != 0,
		logical: flags[0]&matFlagLogical != 0,
		end:     matrix.end,
	}
	if h.class != mxOpaque { // which keeps its shape in an undocumented block
		if h.shape, err = s.shape(h.end); err != nil {
			return matHeader{}, err
		}
	}
	name, err := s.field(h.end, "name", maxNameBytes, miInt8, miUint8, miUTF8)
	h.name = matName(name)
	return h, err
}

func (s *matStream) shape(limit int64) ([]int, error) {
	lengths, err := s.words(limit, "shape", maxDimensions)
	if err != nil {
		return nil, err
	}
	shape := make([]int, len(lengths))
	for i, length := range lengths {
		if length > math.MaxInt32 {
			return nil, corrupt("a dimension is negative")
		}
		shape[i] = int(length)
	}
	return shape, nil
}

// words reads an element of one to maxCount 32-bit integers.
func (s *matStream) words(limit int64, what string, maxCount int64) ([]uint32, error) {
	data, err := s.field(limit, what, 4*maxCount, miInt32, miUint32)
	if err != nil {
		return nil, err
	}
	if len(data) == 0 || len(data)%4 != 0 {
		return nil, corrupt(fmt.Sprintf("%s of %d bytes", what, len(data)))
	}
	words := make([]uint32, len(data)/4)
	for i := range words {
		words[i] = s.order.Uint32(data[4*i:])
	}
	return words, nil
}

// field reads a short element whole.
func (s *matStream) field(limit int64, what string, most int64, kinds ...matType) ([]byte, error) {
	e, err := s.element(limit)
	if err != nil {
		return nil, err
	}
	if !slices.Contains(kinds, e.kind) || e.size > most {
		return nil, corrupt(fmt.Sprintf("%s of type %d and %d bytes", what, e.kind, e.size))
	}
	data := make([]byte, e.size)
	err = s.read(data)
	s.skipPast(e)
	return data, err
}

func matName(padded []byte) string {
	name, _, _ := bytes.Cut(padded, []byte{0})
	return printable(string(name))
}
