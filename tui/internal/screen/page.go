package screen

import (
	"slices"
	"strconv"
	"strings"

	"charm.land/lipgloss/v2"

	"rislab/tui/internal/canvas"
)

// Page is a page of a lesson.
type Page struct {
	Title string
	Place []string // ways to say which page it is, the longest first
	// Question, if any, is what Text answers. It stands above it where there is room.
	Question string
	Text     string // it has been styled
	// Choices are the answers on offer, of which the viewer may have Chosen one, from 1.
	Choices []string
	Chosen  int
	// Verdict, if any, says whether that was right.
	Verdict Notice
	// Receipt says how a vote or a challenge stands, and Done whether that is as it should be.
	Receipt string
	Done    bool
	// Predicting hides the part of the curves that is still to come, which would give the answer away.
	Predicting bool
	Scroll     int // in screens; it wraps around
}

// longestLine bounds the width of a page's text, which is hard to read in longer lines.
const longestLine = 110

// setting is a page's text and choices, broken into rows.
type setting struct {
	text    []string
	choices [][]choiceLabel // by row
	margin  int             // the blank rows above and below them
}

func (s setting) height() int { return len(s.text) + len(s.choices) + 2*s.margin }

// choiceLabel is a choice, or one row of a long one.
type choiceLabel struct {
	number int
	text   string
}

// settings returns ways to set the page in a width, from the roomiest to the tightest.
func (p *painter) settings(width int) []setting {
	page := p.Page
	text := canvas.Wrap(width, page.Text)
	asked := slices.Concat(when(page.Question != "", canvas.Wrap(width, p.Dim.Render(page.Question))), text)
	dense := slices.DeleteFunc(slices.Clone(text), func(row string) bool { return lipgloss.Width(row) == 0 })
	listed, packed := p.choiceRows(width, false), p.choiceRows(width, true)
	if len(packed) == 1 {
		listed = packed
	}
	margin := when(!p.spacious(), 1)
	return []setting{{asked, listed, margin}, {asked, packed, margin}, {text, packed, margin}, {dense, packed, margin}, {dense, packed, 0}}
}

// choiceRows returns the choices, each on its own row, or packed side by side.
func (p *painter) choiceRows(width int, packed bool) (rows [][]choiceLabel) {
	used := 0
	for i, choice := range p.Page.Choices {
		// The tick of a chosen answer takes the place of spaces, so that the rows do not break differently.
		text := p.Normal.Render(choice) + "  "
		if i+1 == p.Page.Chosen {
			text = p.Accent.Render(choice + " ◀")
		}
		label := p.digit(i+1) + " " + text
		if length := lipgloss.Width(label); packed && i > 0 && used+1+length <= width {
			rows[len(rows)-1], used = append(rows[len(rows)-1], choiceLabel{i + 1, label}), used+1+length
			continue
		}
		used = lipgloss.Width(label)
		for _, row := range canvas.Wrap(width, label) {
			rows = append(rows, []choiceLabel{{i + 1, row + strings.Repeat(" ", max(0, min(used, width)-lipgloss.Width(row)))}})
		}
	}
	return rows
}

// digit returns the key that picks a choice.
func (p *painter) digit(number int) string {
	return p.Accent.Reverse(true).Render(" " + strconv.Itoa(number) + " ")
}

// figureRows returns the least height in which the page's figure is of use, and the height that does it justice.
func (p *painter) figureRows() (least, fair int) {
	switch v := p.figure(); {
	case v.text:
		return 6, 8
	case v.Lower:
		return 6, 11
	case v.Picture && !p.showsCursor():
		return 8, 12
	}
	return 1 + lowestMap, mapChrome + lowestMap - 1 + when(p.showsCursor() || p.showsAllUsers(), 1)
}

// drawPage draws the lesson's text and choices, and its figure in the room that they leave.
// The choices and the receipt are on every screen of a page. It reports whether the panes of the runs are shown.
func (p *painter) drawPage(body canvas.Rect) (showsMaps bool) {
	body, receipt := body.Bottom(when(p.Page.Receipt != "", 1))
	style := p.Accent
	if p.Page.Done {
		style = p.Good.Bold(true)
	}
	p.Text(receipt, style.Render(p.Page.Receipt))
	// Without colours an entry needs a whole cell, and so the maps may need the full height.
	if v := p.figure(); !p.Pixels && !v.Lower && !v.Picture && body.H < 30 {
		text, maps := body.Right(max(p.panes(), 2) * narrowestPane)
		text.W -= paneGap
		if s, fits := p.settingWithin(text.W, text.H); fits && text.W >= 20 {
			p.drawSetting(text, s)
			return p.drawRuns(maps)
		}
	}
	least, fair := p.figureRows()
	for rows := fair; rows >= least; rows-- {
		if s, fits := p.settingWithin(min(body.W, longestLine), body.H-rows); fits {
			return p.drawRuns(p.drawSetting(body, s))
		}
	}
	return p.drawInScreens(body)
}

func (p *painter) settingWithin(width, height int) (s setting, fits bool) {
	for _, s = range p.settings(width) {
		if s.height() <= height {
			return s, true
		}
	}
	return s, false
}

// drawSetting draws text and choices, and returns the area under them.
func (p *painter) drawSetting(area canvas.Rect, s setting) canvas.Rect {
	_, area = area.Top(s.margin)
	text, area := area.Top(len(s.text))
	p.Rows(text, s.text)
	for _, labels := range s.choices {
		var row, used canvas.Rect
		row, area = area.Top(1)
		for _, label := range labels {
			used, row = p.Text(row, label.text)
			p.Button(used, press(strconv.Itoa(label.number)))
			_, row = row.Left(1)
		}
	}
	_, area = area.Top(max(s.margin, when(p.spacious(), 1)))
	return area
}

// drawInScreens shows a page that has no room for both in turns: its text, in as many screens as that takes, and then its figure.
func (p *painter) drawInScreens(body canvas.Rect) (showsMaps bool) {
	body, more := body.Bottom(1)
	s, _ := p.settingWithin(min(body.W, longestLine), body.H)
	perScreen := max(1, body.H-len(s.choices)-2*s.margin)
	screens := (len(s.text) + perScreen - 1) / perScreen
	now := p.Page.Scroll % (screens + 1)
	next := "the text"
	if p.Unread = now < screens; now+1 < screens {
		next = "more text"
	} else if p.Unread {
		next = "the figure"
	}
	used, _ := p.Text(more, p.Accent.Render("m")+p.Dim.Render(" shows "+next))
	p.Button(used, press("m"))
	if now == screens {
		return p.drawRuns(p.drawSetting(body, setting{choices: s.choices}))
	}
	s.text = s.text[now*perScreen : min(len(s.text), (now+1)*perScreen)]
	p.drawSetting(body, s)
	return false
}
