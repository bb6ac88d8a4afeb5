package hdf5

import "slices"

// The kinds of message in an object's header that are read.
const (
	msgDataspace     = 0x01
	msgLinkInfo      = 0x02
	msgDatatype      = 0x03
	msgOldFill       = 0x04
	msgFill          = 0x05
	msgLink          = 0x06
	msgExternal      = 0x07
	msgLayout        = 0x08
	msgFilters       = 0x0b
	msgAttribute     = 0x0c
	msgContinuation  = 0x10
	msgSymbolTable   = 0x11
	msgAttributeInfo = 0x15
)

// Flags of a new object header.
const (
	headerTracksOrder = 0x04
	headerHasLimits   = 0x10
	headerHasTimes    = 0x20
)

const (
	messageIsShared = 0x02
	maxMessages     = 1 << 16
)

var (
	oldHeaderBlock    = &blockKind{"", "an object header", false}
	newHeaderBlock    = &blockKind{"OHDR", "an object header", true}
	continuationBlock = &blockKind{"OCHK", "an object header", true}
)

// Object is a group, a dataset or a named datatype.
type Object struct {
	Address  Address
	messages []message
}

type message struct {
	kind, flags int
	data        []byte
}

func (o *Object) find(kind int) (message, bool) {
	if i := slices.IndexFunc(o.messages, func(m message) bool { return m.kind == kind }); i >= 0 {
		return o.messages[i], true
	}
	return message{}, false
}

func (o *Object) has(kind int) bool {
	_, found := o.find(kind)
	return found
}

// IsGroup reports whether o holds links.
func (o *Object) IsGroup() bool { return o.has(msgSymbolTable) || o.has(msgLinkInfo) }

// IsDataset reports whether o holds an array.
func (o *Object) IsDataset() bool { return o.has(msgLayout) }

// headerFormat is how the messages of one header are framed.
type headerFormat struct {
	kindBytes, spareBytes int
	continuation          *blockKind
}

// Object reads the header at an address.
func (f *File) Object(at Address) (*Object, error) {
	c, format, err := f.firstHeaderBlock(at)
	if err != nil {
		return nil, err
	}
	o, seen := &Object{Address: at}, map[Address]bool{}
	for blocks := []*cursor{c}; len(blocks) > 0; blocks = blocks[1:] {
		for c := blocks[0]; c.left() >= format.kindBytes+3+format.spareBytes; {
			kind, size, flags := int(c.bits(format.kindBytes)), c.u16(), c.u8()
			c.skip(format.spareBytes)
			m := message{kind, flags, c.take(size)}
			if c.short || len(o.messages) == maxMessages {
				return nil, errMalformed("an object header")
			}
			if err := f.chargeMetadata(32); err != nil { // a message takes more room parsed than stored
				return nil, err
			}
			if o.messages = append(o.messages, m); kind == msgContinuation {
				more, err := f.continuation(m, format.continuation, seen)
				if err != nil {
					return nil, err
				}
				blocks = append(blocks, more)
			}
		}
	}
	return o, nil
}

func (f *File) continuation(m message, kind *blockKind, seen map[Address]bool) (*cursor, error) {
	c := f.over(m.data)
	at, size := c.address(), c.length()
	if seen[at] {
		return nil, errCycle("an object header")
	}
	if seen[at] = true; kind.checksummed {
		size -= checksumBytes
	}
	return f.block(kind, at, size)
}

func (f *File) firstHeaderBlock(at Address) (*cursor, headerFormat, error) {
	const longestPrefix, oldPrefix = 34, 16
	c, err := f.upTo(at, longestPrefix)
	if err != nil {
		return nil, headerFormat{}, err
	}
	opening := c.take(4)
	if len(opening) > 0 && opening[0] == 1 {
		c.skip(4)
		c, err = f.block(oldHeaderBlock, at+oldPrefix, c.number(4))
		return c, headerFormat{2, 3, oldHeaderBlock}, err
	}
	version, flags := c.u8(), c.u8()
	if string(opening) != newHeaderBlock.signature || version != 2 {
		return nil, headerFormat{}, corrupt("an object header is not where it should be")
	}
	c.skipIf(flags&headerHasTimes, 16)
	c.skipIf(flags&headerHasLimits, 4)
	size := c.number(1 << (flags & 3))
	prefix := c.at
	if c, err = f.block(newHeaderBlock, at, int64(prefix)+size); err != nil {
		return nil, headerFormat{}, err
	}
	c.skip(prefix - len(opening))
	format := headerFormat{1, 0, continuationBlock}
	if flags&headerTracksOrder != 0 {
		format.spareBytes = 2
	}
	return c, format, nil
}

// content gives a message's own bytes, which for a named datatype are in another header.
func (f *File) content(m message) (*cursor, error) {
	const inSharedTable = 1
	c := f.over(m.data)
	if m.flags&messageIsShared == 0 {
		return c, nil
	}
	switch version, place := c.u8(), c.u8(); {
	case version == 1:
		c.skip(6 + f.lengthBytes)
	case version == 3 && place == inSharedTable:
		return nil, unsupported("a table of shared messages")
	}
	owner, err := f.Object(c.address())
	if err != nil {
		return nil, err
	}
	shared, found := owner.find(m.kind)
	if !found || shared.flags&messageIsShared != 0 {
		return nil, errMalformed("a shared message")
	}
	return f.over(shared.data), nil
}
