package arrayfile

import (
	"fmt"
	"io"
)

func readNPY(r *io.SectionReader, want func(string) bool) (File, error) {
	l := newListing("NumPy npy", want)
	sizeIsCertain := func(int64) error { return nil }
	if err := l.npyArray("array", r, r.Size(), sizeIsCertain); err != nil {
		return File{}, err
	}
	return l.file, nil
}

// npyArray lists the array in r, which is said to hold size bytes. Room for its
// values is made only once verify confirms that the bytes they need exist.
func (l *listing) npyArray(name string, r io.Reader, size int64, verify func(needed int64) error) error {
	layout, err := readNPYLayout(r)
	if err != nil {
		return err
	}
	// A header is mostly names: charging it bounds the time spent on thousands.
	if err := l.chargeName(name + layout.text); err != nil {
		return err
	}
	decode := l.admitLeaf(name, layout.shape, layout.whyNotNumeric)
	if decode {
		if err := l.chargeValues("array", layout.shape, layout.complex); err != nil {
			return err
		}
	}
	needed := layout.dataAt + elementCount(layout.shape)*layout.itemBytes()
	if needed > size {
		return fmt.Errorf("%d bytes are too few for a %s array: %w", size, shapeText(layout.shape), errTruncated)
	}
	if l.wantsText {
		return l.npyText(layout, r)
	}
	if !decode {
		return nil
	}
	if err := verify(needed); err != nil {
		return err
	}
	re, im, err := layout.values(r)
	l.file.Arrays = append(l.file.Arrays, Array{Name: name, Shape: layout.shape, Re: re, Im: im})
	return err
}

func (layout npyLayout) values(r io.Reader) (re, im []float64, err error) {
	count, itemBytes := elementCount(layout.shape), layout.itemBytes()
	re = make([]float64, count)
	if layout.complex {
		im = make([]float64, count)
	}
	places := newPlacer(layout.shape, layout.rowMajor)
	buffer := make([]byte, min(count, chunkValues)*itemBytes)
	for left := count; left > 0; left -= chunkValues {
		chunk := buffer[:min(left, chunkValues)*itemBytes]
		if _, err := io.ReadFull(r, chunk); err != nil {
			return nil, nil, explainReadError(err)
		}
		for ; len(chunk) > 0; chunk = chunk[itemBytes:] {
			index := places.next()
			re[index] = layout.decode(chunk)
			if layout.complex {
				im[index] = layout.decode(chunk[layout.width:])
			}
		}
	}
	return re, im, nil
}
