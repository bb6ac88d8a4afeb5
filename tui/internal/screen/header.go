package screen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"rislab/algos"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

func (p painter) drawTitle(row canvas.Rect) {
	row, status := p.TextRight(row, canvas.Plain(" "), p.Accent.Of(p.Status))
	p.Button(status, press("space"))
	if p.Echo != "" {
		echo, _ := row.Left(row.W / 2)
		echo.X += row.W - echo.W
		_, used := p.TextRight(echo, p.Dim.Of(" :"+p.Echo+" "))
		row.W -= used.W
	}
	s := p.State.Scenario
	name := canvas.Line{p.Accent.Of("rislab"), p.Dim.Of(" · "), canvas.Plain(s.Name())}
	sized := slices.Concat(name, canvas.Line{p.Dim.Of(" ·"), canvas.Plain(strings.TrimPrefix(s.String(), s.Name()+":"))})
	var titles []canvas.Line
	for _, text := range p.rulesInWords() {
		titles = append(titles, slices.Concat(sized, canvas.Line{p.Dim.Of(" · "), canvas.Plain(text)}))
	}
	used, _ := p.Text(row, p.Fit(row.W, append(titles, sized, name)...)...)
	p.Button(used, press("e"))
}

// rulesInWords say how the estimators' rules differ from the default ones, from the longest wording to the shortest.
func (p painter) rulesInWords() []string {
	s := p.State.Scenario
	set := map[string]string{"paper": "the paper's rules, repaired", "printed": "the paper's rules as printed"}[s.Get("rules")]
	brief := when(set != "", "rules="+s.Get("rules"))
	_, switches, changed := strings.Cut(s.RulesInForce(), " but ")
	if p.Page != nil {
		switches = "a rule changed" // which one may be a challenge's answer
	}
	switch {
	case changed:
		return []string{strings.TrimPrefix(set+", "+switches, ", "), strings.TrimSpace(brief + " " + switches), "rules changed"}
	case set != "":
		return []string{set, brief}
	}
	return nil
}

// drawPosition shows the iteration, its phases, and the timeline.
func (p painter) drawPosition(row canvas.Rect) {
	counter, row := row.Left(len(fmt.Sprint("iteration  ", max(p.State.Scenario.Rules().MaxIterations, p.Frame.Last.Iteration()))))
	p.Text(counter, canvas.Style{Bold: true}.Of(fmt.Sprint("iteration ", p.Frame.Step.Iteration())))
	if r := p.Frame.Active(); r.Err == nil {
		row = p.drawPhases(row, r)
	}
	p.drawTimeline(row)
}

// drawPhases names the phases of the run's iteration, and marks the one shown. Where
// they would crowd out the timeline, it names that one alone.
func (p painter) drawPhases(row canvas.Rect, r engine.Run) canvas.Rect {
	phases, iteration := r.State.PhaseInfos(), p.Frame.Step.Iteration()
	now := slices.IndexFunc(phases, func(phase algos.PhaseInfo) bool {
		return phase.Name == string(r.State.Phase) && r.State.Iteration == iteration
	})
	labels, width := make([]canvas.Line, len(phases)), 0
	for i, phase := range phases {
		labels[i] = canvas.Line{p.Dim.Of(when(i > 0, "›")), {}, p.Dim.Of(" " + cmp.Or(phase.Title, phase.Name) + " ")}
		if phase.Part != "" && (i == 0 || phases[i-1].Part != phase.Part) {
			if labels[i][1] = p.Dim.Of(" " + phase.Part + ":"); now >= 0 && phases[now].Part == phase.Part {
				labels[i][1].Style = p.Accent
			}
		}
		if i == now {
			labels[i][2] = p.Accent.Of("[" + cmp.Or(phase.Title, phase.Name) + "]")
		}
		width += p.Width(labels[i]...)
	}
	if width > row.W {
		if now >= 0 {
			_, row = p.Text(row, labels[now][2], p.Dim.Of(fmt.Sprintf(" %d of %d ", now+1, len(phases))))
		}
		return row
	}
	for i, label := range labels {
		var used canvas.Rect
		used, row = p.Text(row, label...)
		p.Button(used, goTo(r.Shared((max(iteration, 1)-1)*len(phases)+i+1)))
	}
	_, row = row.Left(1)
	return row
}
