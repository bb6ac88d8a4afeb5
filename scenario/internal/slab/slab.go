// Package slab reads a rectangular part of an array that is stored in row-major
// order, without reading the rest.
package slab

import (
	"io"
	"math/bits"
	"slices"
)

// Huge is where Product saturates. No file is that long, and a few such numbers can be added.
const Huge = 1 << 60

const (
	maxGap  = 4 << 10 // bytes that are cheaper to read than to skip
	maxSpan = 256 << 10
)

// Product multiplies non-negative numbers. It saturates, so that a forged shape
// cannot wrap round to a small size.
func Product(first int64, others ...int) int64 {
	for _, factor := range others {
		high, low := bits.Mul64(uint64(first), uint64(factor))
		if high != 0 {
			low = Huge
		}
		first = int64(min(low, Huge))
	}
	return first
}

// Strides gives the distance between neighbours on each axis of an array.
func Strides(shape []int, rowMajor bool) []int {
	strides, stride := make([]int, len(shape)), 1
	for i := range shape {
		if rowMajor {
			i = len(shape) - 1 - i
		}
		strides[i] = stride
		stride *= shape[i]
	}
	return strides
}

// Part is Count indices from Start on each axis of an array of that Shape. Its
// first item belongs at place First, and a step on an axis moves by that axis's Stride.
type Part struct {
	Shape, Start, Count []int
	First               int
	Strides             []int
}

// Put receives an item's bytes, which it must not keep, and its place.
type Put func(place int, item []byte)

// Reader keeps its buffers from one part to the next. The zero value is ready.
type Reader struct {
	batch  []item // near enough to each other for one read
	buffer []byte
}

type item struct {
	offset int64
	place  int
}

// Read gives put each item of a part of the array that starts at offset in source.
func (r *Reader) Read(source io.ReaderAt, offset int64, itemBytes int, p Part, put Put) error {
	if slices.Contains(p.Count, 0) {
		return nil
	}
	steps, next := Strides(p.Shape, true), item{offset, p.First}
	for axis := range steps {
		steps[axis] *= itemBytes
		next.offset += int64(p.Start[axis]) * int64(steps[axis])
	}
	r.batch = r.batch[:0]
	at := make([]int, len(steps))
	for {
		if n := len(r.batch); n > 0 && (next.offset-r.batch[n-1].offset > maxGap || next.offset-r.batch[0].offset >= maxSpan) {
			if err := r.flush(source, itemBytes, put); err != nil {
				return err
			}
		}
		r.batch = append(r.batch, next)
		axis := len(at) - 1
		for ; axis >= 0 && at[axis] == p.Count[axis]-1; axis-- {
			next.offset -= int64(at[axis]) * int64(steps[axis])
			next.place -= at[axis] * p.Strides[axis]
			at[axis] = 0
		}
		if axis < 0 {
			return r.flush(source, itemBytes, put)
		}
		at[axis]++
		next.offset += int64(steps[axis])
		next.place += p.Strides[axis]
	}
}

func (r *Reader) flush(source io.ReaderAt, itemBytes int, put Put) error {
	first := r.batch[0].offset
	span := int(r.batch[len(r.batch)-1].offset-first) + itemBytes
	r.buffer = slices.Grow(r.buffer[:0], span)[:span]
	if n, err := source.ReadAt(r.buffer, first); n < span {
		return err
	}
	for _, it := range r.batch {
		put(it.place, r.buffer[it.offset-first:][:itemBytes])
	}
	r.batch = r.batch[:0]
	return nil
}
