package plot

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// Scale is the kind of a vertical axis.
type Scale uint8

// The scales.
const (
	Linear Scale = iota
	// LinearFromZero always reaches down to 0.
	LinearFromZero
	// LogFromZero is ln(1 + y), which is logarithmic for large values and still has a zero.
	LogFromZero
	// LogBelowBest is logarithmic in the distance below the highest value, so that
	// curves which level off near it stay apart. Up is still more.
	LogBelowBest
)

// vertical maps values to heights, counted in rows from the bottom one, and back.
type vertical struct {
	rows          int
	height, value func(float64) float64
	// tolerance is how far, in rows, the value of a label may lie from the middle of its row.
	tolerance float64
}

const logTolerance = 0.22

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// fit returns an axis of at least two rows that holds the values from low to high. Where
// it has a choice, it puts the two values of apart on different rows.
func (s Scale) fit(low, high float64, rows int, apart [2]float64) vertical {
	if s == LinearFromZero || s == LogFromZero {
		low, high = min(low, 0), max(high, 0)
	}
	if high-low <= 1e-9*max(math.Abs(high), 1e-3) {
		high = low + max(1, 1e-6*math.Abs(low))
		if s == LogBelowBest {
			s = Linear
		}
	}
	switch s {
	case LogFromZero:
		perRow := math.Log1p(high) / float64(rows-1)
		return vertical{rows, func(v float64) float64 { return math.Log1p(max(v, 0)) / perRow }, func(h float64) float64 { return math.Expm1(h * perRow) }, logTolerance}
	case LogBelowBest:
		return belowBest(low, high, rows, apart)
	}
	return linear(low, high, rows)
}

// linear returns the finest axis whose rows lie a round step apart.
func linear(low, high float64, rows int) vertical {
	decade := math.Pow(10, math.Floor(math.Log10((high-low)/float64(rows))))
	var step, bottom float64
	for _, digits := range []float64{1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10, 15, 20, 25, 30, 40, 50} {
		step = digits * decade
		// A value less than half a step outside the end rows still falls on them.
		if bottom = math.Floor(low/step+0.45) * step; high < bottom+(float64(rows)-0.55)*step {
			break
		}
	}
	return vertical{rows, func(v float64) float64 { return (v - bottom) / step }, func(h float64) float64 { return bottom + h*step }, 1e-3}
}

// farBelow returns the part of the axis ln(1 + d/unit) that holds the values from low to high, where
// d is the distance below a best value that is not among them.
func farBelow(low, high, best float64, rows int, apart [2]float64) vertical {
	var axes []vertical
	for unit := (best - low) / 500; unit < 4*(best-low); unit *= 2 {
		depth := func(v float64) float64 { return math.Log1p((best - v) / unit) }
		perRow := (depth(low) - depth(high)) / float64(rows-1)
		axes = append(axes, vertical{rows, func(v float64) float64 { return (depth(low) - depth(v)) / perRow },
			func(h float64) float64 { return best - unit*math.Expm1(depth(low)-h*perRow) }, logTolerance})
	}
	return separating(axes, apart)
}

// separating returns the first axis that puts two values on different rows, or else the first.
func separating(axes []vertical, apart [2]float64) vertical {
	return axes[max(0, slices.IndexFunc(axes, func(a vertical) bool { return a.row(apart[0]) != a.row(apart[1]) }))]
}

// belowBest returns the axis ln(1 + d/unit), where d is the distance below a round top. It takes
// the roundest top for which some unit puts the best value on the top row, and a value that is
// a hundredth of the range lower on another.
func belowBest(low, best float64, rows int, apart [2]float64) vertical {
	span := best - low
	axis := func(top, unit float64) vertical {
		perRow := math.Log1p((top-low)/unit) / float64(rows-1)
		height := func(v float64) float64 { return float64(rows-1) - math.Log1p((top-v)/unit)/perRow }
		value := func(h float64) float64 {
			depth := float64(rows-1) - h
			if depth < 0 { // the top label may be a rounder number, up to a row's step above all values
				return top + unit*math.Expm1(-depth/logTolerance*perRow)
			}
			return top - unit*math.Expm1(depth*perRow)
		}
		return vertical{rows, height, value, logTolerance}
	}
	var fitting []vertical
	for step, i := math.Pow(10, math.Ceil(math.Log10(span))), 0; i < 12; step, i = step/[]float64{2, 5}[i%2], i+1 {
		top := math.Ceil(best/step) * step
		for unit := span / 500; top-best <= span/200 && unit < span/10; unit *= 1.2 {
			if a := axis(top, unit); a.row(best-span/1000) == rows-1 && a.row(best-span/100) < rows-1 {
				fitting = append(fitting, a)
			}
		}
	}
	if fitting == nil {
		return axis(best, span/20000) // there are only two rows
	}
	return separating(fitting, apart)
}

// row returns the row, counted from the bottom one, on which a finite value falls.
func (a vertical) row(v float64) int {
	if h := math.Round(a.height(v)); h > 0 {
		return int(min(h, float64(a.rows-1)))
	}
	return 0
}

// labels returns a round number for each row, from the top. A tall axis leaves rows between them blank.
func (a vertical) labels() []string {
	labels := make([]string, a.rows)
	for y := range labels {
		if h := float64(a.rows - 1 - y); a.rows <= 10 || y%2 == 0 && h > 1 || h == 0 {
			labels[y] = roundLabel(roundest(a.value(h-a.tolerance), a.value(h), a.value(h+a.tolerance)))
		}
	}
	return labels
}

// roundest returns the number from low to high with the fewest digits, and of those the nearest to the middle value.
func roundest(low, middle, high float64) float64 {
	step := math.Pow(10, math.Ceil(math.Log10(max(math.Abs(low), math.Abs(high))))+1)
	for i := range 34 {
		if v := min(max(math.Round(middle/step), math.Ceil(low/step)), math.Floor(high/step)) * step; v >= low && v <= high {
			return v
		}
		step /= []float64{2, 5}[i%2]
	}
	return middle
}

// roundLabel formats a round number with no more digits than it has, apart from rounding error.
func roundLabel(v float64) string {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 13, 64), 64) // it parses what it has formatted
	if size := math.Abs(v); size >= 1e6 || size > 0 && size < 1e-3 {
		return strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-").Replace(strconv.FormatFloat(v, 'e', -1, 64))
	}
	if v == 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}
