package arrayfile

import (
	"bufio"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
)

// matMaxDiscarded bounds the time spent inflating unwanted data that shares a
// struct or cell with other arrays. It is MATLAB's limit on one v7 variable.
const matMaxDiscarded = 2 << 30

// matStream reads forward through one variable at a time. Skipping is lazy: it
// only moves pos, so whatever follows the last byte read is never inflated.
type matStream struct {
	order binary.ByteOrder
	pos   int64 // where the next read starts

	stored     *io.SectionReader
	buffered   *bufio.Reader // over stored
	inflater   io.Reader     // over buffered; kept because its tables are large
	compressed bool
	consumed   int64 // how far the source has really been read
	discarded  int64 // inflated only to get past it, over the whole file
}

// matElement is a data element whose tag has been read.
type matElement struct {
	kind matType
	size int64
	end  int64 // of the data
	next int64 // of the padding
}

func newMATStream(order binary.ByteOrder) *matStream {
	return &matStream{order: order, buffered: bufio.NewReader(nil)}
}

func (s *matStream) open(stored *io.SectionReader) {
	s.stored, s.compressed, s.pos, s.consumed = stored, false, 0, 0
	s.buffered.Reset(stored)
}

func (s *matStream) openCompressed(stored *io.SectionReader) error {
	s.open(stored)
	s.compressed = true
	if reusable, ok := s.inflater.(zlib.Resetter); ok {
		return explainReadError(reusable.Reset(s.buffered, nil))
	}
	inflater, err := zlib.NewReader(s.buffered)
	s.inflater = inflater
	return explainReadError(err)
}

func (s *matStream) read(p []byte) error {
	if err := s.catchUp(); err != nil {
		return err
	}
	source := io.Reader(s.buffered)
	if s.compressed {
		source = s.inflater
	}
	_, err := io.ReadFull(source, p)
	s.pos += int64(len(p))
	s.consumed = s.pos
	return explainReadError(err)
}

// catchUp carries out the skips made since the last read.
func (s *matStream) catchUp() error {
	gap := s.pos - s.consumed
	s.consumed = s.pos
	var err error
	switch {
	case gap == 0:
	case s.compressed:
		if s.discarded += gap; s.discarded > matMaxDiscarded {
			return fmt.Errorf("over %s of compressed data that was not asked for is in the way; %s",
				gibibytes(matMaxDiscarded), cureSaveLess)
		}
		_, err = io.CopyN(io.Discard, s.inflater, gap)
	case gap <= int64(s.buffered.Buffered()):
		_, err = s.buffered.Discard(int(gap))
	default:
		_, err = s.stored.Seek(s.pos, io.SeekStart)
		s.buffered.Reset(s.stored)
	}
	return explainReadError(err)
}

// verifyChecksum reads a compressed variable to its end. Without it a flipped
// bit could pass as wrong values.
func (s *matStream) verifyChecksum(variable matElement) error {
	if !s.compressed {
		return nil
	}
	s.pos = variable.end
	if err := s.catchUp(); err != nil {
		return err
	}
	_, err := io.CopyN(io.Discard, s.inflater, matTagBytes) // more than any padding
	if err == nil {
		return corrupt("compressed data runs on past the end of its variable")
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return explainReadError(err)
}

// element reads the next tag, whose data must end by limit.
func (s *matStream) element(limit int64) (matElement, error) {
	start := s.pos
	if start+matTagBytes > limit {
		return matElement{}, corrupt("an array ends before all its parts")
	}
	first, err := s.word()
	if err != nil {
		return matElement{}, err
	}
	// A small element packs its size beside its type, and its data in the tag.
	if size := int64(first >> 16); size != 0 {
		if size > 4 {
			return matElement{}, corrupt(fmt.Sprintf("a small data element claims %d bytes", size))
		}
		return matElement{kind: matType(first & 0xffff), size: size, end: s.pos + size, next: start + matTagBytes}, nil
	}
	second, err := s.word()
	if err != nil {
		return matElement{}, err
	}
	size := int64(second)
	if size > limit-s.pos {
		return matElement{}, corrupt(fmt.Sprintf("a data element claims %d bytes where %d are left", size, limit-s.pos))
	}
	return matElement{kind: matType(first), size: size, end: s.pos + size, next: s.pos + matPadded(size)}, nil
}

func (s *matStream) word() (uint32, error) {
	var word [4]byte
	err := s.read(word[:])
	return s.order.Uint32(word[:]), err
}

func (s *matStream) skipPast(e matElement) { s.pos = e.next }

func matPadded(size int64) int64 { return (size + 7) &^ 7 }
