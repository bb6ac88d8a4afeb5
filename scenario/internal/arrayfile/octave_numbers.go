package arrayfile

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
)

func parseOctaveReal(word []byte, single bool) (float64, error) {
	bits := 64
	if single {
		bits = 32
	}
	value, err := strconv.ParseFloat(string(word), bits)
	if err == nil || errors.Is(err, strconv.ErrRange) {
		return value, nil
	}
	if unsigned := string(bytes.TrimLeft(word, "+-")); unsigned == "NA" || unsigned == "NaN" {
		return math.NaN(), nil
	}
	return 0, corrupt(fmt.Sprintf("%.40q stands where a number should", word))
}

// number reads 1.5 or, if h is complex, also (1.5,-2).
func (s *octaveScanner) number(h *octaveHeader) (re, im float64, err error) {
	word, err := s.nextWord()
	if err != nil {
		return 0, 0, err
	}
	if h.complex && word[0] == '(' && word[len(word)-1] == ')' {
		var imaginary []byte
		word, imaginary, _ = bytes.Cut(word[1:len(word)-1], []byte(","))
		if im, err = parseOctaveReal(imaginary, h.single); err != nil {
			return 0, 0, err
		}
	}
	re, err = parseOctaveReal(word, h.single)
	return re, im, err
}

// values reads h's numbers, and only then lays them out as a dense array.
func (s *octaveScanner) values(h *octaveHeader) (re, im []float64, err error) {
	if h.form == octaveRange {
		return h.span.values(), nil, nil
	}
	if h.complex {
		im = []float64{}
	}
	for range h.numbers {
		x, y, err := s.number(h)
		if err != nil {
			return nil, nil, err
		}
		re = append(withRoom(re, h.numbers), x)
		if h.complex {
			im = append(withRoom(im, h.numbers), y)
		}
	}
	if err := h.checkIndices(re); err != nil {
		return nil, nil, err
	}
	if h.complex {
		im = h.arrange(im, re)
	}
	return h.arrange(re, re), im, nil
}

func (h *octaveHeader) checkIndices(numbers []float64) error {
	if h.form != octaveSparse && h.form != octavePermutation {
		return nil
	}
	for i, index := range numbers {
		axis := 0
		if h.form == octaveSparse {
			axis = i % 3
		}
		if axis < 2 && !isWholeWithin(index, 1, float64(h.shape[axis])) {
			return corrupt(fmt.Sprintf("index %v is outside a %s matrix", index, shapeText(h.shape)))
		}
	}
	return nil
}

// arrange makes the real or imaginary part of the numbers dense and
// column-major. Indices are among the real parts, re.
func (h *octaveHeader) arrange(part, re []float64) []float64 {
	if h.form == octaveDense && (!h.byRows || h.shape[0] == 1 || h.shape[1] == 1) {
		return part
	}
	dense, rows := make([]float64, elementCount(h.shape)), h.shape[0]
	places := newPlacer(h.shape, true)
	for i, value := range part {
		switch {
		case h.form == octaveDense:
			dense[places.next()] = value
		case h.form == octaveDiagonal:
			dense[i*rows+i] = value
		case h.form == octavePermutation && h.byRows:
			dense[(int(value)-1)*rows+i] = 1
		case h.form == octavePermutation:
			dense[i*rows+int(value)-1] = 1
		case i%3 == 2:
			dense[(int(re[i-1])-1)*rows+int(re[i-2])-1] = value
		}
	}
	return dense
}
