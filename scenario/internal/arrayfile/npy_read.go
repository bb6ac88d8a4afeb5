package arrayfile

import (
	"fmt"
	"io"

	"rislab/scenario/internal/slab"
)

// opener lends an npy file's bytes to use.
type opener func(use func(io.ReaderAt) error) error

func alreadyOpen(r io.ReaderAt) opener {
	return func(use func(io.ReaderAt) error) error { return use(r) }
}

func sizeIsCertain(int64) error { return nil }

func readNPY(r *io.SectionReader, want func(string) bool) (File, error) {
	l := newListing("NumPy npy", want)
	if err := l.npyArray("array", r, r.Size(), sizeIsCertain, alreadyOpen(r)); err != nil {
		return File{}, err
	}
	return l.file, nil
}

// npyArray lists the array in r, which is said to hold size bytes. Room for its
// values is made only once verify confirms that the bytes they need exist.
// Slices are read in place through open, unless it is nil.
func (l *listing) npyArray(name string, r io.Reader, size int64, verify func(needed int64) error, open opener) error {
	layout, err := readNPYLayout(r)
	if err != nil {
		return err
	}
	// A header is mostly names: charging it bounds the time spent on thousands.
	if err := l.chargeName(name + layout.text); err != nil {
		return err
	}
	decode := l.admitNumbers(name, layout.shape, layout.whyNotNumeric, layout.complex)
	if decode {
		if err := l.chargeValues("array", layout.shape, layout.complex); err != nil {
			return err
		}
	}
	needed := layout.dataAt + slab.Product(layout.itemBytes(), layout.shape...)
	if needed > size {
		return fmt.Errorf("%d bytes are too few for a %s array: %w", size, shapeText(layout.shape), errTruncated)
	}
	if l.wantsText {
		return l.npyText(layout, r)
	}
	if !decode {
		if open != nil && layout.whyNotNumeric == "" {
			l.sliceLastWith(func(l *listing, part box) (re, im []float64, err error) { return layout.part(open, l, part) })
		}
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
	re, im = makeValues(count, layout.complex)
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

// part reads a box of the array, and charges it to l.
func (layout npyLayout) part(open opener, l *listing, b box) (re, im []float64, err error) {
	if err := l.chargeValues("array", b.count, layout.complex); err != nil {
		return nil, nil, err
	}
	p := slab.Part{Shape: layout.shape, Start: b.start, Count: b.count, Strides: slab.Strides(b.count, false)}
	if !layout.rowMajor {
		p = slab.Part{Shape: reversed(p.Shape), Start: reversed(p.Start), Count: reversed(p.Count), Strides: reversed(p.Strides)}
	}
	re, im = makeValues(elementCount(b.count), layout.complex)
	return re, im, open(func(r io.ReaderAt) error {
		return explainReadError(new(slab.Reader).Read(r, layout.dataAt, int(layout.itemBytes()), p, func(place int, item []byte) {
			if re[place] = layout.decode(item); layout.complex {
				im[place] = layout.decode(item[layout.width:])
			}
		}))
	})
}
