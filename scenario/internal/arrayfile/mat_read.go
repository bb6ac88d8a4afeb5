package arrayfile

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
)

// matReader lists a file's arrays.
type matReader struct {
	*matStream
	*listing
	overstated int64 // bytes the current variable declares but lacks
	decoded    bool  // whether the current variable gave any values
}

func readMAT(r io.ReaderAt, size int64, order binary.ByteOrder, want func(string) bool) (File, error) {
	m := &matReader{matStream: newMATStream(order), listing: newListing("MAT v6", want)}
	for offset, count := int64(matHeaderBytes), 0; offset < size; count++ {
		if count == maxVariables {
			return File{}, errTooManyVariables()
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
		if stored.end > size-offset {
			return File{}, errMATVariableCut(stored, size-offset)
		}
		offset += stored.next
	}
	return m.finish(), nil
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
		return matElement{}, corrupt(fmt.Sprintf("data of type %d stands where a variable should", e.kind))
	case e.end > rest.Size() && !e.mayBeOverstatedBy(e.end-rest.Size()):
		return matElement{}, errMATVariableCut(e, rest.Size())
	case e.kind == miCompressed:
		m.file.Format = "MAT v7"
		e.next = e.end // the one element that is not padded
		return e, m.openCompressed(io.NewSectionReader(rest, matTagBytes, e.size))
	}
	m.open(io.NewSectionReader(rest, 0, min(e.end, rest.Size())))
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
	m.begin(h.name)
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
	if !m.admitNumbers(name, h.shape, h.class.whyNotNumeric(), h.complex) {
		if m.wantsText && h.end-m.pos <= maxTextBytes {
			return inArray(name, m.text(h))
		}
		return inArray(name, m.noteOverstatedText(h))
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
	what := "array"
	if h.class == mxSparse {
		what = "sparse matrix, made dense,"
	}
	if err := m.chargeValues(what, h.shape, h.complex); err != nil {
		return nil, nil, err
	}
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

func errMATVariableCut(variable matElement, left int64) error {
	return fmt.Errorf("a variable needs %d bytes where %d are left: %w", variable.end, left, errTruncated)
}
