package plot

import (
	"iter"
	"math"
	"strconv"
	"strings"

	"rislab/tui/internal/canvas"
)

// Axis is a linear vertical axis, with a round number on every few of its rows.
type Axis struct {
	rows    int
	perRow  float64
	origin  float64 // the value of one tick
	bottom  float64 // how many rows the lowest lies above that tick's
	perTick int     // rows
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// tickSteps are the leading digits of the step between two ticks. A less round step must use the rows better by its handicap.
var tickSteps = []struct{ digits, handicap float64 }{{1, 1}, {2, 1}, {5, 1}, {2.5, 1.05}, {4, 1.1}, {3, 1.15}, {1.5, 1.2}}

// An axis is less welcome if two values that should be apart share a row, or if its ticks miss zero in order to part them.
const offZeroHandicap, togetherHandicap = 1.3, 1.4

// NewAxis returns the axis of two rows or more that the values from low to high fill best. If it
// can, it puts the two values of apart on different rows, where each can have its own colour.
func NewAxis(low, high float64, rows int, apart [2]float64) Axis {
	if high-low <= 1e-9*max(math.Abs(high), 1e-3) {
		high = low + max(1, 1e-6*math.Abs(low))
	}
	// This stands for values near the limits of a float64, to which nothing else fits.
	best := Axis{rows: rows, perRow: high - low, bottom: math.Round(low / (high - low)), perTick: 1}
	leastCost := math.Inf(1)
	for a, handicap := range candidateAxes(low, high, rows) {
		if math.Round(a.Height(apart[0])) == math.Round(a.Height(apart[1])) {
			if handicap *= togetherHandicap; a.origin != 0 {
				continue
			}
		}
		if cost := a.perRow * handicap; cost < leastCost && a.Height(high) < float64(rows)-0.55 && a.ticks() >= min(3, rows) {
			best, leastCost = a, cost
		}
	}
	return best
}

// candidateAxes gives axes whose lowest row holds low, each with its handicap.
func candidateAxes(low, high float64, rows int) iter.Seq2[Axis, float64] {
	fewestRows := max(min(rows/3, 2), rows/6, 1)
	lowestDecade := math.Pow(10, math.Floor(math.Log10((high-low)/float64(rows))))
	return func(yield func(Axis, float64) bool) {
		for _, decade := range []float64{lowestDecade, 10 * lowestDecade, 100 * lowestDecade} {
			for _, step := range tickSteps {
				// Ticks lie on round numbers, and on zero if the values start there.
				for origin := 0.0; origin < step.digits && (origin == 0 || low != 0); origin += max(0.5, math.Floor(step.digits/4)) {
					handicap := step.handicap
					if origin > 0 {
						handicap *= offZeroHandicap
					}
					for perTick := fewestRows; perTick <= max(fewestRows, rows/2); perTick++ {
						a := Axis{rows: rows, perRow: step.digits * decade / float64(perTick), origin: origin * decade, perTick: perTick}
						// A value less than half a row outside the end rows still falls on them.
						if a.bottom = math.Floor(a.Height(low) + 0.45); !yield(a, handicap) {
							return
						}
					}
				}
			}
		}
	}
}

// Height returns where a value lies, in rows above the middle of the lowest.
func (a Axis) Height(v float64) float64 { return (v-a.origin)/a.perRow - a.bottom }

func (a Axis) hasTick(row int) bool { return math.Mod(a.bottom+float64(row), float64(a.perTick)) == 0 }

func (a Axis) ticks() (count int) {
	for row := range a.rows {
		if a.hasTick(row) {
			count++
		}
	}
	return count
}

// labels returns each row's number, or "", from the top.
func (a Axis) labels() []string {
	labels := make([]string, a.rows)
	for row := range labels {
		if a.hasTick(row) {
			labels[a.rows-1-row] = roundLabel(a.origin + (a.bottom+float64(row))*a.perRow)
		}
	}
	return labels
}

// Draw draws the axis at the left of the area, and returns the rest.
func (a Axis) Draw(c *canvas.Canvas, area canvas.Rect) canvas.Rect {
	labels, width := a.labels(), 0
	for _, label := range labels {
		width = max(width, len(label))
	}
	gutter, rest := area.Left(width + 1)
	for y, label := range labels {
		line := "┤"
		if label == "" {
			line = "│"
		}
		c.TextRight(gutter.Row(y), c.Dim.Render(label)+c.Border.Render(line))
	}
	return rest
}

var shortExponent = strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e-")

// roundLabel formats a round number with no more digits than it has, apart from rounding error.
func roundLabel(v float64) string {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 13, 64), 64) // it parses what it has formatted
	if size := math.Abs(v); size >= 1e7 || size > 0 && size < 1e-3 {
		return shortExponent.Replace(strconv.FormatFloat(v, 'e', -1, 64))
	}
	if v == 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}
