package plot

import (
	"math"
	"slices"
)

// columns shares the points of a chart among its columns. Points that stay together form a bin.
// Where there is room each point is one; else a cycle's last point is one and the rest of the
// cycle another; and with less room still, each cycle is one.
type columns struct {
	bounds   []int // the first point of each bin, and then the number of points
	bins     axis
	group    int
	onlyEnds bool
}

func newColumns(points, group, width int) columns {
	wholeCycles := 2*((points+group-1)/group) > width
	var bounds []int
	for i := range points {
		if points <= width || i%group == 0 || i%group == group-1 && !wholeCycles {
			bounds = append(bounds, i)
		}
	}
	return columns{append(bounds, points), axis{count: len(bounds), pixels: width}, group, wholeCycles}
}

// points returns the points that a column stands for.
func (c columns) points(x int) (from, to int) {
	first, end := c.bins.span(x)
	return c.bounds[first], c.bounds[end]
}

// column returns the last column that stands for a point.
func (c columns) column(point int) int {
	next, _ := slices.BinarySearch(c.bounds, point+1)
	return c.bins.pixel(next - 1)
}

// shown returns the value that a column shows, which is always one of the series' own. The cursor's
// column shows the cursor's point and the last column the last point, so that both agree with
// the numbers beside the chart. Another shows the most extreme end of a cycle, so that spikes survive.
func (c columns) shown(values []float64, x, cursor int, dips bool) float64 {
	from, to := c.points(x)
	switch {
	case cursor >= from && cursor < to && cursor < len(values):
		return values[cursor]
	case to == len(values) && isFinite(values[to-1]):
		return values[to-1]
	}
	extreme, last := math.NaN(), math.NaN()
	for i := from; i < min(to, len(values)); i++ {
		if !isFinite(values[i]) {
			continue
		}
		if last = values[i]; i%c.group == c.group-1 && (math.IsNaN(extreme) || last < extreme == dips) {
			extreme = last
		}
	}
	if math.IsNaN(extreme) {
		return last
	}
	return extreme
}
