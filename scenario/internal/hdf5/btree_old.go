package hdf5

import "sort"

const (
	groupTree, chunkTree = 0, 1
	anyLevel             = -1
)

var oldTreeBlock = &blockKind{"TREE", "a B-tree", false}

// oldNode is a node of a version 1 B-tree. An entry is a key and a child's address.
type oldNode struct {
	level, count, entryBytes int
	entries                  []byte
}

func (n oldNode) entry(i int) []byte { return n.entries[i*n.entryBytes:][:n.entryBytes] }

// oldNode insists on the level, which falls towards the leaves and so rules out a cycle.
func (f *File) oldNode(at Address, kind, level, keyBytes int) (oldNode, error) {
	prefix := 8 + 2*f.addressBytes
	c, err := f.cachedBlock(oldTreeBlock, at, int64(prefix))
	if err != nil {
		return oldNode{}, err
	}
	storedKind := c.u8()
	n := oldNode{level: c.u8(), count: c.u16(), entryBytes: keyBytes + f.addressBytes}
	switch {
	case level != anyLevel && n.level > level:
		return oldNode{}, errCycle(oldTreeBlock.name)
	case storedKind != kind || n.level > maxTreeDepth || n.level < level:
		return oldNode{}, errMalformed(oldTreeBlock.name)
	}
	if c, err = f.cachedBlock(oldTreeBlock, at, int64(prefix+n.count*n.entryBytes)); err != nil {
		return oldNode{}, err
	}
	n.entries = c.data[prefix-len(oldTreeBlock.signature):]
	return n, nil
}

// walkOldTree visits the symbol nodes of a group's tree.
func (f *File) walkOldTree(at Address, level int, seen map[Address]bool, visit func(Address) error) error {
	n, err := f.oldNode(at, groupTree, level, f.lengthBytes)
	for i := 0; err == nil && i < n.count; i++ {
		child := f.over(n.entry(i)[f.lengthBytes:]).address()
		if seen[child] {
			return errCycle(oldTreeBlock.name)
		}
		if seen[child] = true; n.level == 0 {
			err = visit(child)
		} else {
			err = f.walkOldTree(child, n.level-1, seen, visit)
		}
	}
	return err
}

// oldTreeIndex finds chunks by key: a size, a filter mask, and the first index on each axis and in an item.
func (f *File) oldTreeIndex(s *storage) chunkIndex {
	keyBytes := 8 + 8*(len(s.chunk)+1)
	first := make([]int, len(s.chunk))
	return func(position []int) (chunk, error) {
		for axis := range first {
			first[axis] = position[axis] * s.chunk[axis]
		}
		for at, level := s.at, anyLevel; ; {
			n, err := f.oldNode(at, chunkTree, level, keyBytes)
			if err != nil {
				return chunk{}, err
			}
			i := sort.Search(n.count, func(i int) bool { return compareIndices(n.entry(i)[8:], first) > 0 }) - 1
			if i < 0 || n.level == 0 && compareIndices(n.entry(i)[8:], first) != 0 {
				return chunk{at: undefined}, nil
			}
			c := f.over(n.entry(i))
			found := chunk{size: c.number(4), skipped: uint32(c.bits(4))}
			c.skip(keyBytes - 8)
			if found.at = c.address(); n.level == 0 {
				return found, f.checkExtent(found.at, found.size)
			}
			at, level = found.at, n.level-1
		}
	}
}
