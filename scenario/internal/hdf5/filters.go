package hdf5

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"rislab/scenario/internal/slab"
)

const (
	filterDeflate    = 1
	filterShuffle    = 2
	filterFletcher32 = 3

	maxDeflateRatio = 1032 // no stream does better
)

var otherFilterNames = map[int]string{
	4: "szip", 5: "n-bit", 6: "scale-offset", 307: "bzip2", 32000: "lzf", 32001: "blosc",
	32004: "lz4", 32008: "bitshuffle", 32013: "zfp", 32015: "zstd", 32026: "blosc2",
}

var errChunkSize = corrupt("a chunk does not have the size of its shape")

type filter struct {
	id        int
	parameter int // the first: for shuffle, the size of an item
}

func (s *storage) parseFilters(c *cursor) error {
	const firstNamedID = 256
	version, count := c.u8(), c.u8()
	if version == 1 {
		c.skip(6)
	} else if version != 2 {
		return unsupportedVersion("filter pipeline", version)
	}
	for range count {
		id, nameBytes := c.u16(), 0
		if version == 1 || id >= firstNamedID {
			nameBytes = c.u16()
		}
		c.skip(2)
		parameters := c.u16()
		if c.skip(nameBytes); version == 1 {
			parameters += parameters % 2
		}
		values := cursor{data: c.take(4 * parameters)}
		switch {
		case c.short:
			return errMalformed("a filter pipeline")
		case id < filterDeflate || id > filterFletcher32:
			return errFilter(id)
		case slices.ContainsFunc(s.filters, func(f filter) bool { return f.id == id }):
			return unsupported("a filter that is applied twice")
		}
		s.filters = append(s.filters, filter{id, values.u32()})
	}
	return nil
}

func errFilter(id int) error {
	name, known := otherFilterNames[id]
	if !known {
		name = fmt.Sprint("number ", id)
	}
	return fmt.Errorf("the HDF5 filter %s is not supported; save the array again with compression='gzip', or with none", name)
}

func (s *storage) isFiltered(c chunk) bool { return ^c.skipped&(1<<len(s.filters)-1) != 0 }

// unpacker holds what is used again from one chunk to the next.
type unpacker struct {
	data, spare []byte
	inflater    io.ReadCloser
	items       slab.Reader
}

func resized(buffer []byte, size int64) []byte {
	if int64(cap(buffer)) < size {
		return make([]byte, size)
	}
	return buffer[:size]
}

// unpack undoes a chunk's filters. The result lasts until the next call.
func (f *File) unpack(s *storage, c chunk) ([]byte, error) {
	f.data = resized(f.data, c.size)
	err := f.fill(f.data, c.at)
	for i := len(s.filters) - 1; i >= 0 && err == nil; i-- {
		if c.skipped>>i&1 != 0 {
			continue
		}
		switch s.filters[i].id {
		case filterDeflate:
			err = f.inflate(s.chunkBytes + checksumBytes) // the checksum may have been added first
		case filterShuffle:
			f.unshuffle(s.filters[i].parameter)
		case filterFletcher32:
			err = f.removeChecksum()
		}
	}
	if err == nil && int64(len(f.data)) != s.chunkBytes {
		err = errChunkSize
	}
	return f.data, err
}

func (u *unpacker) inflate(most int64) (err error) {
	if source := bytes.NewReader(u.data); u.inflater == nil {
		u.inflater, err = zlib.NewReader(source)
	} else {
		err = u.inflater.(zlib.Resetter).Reset(source, nil)
	}
	u.spare = resized(u.spare, most+1)
	size := 0
	for err == nil && size < len(u.spare) {
		var n int
		n, err = u.inflater.Read(u.spare[size:])
		size += n
	}
	switch {
	case int64(size) > most:
		return errChunkSize
	case errors.Is(err, zlib.ErrChecksum):
		return errChecksum("a chunk")
	case !errors.Is(err, io.EOF):
		return corrupt("compressed data does not unpack")
	}
	u.data, u.spare = u.spare[:size], u.data
	return nil
}

// unshuffle gathers items from planes that each hold one byte of every item.
func (u *unpacker) unshuffle(itemBytes int) {
	if itemBytes < 2 || itemBytes > len(u.data) {
		return
	}
	items, count := resized(u.spare, int64(len(u.data))), len(u.data)/itemBytes
	for plane := range itemBytes {
		for i, b := range u.data[plane*count:][:count] {
			items[i*itemBytes+plane] = b
		}
	}
	copy(items[count*itemBytes:], u.data[count*itemBytes:])
	u.data, u.spare = items, u.data
}

func (u *unpacker) removeChecksum() error {
	size := len(u.data) - checksumBytes
	if size < 0 || fletcher32(u.data[:size]) != binary.LittleEndian.Uint32(u.data[size:]) {
		return errChecksum("a chunk")
	}
	u.data = u.data[:size]
	return nil
}
