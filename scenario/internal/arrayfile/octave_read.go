package arrayfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
)

// octaveReader lists the arrays of a file in Octave's text format.
type octaveReader struct {
	*octaveScanner
	*listing
}

func listOctaveText(source *bufio.Reader, format string, want func(string) bool) (File, error) {
	o := octaveReader{&octaveScanner{source: source}, newListing(format, want)}
	for count := 0; ; count++ {
		h, err := o.header()
		switch {
		case errors.Is(err, io.EOF):
			return o.finish(), nil
		case err != nil && h.name != "":
			return File{}, inArray(h.name, err)
		case err != nil:
			return File{}, err
		case count == maxVariables:
			return File{}, errTooManyVariables()
		}
		o.begin(h.name)
		if err := o.array(h.name, h, 0); err != nil {
			return File{}, err
		}
	}
}

// array lists h, or all that it holds, under name.
func (o octaveReader) array(name string, h octaveHeader, depth int) error {
	if err := o.chargeName(name); err != nil {
		return err
	}
	for h.form == octaveLazyIndex {
		var err error
		if h, err = o.nestedHeader(); err != nil {
			return inArray(name, err)
		}
	}
	switch h.form {
	case octaveCell:
		return o.cell(name, h, depth)
	case octaveScalarStruct, octaveStructArray:
		return o.structure(name, h, depth)
	}
	if !o.admitNumbers(name, h.shape, h.whyNotNumeric, h.complex) {
		if o.wantsText {
			return o.keepText(h.text)
		}
		return inArray(name, o.skip(h))
	}
	if err := o.charge(h); err != nil {
		return inArray(name, err)
	}
	re, im, err := o.values(&h)
	o.file.Arrays = append(o.file.Arrays, Array{Name: name, Shape: h.shape, Re: re, Im: im})
	return inArray(name, err)
}

func (o octaveReader) charge(h octaveHeader) error {
	if h.form == octaveDense || h.form == octaveRange {
		return o.chargeValues("array", h.shape, h.complex)
	}
	if err := o.chargeValues("matrix, made dense,", h.shape, h.complex); err != nil {
		return err
	}
	// The entries are held beside the dense matrix, but only for a while.
	defer func(left int64) { o.valuesLeft = left }(o.valuesLeft)
	return o.chargeValues("list of entries and indices", []int{1, int(h.numbers)}, h.complex)
}

func (o octaveReader) cell(name string, h octaveHeader, depth int) error {
	if enter, err := o.admitOrSkip(name, h, "cell", h.nested, depth); !enter {
		return err
	}
	return o.items(h.nested, depth, func(i int) string { return cellItemName(name, i) })
}

func (o octaveReader) structure(name string, h octaveHeader, depth int) error {
	count := int64(1)
	if h.form == octaveStructArray {
		count = elementCount(h.shape)
	}
	if enter, err := o.admitOrSkip(name, h, "struct", count*h.nested, depth); !enter {
		return err
	}
	for range h.nested {
		field, err := o.nestedHeader()
		switch {
		case err != nil:
			err = inArray(name, err)
		case h.form == octaveScalarStruct:
			err = o.array(fieldName(name, 0, 1, field.name), field, depth+1)
		case field.form == octaveCell && field.nested == count:
			err = o.items(count, depth, func(i int) string { return fieldName(name, i, count, field.name) })
		default:
			err = inArray(name, corrupt(fmt.Sprintf("field %s does not have %d values", field.name, count)))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (o octaveReader) items(count int64, depth int, nameOf func(index int) string) error {
	for i := range int(count) {
		name := nameOf(i)
		h, err := o.nestedHeader()
		if err != nil {
			return inArray(name, err)
		}
		if err := o.array(name, h, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func (o octaveReader) admitOrSkip(name string, h octaveHeader, kind string, items int64, depth int) (enter bool, err error) {
	if enter, err = o.admit(name, h.shape, kind, items, depth); enter || err != nil {
		return enter, err
	}
	return false, inArray(name, o.skip(h))
}

// skip passes the rest of h. It counts nested values, where recursion would let
// a file choose the depth of the stack.
func (o octaveReader) skip(h octaveHeader) error {
	for pending := int64(0); ; pending-- {
		if h.numbers > maxBytes/2 { // each takes a digit and a blank
			return fmt.Errorf("a %s array cannot fit the limit of %s; %s", shapeText(h.shape), gibibytes(maxBytes), cureSaveLess)
		}
		err := o.skipWords(h.numbers)
		if pending += h.nested; err != nil || pending == 0 {
			return err
		}
		if h, err = o.nestedHeader(); err != nil {
			return err
		}
	}
}
