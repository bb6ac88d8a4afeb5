// Package hdf5 reads the part of HDF5 that MATLAB and h5py write. It opens no
// other file, refuses other features by name, and trusts nothing in a file.
//
// The reader is our own, because the HDF5 library needs cgo, and a file from a
// stranger must be held to limits on memory and work.
package hdf5

import (
	"errors"
	"fmt"
	"io"
	"math/bits"
)

// Signature opens the superblock.
const Signature = "\x89HDF\r\n\x1a\n"

const firstUserBlock = 512

// File is an open file, and the account of the work that it may still cause.
// It serves one goroutine; Fresh makes one for another.
type File struct {
	superblock
	budget
	cache      map[blockKey][]byte
	cacheBytes int64
	unpacker
}

type superblock struct {
	r                         *io.SectionReader // from the superblock on, since addresses count from there
	addressBytes, lengthBytes int
	root                      Address
}

// Address is a place in a file. It also identifies the object that is there.
type Address int64

const undefined Address = -1

// Find gives the offset of the superblock, which a user block may precede.
func Find(r io.ReaderAt, size int64) (offset int64, found bool) {
	var head [len(Signature)]byte
	for ; offset >= 0 && offset <= size-int64(len(head)); offset = max(2*offset, firstUserBlock) {
		if n, _ := r.ReadAt(head[:], offset); n == len(head) && string(head[:]) == Signature {
			return offset, true
		}
	}
	return 0, false
}

// Open reads the superblock of a file of size bytes.
func Open(r io.ReaderAt, size int64) (*File, error) {
	offset, found := Find(r, size)
	if !found {
		return nil, corrupt("it has no HDF5 superblock, or is cut before it")
	}
	f := (&File{superblock: superblock{r: io.NewSectionReader(r, offset, size-offset)}}).Fresh()
	if err := f.readSuperblock(); err != nil {
		return nil, err
	}
	return f, nil
}

// Fresh returns the same file with a new account. It may be called from any goroutine.
func (f *File) Fresh() *File {
	return &File{superblock: f.superblock, budget: newBudget(f.r.Size()), cache: map[blockKey][]byte{}}
}

// Root is the address of the root group.
func (f *File) Root() Address { return f.root }

func (f *File) readSuperblock() error {
	const longest, openForWriting = 128, 1
	c, err := f.upTo(0, longest)
	if err != nil {
		return err
	}
	c.skip(len(Signature))
	version := c.u8()
	if version > 3 {
		return unsupportedVersion("superblock", version)
	}
	if version < 2 {
		c.skip(4)
	}
	f.addressBytes, f.lengthBytes = c.u8(), c.u8()
	if c.short {
		return ErrTruncated
	}
	for _, width := range []int{f.addressBytes, f.lengthBytes} {
		if width < 2 || width > 8 || bits.OnesCount(uint(width)) != 1 {
			return unsupported(fmt.Sprintf("addresses of %d bytes", width))
		}
	}
	flags := c.u8()
	if version < 2 {
		c.skip(8 + 4*version)
	}
	base, _, end, driver := c.address(), c.address(), c.address(), undefined
	if version < 2 {
		driver = c.address()
		c.length() // the root's name
	}
	f.root = c.address()
	if version >= 2 {
		c.skip(checksumBytes)
	}
	switch {
	case c.short:
		return ErrTruncated
	case version >= 2 && !endsInChecksum(c.data[:c.at]):
		return errChecksum("the superblock")
	case driver != undefined:
		return unsupported("a file split into several by the family or multi driver")
	case version == 3 && flags&openForWriting != 0:
		return errors.New("the file is still being written, or its writer did not close it; close it, or run h5clear -s on it")
	case int64(end-base) > f.r.Size():
		return fmt.Errorf("%d bytes are missing: %w", int64(end-base)-f.r.Size(), ErrTruncated)
	}
	return nil
}
