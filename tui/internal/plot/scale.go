package plot

import (
	"math"
	"slices"

	"rislab/tui/internal/spell"
)

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func (p Curves) scaled(v float64) float64 {
	if p.Log {
		return math.Log1p(v)
	}
	return v
}

// extent returns the range of the scaled values, never of zero length, and the number of points.
func (p Curves) extent() (low, high float64, points int) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, series := range p.Series {
		points = max(points, len(series))
		for _, v := range series {
			if v = p.scaled(v); isFinite(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	if p.FromZero && low <= high {
		low = min(low, 0)
	}
	if low <= high && high-low <= 1e-9*max(math.Abs(high), 1e-3) {
		high = low + max(1, 1e-6*math.Abs(low))
	}
	return low, high, points
}

// labels returns a label for each row, from the top, with just enough digits to
// tell neighbours apart.
func (p Curves) labels(low, high float64, rows int) []string {
	labels := make([]string, rows)
	for digits := 2; digits <= 16; digits++ {
		values := make([]float64, rows)
		for y := range values {
			values[y] = high - (high-low)*float64(y)/float64(rows-1)
			if p.Log {
				values[y] = math.Expm1(values[y])
			}
		}
		scale := max(math.Abs(values[0]), math.Abs(values[rows-1]))
		for y, v := range values {
			if p.Log {
				scale = max(math.Abs(v), 1)
			}
			labels[y] = spell.Digits(v, scale, digits)
			if p.Log && v >= 1e4 {
				labels[y] = spell.Exponent(v, digits)
			}
		}
		// One digit more than it takes to differ, or equal steps would look unequal.
		if len(slices.Compact(slices.Clone(labels))) == rows && (p.Log || (high-low)/float64(rows-1) >= 3*math.Pow(10, math.Floor(math.Log10(scale))+1-float64(digits))) {
			break
		}
	}
	return labels
}
