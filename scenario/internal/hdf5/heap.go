package hdf5

import (
	"cmp"
	"encoding/binary"
	"slices"
)

var (
	fractalHeapBlock  = &blockKind{"FRHP", "a fractal heap", true}
	heapIndirectBlock = &blockKind{"FHIB", "a fractal heap", true}
	heapDirectBlock   = &blockKind{"FHDB", "a fractal heap", false} // its checksum is in the middle
)

// denseStorage describes how messages of one kind move out of a header, into a
// heap, once there are more than a few.
type denseStorage struct {
	kind, infoKind int
	orderBytes     int // in the info message, if creation order is tracked
	idAt           int // in a record of the index by name
}

var (
	linkStorage      = denseStorage{msgLink, msgLinkInfo, 8, 4}
	attributeStorage = denseStorage{msgAttribute, msgAttributeInfo, 2, 0}
)

// eachMessage visits an object's links or attributes, wherever they are stored.
func (f *File) eachMessage(o *Object, s denseStorage, visit func(*cursor) error) error {
	for _, m := range o.messages {
		if m.kind != s.kind {
			continue
		}
		c, err := f.content(m)
		if err != nil {
			return err
		}
		if err := visit(c); err != nil {
			return err
		}
	}
	info, found := o.find(s.infoKind)
	if !found {
		return nil
	}
	c := f.over(info.data)
	c.skip(1)
	c.skipIf(c.u8()&1, s.orderBytes)
	heapAt, treeAt := c.address(), c.address()
	if heapAt == undefined {
		return nil
	}
	heap, err := f.fractalHeap(heapAt)
	if err != nil {
		return err
	}
	tree, err := f.newTree(treeAt)
	if err != nil {
		return err
	}
	return tree.walk(func(record *cursor) error {
		record.skip(s.idAt)
		data, err := heap.object(f.over(record.take(heap.idBytes)))
		if err != nil {
			return err
		}
		return visit(f.over(data))
	})
}

// fractalHeap keeps its objects in rows of width blocks. The blocks double in size
// from the third row on, and those over maxDirect are tables of the same form.
type fractalHeap struct {
	f                                 *File
	idBytes, offsetBytes, lengthBytes int
	width, firstSize, maxDirect       int64
	root, hugeTree                    Address
	rootRows                          int
	checksummed                       bool
	verified                          map[Address]bool
}

func (f *File) fractalHeap(at Address) (*fractalHeap, error) {
	c, err := f.metadata(at+7, 2)
	if err != nil {
		return nil, err
	}
	if c.u16() != 0 {
		return nil, unsupported("compressed groups")
	}
	if c, err = f.block(fractalHeapBlock, at, int64(22+12*f.lengthBytes+3*f.addressBytes)); err != nil {
		return nil, err
	}
	c.skip(1)
	h := &fractalHeap{f: f, idBytes: c.u16(), verified: map[Address]bool{}}
	c.skip(2)
	h.checksummed = c.u8()&2 != 0
	maxManaged := c.number(4)
	c.length()
	h.hugeTree = c.address()
	c.skip(9*f.lengthBytes + f.addressBytes)
	h.width, h.firstSize, h.maxDirect, h.offsetBytes = c.number(2), c.length(), c.length(), (c.u16()+7)/8
	c.skip(2)
	h.root, h.rootRows = c.address(), c.u16()
	h.lengthBytes = min((log2(h.maxDirect)+7)/8, bytesFor(maxManaged))
	if !isPowerOfTwo(h.width) || !isPowerOfTwo(h.firstSize) || !isPowerOfTwo(h.maxDirect) ||
		h.firstSize > h.maxDirect || h.maxDirect > maxBlockBytes || h.offsetBytes > 8 {
		return nil, errMalformed(fractalHeapBlock.name)
	}
	return h, nil
}

func (h *fractalHeap) object(id *cursor) (data []byte, err error) {
	const managed, huge, tiny = 0, 1, 2
	switch first := id.u8(); first >> 4 {
	case managed:
		data, err = h.managed(id.number(h.offsetBytes), id.number(h.lengthBytes))
	case huge:
		data, err = h.huge(id)
	case tiny:
		data = id.take(first&0x0f + 1)
	default:
		err = errMalformed(fractalHeapBlock.name)
	}
	return data, cmp.Or(id.check(fractalHeapBlock.name), err)
}

func (h *fractalHeap) prefixBytes() int { return 5 + h.f.addressBytes + h.offsetBytes }

func (h *fractalHeap) managed(offset, length int64) ([]byte, error) {
	at, size, firstRow := h.root, h.firstSize, h.width*h.firstSize
	for rows := h.rootRows; rows > 0; {
		row := log2(offset/firstRow) + 1
		if size = h.firstSize << max(row-1, 0); row > 0 {
			offset -= h.width * size
		}
		if row >= rows {
			return nil, errMalformed(fractalHeapBlock.name)
		}
		c, err := h.f.cachedBlock(heapIndirectBlock, at, int64(h.prefixBytes()+rows*int(h.width)*h.f.addressBytes))
		if err != nil {
			return nil, err
		}
		c.skip(h.prefixBytes() - 4 + (row*int(h.width)+int(offset/size))*h.f.addressBytes)
		if at, offset, rows = c.address(), offset%size, 0; size > h.maxDirect {
			rows = log2(size/firstRow) + 1 // fewer than before, so the descent ends
		}
	}
	c, err := h.direct(at, size)
	if err != nil {
		return nil, err
	}
	c.skip(int(offset) - len(heapDirectBlock.signature))
	data := c.take(int(length))
	return data, c.check(fractalHeapBlock.name)
}

func (h *fractalHeap) direct(at Address, size int64) (*cursor, error) {
	c, err := h.f.cachedBlock(heapDirectBlock, at, size)
	if err != nil || !h.checksummed || h.verified[at] {
		return c, err
	}
	if size < int64(h.prefixBytes()+checksumBytes) {
		return nil, errMalformed(fractalHeapBlock.name)
	}
	whole := slices.Concat([]byte(heapDirectBlock.signature), c.data)
	field := whole[h.prefixBytes():][:checksumBytes]
	stored := binary.LittleEndian.Uint32(field)
	if clear(field); lookup3(whole) != stored {
		return nil, errChecksum(fractalHeapBlock.name)
	}
	h.verified[at] = true
	return c, h.f.chargeMetadata(size)
}

// huge reads an object that is stored on its own. The ID holds its place, or if
// too short for that, a key to a tree of places.
func (h *fractalHeap) huge(id *cursor) ([]byte, error) {
	if placeBytes := h.f.addressBytes + h.f.lengthBytes; id.left() < placeBytes {
		key := id.number(min(id.left(), 8))
		tree, err := h.f.newTree(h.hugeTree)
		if err != nil {
			return nil, err
		}
		record, err := tree.search(func(record []byte) int {
			c := h.f.over(record)
			c.skip(placeBytes)
			return cmp.Compare(c.length(), key)
		})
		if record == nil {
			return nil, cmp.Or(err, errMalformed(fractalHeapBlock.name))
		}
		id = h.f.over(record)
	}
	c, err := h.f.metadata(id.address(), id.length())
	if err != nil {
		return nil, err
	}
	return c.data, nil
}
