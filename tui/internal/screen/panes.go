package screen

import (
	"fmt"
	"slices"

	"rislab/algos"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// paneGap is the least room between two panes' pictures.
const paneGap = 2

// pane is the place of the truth or of a run. Of its two rows of captions,
// the first is about the users on the screen, and the second about all. A row that has no room has no height.
type pane struct{ title, picture, shown, all canvas.Rect }

// paneRows says how many rows each part of the panes gets.
type paneRows struct{ picture, marker, shown, all, strip int }

// rowsFor shares out a height. The pictures get the rows that they need first, and any that the captions leave.
func (p *painter) rowsFor(height, needed int) (r paneRows) {
	spare := height - 1 - needed
	take := func(wanted bool) int {
		row := when(wanted && spare > 0, 1)
		spare -= row
		return row
	}
	r.marker = take(p.showsCursor())
	r.shown = take(true)
	r.all = take(p.panes() > 1)
	r.strip = take(true)
	r.picture = needed + spare
	return r
}

// placePanes returns panes side by side for pictures of a size, and the strip under them.
func (p *painter) placePanes(area canvas.Rect, count int, rows paneRows, width int) (panes []pane, strip canvas.Rect) {
	height := 1 + rows.picture + rows.marker + rows.shown + rows.all
	if p.display.Alone {
		_, area = area.Top((area.H - height - rows.strip) / 2)
	}
	area, strip = area.Top(height)
	for i := range count {
		// All panes have one width, and so the same wording.
		column := area.Column(i, count)
		column.W = area.W/count - 1 - when(area.W/count > narrowestPane+1, 1)
		_, column = column.Left((area.W/count - paneGap - max(width, narrowestPane+1)) / 2)
		var next pane
		next.title, column = column.Top(1)
		next.picture, column = column.Top(rows.picture)
		_, column = column.Top(rows.marker)
		next.shown, next.all = column.Top(rows.shown)
		panes = append(panes, next)
	}
	return panes, strip.Row(0)
}

func (p *painter) showsAllUsers() bool { return p.display.Users == engine.AllUsers }

// showsCursor reports whether the cursor has been asked for.
func (p *painter) showsCursor() bool {
	d := p.display
	return d.Placed || d.Zoom > 0 || p.figure().atCursor || !d.Alone && (p.upper.atCursor || p.lower.atCursor)
}

// labelTruth writes the title of the truth's pane with the first remark that fits.
func (p *painter) labelTruth(at pane, remarks ...string) {
	names := []string{"True channel |H̃|", "True channel", "Truth"}
	if !p.Frame.HasTruth() {
		names = []string{"Residual |Y − Aμ|", "Residual"}
	}
	names = each(p.titleStyle("truth", p.Normal), names...)
	var titles []string
	for _, remark := range each(p.Dim, remarks...) {
		for _, name := range names {
			titles = append(titles, name+" "+remark)
		}
	}
	p.Text(at.title, canvas.Fit(at.title.W, slices.Concat(titles, each(p.Dim, when(len(remarks) > 1, remarks)...), names)...))
}

// labelRun writes the title and the captions of a run's pane. If the run has no picture, it says why, and returns false.
func (p *painter) labelRun(at pane, i int, what string, captions []string, lack string) bool {
	r := p.Frame.Runs[i]
	p.Button(canvas.Rect{X: at.title.X, Y: at.title.Y, W: at.title.W, H: at.all.Y + at.all.H - at.title.Y}, run("pane %d", i+1))
	style := p.titleStyle(fmt.Sprint("pane", i+1), p.inks[i]).Underline(i == p.Frame.For.Active && len(p.Frame.Runs) > 1)
	names := each(style, r.Title(), r.Brief())
	if r.Err != nil {
		p.Text(at.title, canvas.Fit(at.title.W, names...))
		reason := p.Bad
		if r.Pending() {
			reason = p.Dim
		}
		at.picture.H += at.shown.H + at.all.H
		p.Paragraphs(at.picture, reason.Render(r.Err.Error()))
		return false
	}
	scores := when(r.Own > 0, p.scores(r))
	var titles []string
	for _, sign := range slices.Concat(p.signs(r), when(at.all.H == 0, scores)) {
		titles = append(titles, names[0]+" "+sign, names[1]+" "+sign)
	}
	titles = slices.Concat(titles, when(r.Fork != nil, []string{names[0] + " " + p.inks[i].Render(r.Changes()), names[1] + " " + p.inks[i].Render(r.Changes())}))
	p.Text(at.title, canvas.Fit(at.title.W, slices.Concat(titles, []string{names[0] + " " + p.Dim.Render(what)}, names)...))
	_, everybody := p.whose()
	p.Text(at.all, canvas.Fit(at.all.W, append(p.named(at, everybody, 0, scores), "")...))
	if lack != "" {
		p.Paragraphs(at.picture.Inset(0, 1), p.Dim.Render(lack))
		return false
	}
	p.Text(at.shown, canvas.Fit(at.shown.W, append(captions, "")...))
	return true
}

// settlingIterations are the first of a run, in which users lag in turn because all errors fall fast.
const settlingIterations = 5

// signs say what is wrong with a run, if anything, from the longest wording to the shortest.
func (p *painter) signs(r engine.Run) []string {
	var stops []string
	if stop := r.Record().Stop; r.Stopped() && stop != algos.Converged && stop != algos.Ended {
		stops = each(p.Bad, string(stop), "unconverged", "!")
	}
	user, lags := r.Lagging()
	if !lags || !r.Stopped() && r.Record().Iteration <= settlingIterations {
		return stops
	}
	signs := p.lagSigns(r, user)
	if stops != nil {
		signs = slices.Insert(signs, 0, signs[0]+p.Bad.Render(", ")+stops[0])
	}
	return signs
}

// lagSigns say that a run does badly for a user.
func (p *painter) lagSigns(r engine.Run, user int) []string {
	verb, style := "lags", p.Bad
	if r.Stopped() {
		verb, style = "fails", p.Bad.Bold(true)
	}
	return each(style, fmt.Sprintf("user %d %s", user+1, verb), fmt.Sprintf("%d %s", user+1, verb), "!")
}
