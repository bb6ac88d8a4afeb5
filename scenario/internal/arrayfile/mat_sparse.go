package arrayfile

import (
	"fmt"
	"math"
)

// matSparsity places a sparse matrix's entries: those of column c are
// starts[c] up to starts[c+1], and entry k lies in rows[k].
type matSparsity struct {
	rows, starts []float64
	capacity     int64 // entries there is room for in the file
}

// sparse reads a sparse matrix as a dense one, which is allocated only once all
// the entries have been read and checked.
func (m *matReader) sparse(h matHeader, rowIndices matElement) (re, im []float64, err error) {
	if len(h.shape) != 2 {
		return nil, nil, corrupt(fmt.Sprintf("a sparse matrix has %d dimensions", len(h.shape)))
	}
	if elementCount(h.shape) == 0 {
		return nil, nil, nil
	}
	pattern, err := m.sparsity(h, rowIndices)
	if err != nil {
		return nil, nil, err
	}
	if re, err = m.sparseEntries(h, pattern); err != nil {
		return nil, nil, err
	}
	if h.complex {
		if im, err = m.sparseEntries(h, pattern); err != nil {
			return nil, nil, err
		}
		im = pattern.scatter(im, h.shape)
	}
	return pattern.scatter(re, h.shape), im, nil
}

func (m *matReader) sparsity(h matHeader, rowIndices matElement) (matSparsity, error) {
	p := matSparsity{capacity: rowIndices.size / max(rowIndices.kind.width(), 1)}
	// Spare capacity (spalloc) may exceed the matrix, but entries cannot.
	rowCount, startCount := min(p.capacity, elementCount(h.shape)), int64(h.shape[1])+1
	if rowCount+startCount > m.valuesLeft {
		return matSparsity{}, fmt.Errorf("the indices of this %s sparse matrix take the values to be read over the limit of %s; %s",
			shapeText(h.shape), gibibytes(maxBytes), cureSaveLess)
	}
	var err error
	if p.rows, err = m.numbers(rowIndices, rowCount); err != nil {
		return matSparsity{}, err
	}
	if p.starts, err = m.nextNumbers(h.end, startCount); err != nil {
		return matSparsity{}, err
	}
	previous := 0.0
	for _, start := range p.starts {
		if !isWholeWithin(start, previous, float64(rowCount)) || p.starts[0] != 0 {
			return matSparsity{}, corrupt("a sparse matrix has column offsets out of order or range")
		}
		previous = start
	}
	p.rows = p.rows[:int(previous)]
	for _, row := range p.rows {
		if !isWholeWithin(row, 0, float64(h.shape[0]-1)) {
			return matSparsity{}, corrupt("a sparse matrix has a row index out of range")
		}
	}
	return p, nil
}

func (m *matReader) sparseEntries(h matHeader, p matSparsity) ([]float64, error) {
	e, err := m.element(h.end)
	if err != nil {
		return nil, err
	}
	count := int64(len(p.rows))
	// MATLAB stores logical entries as bytes, yet tags them as doubles.
	if h.logical && (e.size == count || e.size == p.capacity) {
		e.kind = miUint8
	}
	return m.numbers(e, count)
}

func (p matSparsity) scatter(entries []float64, shape []int) []float64 {
	dense := make([]float64, shape[0]*shape[1])
	for column := range shape[1] {
		for k := int(p.starts[column]); k < int(p.starts[column+1]); k++ {
			dense[column*shape[0]+int(p.rows[k])] += entries[k]
		}
	}
	return dense
}

func isWholeWithin(x, low, high float64) bool {
	return x >= low && x <= high && x == math.Trunc(x)
}
