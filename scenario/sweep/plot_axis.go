package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"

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
		sizes[arraySize(value)] = true
	}
	return !sizes[0] && len(sizes) == len(a.Values)
}

// place returns where an axis's value lies: at its number, its array's size, or else its rank.
func (a Axis) place(value string) float64 {
	if v, err := strconv.ParseFloat(value, 64); err == nil {
		return v
	} else if a.bySize() {
		return float64(arraySize(value))
	}
	return float64(slices.Index(a.Values, value))
}

// spansDecades reports whether the values call for a logarithmic axis: they are
// positive, and most of them would crowd into the first tenth of a linear one.
func (a Axis) spansDecades() bool {
	places := make([]float64, len(a.Values))
	for i, value := range a.Values {
		places[i] = a.place(value)
	}
	slices.Sort(places)
	return places[0] > 0 && len(places) > 2 && places[(len(places)-1)/2] <= places[len(places)-1]/10
}

// mark names a plot's axis, and puts a tick at each value if they are few.
func (a Axis) mark(to *plot.Axis, place func(string) float64) {
	to.Label.Text = cmp.Or(axisNames[a.Key], a.Key)
	var ticks plot.ConstantTicks
	for i, value := range a.Values {
		label := value
		if a.bySize() {
			label = strconv.Itoa(arraySize(value))
		}
		if i%(1+len(a.Values)/12) == 0 {
			ticks = append(ticks, plot.Tick{Value: place(value), Label: label})
		}
	}
	to.Tick.Marker = ticks
}

// roundTicks returns from four to ten ticks, at multiples of 1, 2 or 5 times a power of ten.
func roundTicks(low, high float64) (ticks []plot.Tick) {
	exponent := math.Floor(math.Log10((high - low) / 8))
	step := math.Pow(10, exponent)
	for _, factor := range []float64{2, 2.5, 2} {
		if (high-low)/step > 9 {
			step *= factor
		}
	}
	for i := math.Ceil(low / step); i*step <= high && len(ticks) < 12; i++ {
		ticks = append(ticks, plot.Tick{Value: i * step, Label: strconv.FormatFloat(i*step+0, 'g', 6, 64)})
	}
	return ticks
}

// decadeTicks drops the ticks that gonum puts past the end of a logarithmic axis, for which it would leave room.
func decadeTicks(low, high float64) []plot.Tick {
	return slices.DeleteFunc(plot.LogTicks{Prec: 1}.Ticks(low, high), func(t plot.Tick) bool { return t.Value > high })
}
