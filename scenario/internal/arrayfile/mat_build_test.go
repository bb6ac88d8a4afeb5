package arrayfile

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"
	"testing"
)

// builder assembles files that no well-behaved program would write.
type builder struct{ order binary.ByteOrder }

var le, be = builder{binary.LittleEndian}, builder{binary.BigEndian}

func (b builder) words(values ...uint32) []byte {
	data := make([]byte, 4*len(values))
	for i, value := range values {
		b.order.PutUint32(data[4*i:], value)
	}
	return data
}

func (b builder) tag(kind matType, size int) []byte { return b.words(uint32(kind), uint32(size)) }

func (b builder) element(kind matType, data []byte) []byte {
	if n := len(data); n > 0 && n <= 4 {
		return slices.Concat(b.words(uint32(n)<<16|uint32(kind)), data, make([]byte, 4-n))
	}
	return slices.Concat(b.tag(kind, len(data)), data, make([]byte, -len(data)&7))
}

func (b builder) ints(values ...uint32) []byte { return b.element(miInt32, b.words(values...)) }

func (b builder) bytes(values ...byte) []byte { return b.element(miUint8, values) }

func (b builder) header(class matClass, name string, rows, columns uint32) []byte {
	return slices.Concat(b.ints(uint32(class), 0), b.ints(rows, columns), b.element(miInt8, []byte(name)))
}

func (b builder) matrix(parts ...[]byte) []byte { return b.element(miMatrix, slices.Concat(parts...)) }

func (b builder) scalar(name string, value byte) []byte {
	return b.matrix(b.header(mxDouble, name, 1, 1), b.bytes(value))
}

// claim opens an array that declares size bytes, whatever follows.
func (b builder) claim(size uint32, parts ...[]byte) []byte {
	return slices.Concat(b.words(uint32(miMatrix), size), slices.Concat(parts...))
}

func (b builder) nested(name string, depth int) []byte {
	if depth == 0 {
		return b.scalar(name, 1)
	}
	return b.matrix(b.header(mxCell, name, 1, 1), b.nested("", depth-1))
}

func (b builder) compressed(t testing.TB, parts ...[]byte) []byte {
	t.Helper()
	var packed bytes.Buffer
	w := zlib.NewWriter(&packed)
	_, err := w.Write(slices.Concat(parts...))
	must(t, err)
	must(t, w.Close())
	return append(b.tag(miCompressed, packed.Len()), packed.Bytes()...)
}

func (b builder) versioned(version uint16) []byte {
	header := fmt.Appendf(nil, "%-128s", "MATLAB")
	b.order.PutUint16(header[124:], version)
	b.order.PutUint16(header[126:], 'M'<<8|'I')
	return header
}

func (b builder) file(variables ...[]byte) []byte {
	return append(b.versioned(0x0100), slices.Concat(variables...)...)
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func readBytes(data []byte, want func(string) bool) (File, error) {
	return Read(bytes.NewReader(data), int64(len(data)), want)
}

func only(names ...string) func(string) bool {
	return func(name string) bool { return slices.Contains(names, name) }
}

// describe gives one line an array, so that expected values read as literals.
func describe(arrays []Array) []string {
	lines := make([]string, len(arrays))
	for i, a := range arrays {
		lines[i] = fmt.Sprint(a.Name, " ", shapeText(a.Shape), " ", a.Unread)
		if a.Unread == "" || a.Re != nil {
			lines[i] += fmt.Sprint(a.Re)
		}
		if a.Im != nil {
			lines[i] += fmt.Sprint(" i", a.Im)
		}
	}
	return lines
}

func checkLines(t *testing.T, got, want []string) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("got\n%.2000s\nwant\n%.2000s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func checkErrorSays(t *testing.T, err error, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if err == nil || !strings.Contains(err.Error(), phrase) {
			t.Errorf("error %v does not say %q", err, phrase)
		}
	}
}

func sorted(lines []string) []string { return slices.Sorted(slices.Values(lines)) }
