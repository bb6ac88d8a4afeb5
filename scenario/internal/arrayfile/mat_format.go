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

// matByteOrder reports whether head opens a level 5 file, and in which order.
func matByteOrder(head []byte) (binary.ByteOrder, bool) {
	order, version := matVersion(head)
	return order, version == matLevel5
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

// explainMATLookalike names the other things that MATLAB and Octave put in a
// .mat file. It returns nil if head opens none of them.
func explainMATLookalike(head []byte) error {
	resave := func(format, program string) error {
		return fmt.Errorf("%s is not supported; save the file again in %s: %s", format, program, matResaveLine)
	}
	opensWith := func(magic string) bool { return bytes.HasPrefix(head, []byte(magic)) }
	_, version := matVersion(head)
	switch {
	case version == matHDF5:
		return resave("MAT v7.3 (HDF5)", "MATLAB")
	case opensWith("\x89HDF\r\n"):
		return resave("HDF5", "Octave")
	case opensWith("Octave-1-"):
		return resave("Octave's binary format", "Octave")
	case opensWith("MATLAB") && len(head) < matHeaderBytes:
		return errTruncated
	case opensWith("MATLAB"):
		return corrupt("its header has no known version")
	case isMATv4(head, binary.LittleEndian), isMATv4(head, binary.BigEndian):
		return resave("MAT v4", "MATLAB")
	}
	return nil
}

// isMATv4 looks for a plausible first matrix, as v4 has no magic number.
func isMATv4(head []byte, order binary.ByteOrder) bool {
	const nameAt = 20
	if len(head) <= nameAt {
		return false
	}
	code, imaginary, nameBytes := order.Uint32(head), order.Uint32(head[12:]), order.Uint32(head[16:])
	machine, reserved, precision, kind := code/1000, code/100%10, code/10%10, code%10
	return machine <= 4 && reserved == 0 && precision <= 5 && kind <= 2 && imaginary <= 1 &&
		nameBytes >= 2 && int64(bytes.IndexByte(head[nameAt:], 0)) == int64(nameBytes)-1
}
