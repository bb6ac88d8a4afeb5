package arrayfile

import (
	"encoding/binary"
	"fmt"
	"math"
)

// width is the size of one number, or 0 if t does not store numbers.
func (t matType) width() int64 {
	switch t {
	case miInt8, miUint8:
		return 1
	case miInt16, miUint16:
		return 2
	case miInt32, miUint32, miSingle:
		return 4
	case miInt64, miUint64, miDouble:
		return 8
	}
	return 0
}

func (t matType) decode(order binary.ByteOrder, b []byte) float64 {
	switch t {
	case miInt8:
		return float64(int8(b[0]))
	case miUint8:
		return float64(b[0])
	case miInt16:
		return float64(int16(order.Uint16(b)))
	case miUint16:
		return float64(order.Uint16(b))
	case miInt32:
		return float64(int32(order.Uint32(b)))
	case miUint32:
		return float64(order.Uint32(b))
	case miInt64:
		return float64(int64(order.Uint64(b)))
	case miUint64:
		return float64(order.Uint64(b))
	case miSingle:
		return float64(math.Float32frombits(order.Uint32(b)))
	}
	return math.Float64frombits(order.Uint64(b))
}

// nextNumbers reads the next element, which must hold just count numbers.
func (s *matStream) nextNumbers(limit, count int64) ([]float64, error) {
	e, err := s.element(limit)
	if err != nil {
		return nil, err
	}
	return s.exactNumbers(e, count)
}

func (s *matStream) exactNumbers(e matElement, count int64) ([]float64, error) {
	if e.size > count*e.kind.width() {
		return nil, errMATCountMismatch(e, count)
	}
	return s.numbers(e, count)
}

// numbers reads the first count numbers of e and skips the rest.
func (s *matStream) numbers(e matElement, count int64) ([]float64, error) {
	width := e.kind.width()
	if width == 0 || e.size < count*width {
		return nil, errMATCountMismatch(e, count)
	}
	if !s.compressed && e.end > s.stored.Size() {
		return nil, errTruncated
	}
	// Plain data is known to be in the file. Compressed data is only a claim
	// until inflated, so its room grows with what has arrived.
	room := count
	if s.compressed {
		room = min(count, chunkValues)
	}
	values := make([]float64, 0, room)
	buffer := make([]byte, min(count, chunkValues)*width)
	for left := count; left > 0; left -= chunkValues {
		chunk := buffer[:min(left, chunkValues)*width]
		if err := s.read(chunk); err != nil {
			return nil, err
		}
		values = withRoom(values, count)
		for ; len(chunk) > 0; chunk = chunk[width:] {
			values = append(values, e.kind.decode(s.order, chunk))
		}
	}
	s.skipPast(e)
	return values, nil
}

func errMATCountMismatch(e matElement, count int64) error {
	return corrupt(fmt.Sprintf("%d bytes of type %d stand where %d numbers should", e.size, e.kind, count))
}
