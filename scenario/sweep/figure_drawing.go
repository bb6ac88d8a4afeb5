package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// figureHeight is that of a Figure's panel with its axes, in points.
const figureHeight = 172

// drawing is a Figure with its curves.
type drawing struct {
	Figure
	plan  *Plan
	panel panel
	notes []string
}

func (d *drawing) note(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}

// metric is what a figure can show of a summary.
type metric struct {
	name, plot, label string
	value             func(Summary) Estimate
}

var finalMetrics = []metric{
	{"nmse", "nmse", quantityLabels["nmse"], func(s Summary) Estimate { return s.NMSE }},
	{"nmse_median", "nmse", "Median NMSE (dB)", func(s Summary) Estimate { return Estimate{s.Median, math.NaN()} }},
	{"nmse_p95", "nmse", "95th percentile of NMSE (dB)", func(s Summary) Estimate { return Estimate{s.P95, math.NaN()} }},
	{"nser", "nser", quantityLabels["nser"], func(s Summary) Estimate { return s.NSER }},
	{"sum_se", "sum_se", quantityLabels["sum_se"], func(s Summary) Estimate { return s.SumSE }},
	{"seconds", "seconds", quantityLabels["seconds"], func(s Summary) Estimate { return s.Seconds }},
}

// findMetric returns one that the plan's trials have. It also takes the names of the summary's columns.
func (p *Plan) findMetric(typed string) (metric, error) {
	known := slices.Clone(finalMetrics)
	if p.byIteration() {
		for _, plot := range []string{p.quantity() + "_by_iteration", p.quantity() + "_by_pass"} {
			known = append(known, metric{name: plot, plot: plot, label: quantityLabels[p.quantity()]})
		}
	}
	name := strings.Replace(strings.ToLower(cmp.Or(typed, p.Plot, "nmse")), "nmse_db", "nmse", 1)
	var names []string
	for _, m := range known {
		if m.name == name {
			return m, nil
		}
		names = append(names, m.name)
	}
	return metric{}, refuse("these trials have no metric %.40q: choose from %s", typed, strings.Join(names, ", "))
}

// arrange makes the panel of the trials.
func (d *drawing) arrange(table trialTable) error {
	p := d.plan
	m, err := p.findMetric(d.Metric)
	if err != nil {
		return err
	}
	summaries := p.summarize(table)
	p.Plot = m.plot
	if err := p.checkPasses(); err != nil {
		return err
	}
	d.note("%s", trialsNote(summaries))
	d.panel.label = m.label
	if d.panel.xLimits, err = parseLimits(d.XLimits, p.hasLogarithmicX()); err != nil {
		return err
	}
	if d.panel.yLimits, err = parseLimits(d.YLimits, p.hasLogarithmicY()); err != nil {
		return err
	}
	curves := p.curves(summaries)
	slices.SortStableFunc(curves, func(a, b curve) int { return a.summaries[0].Algo - b.summaries[0].Algo })
	if err := p.relabel(curves, d.Labels); err != nil {
		return err
	}
	for _, c := range curves {
		d.addSeries(c, m)
	}
	if d.panel.series == nil {
		return refuse("no curve has a value of %s to draw: choose another metric, or wider limits", m.name)
	}
	return nil
}

func (d *drawing) addSeries(c curve, m metric) {
	all := d.plan.samples(c, m.value)
	if lacking := len(c.summaries) - len(all); len(all) > 0 && lacking > 0 && !d.plan.byIteration() {
		d.note("%s has no value at %d of its %d points.", c.label, lacking, len(c.summaries))
	}
	samples := slices.DeleteFunc(all, func(s sample) bool { return !d.panel.xLimits.hold(s.x) })
	if len(samples) == 0 {
		d.note("%s has no value of %s here, and is left out.", c.label, m.name)
		return
	}
	d.panel.series = append(d.panel.series, series{c, samples})
}

// relabel gives the curves the user's labels, and leaves out of the others a value that all share.
func (p *Plan) relabel(curves []curve, assignments []string) error {
	names := slices.Clone(p.Algo)
	for _, c := range curves {
		if name := p.curveName(c); !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	labels, err := parseLabels(assignments, names)
	if err != nil {
		return err
	}
	taken := map[string]bool{}
	for i := range curves {
		c := &curves[i]
		algo := c.summaries[0].Algo
		usual, _ := p.label(algo)
		parts := []string{cmp.Or(labels[p.Algo[algo]], usual)}
		for _, value := range p.distinguishing(*c) {
			parts = append(parts, strings.TrimPrefix(value, c.algorithm.Name+"."))
		}
		c.label = cmp.Or(labels[p.curveName(*c)], strings.Join(parts, ", "))
		if taken[c.label] {
			return refuse("two curves would have the label %.60q: give each its own", c.label)
		}
		taken[c.label] = true
	}
	return nil
}

// distinguishing returns the values that tell a curve from its algorithm's others.
func (p *Plan) distinguishing(c curve) []string {
	return slices.DeleteFunc(strings.Fields(c.others), func(value string) bool { return slices.Contains(p.Vary, value) })
}

func (p *Plan) curveName(c curve) string {
	return strings.Join(slices.Insert(p.distinguishing(c), 0, p.Algo[c.summaries[0].Algo]), " ")
}

// parseLabels reads each NAME=TEXT. Both may have = in them, so the longest of the names that fits is taken.
func parseLabels(assignments, names []string) (map[string]string, error) {
	labels := map[string]string{}
	for _, assignment := range assignments {
		var name, text string
		for i, r := range assignment {
			if r != '=' {
				continue
			}
			if candidate := tidyVariant(assignment[:i]); slices.Contains(names, candidate) {
				name, text = candidate, strings.Join(strings.Fields(assignment[i+1:]), " ")
			}
		}
		if text == "" {
			return nil, refuse("the label %.80q must be NAME=TEXT, where NAME is one of the curves: %s", assignment, strings.Join(names[:min(len(names), mostLegendEntries)], ", "))
		}
		labels[name] = text
	}
	return labels, nil
}

func (d *drawing) writePicture(path, ending string) error {
	title, warnings := Definition{Title: d.Title}.drawnTitle()
	d.notes = append(d.notes, warnings...)
	n := d.panel
	n.label = d.axisLabel(cmp.Or(d.YLabel, n.label), figureHeight)
	n.xLabel = d.axisLabel(d.XLabel, innerWidth)
	var curves []curve
	for i := range n.series {
		s := &n.series[i]
		s.label = d.drawable(s.label)
		curves = append(curves, s.curve)
		for j, e := range s.samples {
			if !d.Intervals || math.IsNaN(e.Margin) || math.IsInf(e.Margin, 0) {
				s.samples[j].Margin = 0
			}
		}
	}
	d.notes = append(d.notes, legendNotes(curves)...)
	chart := d.plan.newChart(n, 1, false)
	if err := d.checkYLimits(chart.Y); err != nil {
		return err
	}
	chart.Add(n)
	axes := strip{figureHeight, func(c draw.Canvas) {
		paintChart(draw.Crop(c, 0, 0, -3, headingHeight-4), chart, "", n.label)
	}}
	return writeStrips(path, ending, []strip{paragraph(title, titleSize, draw.XCenter), legend(curves[:min(len(curves), mostLegendEntries)]), axes})
}

// checkYLimits refuses limits that leave the picture empty, and notes each curve that they hide.
func (d *drawing) checkYLimits(axis plot.Axis) error {
	var hidden []string
	for _, s := range d.panel.series {
		if !d.panel.yLimits.overlap(extremes(s)) {
			hidden = append(hidden, s.label)
		}
	}
	if len(hidden) == len(d.panel.series) || !(axis.Min < axis.Max) {
		lowest, highest := extremes(d.panel.series...)
		return refuse("no curve lies within the limits %s, since the values are from %.4g to %.4g: choose a --ylim that takes in some of them", d.YLimits, lowest, highest)
	}
	for _, label := range hidden {
		d.note("%s lies outside --ylim, and is only in the legend.", label)
	}
	return nil
}

// drawable returns a label as the pictures show it, and notes what they lose of it.
func (d *drawing) drawable(label string) string {
	drawn, warnings := drawableText(strings.Join(strings.Fields(label), " "), "label")
	d.notes = append(d.notes, warnings...)
	return drawn
}

func (d *drawing) axisLabel(label string, room vg.Length) string {
	drawn := d.drawable(label)
	if len(fold(drawn, textSize, room-gutter)) > 1 {
		d.note("The label %.30q is longer than its axis: shorten it.", drawn)
	}
	return drawn
}
