package arrayfile

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"sync"
	"unicode/utf16"
)

var matVariableName = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^[A-Za-z][A-Za-z0-9_]{0,62}$`)
})

// WriteMAT writes each array as a double variable of an uncompressed (v6) MAT
// file; measured values hardly compress. The same arrays give the same bytes.
//
// Names must be distinct MATLAB identifiers. A shape of fewer than two
// dimensions is filled up with ones. Nothing is written if an array is invalid
// or the file would exceed maxBytes.
func WriteMAT(w io.Writer, arrays []Array) error {
	if err := checkMATWritable(arrays); err != nil {
		return err
	}
	if _, err := w.Write(matFileHeader()); err != nil {
		return fmt.Errorf("writing the MAT header: %w", err)
	}
	for _, a := range arrays {
		if err := writeMATVariable(w, a); err != nil {
			return fmt.Errorf("writing %s: %w", a.Name, err)
		}
	}
	return nil
}

// Word returns an array that WriteMAT writes as one row of characters.
func Word(name, text string) Array {
	a := Array{Name: name, isWord: true}
	for _, code := range utf16.Encode([]rune(text)) {
		a.Re = append(a.Re, float64(code))
	}
	a.Shape = []int{1, len(a.Re)}
	return a
}

func checkMATWritable(arrays []Array) error {
	if len(arrays) > maxVariables {
		return fmt.Errorf("cannot write over %d arrays to one file", maxVariables)
	}
	size := int64(matHeaderBytes)
	taken := make(map[string]bool, len(arrays))
	for _, a := range arrays {
		if err := checkMATVariable(a); err != nil {
			return fmt.Errorf("cannot write %q: %w", a.Name, err)
		}
		if taken[a.Name] {
			return fmt.Errorf("cannot write %q: the name is used twice", a.Name)
		}
		taken[a.Name] = true
		size += matTagBytes + int64(len(matArrayHeader(a))) + matValuesSize(a)
	}
	if size > maxBytes {
		return fmt.Errorf("the file would have %d bytes, over the limit of %s; write fewer or smaller arrays", size, gibibytes(maxBytes))
	}
	return nil
}

func checkMATVariable(a Array) error {
	outOfRange := func(length int) bool { return length < 0 || length > math.MaxInt32 }
	switch {
	case !matVariableName().MatchString(a.Name):
		return errors.New("a MATLAB name is a letter, then up to 62 letters, digits or underscores")
	case a.Unread != "":
		return fmt.Errorf("it has no values (%s)", a.Unread)
	case len(a.Shape) > maxDimensions || slices.ContainsFunc(a.Shape, outOfRange):
		return fmt.Errorf("shape %v is out of range", a.Shape)
	case elementCount(a.Shape) != int64(len(a.Re)):
		return fmt.Errorf("shape %v does not fit %d values", a.Shape, len(a.Re))
	case a.Im != nil && len(a.Im) != len(a.Re):
		return fmt.Errorf("it has %d real parts but %d imaginary", len(a.Re), len(a.Im))
	}
	return nil
}

func matFileHeader() []byte {
	const subsystemOffsetAt = 116
	header := make([]byte, matHeaderBytes)
	copy(header, fmt.Sprintf("%-*s", subsystemOffsetAt, "MATLAB 5.0 MAT-file, written by rislab"))
	binary.LittleEndian.PutUint16(header[matVersionAt:], matLevel5)
	copy(header[matOrderMarkAt:], "IM")
	return header
}

func writeMATVariable(w io.Writer, a Array) error {
	header := matArrayHeader(a)
	tag := appendMATTag(nil, miMatrix, int64(len(header))+matValuesSize(a))
	if _, err := w.Write(append(tag, header...)); err != nil {
		return err
	}
	if a.isWord {
		_, err := w.Write(matCharacters(a))
		return err
	}
	if err := writeMATDoubles(w, a.Re); err != nil || a.Im == nil {
		return err
	}
	return writeMATDoubles(w, a.Im)
}

func matArrayHeader(a Array) []byte {
	flags := uint64(mxDouble)
	if a.isWord {
		flags = uint64(mxChar)
	}
	if a.Im != nil {
		flags |= matFlagComplex
	}
	var shape []byte
	for _, length := range a.Shape {
		shape = binary.LittleEndian.AppendUint32(shape, uint32(length))
	}
	for range 2 - len(a.Shape) {
		shape = binary.LittleEndian.AppendUint32(shape, 1)
	}
	header := appendMATElement(nil, miUint32, binary.LittleEndian.AppendUint64(nil, flags))
	header = appendMATElement(header, miInt32, shape)
	return appendMATElement(header, miInt8, []byte(a.Name))
}

func matCharacters(a Array) []byte {
	var codes []byte
	for _, code := range a.Re {
		codes = binary.LittleEndian.AppendUint16(codes, uint16(code))
	}
	return appendMATElement(nil, miUint16, codes)
}

func matValuesSize(a Array) int64 {
	if a.isWord {
		return int64(len(matCharacters(a)))
	}
	part := matTagBytes + valueBytes*int64(len(a.Re))
	if a.Im != nil {
		return 2 * part
	}
	return part
}

func writeMATDoubles(w io.Writer, values []float64) error {
	buffer := appendMATTag(nil, miDouble, valueBytes*int64(len(values)))
	if _, err := w.Write(buffer); err != nil {
		return err
	}
	for chunk := range slices.Chunk(values, chunkValues) {
		buffer = buffer[:0]
		for _, value := range chunk {
			buffer = binary.LittleEndian.AppendUint64(buffer, math.Float64bits(value))
		}
		if _, err := w.Write(buffer); err != nil {
			return err
		}
	}
	return nil
}

func appendMATTag(b []byte, kind matType, size int64) []byte {
	b = binary.LittleEndian.AppendUint32(b, uint32(kind))
	return binary.LittleEndian.AppendUint32(b, uint32(size))
}

func appendMATElement(b []byte, kind matType, data []byte) []byte {
	size := int64(len(data))
	b = append(appendMATTag(b, kind, size), data...)
	return append(b, make([]byte, matPadded(size)-size)...)
}
