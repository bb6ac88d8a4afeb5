package sweep

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"rislab/scenario"
)

const (
	// seedsPerSweep separates the trials of one seed from those of the next.
	seedsPerSweep = 1_000_000
	mostPoints    = 10_000
	mostRuns      = 10_000_000
)

// Plan is a definition that has been checked, with every point's scenario.
type Plan struct {
	Definition
	Base   scenario.Scenario
	Axes   []Axis
	Points []Point

	recorded *recorded // nil unless the plan is an outline
	// idle has the definition's settings of programs that it does not run. The record keeps them for when those come back.
	idle []string
}

// Axis is one varied parameter.
type Axis struct {
	scenario.Parameter
	Values []string
}

// Point is one value for each axis. The last axis varies fastest.
type Point struct {
	Values   []string
	Scenario scenario.Scenario
}

// Plan checks the definition, and refuses it if any point is impossible. It sets aside the settings of a program that is not among the algorithms.
func (d Definition) Plan() (*Plan, error) {
	var used, idle []string
	for _, setting := range d.Set {
		if d.lacksProgramOf(setting) {
			idle = append(idle, setting)
		} else {
			used = append(used, setting)
		}
	}
	base, err := scenario.Load(scenario.Source{Preset: d.Preset, Data: d.Data, Read: d.Read, Set: used})
	if err != nil {
		return nil, err
	}
	p, err := d.PlanOn(base)
	if p != nil {
		p.idle = idle
	}
	return p, err
}

// PlanOn is Plan around a given scenario, in place of the definition's own. It opens no file.
func (d Definition) PlanOn(base scenario.Scenario) (*Plan, error) {
	if err := d.check(); err != nil {
		return nil, err
	}
	if !base.HasTruth() && d.Plot != "seconds" {
		return nil, refuse("a sweep compares errors, which need the true channel H in the data file; without it, compare the residuals that rislab run prints")
	}
	if draws := base.Draws(); base.Fixed("seed") != "" && d.Trials > draws && draws > 1 {
		return nil, refuse("the data file holds %d realisations, one for each trial: ask for %[1]d trials at most", draws)
	} else if base.Fixed("seed") != "" && d.Trials > draws {
		return nil, refuse("the data gives one draw, so every trial would be the same: ask for 1 trial")
	}
	base, err := base.WithDraw(1)
	if err != nil {
		return nil, err
	}
	source := base.Source()
	d.Preset, d.Data, d.Read, d.Set, d.Algo, d.Vary = source.Preset, source.Data, source.Read, source.Set, slices.Clone(d.Algo), slices.Clone(d.Vary)
	p := &Plan{Definition: d, Base: base}
	if err := p.layOutPoints(); err != nil {
		return nil, err
	}
	for _, axis := range p.Axes {
		if d.lacksProgramOf(axis.Key) {
			return nil, refuse("%s is varied, but %s is not among the algorithms: add it to them, or drop that axis", axis.Key, axis.Program())
		}
	}
	if len(p.Points)*len(d.Algo) > mostRuns/d.Trials {
		return nil, refuse("a sweep may have %d runs at most: lower the trials, or split it", mostRuns)
	}
	for i := range p.Points {
		if p.Points[i].Scenario, err = p.Base.With(p.changesAt(i)...); err != nil {
			return nil, err
		}
	}
	if err := p.settleAlgorithms(); err != nil {
		return p, err
	}
	if err := p.checkPasses(); err != nil {
		return p, err
	}
	return p, p.checkMemory()
}

// layOutPoints makes the axes, and the points without their scenarios. It spells the values as scenarios do.
func (p *Plan) layOutPoints() error {
	p.Points, p.Vary = []Point{{}}, slices.Clone(p.Vary)
	for i, text := range p.Vary {
		axis, err := parseAxis(text)
		switch {
		case err != nil:
			return err
		case i > 0 && axis.Key == p.Axes[0].Key:
			return refuse("%s is varied twice", axis.Key)
		case len(p.Points)*len(axis.Values) > mostPoints:
			return refuse("a sweep may have %d points at most", mostPoints)
		}
		if err := axis.spell(p.Base); err != nil {
			return err
		}
		var grid []Point
		for _, point := range p.Points {
			for _, value := range axis.Values {
				grid = append(grid, Point{Values: append(slices.Clip(point.Values), value)})
			}
		}
		p.Axes, p.Points = append(p.Axes, axis), grid
		p.Vary[i] = axis.Key + "=" + strings.Join(axis.Values, ",")
	}
	return nil
}

// spell rewrites the values as scenarios do, and refuses one that the parameter never takes or that is listed twice.
func (a Axis) spell(base scenario.Scenario) error {
	listed := map[string]bool{}
	for i, typed := range a.Values {
		value := a.Spell(typed)
		if value == "" {
			_, err := base.With(a.Key + "=" + typed)
			return cmp.Or(err, refuse("%s has an empty value in its list", a.Key))
		}
		if listed[value] {
			return refuse("a value is listed twice: %s=%s", a.Key, value)
		}
		a.Values[i], listed[value] = value, true
	}
	return nil
}

// changesAt returns the assignments that make a point of the base.
func (p *Plan) changesAt(point int) (changes []string) {
	for a, axis := range p.Axes {
		changes = append(changes, axis.Key+"="+p.Points[point].Values[a])
		if axis.Key == "rules" {
			slices.Reverse(changes) // it would undo a switch set before it
		}
	}
	return changes
}

func (p *Plan) settleAlgorithms() error {
	listed := map[string]bool{}
	for i, variant := range p.Algo {
		name, changes := split(variant)
		names, err := scenario.ParseAlgorithms(name)
		if err != nil {
			return err
		}
		if p.Algo[i] = strings.Join(append(names[:1:1], changes...), " "); len(names) > 1 || listed[p.Algo[i]] {
			return refuse("list each algorithm once, by its own name: %q", variant)
		}
		listed[p.Algo[i]] = true
		for _, change := range changes {
			key, _, _ := strings.Cut(change, "=")
			if parameter, err := scenario.Find(key); err == nil && !parameter.IsRule() {
				return refuse("%q: all algorithms see the same draws, so only rules may follow a name", variant)
			}
		}
		if _, err := p.Base.With(changes...); err != nil {
			return err
		}
	}
	return nil
}

// split returns an algorithm's name, and the rules that follow it.
func split(variant string) (name string, changes []string) {
	name, rest, _ := strings.Cut(strings.TrimSpace(variant), " ")
	return name, strings.Fields(rest)
}

func parseAxis(text string) (Axis, error) {
	key, list, ok := strings.Cut(strings.ReplaceAll(text, "−", "-"), "=")
	if !ok || list == "" {
		return Axis{}, refuse("%.60q must be KEY=1,2,5 or KEY=FIRST:STEP:LAST", text)
	}
	parameter, err := scenario.Find(key)
	if err != nil || !strings.Contains(list, ":") {
		return Axis{parameter, strings.Split(list, ",")}, err
	}
	var bounds []float64
	for part := range strings.SplitSeq(list, ":") {
		v, err := strconv.ParseFloat(strings.TrimSpace(part), 64)
		if err != nil {
			v = math.NaN()
		}
		bounds = append(bounds, v)
	}
	if len(bounds) == 2 {
		bounds = slices.Insert(bounds, 1, 1)
	}
	steps := math.Floor((bounds[2]-bounds[0])/bounds[1] + 1e-9)
	if len(bounds) != 3 || !(steps >= 0 && steps < mostPoints) {
		return Axis{}, refuse("%.60q must be FIRST:STEP:LAST, with a step that leads from the first to the last in under %d steps", text, mostPoints)
	}
	if steps == 0 && bounds[0] != bounds[2] {
		return Axis{}, refuse("%.60q steps past its end at once: the step goes in the middle, as in FIRST:STEP:LAST", text)
	}
	axis := Axis{Parameter: parameter}
	for i := range int(steps) + 1 {
		// Twelve digits of the step drop the rounding error of 0.1 + 0.2.
		decimals := max(0, 12-int(math.Ceil(math.Log10(math.Abs(bounds[1])+math.Abs(bounds[0])))))
		axis.Values = append(axis.Values, strconv.FormatFloat(bounds[0]+float64(i)*bounds[1], 'f', decimals, 64))
	}
	return axis, nil
}

// Draw returns the scenario of a trial, counted from 1: the point's, with the
// seed s·1,000,000 + trial. So every point and algorithm sees the same draws.
// Of a data file's realisations it takes one for each trial, and starts again after the last.
func (p *Plan) Draw(point, trial int) (scenario.Scenario, error) {
	s, err := p.seeded(point, trial)
	if err != nil || s.Draws() == 1 {
		return s, err
	}
	return s.WithDraw((trial-1)%s.Draws() + 1)
}

// seeded is Draw without the realisation, and so reads no file.
func (p *Plan) seeded(point, trial int) (scenario.Scenario, error) {
	s := p.Points[point].Scenario
	if seed := p.trialSeed(point, trial); seed != "" {
		return s.With("seed=" + seed)
	}
	return s, nil
}

// trialSeed returns a trial's seed, or "" if the data file leaves nothing to draw.
func (p *Plan) trialSeed(point, trial int) string {
	seed, err := strconv.ParseUint(p.Points[point].Scenario.Get("seed"), 10, 64)
	if err != nil {
		return ""
	}
	return strconv.FormatUint((seed*seedsPerSweep+uint64(trial))%(1<<53), 10)
}
