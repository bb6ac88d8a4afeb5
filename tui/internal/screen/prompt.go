package screen

import (
	"slices"
	"strings"

	"charm.land/lipgloss/v2"
	"github.com/charmbracelet/x/ansi"

	"rislab/tui/internal/canvas"
)

// Prompt is a line being typed.
type Prompt struct {
	Label, Text string
	Cursor      int    // in characters
	Help        string // shown above it
	// Matches are what the text has found. Enter takes the Chosen one, unless that is negative.
	Matches []Match
	Chosen  int
}

// Match is something that can be found by its name or its description.
type Match struct{ Name, Kind, Help, Key string }

// drawInput draws typed text, scrolled so that its cursor is in the row.
func (p *painter) drawInput(row canvas.Rect, input Prompt) {
	text := []rune(input.Text + " ")
	cursor := min(input.Cursor, len(text)-1)
	before := p.Normal.Render(string(text[:cursor]))
	before = ansi.TruncateLeft(before, lipgloss.Width(before)+2-row.W, "")
	p.Text(row, before+p.Normal.Reverse(true).Render(string(text[cursor]))+p.Normal.Render(string(text[cursor+1:])))
}

// mostMatches is the number that are listed at one time.
const mostMatches = 8

// drawMatches lists a prompt's matches over the bottom of the area, with the whole description of the chosen one under them.
func (p *painter) drawMatches(area canvas.Rect) {
	if p.Prompt == nil || p.Prompt.Matches == nil {
		return
	}
	first := max(0, p.Prompt.Chosen) / mostMatches * mostMatches
	matches := p.Prompt.Matches[first:min(first+mostMatches, len(p.Prompt.Matches))]
	var names, kinds, keys, helps []string
	for i, match := range matches {
		name := p.Normal.Render("  " + match.Name)
		if first+i == p.Prompt.Chosen {
			name = p.Accent.Render("▸ " + match.Name)
		}
		names, kinds = append(names, ansi.Truncate(name, area.W/2, "")), append(kinds, p.Dim.Render(match.Kind))
		keys, helps = append(keys, p.Accent.Render(match.Key)), append(helps, p.Normal.Render(match.Help))
	}
	table := lipgloss.JoinHorizontal(lipgloss.Top, column(lipgloss.Left, 2, names...), column(lipgloss.Left, 2, kinds...), column(lipgloss.Left, 2, keys...))
	rows, room := strings.Split(table, "\n"), area.W-lipgloss.Width(table)
	var list []string
	for i, row := range rows {
		// Only the chosen one's description is wrapped, so that the list stays short.
		help := helps[i]
		if first+i == p.Prompt.Chosen {
			help = strings.Join(canvas.Wrap(room, help), "\n")
		}
		list = append(list, strings.Split(lipgloss.JoinHorizontal(lipgloss.Top, row, help), "\n")...)
	}
	_, place := area.Bottom(len(list) + 1)
	p.Fill(canvas.Rect{Y: place.Y, W: p.W, H: place.H}, " ", canvas.Pen{})
	p.Rows(place, slices.Insert(list, 0, p.Border.Render(strings.Repeat("─", place.W))))
}
