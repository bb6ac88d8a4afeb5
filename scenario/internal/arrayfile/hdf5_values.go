package arrayfile

import (
	"cmp"
	"slices"

	"rislab/scenario/internal/hdf5"
)

// hdf5Array is a dataset or attribute. HDF5 is row-major, so MATLAB stores its
// arrays with their axes reversed.
type hdf5Array struct {
	*hdf5.Dataset
	reversed bool
}

func reversed(lengths []int) []int {
	lengths = slices.Clone(lengths)
	slices.Reverse(lengths)
	return lengths
}

func (a hdf5Array) shape() []int {
	if !a.reversed || a.Shape == nil {
		return slices.Clone(a.Shape)
	}
	shape := reversed(a.Shape)
	for len(shape) < 2 {
		shape = append(shape, 1)
	}
	return shape
}

func (a hdf5Array) whyNotNumeric() string {
	if a.Shape == nil {
		return "null dataspace"
	}
	return a.Type.Name
}

func (a hdf5Array) isComplex() bool { return a.Dataset != nil && a.Type.Class == hdf5.Complex }

func (a hdf5Array) find(f *hdf5.File, part box) (*hdf5.Selection, error) {
	if rank := len(a.Shape); a.reversed {
		part = box{reversed(part.start[:rank]), reversed(part.count[:rank])}
	}
	return f.Select(a.Dataset, part.start, part.count)
}

// values reads a part of a numeric array, and charges it to l.
func (a hdf5Array) values(f *hdf5.File, l *listing, part box) (re, im []float64, err error) {
	isComplex := a.isComplex()
	if err := l.chargeValues("array", part.count, isComplex); err != nil {
		return nil, nil, err
	}
	selection, err := a.find(f, part)
	if err != nil {
		return nil, nil, err
	}
	reType, reErr := parseNPYType(a.Type.Re.Code)
	imType, imErr := parseNPYType(cmp.Or(a.Type.Im.Code, a.Type.Re.Code))
	if err := cmp.Or(reErr, imErr); err != nil {
		return nil, nil, err
	}
	re, im = makeValues(elementCount(part.count), isComplex)
	return re, im, selection.Read(a.reversed, func(place int, item []byte) {
		if re[place] = reType.decode(item[a.Type.Re.Offset:]); isComplex {
			im[place] = imType.decode(item[a.Type.Im.Offset:])
		}
	})
}

// run reads count items of a list of numbers, such as a sparse matrix's indices.
func (a hdf5Array) run(f *hdf5.File, l *listing, start, count int) (re, im []float64, err error) {
	if a.whyNotNumeric() != "" || len(a.Shape) > 1 || int64(start+count) > elementCount(a.Shape) {
		return nil, nil, corrupt("a list of sizes or indices is too short, or holds no numbers")
	}
	if len(a.Shape) == 0 {
		return a.values(f, l, box{})
	}
	return a.values(f, l, box{[]int{start}, []int{count}})
}

// targets reads all of an array of references, in MATLAB's order.
func (a hdf5Array) targets(f *hdf5.File) ([]hdf5.Address, error) {
	if a.Type.Class != hdf5.Reference {
		return nil, corrupt("a cell or struct does not hold references")
	}
	selection, err := a.find(f, wholeBox(a.shape()))
	if err != nil {
		return nil, err
	}
	targets := make([]hdf5.Address, elementCount(a.Shape))
	return targets, selection.Read(true, func(place int, item []byte) { targets[place] = f.Target(item) })
}
