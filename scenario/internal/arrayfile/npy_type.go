package arrayfile

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
)

// npyType is how one value is stored.
type npyType struct {
	whyNotNumeric string // if not empty, nothing else is set
	complex       bool
	width         int // of a real number, or of each part of a complex one
	decode        func([]byte) float64
}

func (t npyType) itemBytes() int64 {
	if t.complex {
		return 2 * int64(t.width)
	}
	return int64(t.width)
}

// parseNPYType takes a quoted type such as '<f8', or a list of fields.
func parseNPYType(descr string) (npyType, error) {
	if strings.HasPrefix(descr, "[") || strings.HasPrefix(descr, "(") {
		return npyType{whyNotNumeric: "structured type"}, nil
	}
	code := strings.Trim(descr, `'"`)
	order := binary.ByteOrder(binary.LittleEndian)
	if strings.HasPrefix(code, ">") {
		order = binary.BigEndian
	}
	code = strings.TrimLeft(code, "<>|=")
	if stored, ok := npyStorage(code); ok {
		decode := func(b []byte) float64 { return stored.decode(order, b) }
		return npyType{complex: code[0] == 'c', width: int(stored.width()), decode: decode}, nil
	}
	switch code {
	case "b1":
		return npyType{width: 1, decode: func(b []byte) float64 { return float64(min(b[0], 1)) }}, nil
	case "f2":
		return npyType{width: 2, decode: func(b []byte) float64 { return halfFloat(order.Uint16(b)) }}, nil
	case "f12", "f16", "c24", "c32": // their bits depend on the machine that wrote them
		return npyType{whyNotNumeric: "long double"}, nil
	}
	switch code[:min(len(code), 1)] {
	case "O":
		return npyType{whyNotNumeric: "pickled object"}, nil
	case "S", "U", "a":
		return npyType{whyNotNumeric: "text"}, nil
	case "V":
		return npyType{whyNotNumeric: "structured type"}, nil
	case "M", "m":
		return npyType{whyNotNumeric: "date or duration"}, nil
	}
	return npyType{}, corrupt(fmt.Sprintf("an npy header has the unknown type %.40q", descr))
}

// npyStorage knows the types whose numbers MAT files store in the same way.
func npyStorage(code string) (matType, bool) {
	stored, ok := map[string]matType{
		"i1": miInt8, "i2": miInt16, "i4": miInt32, "i8": miInt64,
		"u1": miUint8, "u2": miUint16, "u4": miUint32, "u8": miUint64,
		"f4": miSingle, "f8": miDouble, "c8": miSingle, "c16": miDouble,
	}[code]
	return stored, ok
}

// halfFloat decodes IEEE 754 binary16.
func halfFloat(bits uint16) float64 {
	sign := 1 - 2*float64(bits>>15)
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	switch {
	case exponent == 0:
		return sign * math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		return sign * math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		return math.Inf(int(sign))
	}
	return math.NaN()
}
