package sweep

import (
	"cmp"
	"math"
	"slices"
)

// leastBanded is the fewest trials that get bands. With two, Student's t is 12.7, and the bands bury the curves.
const leastBanded = 3

// mostGapSpan is the largest range of gaps that is worth a panel, as a share of the main panel's range.
const mostGapSpan = 0.75

// panel is one pair of axes.
type panel struct {
	heading, label string // above it, and beside its vertical axis
	series         []series
	short          bool   // whether it supports the main panel, and takes less room
	note           string // for the caption

	// These are set only by the user of a Figure.
	xLabel           string
	xLimits, yLimits limits
}

// series is a curve as one panel shows it.
type series struct {
	curve
	samples []sample
}

var quantityLabels = map[string]string{"nmse": "NMSE (dB)", "nser": "NSER", "sum_se": "Sum-SE (bit/s/Hz)", "seconds": "Run time (s)", "kl": "KL to SM-SBL (nats)"}

// panels returns the figure's panels, row by row.
func (p *Plan) panels(curves []curve, summaries []Summary) (rows [][]panel) {
	trials, _ := trialRange(summaries)
	show := func(heading, label string, curves []curve, value func(Summary) Estimate) panel {
		shown := panel{heading: heading, label: label, short: rows != nil}
		for _, c := range curves {
			samples := p.samples(c, value)
			for i := range samples {
				if margin := samples[i].Margin; trials < leastBanded || math.IsNaN(margin) || math.IsInf(margin, 0) {
					samples[i].Margin = 0
				}
			}
			if len(samples) > 0 {
				shown.series = append(shown.series, series{c, samples})
			}
		}
		return shown
	}
	own, _ := p.findMetric(p.quantity()) // a plot by iteration needs none
	mean := own.value
	label, hasSpread := quantityLabels[p.quantity()], p.quantity() == "nmse" && !p.byIteration() && trials > 1
	main, apart := separateRules(curves)
	rows = [][]panel{{show("Mean", label, main, mean)}}
	mixed := len(p.Axes) > 0 && p.Axes[0].Key == "rules" || slices.ContainsFunc(main, func(c curve) bool { return c.rules != main[0].rules })
	if apart != nil && !mixed {
		rows[0][0].heading = "Mean under " + cmp.Or(main[0].rules, p.Base.Get("rules")) + " rules"
	}
	if oracle := slices.IndexFunc(main, func(c curve) bool { return c.algorithm.Oracle }); oracle >= 0 && rows[0][0].isCrowded() {
		if label, value := p.gapTo(main[oracle].summaries[0].Algo, summaries); value != nil {
			gaps := show("Gap to the "+oracleName(main[oracle]), label, main, value)
			if gaps.focus(rows[0][0]); len(gaps.series) > 1 && gaps.span() <= mostGapSpan*rows[0][0].span() {
				rows[0][0].dropBands(gaps.series)
				rows = append(rows, []panel{gaps})
			}
		}
	}
	if hasSpread {
		rows = append(rows, []panel{
			show("Median", label, main, func(s Summary) Estimate { return Estimate{Mean: s.Median} }),
			show("95th percentile", label, main, func(s Summary) Estimate { return Estimate{Mean: s.P95} }),
		})
	}
	for _, group := range apart {
		rows = append(rows, []panel{show("Mean under "+group[0].rules+" rules", label, withOracles(group, main), mean)})
	}
	return rows
}

func oracleName(c curve) string {
	if c.algorithm.Name == "oracle" {
		return "oracle"
	}
	return c.algorithm.Title
}

// separateRules takes out the curves under paper rules, and those under printed rules, unless nothing else is there.
func separateRules(curves []curve) (main []curve, apart [][]curve) {
	main = curves
	for _, rules := range []string{"printed", "paper"} {
		group := slices.DeleteFunc(slices.Clone(main), func(c curve) bool { return c.rules != rules })
		rest := slices.DeleteFunc(slices.Clone(main), func(c curve) bool { return c.rules == rules })
		if len(group) > 0 && slices.ContainsFunc(rest, func(c curve) bool { return !c.algorithm.Oracle }) {
			main, apart = rest, slices.Insert(apart, 0, group)
		}
	}
	return main, apart
}

// withOracles adds to a group the main panel's oracles that saw the same problems, as a common reference.
func withOracles(group, main []curve) []curve {
	for _, oracle := range main {
		if oracle.algorithm.Oracle && slices.ContainsFunc(group, func(c curve) bool { return c.others == oracle.others }) {
			group = append(group, oracle)
		}
	}
	return group
}

// gapTo returns how far an algorithm is behind the given one on the same draws, or nil if the plot has no such measure.
func (p *Plan) gapTo(oracle int, summaries []Summary) (label string, value func(Summary) Estimate) {
	theirs := func(s Summary) []Outcome { return summaries[s.Point*len(p.Algo)+oracle].Outcomes }
	switch p.Plot {
	case "", "nmse":
		return "Gap (dB)", func(s Summary) Estimate { return gap(s.Outcomes, theirs(s)) }
	case "sum_se":
		return "Gap (bit/s/Hz)", func(s Summary) Estimate {
			losses, best := paired(s.Outcomes, theirs(s), func(o Outcome) float64 { return o.SumSE })
			for i := range losses {
				losses[i] = best[i] - losses[i]
			}
			return estimate(losses)
		}
	}
	return "", nil
}

// dropBands leaves the intervals of these curves to another panel. Where curves crowd, their bands merge into one grey area.
func (n panel) dropBands(elsewhere []series) {
	labels := map[string]bool{}
	for _, s := range elsewhere {
		labels[s.label] = true
	}
	for _, s := range n.series {
		for i := 0; labels[s.label] && i < len(s.samples); i++ {
			s.samples[i].Margin = 0
		}
	}
}

// focus takes the oracles out of a panel of gaps, and the curves that would crowd the others again: those that
// pass the oracle by far, and those that stand clear in the main panel and would more than double this one's range.
func (n *panel) focus(main panel) {
	var omitted []string
	n.series = slices.DeleteFunc(n.series, func(s series) bool { return s.algorithm.Oracle })
	omit := func(isFar func(series) bool) {
		for _, s := range slices.Clone(n.series) {
			if isFar(s) {
				*n, omitted = n.without(s), append(omitted, s.label)
			}
		}
	}
	omit(func(s series) bool {
		return !slices.ContainsFunc(s.samples, func(e sample) bool { return e.Mean > -1 })
	})
	omit(func(s series) bool {
		return len(n.series) <= mostLegendEntries && n.span() > 2*n.without(s).span() &&
			!slices.ContainsFunc(main.series, func(m series) bool { return m.label == s.label && main.crowds(m) })
	})
	if omitted != nil {
		n.note = "The gaps leave out " + joinNames(omitted) + "."
	}
}

func (n panel) without(s series) panel {
	n.series = slices.DeleteFunc(slices.Clone(n.series), func(other series) bool { return other.label == s.label })
	return n
}

func (n panel) isCrowded() bool {
	return slices.ContainsFunc(n.series[:min(len(n.series), mostLegendEntries)], n.crowds)
}

// crowds reports whether a curve runs within about a marker of another for half of its length.
func (n panel) crowds(a series) bool {
	_, _, low, high := n.bounds(false)
	return slices.ContainsFunc(n.series, func(b series) bool {
		near := 0
		for j, e := range a.samples[:min(len(a.samples), len(b.samples))] {
			if other := b.samples[j]; e.x == other.x && math.Abs(e.Mean-other.Mean) <= (high-low)/20 {
				near++
			}
		}
		return b.label != a.label && 2*near >= len(a.samples)
	})
}

// span returns the range of the curves without their bands.
func (n panel) span() float64 {
	low, high := extremes(n.series...)
	return high - low
}

// extremes returns the lowest and the highest mean of some curves.
func extremes(curves ...series) (low, high float64) {
	low, high = math.Inf(1), math.Inf(-1)
	for _, s := range curves {
		for _, e := range s.samples {
			low, high = min(low, e.Mean), max(high, e.Mean)
		}
	}
	return low, high
}

// bounds returns the range of the curves with their bands.
func (n panel) bounds(positive bool) (left, right, low, high float64) {
	left, right, low, high = math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	for _, s := range n.series {
		for _, e := range s.samples {
			left, right, low, high = min(left, e.x), max(right, e.x), min(low, e.lower(positive)), max(high, e.Mean+e.Margin)
		}
	}
	return left, right, low, high
}

// lower returns the lower end of the band. One that reaches zero would have no end on a logarithmic axis.
func (e sample) lower(positive bool) float64 {
	if positive {
		return max(e.Mean-e.Margin, e.Mean/10)
	}
	return e.Mean - e.Margin
}
