package arrayfile

import (
	"slices"
	"unicode/utf16"

	"rislab/scenario/internal/hdf5"
)

// text reads a dataset of strings, of fixed or variable length, for the array that was listed last.
func (h *hdf5Reader) text(a hdf5Array) error {
	count := elementCount(a.Shape)
	if count*int64(a.Type.Size) > maxTextBytes {
		return nil
	}
	selection, err := a.find(h.f, wholeBox(a.shape()))
	if err != nil {
		return err
	}
	items := make([][]byte, count)
	if err := selection.Read(true, func(place int, item []byte) { items[place] = slices.Clone(item) }); err != nil {
		return err
	}
	rows, size := make([]string, count), 0
	for i, item := range items {
		rows[i], err = h.f.TextOf(a.Type, item)
		if size += len(rows[i]); err != nil || size > maxTextBytes {
			return err
		}
	}
	return h.keepText(rows)
}

// matText reads a char array of MAT v7.3, whose values are UTF-16 units, for the array that was listed last.
func (h *hdf5Reader) matText(a hdf5Array) error {
	if count := elementCount(a.Shape); a.Type.Class != hdf5.Real || a.Shape == nil || count == 0 || 2*count > maxTextBytes {
		return nil
	}
	values, _, err := a.values(h.f, h.listing, wholeBox(a.shape()))
	if err != nil {
		return err
	}
	units := make([][]uint16, a.shape()[0])
	for i, value := range values {
		units[i%len(units)] = append(units[i%len(units)], uint16(value))
	}
	rows := make([]string, len(units))
	for i, row := range units {
		rows[i] = string(utf16.Decode(row))
	}
	return h.keepText(rows)
}
