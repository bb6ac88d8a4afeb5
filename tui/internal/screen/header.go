package screen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"charm.land/lipgloss/v2"

	"rislab/algos"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

const headerGap = "   "

// drawHeader says where the runs are, and what is unusual about them.
func (p *painter) drawHeader(row canvas.Rect, showsMaps bool) {
	_, row = p.Text(row, p.Accent.Render("rislab")+headerGap)
	if p.Frame == nil || p.Sweep != nil || p.Join != "" {
		return
	}
	row, timeline := row.Right(max(8, row.W/7))
	p.drawTimeline(timeline)
	row.W -= len(headerGap)
	positions, sign := p.positions(), when(!showsMaps, p.failingSign())
	var lines []string
	for _, notes := range p.scenarioNotes() {
		for _, position := range positions {
			lines = append(lines, joined(headerGap, position, sign, notes))
		}
	}
	p.Text(row, canvas.Fit(row.W, lines...))
}

// positions name the iteration and its phase, from the longest wording to the shortest.
func (p *painter) positions() []string {
	iteration := p.Bold.Render(fmt.Sprint("iteration ", p.Frame.Step.Iteration()))
	switch all, current := p.phases(); {
	case p.Frame.Step == 0:
		long, short := p.Dim.Render("variational Bayesian channel estimation"), p.Dim.Render("channel estimation")
		tour := p.suggestion("t", "New here? Press ", " for a tour.")
		return []string{joined(headerGap, long, tour), joined(headerGap, short, tour), short, iteration}
	case p.Frame.AtEnd():
		finished := iteration + headerGap + p.Dim.Render("finished")
		next := p.suggestion("e", "Press ", " for another scenario.")
		if p.Frame.Active().Poor() {
			next = p.suggestion("H", "Press ", " to diagnose it.")
		}
		return []string{joined(headerGap, finished, next), finished, iteration}
	default:
		return []string{joined(headerGap, iteration, all), joined(headerGap, iteration, current), iteration}
	}
}

// suggestion says what to press next, if the viewer has the keys of the plain workbench.
func (p *painter) suggestion(key, before, after string) string {
	return when(p.hasKey("t"), p.Normal.Render(before)+p.Accent.Render(key)+p.Normal.Render(after))
}

// phases names the phases of the active run's iteration with the one shown marked, and that one alone.
func (p *painter) phases() (all, current string) {
	r := p.Frame.Active()
	if r.Err != nil || r.State.Iteration != p.Frame.Step.Iteration() {
		return "", ""
	}
	phases := r.State.PhaseInfos()
	now := slices.IndexFunc(phases, func(phase algos.PhaseInfo) bool { return phase.Name == string(r.State.Phase) })
	labels := make([]string, len(phases))
	for i, phase := range phases {
		name, part := cmp.Or(phase.Title, phase.Name), when(phase.Part != "", phase.Part+": ")
		labels[i] = p.Dim.Render(name)
		if i == now {
			labels[i], current = p.Accent.Render(name), p.Accent.Render(part+name)
		}
		if i == 0 || phases[i-1].Part != phase.Part {
			labels[i] = p.Dim.Render(part) + labels[i]
		}
	}
	return strings.Join(labels, p.Dim.Render(" › ")), current
}

// scenarioNotes name a data file and rules other than the default ones, from the longest wording to the shortest.
// A preset's name is left out: the form shows its sizes.
func (p *painter) scenarioNotes() []string {
	s := p.State.Scenario
	file := when(s.Source().Data != "", s.Name())
	set := map[string]string{"paper": "rules with the fewest repairs", "printed": "rules as printed"}[s.Get("rules")]
	_, switches, _ := strings.Cut(s.RulesInForce(), " but ")
	rules := joined(", ", set, switches)
	if file == "" && rules == "" {
		return []string{""}
	}
	changed := when(rules != "", "rules changed")
	return append(each(p.Normal, joined(", ", file, rules), joined(", ", file, changed), cmp.Or(changed, file)), "")
}

// failingSign names a user for whom a run that has stopped fails, or is "".
func (p *painter) failingSign() string {
	for _, r := range slices.Concat([]engine.Run{p.Frame.Active()}, p.Frame.Runs) {
		if user, lags := r.Lagging(); lags && r.Stopped() {
			return p.Ink(r.Color()).Render(r.Brief()+": ") + p.lagSigns(r, user)[0]
		}
	}
	return ""
}

// drawPageHeader gives a page's title and number, and where the runs are.
func (p *painter) drawPageHeader(row canvas.Rect, showsMaps bool) {
	var position, sign string
	if p.Frame != nil && p.Frame.Step > 0 && !p.Frame.AtEnd() {
		_, phase := p.phases()
		position = joined(p.Dim.Render(", "), p.Dim.Render(fmt.Sprint("iteration ", p.Frame.Step.Iteration())), phase)
	}
	if p.Frame != nil && !showsMaps {
		sign = p.failingSign()
	}
	title, places := p.Bold.Render(p.Page.Title), each(p.Dim, p.Page.Place...)
	var lines []string
	for _, middle := range []string{joined(headerGap, sign, position), sign} {
		for _, place := range places {
			lines = append(lines, joined(headerGap, middle, place))
		}
	}
	row, _ = p.TextRight(row, canvas.Fit(row.W-lipgloss.Width(title)-2, lines...))
	row.W -= 2
	p.Text(row, title)
}
