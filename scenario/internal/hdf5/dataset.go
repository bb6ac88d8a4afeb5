package hdf5

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"rislab/scenario/internal/slab"
)

const unlimited = -1

// Dataset describes an array. It does not change, so any File of the same file may read it.
type Dataset struct {
	// Shape is in row-major order. It is empty for a scalar, and nil for a null dataspace.
	Shape []int
	Type  Type

	maxShape []int
	storage
	fill    []byte // the item wherever none was written; nil for zeros
	refusal error  // why the values cannot be read, which need not stop a listing
}

// Dataset describes the array that o holds.
func (f *File) Dataset(o *Object) (*Dataset, error) {
	datatype, _ := o.find(msgDatatype)
	dataspace, _ := o.find(msgDataspace)
	d, err := f.describe(datatype, dataspace)
	if err != nil {
		return nil, err
	}
	d.refusal = f.parseStorage(o, d)
	return d, nil
}

func (f *File) describe(datatype, dataspace message) (*Dataset, error) {
	c, err := f.content(datatype)
	if err != nil {
		return nil, err
	}
	d := &Dataset{}
	if d.Type, err = parseType(c); err != nil {
		return nil, err
	}
	if c, err = f.content(dataspace); err != nil {
		return nil, err
	}
	return d, d.parseDataspace(c)
}

func (d *Dataset) parseDataspace(c *cursor) error {
	const hasMaxShape, null = 1, 2
	version, rank, flags, kind := c.u8(), c.u8(), c.u8(), c.u8()
	switch {
	case c.short || rank > maxRank:
		return errMalformed("a dataspace")
	case version == 1:
		c.skip(4)
	case version != 2:
		return unsupportedVersion("dataspace", version)
	case kind == null:
		return nil
	}
	d.Shape = make([]int, rank)
	for axis := range d.Shape {
		d.Shape[axis] = int(c.length())
	}
	d.maxShape = slices.Clone(d.Shape)
	for axis := 0; flags&hasMaxShape != 0 && axis < rank; axis++ {
		most := int(c.optional(c.sizes.lengthBytes))
		if d.maxShape[axis] = most; most != unlimited && most < d.Shape[axis] {
			return corrupt("an array is larger than its own greatest size")
		}
	}
	return c.check("a dataspace")
}

// Selection is a part of a dataset that has been found in the file.
type Selection struct {
	f      *File
	d      *Dataset
	part   slab.Part
	chunks []placedChunk
	gaps   bool // whether some of it was never written
}

// Select finds count indices from start on each axis, and charges the work of
// reading them. So a false claim is refused before the caller makes room for
// values. The caller limits their number.
func (f *File) Select(d *Dataset, start, count []int) (*Selection, error) {
	if d.refusal != nil {
		return nil, d.refusal
	}
	within := d.Shape != nil && len(start) == len(d.Shape) && len(count) == len(d.Shape)
	for axis := 0; within && axis < len(d.Shape); axis++ {
		within = start[axis] >= 0 && count[axis] >= 0 && count[axis] <= d.Shape[axis]-start[axis]
	}
	if !within {
		return nil, errors.New("the part to be read lies outside the array; choose one that it has")
	}
	s := &Selection{f: f, d: d, part: slab.Part{Shape: d.Shape, Start: start, Count: count}}
	size := slab.Product(int64(d.Type.Size), d.Shape...)
	switch {
	case slices.Contains(count, 0):
	case d.layout == compact:
		if size != int64(len(d.inline)) {
			return nil, errSizeMismatch
		}
	case d.at == undefined:
		s.gaps = true
	case d.layout == chunked:
		return s, s.findChunks()
	case d.size >= 0 && d.size != size:
		return nil, errSizeMismatch
	default:
		return s, f.checkExtent(d.at, size)
	}
	return s, nil
}

var errSizeMismatch = corrupt("an array's data does not have the size of its shape")

// Read gives put the items with their places in row-major or column-major order.
// It may leave out items whose bytes are all zero, and give a place twice: the later item counts.
func (s *Selection) Read(rowMajor bool, put slab.Put) error {
	if slices.Contains(s.part.Count, 0) {
		return nil
	}
	s.part.Strides = slab.Strides(s.part.Count, rowMajor)
	if s.gaps && s.d.fill != nil {
		for place := range int(slab.Product(1, s.part.Count...)) {
			put(place, s.d.fill)
		}
	}
	switch {
	case s.d.layout == compact:
		return s.copyFrom(bytes.NewReader(s.d.inline), 0, s.part, put)
	case s.d.layout == chunked:
		return s.readChunks(put)
	case s.gaps:
		return nil
	}
	return s.copyFrom(s.f.r, s.d.at, s.part, put)
}

func (s *Selection) copyFrom(source io.ReaderAt, at Address, part slab.Part, put slab.Put) error {
	return explainEOF(s.f.items.Read(source, int64(at), s.d.Type.Size, part, put))
}
