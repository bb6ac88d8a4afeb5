package arrayfile

import (
	"encoding/binary"
	"io"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
)

// maxTextBytes limits the text that is taken from one array. A longer one is listed without it.
const maxTextBytes = 64 << 10

const miUTF16, miUTF32 matType = 17, 18

// keepText gives its rows of text to the array that was listed last.
func (l *listing) keepText(rows []string) error {
	a := &l.file.Arrays[len(l.file.Arrays)-1]
	for _, row := range rows {
		if err := l.chargeName(row + "\n"); err != nil {
			return err
		}
		a.Text = append(a.Text, printable(strings.Trim(row, " \r\n\x00")))
	}
	return nil
}

// characters decodes text whose units have the given width: UTF-8, UTF-16 or UTF-32.
func characters(data []byte, width int, order binary.ByteOrder) (text []rune) {
	if width == 1 {
		return []rune(string(data))
	}
	var halves []uint16
	for ; len(data) >= width; data = data[width:] {
		if width == 2 {
			halves = append(halves, order.Uint16(data))
		} else {
			text = append(text, rune(order.Uint32(data))) //nolint:gosec // one out of range is shown as the replacement character
		}
	}
	return append(text, utf16.Decode(halves)...)
}

// text reads a char array, which is stored by columns.
func (m *matReader) text(h matHeader) error {
	if m.pos >= h.end || elementCount(h.shape) == 0 {
		return nil
	}
	mayOverstate := h.end-m.pos == matTagBytes+octaveTextExcess
	e, err := m.element(h.end)
	if err != nil {
		return err
	}
	if mayOverstate && e.next == h.end-octaveTextExcess {
		m.overstated += octaveTextExcess
	}
	width := map[matType]int{miInt8: 1, miUint8: 1, miUTF8: 1, miUint16: 2, miUTF16: 2, miUTF32: 4}[e.kind]
	if width == 0 {
		return nil
	}
	data := make([]byte, e.size)
	if err := m.read(data); err != nil {
		return err
	}
	all := characters(data, width, m.order)
	rows := make([][]rune, min(h.shape[0], len(all)))
	for i, r := range all {
		rows[i%len(rows)] = append(rows[i%len(rows)], r)
	}
	texts := make([]string, len(rows))
	for i, row := range rows {
		texts[i] = string(row)
	}
	return m.keepText(texts)
}

var npyTextType = regexp.MustCompile(`['"]([<>|=]?)([SU])(\d{1,4})['"]`)

// npyText reads an array of strings, which all have one length.
func (l *listing) npyText(layout npyLayout, r io.Reader) error {
	match := npyTextType.FindStringSubmatch(layout.text)
	if match == nil {
		return nil
	}
	length, _ := strconv.Atoi(match[3]) // it has at most four digits
	width, order := 1, binary.ByteOrder(binary.LittleEndian)
	if match[2] == "U" {
		width = 4
	}
	if match[1] == ">" {
		order = binary.BigEndian
	}
	size := elementCount(layout.shape) * int64(length*width)
	if size > maxTextBytes {
		return nil
	}
	data := make([]byte, size)
	if _, err := io.ReadFull(r, data); err != nil {
		return explainReadError(err)
	}
	var rows []string
	for ; len(data) > 0; data = data[length*width:] {
		rows = append(rows, string(characters(data[:length*width], width, order)))
	}
	return l.keepText(rows)
}
