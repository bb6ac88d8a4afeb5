package sweep

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// limits are the ends of an axis that the user has chosen. One that is nil follows the curves.
type limits struct{ low, high *float64 }

// parseLimits reads LOW:HIGH, LOW: or :HIGH, also with a comma for the colon.
func parseLimits(text string, logarithmic bool) (l limits, err error) {
	if text == "" {
		return l, nil
	}
	wrong := refuse("the limits %.40q must be LOW:HIGH with the lower first, as in -30:0, or only one of them, as in -30:", text)
	ends := strings.Split(strings.ReplaceAll(text, "−", "-"), ":")
	if len(ends) == 1 {
		ends = strings.Split(ends[0], ",")
	}
	if len(ends) != 2 {
		return l, wrong
	}
	const largest = 1e100
	for i, end := range []**float64{&l.low, &l.high} {
		typed := strings.TrimSpace(ends[i])
		if typed == "" {
			continue
		}
		v, err := strconv.ParseFloat(typed, 64)
		if err != nil || !(math.Abs(v) < largest) {
			return l, wrong
		}
		if logarithmic && v < 1/largest {
			return l, refuse("the limits %.40q must be above zero, since that axis is logarithmic", text)
		}
		*end = &v
	}
	if l.low != nil && l.high != nil && *l.high-*l.low <= max(1e-9*math.Abs(*l.high), 1/largest) {
		return l, wrong
	}
	return l, nil
}

func (l limits) hold(v float64) bool { return l.overlap(v, v) }

func (l limits) overlap(low, high float64) bool {
	return (l.low == nil || high >= *l.low) && (l.high == nil || low <= *l.high)
}

func (l limits) apply(axis *plot.Axis) {
	if l.low != nil {
		axis.Min = *l.low
	}
	if l.high != nil {
		axis.Max = *l.high
	}
}
