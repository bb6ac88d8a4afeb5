package arrayfile

import (
	"fmt"
	"strconv"
)

// Compressed, an empty cell costs a file almost nothing, so the listing needs
// limits of its own.
const (
	matMaxItems     = 100_000 // in all of a file's cells and structs
	matMaxDepth     = 32
	matMaxNameTotal = 32 << 20 // bytes, over all listed names
)

func (m *matReader) cell(name string, h matHeader, depth int) error {
	count := elementCount(h.shape)
	if enter, err := m.admit(name, h, "cell", count, depth); !enter {
		return err
	}
	for i := range int(count) {
		if err := m.item(name+"{"+strconv.Itoa(i+1)+"}", h.end, depth); err != nil {
			return err
		}
	}
	return nil
}

func (m *matReader) structure(name string, h matHeader, depth int) error {
	table, width, err := m.fieldTable(h.end)
	if err != nil {
		return inArray(name, err)
	}
	count, fieldCount := elementCount(h.shape), table.size/width
	if enter, err := m.admit(name, h, "struct", count*fieldCount, depth); !enter {
		return err
	}
	fields, err := m.fieldNames(table, width)
	if err != nil {
		return inArray(name, err)
	}
	for i := range int(count) {
		owner := name
		if count > 1 {
			owner += "(" + strconv.Itoa(i+1) + ")"
		}
		for _, field := range fields {
			if err := m.item(owner+"."+field, h.end, depth); err != nil {
				return err
			}
		}
	}
	return nil
}

// fieldTable reads up to a struct's field names, each padded to width bytes.
func (m *matReader) fieldTable(limit int64) (table matElement, width int64, err error) {
	widths, err := m.words(limit, "field name length", 1)
	if err != nil {
		return matElement{}, 0, err
	}
	if table, err = m.element(limit); err != nil {
		return matElement{}, 0, err
	}
	width = int64(widths[0])
	if table.size == 0 {
		return table, 1, nil
	}
	if width == 0 || width > matMaxNameBytes || table.size%width != 0 {
		return matElement{}, 0, matCorrupt(fmt.Sprintf("%d bytes of field names, %d each", table.size, width))
	}
	return table, width, nil
}

func (m *matReader) fieldNames(table matElement, width int64) ([]string, error) {
	var names []string
	padded := make([]byte, width)
	for m.pos < table.end {
		if err := m.read(padded); err != nil {
			return nil, err
		}
		name := matName(padded)
		if err := m.chargeName(name); err != nil {
			return nil, err
		}
		names = append(names, name)
	}
	m.skipPast(table)
	return names, nil
}

// admit decides whether to list a container's items. One left closed is a leaf,
// so that a sprawling variable nobody wants does not spoil the rest of the file.
func (m *matReader) admit(name string, h matHeader, kind string, items int64, depth int) (enter bool, err error) {
	var why, cure string
	switch {
	case items == 0:
		why = "empty " + kind
	case depth >= matMaxDepth:
		why = fmt.Sprintf("%s nested over %d levels deep", kind, matMaxDepth)
		cure = "save the arrays you need as variables of their own"
	case items > m.itemsLeft:
		why = fmt.Sprintf("%s with too many items (a file may have %d in all)", kind, matMaxItems)
		cure = "join them into one numeric array, as cat(3, c{:}) does, and save that"
	default:
		m.itemsLeft -= items
		return true, nil
	}
	if m.want(name) && items > 0 {
		return false, fmt.Errorf("%s: %s; %s", name, why, cure)
	}
	m.listUnread(name, h, why)
	return false, nil
}

// item lists the next array of a container that ends at limit.
func (m *matReader) item(name string, limit int64, depth int) error {
	if err := m.chargeName(name); err != nil {
		return err
	}
	matrix, err := m.element(limit)
	if err != nil {
		return inArray(name, err)
	}
	h, err := m.header(matrix)
	if err != nil {
		return inArray(name, err)
	}
	before := m.overstated
	err = m.array(name, h, depth+1)
	m.skipPast(matrix.shortenedBy(m.overstated - before))
	return err
}

// chargeName stops a long name from being multiplied by the items under it.
func (m *matReader) chargeName(name string) error {
	if m.nameBytes += len(name); m.nameBytes > matMaxNameTotal {
		return fmt.Errorf("the names in the file take over %d MiB; %s", matMaxNameTotal>>20, cureSaveLess)
	}
	return nil
}
