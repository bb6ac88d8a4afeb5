package hdf5

import "rislab/scenario/internal/slab"

const chunkIndexName = "a chunk index"

var (
	fixedHeaderBlock      = &blockKind{"FAHD", chunkIndexName, true}
	fixedDataBlock        = &blockKind{"FADB", chunkIndexName, true}
	extensibleHeaderBlock = &blockKind{"EAHD", chunkIndexName, true}
	extensibleIndexBlock  = &blockKind{"EAIB", chunkIndexName, true}
	extensibleSuperBlock  = &blockKind{"EASB", chunkIndexName, true}
	extensibleDataBlock   = &blockKind{"EADB", chunkIndexName, true}
	pageBlock             = &blockKind{"", chunkIndexName, true}

	errChunkIndex = errMalformed(chunkIndexName)
)

// maxListBits keeps the arithmetic on a list's entries from overflowing. The library writes 32.
const maxListBits = 48

// chunkList is an index that finds a chunk by its number.
type chunkList func(number int64) (chunk, error)

func (f *File) chunkList(s *storage) (chunkList, error) {
	switch s.index {
	case indexFixedArray:
		return f.fixedArray(s)
	case indexExtensibleArray:
		return f.extensibleArray(s)
	}
	return func(number int64) (chunk, error) {
		if s.index == indexSingle && number > 0 {
			return chunk{}, errChunkIndex
		}
		if s.size >= 0 {
			return chunk{s.at, s.size, s.skipped}, nil
		}
		return chunk{at: s.at + Address(slab.Product(s.chunkBytes, int(number))), size: s.chunkBytes}, nil
	}, nil
}

// entryTable is what the fixed and the extensible array share. A data block with
// more entries than a page keeps them in pages after it, which a bitmap marks as written.
type entryTable struct {
	f                       *File
	s                       *storage
	entryBytes, pageEntries int64
}

// prefixBytes counts a block's signature, version, client and the header's address.
func (t entryTable) prefixBytes() int64 { return int64(6 + t.f.addressBytes) }

// field gives a cursor at an offset in a block.
func (t entryTable) field(kind *blockKind, at Address, size, offset int64) (*cursor, error) {
	c, err := t.f.cachedBlock(kind, at, size)
	if err == nil {
		c.skip(int(offset) - len(kind.signature))
	}
	return c, err
}

// entry reads entry i of the count that follow prefix bytes in a block.
func (t entryTable) entry(kind *blockKind, at Address, prefix, count, i int64) (chunk, error) {
	c, err := t.field(kind, at, prefix+count*t.entryBytes, prefix+i*t.entryBytes)
	if err != nil {
		return chunk{}, err
	}
	return t.f.parseChunk(t.s, c.take(int(t.entryBytes))), nil
}

// pagedEntry reads entry i of the count in the pages that start at an address.
func (t entryTable) pagedEntry(pages Address, count, i int64) (chunk, error) {
	page := i / t.pageEntries
	at := pages + Address(page*(t.pageEntries*t.entryBytes+checksumBytes))
	return t.entry(pageBlock, at, 0, min(t.pageEntries, count-page*t.pageEntries), i%t.pageEntries)
}

func isMarked(bitmap []byte, i int64) bool { return bitmap[i/8]&(0x80>>(i%8)) != 0 }

func (f *File) fixedArray(s *storage) (chunkList, error) {
	c, err := f.block(fixedHeaderBlock, s.at, int64(8+f.lengthBytes+f.addressBytes))
	if err != nil {
		return nil, err
	}
	c.skip(2)
	t := entryTable{f, s, c.number(1), 1 << min(c.u8(), maxListBits)}
	count, at := c.length(), c.address()
	return func(number int64) (chunk, error) {
		switch {
		case number >= count || count > 1<<maxListBits:
			return chunk{}, errChunkIndex
		case at == undefined:
			return chunk{at: undefined}, nil
		case count <= t.pageEntries:
			return t.entry(fixedDataBlock, at, t.prefixBytes(), count, number)
		}
		size := t.prefixBytes() + ((count+t.pageEntries-1)/t.pageEntries+7)/8
		c, err := t.field(fixedDataBlock, at, size, t.prefixBytes())
		if err != nil || !isMarked(c.take(c.left()), number/t.pageEntries) {
			return chunk{at: undefined}, err
		}
		return t.pagedEntry(at+Address(size+checksumBytes), count, number)
	}, f.checkChunkEntry(s, int(t.entryBytes))
}

// extensibleArray keeps its first entries in an index block, and the rest in tiers
// that double by turns the size and the number of their data blocks. The index
// block points to the first tiers' data blocks, and to a super block for each later tier.
type extensibleArray struct {
	entryTable
	at                        Address // of the index block
	inIndex, firstSize        int64
	directBlocks              int64
	directTiers, tiers        int
	offsetBytes, addressBytes int64
}

func (f *File) extensibleArray(s *storage) (chunkList, error) {
	c, err := f.block(extensibleHeaderBlock, s.at, int64(12+6*f.lengthBytes+f.addressBytes))
	if err != nil {
		return nil, err
	}
	c.skip(2)
	entryBytes, bits, inIndex, firstSize, fewest, pageBits := c.number(1), c.u8(), c.number(1), c.number(1), c.number(1), c.u8()
	c.skip(6 * f.lengthBytes)
	a := extensibleArray{
		entryTable: entryTable{f, s, entryBytes, 1 << min(pageBits, maxListBits)},
		at:         c.address(), inIndex: inIndex, firstSize: firstSize,
		directBlocks: 2 * (fewest - 1), directTiers: 2 * log2(fewest), tiers: 1 + bits - log2(firstSize),
		offsetBytes: int64(bits+7) / 8, addressBytes: int64(f.addressBytes),
	}
	if !isPowerOfTwo(firstSize) || !isPowerOfTwo(fewest) || bits > maxListBits || a.tiers < a.directTiers {
		return nil, errChunkIndex
	}
	return a.find, f.checkChunkEntry(s, int(entryBytes))
}

// indexField gives a cursor at an offset from the index block's first entry.
func (a extensibleArray) indexField(offset int64) (*cursor, error) {
	size := a.prefixBytes() + a.inIndex*a.entryBytes + (a.directBlocks+int64(a.tiers-a.directTiers))*a.addressBytes
	return a.field(extensibleIndexBlock, a.at, size, a.prefixBytes()+offset)
}

func (a extensibleArray) find(number int64) (chunk, error) {
	if a.at == undefined {
		return chunk{at: undefined}, nil
	}
	if number < a.inIndex {
		c, err := a.indexField(number * a.entryBytes)
		if err != nil {
			return chunk{}, err
		}
		return a.f.parseChunk(a.s, c.take(int(a.entryBytes))), nil
	}
	number -= a.inIndex
	tier := log2(number/a.firstSize + 1)
	if tier >= a.tiers {
		return chunk{}, errChunkIndex
	}
	number -= (1<<tier - 1) * a.firstSize
	count := a.firstSize << ((tier + 1) / 2)
	at, err := a.dataBlock(tier, count, number)
	if err != nil || at == undefined {
		return chunk{at: undefined}, err
	}
	prefix := a.prefixBytes() + a.offsetBytes
	if count > a.pageEntries {
		return a.pagedEntry(at+Address(prefix+checksumBytes), count, number%count)
	}
	return a.entry(extensibleDataBlock, at, prefix, count, number%count)
}

// dataBlock finds the block, of count entries, with that entry of a tier. Its
// address is undefined if the block or the entry's page was never written.
func (a extensibleArray) dataBlock(tier int, count, entry int64) (Address, error) {
	block, blocks := entry/count, int64(1)<<(tier/2)
	pointer := a.directBlocks + int64(tier-a.directTiers)
	if tier < a.directTiers {
		pointer = block
		for earlier := range tier {
			pointer += 1 << (earlier / 2)
		}
	}
	c, err := a.indexField(a.inIndex*a.entryBytes + pointer*a.addressBytes)
	if err != nil {
		return undefined, err
	}
	at := c.address()
	if tier < a.directTiers || at == undefined {
		return at, nil
	}
	prefix, bitmapBytes := a.prefixBytes()+a.offsetBytes, int64(0)
	if count > a.pageEntries {
		bitmapBytes = blocks * ((count/a.pageEntries + 7) / 8)
	}
	if c, err = a.field(extensibleSuperBlock, at, prefix+bitmapBytes+blocks*a.addressBytes, prefix); err != nil {
		return undefined, err
	}
	if bitmap := c.take(int(bitmapBytes)); bitmapBytes > 0 && !isMarked(bitmap, entry/a.pageEntries) {
		return undefined, nil
	}
	c.skip(int(block * a.addressBytes))
	return c.address(), nil
}
