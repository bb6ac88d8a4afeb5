package hdf5

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// Class is what the items of an array are to us.
type Class int

// The classes.
const (
	Other Class = iota
	Real
	Complex
	Text
	Reference // to an object; see File.Target
)

// Type is how one item of an array is stored.
type Type struct {
	Class  Class
	Size   int    // in bytes
	Name   string // of a type that is no number, such as "compound type"
	Re, Im Number
	inHeap bool // a string of variable length
}

// Number is an integer or IEEE float within an item.
type Number struct {
	Code   string // as NumPy writes it: "<f8", ">i2"
	Offset int
}

// The format's own classes.
const (
	classInteger        = 0
	classFloat          = 1
	classString         = 3
	classCompound       = 6
	classReference      = 7
	classEnum           = 8
	classVariableLength = 9
)

const maxComplexBytes = 64 // with padding

var otherClassNames = map[int]string{
	2: "time", 4: "bit field", 5: "opaque type", classCompound: "compound type", classReference: "region reference",
	classEnum: "enumeration", classVariableLength: "variable-length type", 10: "array type", 11: "native complex type of HDF5 2",
}

type typeHeader struct{ class, version, flags, size int }

func parseTypeHeader(c *cursor) typeHeader {
	first := c.u8()
	return typeHeader{first & 0x0f, first >> 4, int(c.bits(3)), c.u32()}
}

func parseType(c *cursor) (Type, error) {
	h := parseTypeHeader(c)
	t := Type{Name: otherClassNames[h.class]}
	switch {
	case h.class == classInteger, h.class == classFloat:
		t = parseNumber(c, h)
	case h.class == classEnum: // as h5py stores booleans
		if base := parseTypeHeader(c); base.class == classInteger && base.size == h.size {
			t = parseNumber(c, base)
		}
	case h.class == classString, h.class == classVariableLength && h.flags&0x0f == 1:
		t = Type{Class: Text, Name: "text", inHeap: h.class != classString}
	case h.class == classReference && h.flags&0x0f == 0 && h.size >= c.sizes.addressBytes && h.size <= 8:
		t = Type{Class: Reference, Name: "object reference"}
	case h.class == classCompound && h.flags&0xffff == 2 && h.size <= maxComplexBytes:
		if re, im, ok := parseComplex(c, h); ok {
			t = Type{Class: Complex, Re: re, Im: im}
		}
	case t.Name == "":
		t.Name = fmt.Sprintf("datatype of class %d", h.class)
	}
	if t.Size = h.size; t.Size == 0 {
		return Type{}, errMalformed("a datatype")
	}
	return t, c.check("a datatype")
}

// ieeeExponentBits goes by the size in bytes.
var ieeeExponentBits = map[int]int{2: 5, 4: 8, 8: 11}

func parseNumber(c *cursor, h typeHeader) Type {
	const bigEndian, signed, impliedOne, orderAndPadding = 0x01, 0x08, 0x20, 0x0f
	order, kind, bits := "<", "u", 8*h.size
	if h.flags&bigEndian != 0 {
		order = ">"
	}
	offset, precision := c.u16(), c.u16()
	whole := offset == 0 && precision == bits && h.size <= 8 && isPowerOfTwo(int64(h.size))
	switch {
	case h.class == classFloat:
		exponent := ieeeExponentBits[h.size]
		fraction := bits - 1 - exponent
		fields := []int{c.u8(), c.u8(), c.u8(), c.u8(), c.u32(), h.flags &^ orderAndPadding}
		if h.size > 8 {
			return Type{Name: "long double"}
		}
		if !whole || exponent == 0 || !slices.Equal(fields, []int{fraction, exponent, 0, fraction, 1<<(exponent-1) - 1, (bits-1)<<8 | impliedOne}) {
			return Type{Name: "float that is not IEEE 754"}
		}
		kind = "f"
	case !whole:
		return Type{Name: fmt.Sprintf("integer of %d bits in %d bytes", precision, h.size)}
	case h.flags&signed != 0:
		kind = "i"
	}
	return Type{Class: Real, Re: Number{Code: fmt.Sprint(order, kind, h.size)}}
}

// parseComplex reads a compound of two members: r and i from h5py, real and imag from MATLAB.
func parseComplex(c *cursor, h typeHeader) (re, im Number, ok bool) {
	for range 2 {
		nameBytes, offsetBytes := bytes.IndexByte(c.data[c.at:], 0)+1, bytesFor(int64(h.size))
		if h.version < 3 {
			nameBytes, offsetBytes = paddedTo8(nameBytes), 4
		}
		name, offset, rank := beforeNull(c.take(nameBytes)), int(c.number(offsetBytes)), 0
		if h.version == 1 {
			rank = c.u8()
			c.skip(27)
		}
		member := parseTypeHeader(c)
		if rank != 0 || member.class > classFloat || offset+member.size > h.size {
			return re, im, false
		}
		switch number := (Number{parseNumber(c, member).Re.Code, offset}); strings.ToLower(name) {
		case "r", "re", "real":
			re = number
		case "i", "im", "imag":
			im = number
		}
	}
	return re, im, re.Code != "" && im.Code != ""
}

// Target gives the address in an item of class Reference.
func (f *File) Target(item []byte) Address { return f.over(item).address() }
