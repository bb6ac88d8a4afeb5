package arrayfile

import (
	"encoding/binary"
	"fmt"
	"io"
	"strings"
)

const (
	npyMagic          = "\x93NUMPY"
	npyMaxHeaderBytes = 1 << 20 // only structured types take more than a line
)

// npyLayout is what a header says of the values that follow it.
type npyLayout struct {
	npyType
	shape    []int
	rowMajor bool
	text     string // that says so
	dataAt   int64
}

func readNPYLayout(r io.Reader) (npyLayout, error) {
	var opening [len(npyMagic) + 2]byte
	if _, err := io.ReadFull(r, opening[:]); err != nil {
		return npyLayout{}, explainReadError(err)
	}
	if string(opening[:len(npyMagic)]) != npyMagic {
		return npyLayout{}, corrupt("an array has no npy header")
	}
	major := opening[len(npyMagic)]
	if major < 1 || major > 3 {
		return npyLayout{}, fmt.Errorf("npy version %d is not supported, only 1 to 3; save the array again with numpy.save", major)
	}
	var length [4]byte
	lengthBytes := 4
	if major == 1 {
		lengthBytes = 2
	}
	if _, err := io.ReadFull(r, length[:lengthBytes]); err != nil {
		return npyLayout{}, explainReadError(err)
	}
	size := int64(binary.LittleEndian.Uint32(length[:]))
	if size > npyMaxHeaderBytes {
		return npyLayout{}, corrupt(fmt.Sprintf("an npy header claims %d bytes", size))
	}
	var text strings.Builder
	if _, err := io.CopyN(&text, r, size); err != nil {
		return npyLayout{}, explainReadError(err)
	}
	layout, err := parseNPYLayout(text.String())
	layout.dataAt = int64(len(opening)+lengthBytes) + size
	return layout, err
}

// parseNPYLayout takes a Python literal such as
// {'descr': '<f8', 'fortran_order': False, 'shape': (2, 3), }.
func parseNPYLayout(text string) (npyLayout, error) {
	entries := map[string]string{}
	for _, entry := range pythonItems(text, "{", "}", 3) {
		key, value, _ := strings.Cut(entry, ":")
		entries[strings.Trim(key, `'" `)] = strings.TrimSpace(value)
	}
	order := entries["fortran_order"]
	if entries["descr"] == "" || order != "True" && order != "False" {
		return npyLayout{}, corrupt("an npy header does not give type, order and shape")
	}
	lengths := pythonItems(entries["shape"], "(", ")", maxDimensions)
	if lengths == nil {
		return npyLayout{}, corrupt(fmt.Sprintf("an npy header has the shape %.40q", entries["shape"]))
	}
	shape := make([]int, len(lengths))
	for i, digits := range lengths {
		length, err := parseCount(strings.TrimSuffix(digits, "L")) // Python 2 wrote 3L
		if err != nil {
			return npyLayout{}, err
		}
		shape[i] = length
	}
	kind, err := parseNPYType(entries["descr"])
	return npyLayout{npyType: kind, shape: shape, rowMajor: order == "False", text: text}, err
}

// pythonItems splits a bracketed literal at its outermost commas. It gives nil
// if the literal is malformed or has over limit items.
func pythonItems(literal, opening, closing string, limit int) []string {
	body, opened := strings.CutPrefix(strings.TrimSpace(literal), opening)
	body, closed := strings.CutSuffix(body, closing)
	items := []string{}
	var quote byte
	start, depth := 0, 0
	for i := 0; i < len(body) && len(items) <= limit; i++ {
		switch c := body[i]; {
		case quote != 0 && c == '\\':
			i++
		case quote != 0:
			if c == quote {
				quote = 0
			}
		case c == '\'', c == '"':
			quote = c
		case c == '(', c == '[', c == '{':
			depth++
		case c == ')', c == ']', c == '}':
			depth--
		case c == ',' && depth == 0:
			items = append(items, strings.TrimSpace(body[start:i]))
			start = i + 1
		}
	}
	if last := strings.TrimSpace(body[start:]); last != "" {
		items = append(items, last)
	}
	if !opened || !closed || quote != 0 || depth != 0 || len(items) > limit {
		return nil
	}
	return items
}
