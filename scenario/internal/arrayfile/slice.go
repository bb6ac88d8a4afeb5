package arrayfile

import (
	"errors"
	"fmt"
	"slices"
)

// NotAsked is the Unread of a numeric array that want declined. Slice can still read it.
const NotAsked = "not asked for"

var errChanged = errors.New("the file changed while it was read; open it again")

// box is the part of an array that has count indices from start on each axis.
type box struct{ start, count []int }

func wholeBox(shape []int) box { return box{make([]int, len(shape)), slices.Clone(shape)} }

// boxReader gives the values of a box in column-major order.
type boxReader func(box) (re, im []float64, err error)

// Slice returns the part of a whose index on each axis in fixed is fixed[axis],
// both counted from 0. Those axes are left out of its shape, as in NumPy's
// a[:, 3, :], and with none fixed it is the whole array.
//
// An array that is NotAsked is read now, so the reader that was given to Read
// must still be open. Of HDF5 and plain npy data only the slice is read, and the
// limit on values applies to it alone. Slice may be called from several goroutines at once.
func (a Array) Slice(fixed map[int]int) (Array, error) {
	if a.refusal != nil {
		return Array{}, a.refusal
	}
	if a.Unread != "" && a.readBox == nil {
		return Array{}, fmt.Errorf("%s is not an array of numbers (%s): save it as one", a.Name, a.Unread)
	}
	part := wholeBox(a.Shape)
	for axis, index := range fixed {
		if axis < 0 || axis >= len(a.Shape) || index < 0 || index >= a.Shape[axis] {
			return Array{}, fmt.Errorf("%s is %s, and has no index %d on axis %d: choose one that it has",
				a.Name, shapeText(a.Shape), index+1, axis+1)
		}
		part.start[axis], part.count[axis] = index, 1
	}
	slice := Array{Name: a.Name, Shape: []int{}}
	for axis, length := range a.Shape {
		if _, isFixed := fixed[axis]; !isFixed {
			slice.Shape = append(slice.Shape, length)
		}
	}
	if a.Unread == "" {
		slice.Re, slice.Im = part.cut(a.Re, a.Shape), part.cut(a.Im, a.Shape)
		return slice, nil
	}
	var err error
	if slice.Re, slice.Im, err = a.readBox(part); err != nil {
		return Array{}, err
	}
	return slice, nil
}

// cut copies b out of the column-major values of an array.
func (b box) cut(values []float64, shape []int) []float64 {
	if values == nil {
		return nil
	}
	places, stride := &placer{}, 1
	for axis, length := range shape {
		places.index += b.start[axis] * stride
		places.axes = append(places.axes, placerAxis{length: b.count[axis], stride: stride})
		stride *= length
	}
	part := make([]float64, elementCount(b.count))
	for i := range part {
		part[i] = values[places.next()]
	}
	return part
}

// sliceLastWith says how to read parts of the array that was just listed as
// NotAsked. Each part is charged to a listing of its own.
func (l *listing) sliceLastWith(values func(*listing, box) (re, im []float64, err error)) {
	a := &l.file.Arrays[len(l.file.Arrays)-1]
	name := a.Name
	a.readBox = func(part box) (re, im []float64, err error) {
		re, im, err = values(newListing("", nil), part)
		return re, im, inArray(name, err)
	}
}

// sliceByRereading serves the arrays whose format cannot be read in parts.
func (f File) sliceByRereading(reread func(want func(string) bool) (File, error)) {
	for i, listed := range f.Arrays {
		if listed.Unread != NotAsked || listed.readBox != nil {
			continue
		}
		f.Arrays[i].readBox = func(part box) (re, im []float64, err error) {
			again, err := reread(func(name string) bool { return name == listed.Name })
			if err != nil {
				return nil, nil, err
			}
			if i >= len(again.Arrays) || again.Arrays[i].Unread != "" || !slices.Equal(again.Arrays[i].Shape, listed.Shape) {
				return nil, nil, errChanged
			}
			return part.cut(again.Arrays[i].Re, listed.Shape), part.cut(again.Arrays[i].Im, listed.Shape), nil
		}
	}
}
