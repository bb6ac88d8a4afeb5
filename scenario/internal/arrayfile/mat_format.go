package arrayfile

import (
	"bytes"
	"encoding/binary"
	"fmt"
)

const (
	matHeaderBytes = 128
	matVersionAt   = 124
	matOrderMarkAt = 126
	matLevel5      = 0x0100
	matHDF5        = 0x0200
	matTagBytes    = 8

	matFlagLogical = 0x0200
	matFlagComplex = 0x0800
)

// matType is how a data element is stored. It may be narrower than the class:
// MATLAB stores a double array of small whole numbers as bytes.
type matType uint32

const (
	miInt8       matType = 1
	miUint8      matType = 2
	miInt16      matType = 3
	miUint16     matType = 4
	miInt32      matType = 5
	miUint32     matType = 6
	miSingle     matType = 7
	miDouble     matType = 9
	miInt64      matType = 12
	miUint64     matType = 13
	miMatrix     matType = 14
	miCompressed matType = 15
	miUTF8       matType = 16
)

// matClass is what an array is to MATLAB.
type matClass uint8

const (
	mxCell     matClass = 1
	mxStruct   matClass = 2
	mxObject   matClass = 3
	mxChar     matClass = 4
	mxSparse   matClass = 5
	mxDouble   matClass = 6 // the dense numeric classes run from here to mxUint64
	mxUint8    matClass = 9
	mxUint64   matClass = 15
	mxFunction matClass = 16
	mxOpaque   matClass = 17
)

// whyNotNumeric is empty for the classes whose values can be read.
func (c matClass) whyNotNumeric() string {
	switch {
	case c >= mxSparse && c <= mxUint64:
		return ""
	case c == mxChar:
		return "text"
	case c == mxFunction:
		return "function handle"
	case c == mxObject, c == mxOpaque:
		return "object"
	}
	return fmt.Sprintf("unknown class %d", c)
}

// matVersion gives version 0 if head is no MAT header.
func matVersion(head []byte) (binary.ByteOrder, uint16) {
	if len(head) < matHeaderBytes {
		return nil, 0
	}
	var order binary.ByteOrder
	switch string(head[matOrderMarkAt:matHeaderBytes]) {
	case "IM":
		order = binary.LittleEndian
	case "MI":
		order = binary.BigEndian
	default:
		return nil, 0
	}
	return order, order.Uint16(head[matVersionAt:])
}

const matResaveLine = "s = load('old.mat'); save('new.mat', '-v7', '-struct', 's')"

func errResaveInOctave(format string) error {
	return fmt.Errorf("%s is not supported; save the file again in Octave: %s", format, matResaveLine)
}

// explainMATLookalike names the other things that MATLAB and Octave put in a
// .mat file. It returns nil if head opens none of them.
func explainMATLookalike(head []byte) error {
	opensWith := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	switch {
	case opensWith("Octave-1-"):
		return errResaveInOctave("Octave's binary format")
	case opensWith("MATLAB") && len(head) < matHeaderBytes:
		return errTruncated
	case opensWith("MATLAB"):
		return corrupt("its header has no known version")
	}
	return nil
}
