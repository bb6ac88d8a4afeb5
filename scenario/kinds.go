package scenario

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"rislab/model"
	"rislab/scenario/internal/dataset"
)

// kind is the type of a parameter's value.
type kind interface {
	get(*Scenario) string
	// set reports whether the text is in the widest range, and if not may give a hint.
	set(s *Scenario, text string) (hint string, ok bool)
	describe(*Scenario) string
	// next returns the value one notch up (+1) or down (−1).
	next(s *Scenario, direction int) string
	numeric() bool
}

// unknown is the value of a count that a data file does not give.
const unknown = dataset.Unknown

// count is a whole number. Its limit may depend on other parameters.
type count struct {
	field  func(*Scenario) *int
	lo, hi int
	limit  func(*Scenario) (hi int, why string)
}

func (c count) get(s *Scenario) string {
	if *c.field(s) == unknown {
		return ""
	}
	return strconv.Itoa(*c.field(s))
}

func (c count) set(s *Scenario, text string) (string, bool) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil || v != math.Trunc(v) || v < float64(c.lo) || v > float64(c.hi) {
		return "", false
	}
	*c.field(s) = int(v)
	return "", true
}

func (c count) describe(s *Scenario) string {
	if c.limit == nil {
		return fmt.Sprintf("a whole number from %d to %d", c.lo, c.hi)
	}
	hi, why := c.limit(s)
	return fmt.Sprintf("a whole number from %d to %d (%s)", c.lo, hi, why)
}

func (c count) next(s *Scenario, direction int) string {
	return strconv.Itoa(min(max(*c.field(s)+direction, c.lo), c.hi))
}

func (count) numeric() bool { return true }

// number is a real number. It moves by step, or through 1, 2, 5, 10 if step is 0.
type number struct {
	field        func(*Scenario) *float64
	lo, hi, step float64
}

func formatNumber(v float64) string { return strconv.FormatFloat(v+0, 'g', -1, 64) }

func (n number) get(s *Scenario) string { return formatNumber(*n.field(s)) }

func (n number) set(s *Scenario, text string) (string, bool) {
	v, err := strconv.ParseFloat(text, 64)
	if err != nil && strings.Contains(text, ",") {
		return "; write decimals with a point", false
	}
	if err != nil || !(v >= n.lo && v <= n.hi) {
		return "", false
	}
	*n.field(s) = v
	return "", true
}

func (n number) describe(*Scenario) string { return fmt.Sprintf("a number from %g to %g", n.lo, n.hi) }

func (n number) next(s *Scenario, direction int) string {
	v := *n.field(s)
	if n.step > 0 {
		return formatNumber(min(max(math.Round((v+float64(direction)*n.step)*1e6)/1e6, n.lo), n.hi))
	}
	notches := []float64{n.lo}
	for exponent := -9; exponent < 0; exponent++ {
		for _, digit := range []int{1, 2, 5} {
			if notch, err := strconv.ParseFloat(fmt.Sprintf("%de%d", digit, exponent), 64); err == nil && notch > n.lo && notch <= n.hi {
				notches = append(notches, notch)
			}
		}
	}
	i, found := slices.BinarySearch(notches, v)
	if found || direction < 0 {
		i += direction
	}
	return formatNumber(notches[min(max(i, 0), len(notches)-1)])
}

func (number) numeric() bool { return true }

// array is the shape of a planar array.
type array struct{ field func(*Scenario) *model.Shape }

const largestArray = dataset.LargestArray

func (a array) get(s *Scenario) string {
	if a.field(s).Size() == 0 {
		return ""
	}
	return a.field(s).String()
}

func (a array) set(s *Scenario, text string) (string, bool) {
	first, second, planar := strings.Cut(text, "x")
	if !planar {
		second = "1"
	}
	rows, err1 := strconv.Atoi(strings.TrimSpace(first))
	cols, err2 := strconv.Atoi(strings.TrimSpace(second))
	if err1 != nil || err2 != nil || min(rows, cols) < 1 || max(rows, cols) > largestArray || rows*cols > largestArray {
		return "", false
	}
	*a.field(s) = model.Shape{Rows: rows, Cols: cols}
	return "", true
}

func (array) describe(*Scenario) string {
	return fmt.Sprintf("ROWSxCOLUMNS, as in 16x8, or one number for a linear array, with 1 to %d elements", largestArray)
}

// next doubles the shorter side, or halves the longer one.
func (a array) next(s *Scenario, direction int) string {
	shape := *a.field(s)
	switch {
	case direction > 0 && shape.Cols < shape.Rows:
		shape.Cols *= 2
	case direction > 0:
		shape.Rows *= 2
	case shape.Rows > shape.Cols:
		shape.Rows /= 2
	default:
		shape.Cols = max(1, shape.Cols/2)
	}
	return shape.String()
}

func (array) numeric() bool { return false }

// choice is one of a few names.
type choice struct {
	names  []string
	index  func(*Scenario) int
	choose func(*Scenario, int)
}

// either is a choice that is stored as a flag: false for the first name.
func either(off, on string, field func(*Scenario) *bool) choice {
	return choice{
		names: []string{off, on},
		index: func(s *Scenario) int {
			if *field(s) {
				return 1
			}
			return 0
		},
		choose: func(s *Scenario, i int) { *field(s) = i == 1 },
	}
}

func (c choice) get(s *Scenario) string { return c.names[c.index(s)] }

func (c choice) set(s *Scenario, text string) (string, bool) {
	i := slices.Index(c.names, text)
	if i < 0 {
		if guess := nearest(text, c.names); guess != "" {
			return "; the nearest is " + guess, false
		}
		return "", false
	}
	c.choose(s, i)
	return "", true
}

func (c choice) describe(*Scenario) string {
	last := len(c.names) - 1
	return strings.Join(c.names[:last], ", ") + " or " + c.names[last]
}

func (c choice) next(s *Scenario, direction int) string {
	return c.names[(c.index(s)+direction+len(c.names))%len(c.names)]
}

func (choice) numeric() bool { return false }
