package hdf5

import (
	"cmp"
	"slices"
	"strings"

	"rislab/scenario/internal/slab"
)

var globalHeapBlock = &blockKind{"GCOL", "a heap of strings", false}

// Attribute is a small named array on an object.
type Attribute struct {
	Name string
	*Dataset
}

// Attributes lists an object's attributes by name.
func (f *File) Attributes(o *Object) ([]Attribute, error) {
	var attributes []Attribute
	err := f.eachMessage(o, attributeStorage, func(c *cursor) error {
		a, err := f.parseAttribute(c)
		attributes = append(attributes, a)
		return cmp.Or(err, f.chargeMetadata(int64(len(a.Name))+256))
	})
	if err != nil {
		return nil, err
	}
	slices.SortFunc(attributes, func(a, b Attribute) int { return strings.Compare(a.Name, b.Name) })
	return attributes, nil
}

func (f *File) parseAttribute(c *cursor) (Attribute, error) {
	version, flags, nameBytes, typeBytes, spaceBytes := c.u8(), c.u8(), c.u16(), c.u16(), c.u16()
	switch version {
	case 1:
		flags, nameBytes, typeBytes, spaceBytes = 0, paddedTo8(nameBytes), paddedTo8(typeBytes), paddedTo8(spaceBytes)
	case 2:
	case 3:
		c.skip(1)
	default:
		return Attribute{}, unsupportedVersion("attribute message", version)
	}
	name := beforeNull(c.take(nameBytes))
	datatype := message{msgDatatype, flags & 1 * messageIsShared, c.take(typeBytes)}
	dataspace := message{msgDataspace, flags >> 1 & 1 * messageIsShared, c.take(spaceBytes)}
	d, err := f.describe(datatype, dataspace)
	if err != nil {
		return Attribute{}, err
	}
	if d.layout = compact; d.Shape != nil {
		d.inline = c.take(int(slab.Product(int64(d.Type.Size), d.Shape...)))
	}
	return Attribute{name, d}, c.check("an attribute")
}

// Text gives the string that an attribute holds, and "" if it holds something else.
func (f *File) Text(a Attribute) (string, error) { return f.TextOf(a.Type, a.inline) }

// TextOf gives the string in an item of class Text, and "" for any other.
func (f *File) TextOf(t Type, item []byte) (string, error) {
	switch {
	case t.Class != Text || len(item) != t.Size:
		return "", nil
	case !t.inHeap:
		return strings.TrimRight(beforeNull(item), " "), nil
	}
	c := f.over(item)
	length, at, index := c.u32(), c.address(), c.u32()
	if length == 0 {
		return "", nil
	}
	prefix := paddedTo8(8 + f.lengthBytes) // of the heap, and of each object in it
	c, err := f.block(globalHeapBlock, at, int64(prefix))
	if err != nil {
		return "", err
	}
	c.skip(4)
	if c, err = f.cachedBlock(globalHeapBlock, at, c.length()); err != nil {
		return "", err
	}
	for c.skip(prefix - len(globalHeapBlock.signature)); c.left() >= prefix; {
		header := f.over(c.take(prefix))
		id := header.u16()
		header.skip(6)
		data := c.take(paddedTo8(int(header.length())))
		if id == index && length <= len(data) {
			return string(data[:length]), f.chargeMetadata(int64(length))
		}
		if err := f.chargeMetadata(lookUpCost); err != nil {
			return "", err
		}
	}
	return "", errMalformed(globalHeapBlock.name)
}
