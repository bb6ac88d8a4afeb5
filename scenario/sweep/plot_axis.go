package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"rislab/model"
)

var axisNames = map[string]string{
	"snr_db": "SNR (dB)", "pilots": "Pilots Q", "ue_paths": "Paths per user", "bs_paths": "Base station paths", "common_paths": "Common paths",
	"bs": "Base station antennas M", "ris": "Surface elements N", "users": "Users K",
}

// arraySize returns the number of elements in a shape such as 16x8, or 0 for any other value.
func arraySize(value string) int {
	var shape model.Shape
	if _, err := fmt.Sscanf(value, "%dx%d", &shape.Rows, &shape.Cols); err != nil {
		return 0
	}
	return shape.Size()
}

// bySize reports whether the values are shapes that their sizes tell apart.
func (a Axis) bySize() bool {
	sizes := map[int]bool{}
	for _, value := range a.Values {
		size := arraySize(value)
		if size == 0 {
			return false
		}
		sizes[size] = true
	}
	return len(sizes) == len(a.Values)
}

func (a Axis) hasWords() bool {
	return slices.ContainsFunc(a.Values, func(value string) bool { _, err := strconv.ParseFloat(value, 64); return err != nil })
}

// isDense reports whether the values are numbers, and so many that round ticks read better than some of the values.
func (a Axis) isDense() bool { return len(a.Values) > 24 && !a.hasWords() }

// places returns where each of an axis's values lies: at its number, its array's size, or else its rank.
func (a Axis) places() func(value string) float64 {
	places, hasWords, bySize := map[string]float64{}, a.hasWords(), a.bySize()
	for rank, value := range a.Values {
		switch {
		case !hasWords:
			places[value], _ = strconv.ParseFloat(value, 64)
		case bySize:
			places[value] = float64(arraySize(value))
		default:
			places[value] = float64(rank)
		}
	}
	return func(value string) float64 { return places[value] }
}

// spansDecades reports whether the values call for a logarithmic axis: they are
// positive, and most of them would crowd into the first tenth of a linear one.
func (a Axis) spansDecades() bool {
	places, place := make([]float64, len(a.Values)), a.places()
	for i, value := range a.Values {
		places[i] = place(value)
	}
	slices.Sort(places)
	return places[0] > 0 && len(places) > 2 && places[(len(places)-1)/2] <= places[len(places)-1]/10
}

// mark names a plot's axis, and puts a tick at each value if they are few.
func (a Axis) mark(to *plot.Axis, place func(string) float64) {
	to.Label.Text = cmp.Or(axisNames[a.Key], a.Key)
	var ticks plot.ConstantTicks
	bySize := a.bySize()
	for i, value := range a.Values {
		label := minus(value)
		if bySize {
			label = strconv.Itoa(arraySize(value))
		}
		if i%(1+len(a.Values)/12) == 0 {
			ticks = append(ticks, plot.Tick{Value: place(value), Label: label})
		}
	}
	to.Tick.Marker = ticks
}

// markToLimits gives round ticks to an axis of numbers whose ends the user has chosen, unless its ticks come near both.
func (a Axis) markToLimits(axis *plot.Axis) {
	const near = 0.1 // of the axis's length
	first, last := 1.0, 0.0
	for _, tick := range axis.Tick.Marker.Ticks(axis.Min, axis.Max) {
		if share := axis.Norm(tick.Value); share >= 0 && share <= 1 {
			first, last = min(first, share), max(last, share)
		}
	}
	_, logarithmic := axis.Scale.(plot.LogScale)
	switch {
	case a.hasWords() && !a.bySize(), first <= near && last >= 1-near:
	case logarithmic:
		axis.Tick.Marker = plot.TickerFunc(decadeTicks)
	case a.isWhole() && axis.Max-axis.Min >= 2:
		axis.Tick.Marker = roundTicks(min(7, axis.Max-axis.Min)) // no step is below one
	default:
		axis.Tick.Marker = roundTicks(7)
	}
}

// isWhole reports whether all the values lie at whole numbers, as counts do.
func (a Axis) isWhole() bool {
	place := a.places()
	return !slices.ContainsFunc(a.Values, func(value string) bool { return place(value) != math.Trunc(place(value)) })
}

// minus sets a negative number with a minus sign in place of the hyphen.
func minus(number string) string {
	if rest, ok := strings.CutPrefix(number, "-"); ok {
		return "−" + rest
	}
	return number
}

// roundTicks divides an axis into at most so many steps of 1, 2 or 5 times a power of ten.
type roundTicks float64

// Ticks implements plot.Ticker.
func (most roundTicks) Ticks(low, high float64) (ticks []plot.Tick) {
	step := math.Pow(10, math.Floor(math.Log10((high-low)/float64(most))))
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > float64(most) {
			step *= factor
		}
	}
	const slack = 1e-9 // so that rounding drops no tick at an end
	for i := math.Ceil(low/step - slack); i <= high/step+slack && len(ticks) <= int(most); i++ {
		ticks = append(ticks, plot.Tick{Value: min(max(i*step, low), high), Label: minus(strconv.FormatFloat(i*step+0, 'g', 6, 64))})
	}
	return ticks
}

// decadeTicks marks powers of ten, and between them 2 and 5 if the axis is short. However short, it has two numbers or more.
func decadeTicks(low, high float64) (ticks []plot.Tick) {
	raised := strings.NewReplacer("-", "⁻", "0", "⁰", "1", "¹", "2", "²", "3", "³", "4", "⁴", "5", "⁵", "6", "⁶", "7", "⁷", "8", "⁸", "9", "⁹")
	first, last := int(math.Floor(math.Log10(low))), int(math.Floor(math.Log10(high)))
	hasTwoPowers := math.Pow10(last-1) >= low
	for exponent := first; exponent <= last; exponent += 1 + (last-first)/9 {
		for _, factor := range []float64{1, 2, 5} {
			tick := plot.Tick{Value: factor * math.Pow10(exponent)}
			power := "10" + raised.Replace(strconv.Itoa(exponent))
			switch {
			case low >= 0.1 && high < 1e4:
				tick.Label = strconv.FormatFloat(tick.Value, 'g', 4, 64)
			case factor == 1:
				tick.Label = power
			case !hasTwoPowers:
				tick.Label = fmt.Sprintf("%g×%s", factor, power)
			}
			if tick.Value >= low && tick.Value <= high && (factor == 1 || last-first <= 4) {
				ticks = append(ticks, tick)
			}
		}
	}
	if len(ticks) < 2 {
		return roundTicks(5).Ticks(low, high)
	}
	return ticks
}

// spaced leaves out the labels that would touch their left neighbour on a horizontal axis of the given length.
type spaced struct {
	plot.Ticker
	scale  plot.Normalizer
	length vg.Length
}

// Ticks implements plot.Ticker.
func (s spaced) Ticks(low, high float64) []plot.Tick {
	// Where every trial has failed, a value may lie outside the axis.
	ticks := slices.DeleteFunc(slices.Clone(s.Ticker.Ticks(low, high)), func(t plot.Tick) bool { return t.Value < low || t.Value > high })
	slices.SortFunc(ticks, func(a, b plot.Tick) int { return cmp.Compare(a.Value, b.Value) })
	style, taken := textStyle(textSize, draw.XCenter, draw.YTop), vg.Length(math.Inf(-1))
	for i, tick := range ticks {
		centre, half := s.length*vg.Length(s.scale.Normalize(low, high, tick.Value)), style.Width(tick.Label)/2
		if centre-half < taken+3 {
			ticks[i].Label = ""
		} else if tick.Label != "" {
			taken = centre + half
		}
	}
	return ticks
}

// unlabelled keeps the ticks and grid lines of an axis whose numbers stand beside its neighbour.
type unlabelled struct{ plot.Ticker }

// Ticks implements plot.Ticker.
func (u unlabelled) Ticks(low, high float64) []plot.Tick {
	ticks := u.Ticker.Ticks(low, high)
	for i := range ticks {
		ticks[i].Label = " "
	}
	return ticks
}
