package arrayfile

import "fmt"

func (m *matReader) cell(name string, h matHeader, depth int) error {
	count := elementCount(h.shape)
	if enter, err := m.admit(name, h.shape, "cell", count, depth); !enter {
		return err
	}
	for i := range int(count) {
		if err := m.item(cellItemName(name, i), h.end, depth); err != nil {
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
	if enter, err := m.admit(name, h.shape, "struct", count*fieldCount, depth); !enter {
		return err
	}
	fields, err := m.fieldNames(table, width)
	if err != nil {
		return inArray(name, err)
	}
	for i := range int(count) {
		for _, field := range fields {
			if err := m.item(fieldName(name, i, count, field), h.end, depth); err != nil {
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
	if width == 0 || width > maxNameBytes || table.size%width != 0 {
		return matElement{}, 0, corrupt(fmt.Sprintf("%d bytes of field names, %d each", table.size, width))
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
