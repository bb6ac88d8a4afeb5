package sweep

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	"github.com/lucasb-eyer/go-colorful"
	textwidth "golang.org/x/text/width"
	"gonum.org/v1/plot/vg"

	"rislab/algos"
)

// curve is one algorithm along the horizontal axis, at one value of any other.
type curve struct {
	label     string
	algorithm algos.Definition
	others    string // the values of the other axes
	rules     string // the set of rules, if it is the curve's own
	summaries []Summary

	ink    color.NRGBA
	marker marker
	dashes []vg.Length
}

// sample is a point of a curve.
type sample struct {
	x float64
	Estimate
}

func (p *Plan) algorithm(algo int) algos.Definition {
	name, _ := split(p.Algo[algo])
	if a, known := algos.Lookup(name); known || p.recorded == nil {
		return a.Definition()
	}
	// An outline may have a user's program, which is not registered just to be drawn.
	var before int
	for _, variant := range p.Algo {
		other, _ := split(variant)
		if other == name {
			break
		}
		if _, known := algos.Lookup(other); !known {
			before++
		}
	}
	return algos.Definition{Name: name, Title: cmp.Or(p.recorded.programs[name].title, name), Color: algos.SpareColor(before)}
}

// label names an algorithm for a reader. If the plan has it only once, any rules but a whole set are left to a note.
func (p *Plan) label(algo int) (text, note string) {
	name, changes := split(p.Algo[algo])
	var words []string
	for _, change := range changes {
		if value, ok := strings.CutPrefix(change, "rules="); ok {
			change = value + " rules"
		} else if value, ok := strings.CutPrefix(change, "max_iterations="); ok {
			change = "at most " + value + " iterations"
		}
		words = append(words, textwidth.Fold.String(change))
	}
	text = p.algorithm(algo).Title
	isTwin := func(variant string) bool { other, _ := split(variant); return other == name && variant != p.Algo[algo] }
	if words == nil || ruleSet(changes) != "" || slices.ContainsFunc(p.Algo, isTwin) {
		return strings.Join(slices.Insert(words, 0, text), ", "), ""
	}
	return text, fmt.Sprintf("%s has %s.", text, strings.Join(words, ", "))
}

// ruleSet returns the last set of rules among the changes, or "".
func ruleSet(changes []string) (name string) {
	for _, change := range changes {
		if value, ok := strings.CutPrefix(strings.ToLower(change), "rules="); ok {
			name = value
		}
	}
	return name
}

func (p *Plan) curves(summaries []Summary) (all []curve) {
	var variants []string
	places := map[string]int{}
	for _, s := range summaries {
		others, repeats := p.otherValues(s)
		if repeats {
			continue
		}
		key := fmt.Sprint(s.Algo, others)
		if _, known := places[key]; !known {
			label, _ := p.label(s.Algo)
			_, changes := split(p.Algo[s.Algo])
			places[key], variants = len(all), append(variants, p.Algo[s.Algo])
			all = append(all, curve{
				label: strings.Join(append([]string{label}, others...), ", "), algorithm: p.algorithm(s.Algo),
				others: strings.Join(others, " "), rules: ruleSet(slices.Concat(others, changes)),
			})
		}
		c := &all[places[key]]
		c.summaries = append(c.summaries, s)
	}
	alone := len(all) > 1 && !slices.ContainsFunc(all, func(c curve) bool { return c.algorithm.Name != all[0].algorithm.Name })
	for i, m := range chooseMarkers(variants) {
		c, rgb := &all[i], all[i].algorithm.Color
		c.ink, c.marker, c.dashes = color.NRGBA{uint8(rgb >> 16), uint8(rgb >> 8), uint8(rgb), 0xff}, m, dashes(i)
		if alone {
			c.ink = shade(c.ink, float64(i)/float64(len(all)-1))
		}
	}
	return all
}

// otherValues returns a summary's values on all axes but the horizontal one, each of which splits an algorithm
// into several curves. The setting of another program does not: beyond its first value, the summary repeats.
func (p *Plan) otherValues(s Summary) (others []string, repeats bool) {
	name, _ := split(p.Algo[s.Algo])
	for a, axis := range p.Axes {
		switch value, program := p.Points[s.Point].Values[a], axis.Program(); {
		case a == 0 && !p.byIteration():
		case program != "" && program != name:
			repeats = repeats || value != axis.Values[0]
		default:
			others = append(others, axis.Key+"="+value)
		}
	}
	return others, repeats
}

// shade returns a colour of the same hue, from light at 0 to dark at 1. Shades
// tell the curves of one algorithm apart without taking another algorithm's colour.
func shade(ink color.NRGBA, darkness float64) color.NRGBA {
	original, _ := colorful.MakeColor(ink)
	hue, chroma, _ := original.Hcl()
	r, g, b := colorful.Hcl(hue, chroma, 0.72-0.5*darkness).Clamped().RGB255()
	return color.NRGBA{r, g, b, 0xff}
}

// samples returns a curve's values from left to right, without those that its axes can't show.
// A plot by iteration has its own values, and ignores the function.
func (p *Plan) samples(c curve, value func(Summary) Estimate) (all []sample) {
	var place func(string) float64
	if len(p.Axes) > 0 && !p.byIteration() {
		place = p.Axes[0].places()
	}
	for _, s := range c.summaries {
		switch {
		case p.byIteration():
			stride := p.stride(s)
			for i, e := range s.Curve {
				all = append(all, sample{float64(i+1) * stride, e})
			}
		case len(p.Axes) > 0:
			all = append(all, sample{place(p.Points[s.Point].Values[0]), value(s)})
		default:
			all = append(all, sample{0, value(s)})
		}
	}
	all = slices.DeleteFunc(all, func(s sample) bool {
		return math.IsNaN(s.Mean) || math.IsInf(s.Mean, 0) || p.hasLogarithmicY() && s.Mean <= 0
	})
	slices.SortStableFunc(all, func(a, b sample) int { return cmp.Compare(a.x, b.x) })
	return all
}
