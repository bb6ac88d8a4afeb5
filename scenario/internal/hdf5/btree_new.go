package hdf5

import (
	"cmp"
	"encoding/binary"
	"sort"

	"rislab/scenario/internal/slab"
)

var (
	newTreeBlock   = &blockKind{"BTHD", "a B-tree", true}
	newBranchBlock = &blockKind{"BTIN", "a B-tree", true}
	newLeafBlock   = &blockKind{"BTLF", "a B-tree", true}
)

const newNodePrefix = 6

// newTree is a version 2 B-tree, whose branches hold records too.
type newTree struct {
	f            *File
	root         nodePointer
	recordBytes  int
	countBytes   int
	pointerBytes []int // by depth
}

type nodePointer struct {
	at           Address
	count, depth int
}

func (f *File) newTree(at Address) (*newTree, error) {
	c, err := f.block(newTreeBlock, at, int64(18+f.addressBytes+f.lengthBytes))
	if err != nil {
		return nil, err
	}
	c.skip(2)
	room := c.u32() - newNodePrefix - checksumBytes
	t := &newTree{f: f, recordBytes: c.u16(), pointerBytes: []int{0}}
	t.root.depth = c.u16()
	c.skip(2)
	t.root.at, t.root.count = c.address(), c.u16()
	if t.recordBytes == 0 || room < t.recordBytes || t.root.depth > maxTreeDepth {
		return nil, errMalformed(newTreeBlock.name)
	}
	// The widths of a pointer's counts follow from the most records that fit below it.
	below, totalBytes := int64(room/t.recordBytes), 0
	t.countBytes = bytesFor(below)
	for range t.root.depth {
		pointer := f.addressBytes + t.countBytes + totalBytes
		most := max(room-pointer, 0) / (t.recordBytes + pointer)
		below = slab.Product(below, most+1) + int64(most)
		t.pointerBytes, totalBytes = append(t.pointerBytes, pointer), bytesFor(below)
	}
	return t, nil
}

// node gives a node's records, followed by its pointers.
func (t *newTree) node(p nodePointer) ([]byte, error) {
	kind := newLeafBlock
	if p.depth > 0 {
		kind = newBranchBlock
	}
	c, err := t.f.cachedBlock(kind, p.at, int64(newNodePrefix+p.count*t.recordBytes+(p.count+1)*t.pointerBytes[p.depth]))
	if err != nil {
		return nil, err
	}
	return c.data[2:], nil
}

func (t *newTree) record(node []byte, i int) []byte { return node[i*t.recordBytes:][:t.recordBytes] }

func (t *newTree) child(p nodePointer, node []byte, i int) nodePointer {
	c := t.f.over(node[p.count*t.recordBytes+i*t.pointerBytes[p.depth]:])
	return nodePointer{c.address(), int(c.number(t.countBytes)), p.depth - 1}
}

// walk visits every record, in no particular order.
func (t *newTree) walk(visit func(record *cursor) error) error {
	if t.root.at == undefined {
		return nil
	}
	return t.walkFrom(t.root, map[Address]bool{}, visit)
}

func (t *newTree) walkFrom(p nodePointer, seen map[Address]bool, visit func(*cursor) error) error {
	if seen[p.at] {
		return errCycle(newTreeBlock.name)
	}
	seen[p.at] = true
	node, err := t.node(p)
	for i := 0; err == nil && i < p.count; i++ {
		err = visit(t.f.over(t.record(node, i)))
	}
	for i := 0; err == nil && p.depth > 0 && i <= p.count; i++ {
		err = t.walkFrom(t.child(p, node, i), seen, visit)
	}
	return err
}

// search gives the record for which compare is 0, or nil. Compare is negative for earlier records.
func (t *newTree) search(compare func(record []byte) int) ([]byte, error) {
	for p := t.root; p.at != undefined; {
		node, err := t.node(p)
		if err != nil {
			return nil, err
		}
		i := sort.Search(p.count, func(i int) bool { return compare(t.record(node, i)) >= 0 })
		if i < p.count && compare(t.record(node, i)) == 0 {
			return t.record(node, i), nil
		}
		if p.depth == 0 {
			break
		}
		p = t.child(p, node, i)
	}
	return nil, nil
}

// newTreeIndex finds chunks by records that end in the chunk's position.
func (f *File) newTreeIndex(s *storage) (chunkIndex, error) {
	t, err := f.newTree(s.at)
	if err != nil {
		return nil, err
	}
	entryBytes := t.recordBytes - 8*len(s.chunk)
	return func(position []int) (chunk, error) {
		record, err := t.search(func(record []byte) int { return compareIndices(record[entryBytes:], position) })
		if record == nil {
			return chunk{at: undefined}, err
		}
		return f.parseChunk(s, record[:entryBytes]), nil
	}, f.checkChunkEntry(s, entryBytes)
}

// compareIndices orders a stored list of 64-bit indices against ours.
func compareIndices(stored []byte, indices []int) int {
	for axis, index := range indices {
		if order := cmp.Compare(binary.LittleEndian.Uint64(stored[8*axis:]), uint64(index)); order != 0 {
			return order
		}
	}
	return 0
}
