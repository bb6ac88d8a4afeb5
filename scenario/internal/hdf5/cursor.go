package hdf5

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math/bits"

	"rislab/scenario/internal/slab"
)

// cursor takes little-endian fields from a piece of metadata. Past the end it
// gives zeros and sets short, so that a parser need check only once.
type cursor struct {
	sizes *superblock
	data  []byte
	at    int
	short bool
}

func (f *File) over(data []byte) *cursor { return &cursor{sizes: &f.superblock, data: data} }

func (c *cursor) left() int { return len(c.data) - c.at }

func (c *cursor) take(n int) []byte {
	if n < 0 || n > c.left() {
		c.at, c.short = len(c.data), true
		return nil
	}
	c.at += n
	return c.data[c.at-n : c.at]
}

func (c *cursor) skip(n int) { c.take(n) }

// skipIf passes a field that a flag announces.
func (c *cursor) skipIf(flag, n int) {
	if flag != 0 {
		c.take(n)
	}
}

func (c *cursor) bits(width int) (value uint64) {
	for i, b := range c.take(width) {
		value |= uint64(b) << (8 * i)
	}
	return value
}

// number saturates, so that sums of a few numbers cannot overflow.
func (c *cursor) number(width int) int64 { return int64(min(c.bits(width), slab.Huge)) }

func (c *cursor) u8() int  { return int(c.bits(1)) }
func (c *cursor) u16() int { return int(c.bits(2)) }
func (c *cursor) u32() int { return int(c.bits(4)) }

func (c *cursor) length() int64 { return c.number(c.sizes.lengthBytes) }

// optional gives -1 for a field whose bits are all set.
func (c *cursor) optional(width int) int64 {
	value := c.bits(width)
	if bits.OnesCount64(value) == 8*width {
		return -1
	}
	return int64(min(value, slab.Huge))
}

func (c *cursor) address() Address { return Address(c.optional(c.sizes.addressBytes)) }

func (c *cursor) check(what string) error {
	if c.short {
		return errMalformed(what)
	}
	return nil
}

func beforeNull(data []byte) string {
	text, _, _ := bytes.Cut(data, []byte{0})
	return string(text)
}

func paddedTo8(n int) int { return (n + 7) &^ 7 }

func log2(n int64) int { return bits.Len64(uint64(n)) - 1 }

func isPowerOfTwo(n int64) bool { return n > 0 && n&(n-1) == 0 }

// bytesFor is the width of a field that holds numbers up to most.
func bytesFor(most int64) int { return max(log2(most), 0)/8 + 1 }

func (f *File) checkExtent(at Address, size int64) error {
	if at < 0 || size < 0 || size > f.r.Size()-int64(at) {
		return corrupt("it refers to data beyond its end")
	}
	return nil
}

func (f *File) fill(data []byte, at Address) error {
	if n, err := f.r.ReadAt(data, int64(at)); n < len(data) {
		return explainEOF(err)
	}
	return nil
}

func explainEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return ErrTruncated
	}
	return err
}

// metadata reads size bytes and charges them.
func (f *File) metadata(at Address, size int64) (*cursor, error) {
	if err := f.checkExtent(at, size); err != nil {
		return nil, err
	}
	if size > maxBlockBytes {
		return nil, unsupported(fmt.Sprintf("a header or index block of over %d MiB", maxBlockBytes>>20))
	}
	if err := f.chargeMetadata(size + readCost); err != nil {
		return nil, err
	}
	data := make([]byte, size)
	return f.over(data), f.fill(data, at)
}

// upTo reads a structure whose length is known only once it is parsed.
func (f *File) upTo(at Address, most int64) (*cursor, error) {
	return f.metadata(at, min(most, f.r.Size()-int64(at)))
}

// blockKind is a kind of metadata block. The signature may be empty.
type blockKind struct {
	signature, name string
	checksummed     bool
}

type blockKey struct {
	kind *blockKind
	at   Address
	size int64
}

// block reads and checks size bytes, and gives what lies between the signature
// and the checksum. The size does not count the checksum.
func (f *File) block(kind *blockKind, at Address, size int64) (*cursor, error) {
	stored := size
	if kind.checksummed {
		stored += checksumBytes
	}
	c, err := f.metadata(at, stored)
	switch {
	case err != nil:
		return nil, err
	case size < int64(len(kind.signature)) || !bytes.HasPrefix(c.data, []byte(kind.signature)):
		return nil, corrupt(kind.name + " is not where it should be")
	case kind.checksummed && !endsInChecksum(c.data):
		return nil, errChecksum(kind.name)
	}
	return f.over(c.data[len(kind.signature):size]), nil
}

// cachedBlock is block for the parts of an index, which every look-up passes again.
func (f *File) cachedBlock(kind *blockKind, at Address, size int64) (*cursor, error) {
	key := blockKey{kind, at, size}
	if data, ok := f.cache[key]; ok {
		return f.over(data), f.chargeMetadata(lookUpCost)
	}
	c, err := f.block(kind, at, size)
	if err != nil {
		return nil, err
	}
	if f.cacheBytes += size + readCost; f.cacheBytes > maxCacheBytes {
		clear(f.cache)
		f.cacheBytes = size
	}
	f.cache[key] = c.data
	return c, nil
}
