package arrayfile

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
)

const matMaxVariables = 20_000

// matReader lists a file's arrays and keeps the accounts that limit it.
type matReader struct {
	*matStream
	want       func(name string) bool
	file       File
	valuesLeft int64 // that wanted arrays may still decode to
	itemsLeft  int64 // that cells and structs may still list
	nameBytes  int   // taken by the names listed so far
	overstated int64 // bytes the current variable declares but lacks
	decoded    bool  // whether the current variable gave any values
}

func readMAT(r io.ReaderAt, size int64, order binary.ByteOrder, want func(string) bool) (File, error) {
	m := &matReader{
		matStream:  newMATStream(order),
		want:       want,
		file:       File{Format: "MAT v6"},
		valuesLeft: maxValues,
		itemsLeft:  matMaxItems,
	}
	for offset, count := int64(matHeaderBytes), 0; offset < size; count++ {
		if count == matMaxVariables {
			return File{}, fmt.Errorf("the file has over %d variables; %s", matMaxVariables, cureSaveLess)
		}
		stored, err := m.openVariable(io.NewSectionReader(r, offset, size-offset))
		if err != nil {
			return File{}, err
		}
		if err := m.variable(); err != nil {
			return File{}, err
		}
		if !m.compressed {
			stored = stored.shortenedBy(m.overstated)
		}
		offset += stored.next
	}
	return m.file, nil
}

// openVariable points the stream at the variable that rest starts with, and
// returns its extent in rest.
func (m *matReader) openVariable(rest *io.SectionReader) (matElement, error) {
	m.open(rest)
	e, err := m.element(math.MaxInt64)
	switch {
	case err != nil:
		return matElement{}, err
	case e.kind != miMatrix && e.kind != miCompressed:
		return matElement{}, matCorrupt(fmt.Sprintf("data of type %d stands where a variable should", e.kind))
	case e.end > rest.Size():
		return matElement{}, fmt.Errorf("a variable needs %d bytes where %d are left: %w", e.end, rest.Size(), errMATTruncated)
	case e.kind == miCompressed:
		m.file.Format = "MAT v7"
		e.next = e.end // the one element that is not padded
		return e, m.openCompressed(io.NewSectionReader(rest, matTagBytes, e.size))
	}
	m.open(io.NewSectionReader(rest, 0, e.end))
	return e, nil
}

func (m *matReader) variable() error {
	m.decoded, m.overstated = false, 0
	matrix, err := m.element(math.MaxInt64)
	if err != nil {
		return err
	}
	h, err := m.header(matrix)
	if err != nil {
		return err
	}
	if h.name == "" { // no variable: MATLAB's store for the state of objects
		return nil
	}
	if err := m.chargeName(h.name); err != nil {
		return err
	}
	if err := m.array(h.name, h, 0); err != nil {
		return err
	}
	if !m.decoded {
		return nil
	}
	return inArray(h.name, m.verifyChecksum(matrix.shortenedBy(m.overstated)))
}

// array lists h, or all that it holds, under name.
func (m *matReader) array(name string, h matHeader, depth int) error {
	switch h.class {
	case mxCell:
		return m.cell(name, h, depth)
	case mxStruct:
		return m.structure(name, h, depth)
	}
	wanted := m.want(name)
	if why := h.class.whyNotNumeric(); why != "" {
		m.listUnread(name, h, why)
		return inArray(name, m.noteOverstatedText(h))
	}
	if !wanted {
		m.listUnread(name, h, "not asked for")
		return nil
	}
	re, im, err := m.values(h)
	if err != nil {
		return inArray(name, err)
	}
	m.decoded = true
	m.file.Arrays = append(m.file.Arrays, Array{Name: name, Shape: h.shape, Re: re, Im: im})
	return nil
}

func (m *matReader) values(h matHeader) (re, im []float64, err error) {
	count := elementCount(h.shape)
	cost := count
	if h.complex {
		cost *= 2
	}
	if cost > m.valuesLeft {
		what := "array"
		if h.class == mxSparse {
			what = "sparse matrix, made dense,"
		}
		return nil, nil, fmt.Errorf("this %s %s takes the values to be read over the limit of %s; %s",
			shapeText(h.shape), what, gibibytes(MaxBytes), cureSaveLess)
	}
	m.valuesLeft -= cost
	if count == 0 && m.pos >= h.end { // an empty array may leave out its data
		return nil, nil, nil
	}
	first, err := m.element(h.end)
	if err != nil {
		return nil, nil, err
	}
	if h.class == mxSparse || isOctaveSparseLogical(h, first) {
		return m.sparse(h, first)
	}
	if re, err = m.exactNumbers(first, count); err != nil || !h.complex {
		return re, nil, err
	}
	im, err = m.nextNumbers(h.end, count)
	return re, im, err
}

func (m *matReader) listUnread(name string, h matHeader, why string) {
	m.file.Arrays = append(m.file.Arrays, Array{Name: name, Shape: h.shape, Unread: why})
}

// inArray says which array an error, if any, is about.
func inArray(name string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", name, err)
}
