package screen

import (
	"fmt"
	"slices"

	"rislab/algos/format"
	"rislab/model"
	"rislab/tui/internal/canvas"
)

// drawStrip fills the row under the maps: each user's error, unless the maps give it, and the values under the cursor.
func (p painter) drawStrip(l layer) {
	row, readouts := p.strip, p.readouts(l)
	if r := p.Frame.Active(); len(r.ByUser) > 1 && p.users.across == 0 {
		row = p.drawUserErrors(row, p.Width(readouts[len(readouts)-2]...)+2)
	}
	p.TextRight(row, p.Fit(row.W, readouts...)...)
}

// readouts give the cursor's entry and its values, from the longest wording to the shortest.
func (p painter) readouts(l layer) []canvas.Line {
	cursor := p.display.Cursor
	readout := func(withTruth, withNames, all bool) canvas.Line {
		line := canvas.Line{p.Cursor.Of(cursor.String())}
		if withTruth && p.Frame.HasTruth() {
			line = append(line, p.Dim.Of(" truth "), canvas.Plain(p.trueSize(cursor)))
		}
		for i, r := range p.Frame.Runs {
			if r.Err == nil && l.lacks(r) == "" && (all || i == p.Frame.For.Active) {
				name := p.series(i).Of(" " + r.Brief() + " ")
				if withNames {
					name.Text = "  " + r.Title() + " "
				}
				line = slices.Concat(line, canvas.Line{name}, l.readout(r, cursor))
			}
		}
		return line
	}
	return []canvas.Line{readout(true, true, true), readout(true, false, true), readout(true, false, false), readout(false, false, false), {p.Cursor.Of(cursor.String())}}
}

// drawUserErrors lists the active run's error for each user, and returns the rest of the row. If that
// would not leave the room that is reserved, it lists only the user on the screen and the worst.
func (p painter) drawUserErrors(row canvas.Rect, reserved int) canvas.Rect {
	r, shown := p.Frame.Active(), p.display.Cursor.K
	worst, lags := r.Lagging()
	label := p.series(p.Frame.For.Active).Of("NMSE of users")
	item := func(k, decimals int) canvas.Line {
		style := canvas.Style{Bold: k == shown && !p.users.all}
		if r.Lags(k) {
			style = p.Bad.Strong()
		}
		return canvas.Line{p.Dim.Of(fmt.Sprintf(" %d:", k+1)), style.Of(format.Fixed(model.DB(r.ByUser[k]), decimals) + when(r.Lags(k), "!"))}
	}
	width := func(users []int, decimals int) int {
		total := p.Width(label) + len(" dB")
		for _, k := range users {
			total += p.Width(item(k, decimals)...)
		}
		return total
	}
	users := make([]int, min(len(r.ByUser), row.W))
	for k := range users {
		users[k] = k
	}
	decimals := when(width(users, 1)+reserved+24 <= row.W, 1)
	if width(users, decimals)+reserved > row.W {
		users, label.Text = slices.Compact([]int{shown, worst}), "NMSE of this user and the worst"
		if width(users, 0)+reserved > row.W {
			if !lags {
				return row
			}
			users, label.Text = []int{worst}, "worst user"
		}
	}
	_, row = p.Text(row, label)
	for _, k := range users {
		var used canvas.Rect
		used, row = p.Text(row, item(k, decimals)...)
		p.Button(used, run("user %d", k+1))
	}
	_, row = p.Text(row, p.Dim.Of(" dB "))
	return row
}
