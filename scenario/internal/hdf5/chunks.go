package hdf5

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	"rislab/scenario/internal/slab"
)

// chunk is where one chunk is stored. Its address is undefined if it was never written.
type chunk struct {
	at      Address
	size    int64
	skipped uint32 // a bit for each filter that it did not pass
}

// chunkIndex finds the chunk at a position, which counts chunks on each axis.
type chunkIndex func(position []int) (chunk, error)

type placedChunk struct {
	chunk
	number int // among those that the selection touches, in row-major order
}

// grid is the chunks that a selection touches.
type grid struct{ first, count []int }

func (s *Selection) grid() grid {
	var g grid
	for axis, length := range s.d.chunk {
		first, last := s.part.Start[axis]/length, (s.part.Start[axis]+s.part.Count[axis]-1)/length
		g.first, g.count = append(g.first, first), append(g.count, last-first+1)
	}
	return g
}

func (g grid) locate(number int, position []int) {
	for axis := len(position) - 1; axis >= 0; axis-- {
		position[axis] = g.first[axis] + number%g.count[axis]
		number /= g.count[axis]
	}
}

func (s *Selection) findChunks() error {
	g, position := s.grid(), make([]int, len(s.d.chunk))
	total := slab.Product(1, g.count...)
	if err := s.f.chargeChunks(total); err != nil {
		return err
	}
	index, err := s.f.chunkIndex(s.d)
	if err != nil {
		return err
	}
	for number := range int(total) {
		g.locate(number, position)
		c, err := index(position)
		if err != nil {
			return err
		}
		if c.at == undefined {
			s.gaps = true
			continue
		}
		if s.d.plainEdges && s.d.jutsOut(position) {
			c.skipped = ^uint32(0)
		}
		if err := s.admit(c); err != nil {
			return err
		}
		s.chunks = append(s.chunks, placedChunk{c, number})
	}
	return nil
}

func (d *Dataset) jutsOut(position []int) bool {
	for axis, length := range d.chunk {
		if (position[axis]+1)*length > d.Shape[axis] {
			return true
		}
	}
	return false
}

func (s *Selection) admit(c chunk) error {
	if err := s.f.checkExtent(c.at, c.size); err != nil {
		return err
	}
	switch {
	case !s.d.isFiltered(c) && c.size == s.d.chunkBytes:
		return nil
	case !s.d.isFiltered(c) || s.d.chunkBytes > slab.Product(c.size, maxDeflateRatio):
		return errChunkSize
	}
	return s.f.chargeUnpacking(c.size, s.d.chunkBytes)
}

func (s *Selection) readChunks(put slab.Put) error {
	g, rank := s.grid(), len(s.d.chunk)
	position := make([]int, rank)
	part := slab.Part{Shape: s.d.chunk, Start: make([]int, rank), Count: make([]int, rank), Strides: s.part.Strides}
	for _, c := range s.chunks {
		g.locate(c.number, position)
		part.First = 0
		for axis, length := range s.d.chunk {
			origin, start := position[axis]*length, s.part.Start[axis]
			from, to := max(origin, start), min(origin+length, start+s.part.Count[axis])
			part.Start[axis], part.Count[axis] = from-origin, to-from
			part.First += (from - start) * part.Strides[axis]
		}
		if err := s.readChunk(c.chunk, part, put); err != nil {
			return err
		}
	}
	return nil
}

func (s *Selection) readChunk(c chunk, part slab.Part, put slab.Put) error {
	if !s.d.isFiltered(c) {
		return s.copyFrom(s.f.r, c.at, part, put)
	}
	data, err := s.f.unpack(&s.d.storage, c)
	if err != nil {
		return err
	}
	return s.copyFrom(bytes.NewReader(data), 0, part, put)
}

func (f *File) chunkIndex(d *Dataset) (chunkIndex, error) {
	switch d.index {
	case indexOldTree:
		return f.oldTreeIndex(&d.storage), nil
	case indexNewTree:
		return f.newTreeIndex(&d.storage)
	case indexSingle, indexImplicit, indexFixedArray, indexExtensibleArray:
	default:
		return nil, unsupported(fmt.Sprintf("a chunk index of type %d", d.index))
	}
	strides, err := d.chunkStrides()
	if err != nil {
		return nil, err
	}
	list, err := f.chunkList(&d.storage)
	return func(position []int) (chunk, error) {
		var number int64
		for axis, stride := range strides {
			number = min(number+slab.Product(stride, position[axis]), slab.Huge)
		}
		return list(number)
	}, err
}

// chunkStrides numbers the chunks of the array at its greatest size, in row-major
// order but for an unlimited axis, which is the slowest.
func (d *Dataset) chunkStrides() ([]int64, error) {
	strides, stride := make([]int64, len(d.chunk)), int64(1)
	open := slices.Index(d.maxShape, unlimited)
	for axis, most := range slices.Backward(d.maxShape) {
		if most != unlimited {
			strides[axis], stride = stride, slab.Product(stride, (most+d.chunk[axis]-1)/d.chunk[axis])
		} else if axis != open || d.index != indexExtensibleArray {
			return nil, errChunkIndex
		}
	}
	if open >= 0 {
		strides[open] = stride
	}
	return strides, nil
}

// checkChunkEntry checks the width of an index's entries: an address, and if there
// are filters, a size and a mask.
func (f *File) checkChunkEntry(s *storage, entryBytes int) error {
	rest := entryBytes - f.addressBytes
	if len(s.filters) == 0 && rest == 0 || len(s.filters) > 0 && rest > 4 && rest <= 12 {
		return nil
	}
	return errChunkIndex
}

func (f *File) parseChunk(s *storage, entry []byte) chunk {
	c := f.over(entry)
	if len(s.filters) == 0 {
		return chunk{at: c.address(), size: s.chunkBytes}
	}
	return chunk{c.address(), c.number(c.left() - 4), binary.LittleEndian.Uint32(entry[len(entry)-4:])}
}
