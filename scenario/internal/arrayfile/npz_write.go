package arrayfile

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strings"
)

// WriteNPZ writes the arrays as numpy.savez would, in Fortran order. An array
// of shape 1×1 becomes a scalar, and one of shape 1×n a vector.
func WriteNPZ(w io.Writer, arrays []Array) error {
	archive := zip.NewWriter(w)
	for _, a := range arrays {
		member, err := archive.CreateHeader(&zip.FileHeader{Name: a.Name + ".npy", Method: zip.Store})
		if err != nil {
			return err
		}
		data := npyHeader(a)
		for i, re := range a.Re {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(re))
			if a.Im != nil {
				data = binary.LittleEndian.AppendUint64(data, math.Float64bits(a.Im[i]))
			}
		}
		if _, err := member.Write(data); err != nil {
			return err
		}
	}
	return archive.Close()
}

// npyHeader returns a version 1.0 header, padded so that the values are aligned to 64 bytes.
func npyHeader(a Array) []byte {
	kind, sizes := "<f8", a.Shape
	if a.Im != nil {
		kind = "<c16"
	}
	for len(a.Shape) == 2 && a.Im == nil && len(sizes) > 0 && sizes[0] == 1 {
		sizes = sizes[1:]
	}
	var shape strings.Builder
	for _, size := range sizes {
		fmt.Fprintf(&shape, "%d, ", size)
	}
	text := fmt.Sprintf("{'descr': '%s', 'fortran_order': True, 'shape': (%s), }", kind, shape.String())
	text += strings.Repeat(" ", 63-(10+len(text))%64) + "\n"
	return append(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(text))), text...)
}
