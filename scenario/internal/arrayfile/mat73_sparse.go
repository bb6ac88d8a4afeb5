package arrayfile

import (
	"math"
	"slices"

	"rislab/scenario/internal/hdf5"
)

// mat73Sparse is a matrix in compressed columns. MATLAB leaves out the rows and
// entries of one that is all zeros.
type mat73Sparse struct {
	shape                 []int
	starts, rows, entries hdf5Array
}

func (h *hdf5Reader) matSparse(name string, n hdf5Node) error {
	s, err := h.sparseParts(n)
	if err != nil {
		return inArray(name, err)
	}
	return h.leaf(name, s.shape, s.entries.isComplex(), s.values)
}

func (h *hdf5Reader) sparseParts(n hdf5Node) (s mat73Sparse, err error) {
	links, err := h.f.Links(n.Object)
	if err != nil {
		return s, err
	}
	parts := map[string]*hdf5Array{"jc": &s.starts, "ir": &s.rows, "data": &s.entries}
	for _, link := range links {
		if part := parts[link.Name]; part != nil {
			o, err := h.f.Follow(n.Object, link)
			if err != nil {
				return s, err
			}
			if part.Dataset, err = h.f.Dataset(o); err != nil {
				return s, err
			}
		}
	}
	if s.starts.Dataset == nil || len(s.starts.Shape) != 1 || s.starts.Shape[0] == 0 {
		return s, corrupt("a sparse matrix has no column offsets")
	}
	rows, err := h.countAttribute(n, matSparseAttribute)
	s.shape = []int{rows, s.starts.Shape[0] - 1}
	return s, err
}

// values reads only the entries of the part's columns.
func (s mat73Sparse) values(f *hdf5.File, l *listing, part box) (re, im []float64, err error) {
	isComplex := s.entries.isComplex()
	if err := l.chargeValues("sparse matrix, made dense,", part.count, isComplex); err != nil {
		return nil, nil, err
	}
	starts, _, err := s.starts.run(f, l, part.start[1], part.count[1]+1)
	if err != nil {
		return nil, nil, err
	}
	last := 0.0
	for _, start := range starts {
		if !isWholeWithin(start, last, math.MaxInt32) {
			return nil, nil, corrupt("a sparse matrix has column offsets out of order or range")
		}
		last = start
	}
	first := int(starts[0])
	rows, entriesRe, entriesIm, err := s.entryRun(f, l, first, int(last)-first)
	if err != nil {
		return nil, nil, err
	}
	re, im = makeValues(elementCount(part.count), isComplex)
	for column := range part.count[1] {
		for k := int(starts[column]) - first; k < int(starts[column+1])-first; k++ {
			if row := int(rows[k]) - part.start[0]; row >= 0 && row < part.count[0] {
				if re[column*part.count[0]+row] += entriesRe[k]; isComplex {
					im[column*part.count[0]+row] += entriesIm[k]
				}
			}
		}
	}
	return re, im, nil
}

func (s mat73Sparse) entryRun(f *hdf5.File, l *listing, first, count int) (rows, re, im []float64, err error) {
	if count == 0 {
		return nil, nil, nil, nil
	}
	if s.rows.Dataset == nil || s.entries.Dataset == nil {
		return nil, nil, nil, corrupt("a sparse matrix lacks its entries")
	}
	if rows, _, err = s.rows.run(f, l, first, count); err != nil {
		return nil, nil, nil, err
	}
	if slices.ContainsFunc(rows, func(row float64) bool { return !isWholeWithin(row, 0, float64(s.shape[0]-1)) }) {
		return nil, nil, nil, corrupt("a sparse matrix has a row index out of range")
	}
	re, im, err = s.entries.run(f, l, first, count)
	return rows, re, im, err
}
