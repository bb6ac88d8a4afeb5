package hdf5

import (
	"slices"

	"rislab/scenario/internal/slab"
)

// The layouts.
const (
	compact = iota
	contiguous
	chunked
	virtual
)

// The chunk indexes.
const (
	indexOldTree = iota
	indexSingle
	indexImplicit
	indexFixedArray
	indexExtensibleArray
	indexNewTree
)

// storage is where a dataset's values are.
type storage struct {
	layout int
	inline []byte  // compact values
	at     Address // of contiguous values, or of the chunk index
	size   int64   // of contiguous values or a single filtered chunk; -1 if not stated

	chunk      []int // its shape
	chunkBytes int64
	index      int
	filters    []filter
	skipped    uint32 // the filters that a single chunk did not pass
	plainEdges bool   // whether chunks that jut out of the array are stored unfiltered
}

func (f *File) parseStorage(o *Object, d *Dataset) error {
	if o.has(msgExternal) {
		return unsupported("external storage (values in other files, which are never opened)")
	}
	for _, part := range []struct {
		kind  int
		parse func(*cursor) error
	}{{msgLayout, d.parseLayout}, {msgFilters, d.parseFilters}, {msgOldFill, d.parseFillValue}, {msgFill, d.parseFill}} {
		m, found := o.find(part.kind)
		if !found {
			continue
		}
		c, err := f.content(m)
		if err != nil {
			return err
		}
		if err := part.parse(c); err != nil {
			return err
		}
	}
	return nil
}

func (d *Dataset) parseLayout(c *cursor) error {
	d.size = -1
	switch version := c.u8(); version {
	case 1, 2:
		d.parseOldLayout(c)
	case 3, 4, 5: // 5 only widens the sizes in chunk indexes, which state their widths
		d.parseNewLayout(c, version)
	default:
		return unsupportedVersion("data layout", version)
	}
	switch {
	case d.layout == virtual:
		return unsupported("a virtual dataset (values in other datasets, which are never opened)")
	case c.short || d.layout > virtual:
		return errMalformed("a data layout")
	case d.layout != chunked:
		return nil
	}
	// The last length is that of an item, in bytes.
	rank := len(d.Shape)
	if len(d.chunk) != rank+1 || d.chunk[rank] != d.Type.Size || slices.Contains(d.chunk, 0) {
		return corrupt("an array's chunks do not fit its shape")
	}
	d.chunk, d.chunkBytes = d.chunk[:rank], slab.Product(1, d.chunk...)
	return nil
}

func parseLengths(c *cursor, count, width int) []int {
	lengths := make([]int, min(count, maxRank+2))
	for i := range lengths {
		lengths[i] = int(c.number(width))
	}
	return lengths
}

func (s *storage) parseOldLayout(c *cursor) {
	count := c.u8()
	s.layout = c.u8()
	if c.skip(5); s.layout != compact {
		s.at = c.address()
	}
	if s.chunk = parseLengths(c, count, 4); s.layout == compact {
		s.inline = c.take(c.u32())
	}
}

func (s *storage) parseNewLayout(c *cursor, version int) {
	switch s.layout = c.u8(); {
	case s.layout == compact:
		s.inline = c.take(c.u16())
	case s.layout == contiguous:
		s.at, s.size = c.address(), c.length()
	case s.layout == chunked && version == 3:
		count := c.u8()
		s.at, s.chunk = c.address(), parseLengths(c, count, 4)
	case s.layout == chunked:
		const plainEdges, singleIsFiltered = 1, 2
		flags := c.u8()
		s.plainEdges, s.chunk = flags&plainEdges != 0, parseLengths(c, c.u8(), c.u8())
		// An index's own header repeats the parameters that are skipped here.
		switch s.index = c.u8(); {
		case s.index == indexSingle && flags&singleIsFiltered != 0:
			s.size, s.skipped = c.length(), uint32(c.bits(4))
		case s.index == indexFixedArray:
			c.skip(1)
		case s.index == indexExtensibleArray:
			c.skip(5)
		case s.index == indexNewTree:
			c.skip(6)
		}
		s.at = c.address()
	}
}

func (d *Dataset) parseFill(c *cursor) error {
	const definedFlag = 0x20
	var defined bool
	if version := c.u8(); version < 3 {
		c.skip(2)
		defined = c.u8() != 0
	} else {
		defined = c.u8()&definedFlag != 0
	}
	if !defined {
		return c.check("a fill value")
	}
	return d.parseFillValue(c)
}

func (d *Dataset) parseFillValue(c *cursor) error {
	if size := int32(c.bits(4)); size > 0 {
		if d.fill = c.take(int(size)); len(d.fill) != d.Type.Size {
			return errMalformed("a fill value")
		}
	}
	return c.check("a fill value")
}
