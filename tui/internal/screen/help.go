package screen

import (
	"strings"

	"charm.land/bubbles/v2/key"
	"charm.land/lipgloss/v2"

	"rislab/tui/internal/canvas"
)

// meaning says what a part of the screen shows, briefly and at length.
type meaning struct {
	term        string
	style       lipgloss.Style
	brief, full string
}

func (p *painter) meanings() []meaning {
	// With colours, the term has that of its mark.
	missed, alarm := "a true path that the estimate lacks"+when(!p.Pixels, " (o)"), "a path that it has, but the truth has not"+when(!p.Pixels, " (x)")
	return []meaning{
		{"maps", p.Bold, "the channel by direction; a spot is a path", "the size |H̃| of one user's channel. A row is a direction at the surface, a column one at the base station, and a spot is a path."},
		{"missed", p.Missed, missed, missed},
		{"false", p.FalseAlarm, alarm, alarm},
		{"error", p.Bold, "the NMSE of all users; -20 dB is 1% of the energy", "the NMSE over all users: -20 dB is 1% of the channel's energy"},
		{"ELBO", p.Bold, "a lower bound on how well the data is explained", "a lower bound on the log evidence, which says how well the data is explained. The algorithms raise it; grey is still to come."},
		{"KL", p.Bold, "what the bound lacks: 0 at the exact posterior", "what the bound lacks: the gap from an algorithm's belief q about the channel to the exact posterior"},
		{"SM-SBL", p.Bold, "keeps the correlations between unknowns", "structured mean field: q keeps correlations between unknowns"},
		{"FM-SBL", p.Bold, "drops them, and so needs no matrix inverse", "factorised mean field: q drops them, so no inverse is needed"},
	}
}

// drawHelp lists the keys that matter in two columns, and then what the pictures mean.
func (p *painter) drawHelp(area canvas.Rect) {
	columns := make([][]key.Binding, 2)
	for i, h := range p.Help {
		side := 2 * i / len(p.Help)
		columns[side] = append(columns[side], h.binding())
	}
	keys, width := p.keyHelp().FullHelpView(columns), min(area.W, widestOverlay)
	terms := func(text func(meaning) string) string {
		const termWidth = 8
		var rows []string
		for _, m := range p.meanings() {
			wrapped := strings.Join(canvas.Wrap(width-termWidth, p.Normal.Render(text(m))), "\n")
			rows = append(rows, lipgloss.JoinHorizontal(lipgloss.Top, lipgloss.PlaceHorizontal(termWidth, lipgloss.Left, m.style.Render(m.term)), wrapped))
		}
		return lipgloss.JoinVertical(lipgloss.Left, rows...)
	}
	block := lipgloss.JoinVertical(lipgloss.Left, p.Dim.Render("Keys"), keys, "", p.Dim.Render("What you see"), terms(func(m meaning) string { return m.full }))
	if lipgloss.Height(block) > area.H {
		block = lipgloss.JoinVertical(lipgloss.Left, p.Dim.Render("Keys"), keys, p.Dim.Render("What you see"), terms(func(m meaning) string { return m.brief }))
	}
	p.Print(area.Centre(lipgloss.Size(block)), block)
	p.Button(area, press("esc"))
}
