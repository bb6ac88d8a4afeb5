package screen

import (
	"slices"

	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
)

// View is one way to look at the runs. The table of views is the only place that knows them by name.
type View struct {
	engine.View
	Help  string
	Lower bool // whether it stands under the maps
	// Cycled views are reached by one key, and the others from the list of views.
	Cycled bool
	// Picture views take the place of the estimates' maps.
	Picture bool

	text      bool // whether it is mostly text
	onlyTruth bool // whether it has no pane for the runs
	atCursor  bool // whether it is about the cursor's entry, and so shows the cursor unasked
	// needs, if set, is what the panes must have for the view to show anything.
	needs *requirement
	draw  func(*painter, canvas.Rect)
}

// requirement is something that not all runs have.
type requirement struct {
	what string
	met  func(*engine.Frame) bool
}

func someRun(what string, has func(engine.Run) bool) *requirement {
	return &requirement{what, func(f *engine.Frame) bool {
		return slices.ContainsFunc(f.Runs, func(r engine.Run) bool { return r.Err == nil && has(r) })
	}}
}

var (
	aTruth     = &requirement{"the true channel", (*engine.Frame).HasTruth}
	thePaths   = &requirement{"a generated channel", func(f *engine.Frame) bool { return f.Instance.Channel != nil }}
	aSupport   = someRun("an algorithm with a support", func(r engine.Run) bool { return r.State.Support() != nil })
	anELBO     = someRun("a variational algorithm", engine.Run.HasELBO)
	aPrior     = someRun("an algorithm with a prior", hasPrior)
	aTest      = someRun("a support test that has run", hasTest)
	aFork      = someRun("a fork", func(r engine.Run) bool { return r.Fork != nil })
	ownNumbers = someRun("an algorithm with numbers of its own", func(r engine.Run) bool { return r.Record().Numbers != nil })
	foundPaths = someRun("Path-SBL in a pane", engine.Run.FindsPaths)
	theShifts  = someRun("shifts that Shift-SBL has found", func(r engine.Run) bool { return r.State.Alignment() != nil })
)

var views []View

// The table is filled here because some views draw others beside them.
func init() {
	named := func(name string, needs engine.Needs) engine.View { return engine.View{Name: name, Needs: needs} }
	views = []View{
		{View: named("magnitude", 0), Cycled: true, draw: asMaps((*painter).markedLayer), Help: "each entry's size, with misses and false alarms marked"},
		{View: named("directions", 0), Cycled: true, Picture: true, needs: foundPaths, draw: (*painter).drawDirections, Help: "the true and the found paths, over the DFT grid"},
		{View: named("support", 0), Cycled: true, needs: aSupport, draw: asMaps((*painter).supportLayer), Help: "which entries were found, missed or false alarms"},
		{View: named("error", 0), Cycled: true, needs: aTruth, draw: asMaps((*painter).errorLayer), Help: "each estimate's distance from the truth"},
		{View: named("column", 0), Cycled: true, atCursor: true, draw: (*painter).drawColumns, Help: "the cursor's column as stems, against the truth"},
		{View: named("difference", 0), Cycled: true, needs: aFork, draw: asMaps((*painter).differenceLayer), Help: "each fork minus its parent; other panes minus the first"},
		{View: named("aligned", 0), Cycled: true, needs: theShifts, draw: asMaps((*painter).alignedLayer), Help: "each column slid back by the shift found for it"},
		{View: named("estimate", 0), draw: asMaps((*painter).magnitudeLayer), Help: "each entry's size, with no marks"},
		{View: named("truth", 0), onlyTruth: true, needs: aTruth, draw: asMaps((*painter).magnitudeLayer), Help: "the true channel alone"},
		{View: named("statistic", 0), needs: aTest, draw: asMaps((*painter).statisticLayer), Help: "each entry's test statistic T over its threshold θ"},
		{View: named("precision", 0), needs: aPrior, draw: asMaps((*painter).precisionLayer), Help: "each entry's prior variance γ = 1/α"},
		{View: named("scene", 0), Picture: true, needs: thePaths, draw: besideTruth((*painter).drawScene), Help: "the room: the wall, the surface, the users and their paths"},
		{View: named("ellipses", engine.NeedsPair), Picture: true, atCursor: true, needs: anELBO, draw: besideTruth((*painter).drawEllipses), Help: "the posterior of two entries, exact and factorised"},

		{View: named("bounds", 0), Lower: true, Cycled: true, needs: anELBO, draw: asCharts((*painter).boundCharts), Help: "the ELBO, and the KL to the exact posterior"},
		{View: named("errors", 0), Lower: true, Cycled: true, draw: asCharts((*painter).errorCharts), Help: "NMSE and NSER, or the residual if the truth is unknown"},
		{View: named("own", 0), Lower: true, Cycled: true, needs: ownNumbers, draw: (*painter).drawNumbers, Help: "the numbers that your algorithm reports by step"},
		{View: named("distance", engine.NeedsDivergences), Lower: true, Cycled: true, needs: anELBO, draw: asCharts(fixedCharts(divergenceChart, deltaChart)), Help: "the KL to SM-SBL's final posterior, and the mean's move Δ"},
		{View: named("evidence", 0), Lower: true, Cycled: true, needs: anELBO, draw: (*painter).drawEvidence, Help: "the log evidence and the ELBO, with the KL between them"},
		{View: named("elbo", 0), Lower: true, needs: anELBO, draw: asCharts(fixedCharts(elboChart)), Help: "the ELBO alone"},
		{View: named("nmse", 0), Lower: true, draw: asCharts(func(p *painter) []chart { return p.errorCharts()[:1] }), Help: "the error alone"},
		{View: named("equation", 0), Lower: true, Cycled: true, text: true, atCursor: true, draw: (*painter).drawEquation, Help: "this phase's equations, with the cursor's numbers"},
		{View: named("inspector", engine.NeedsHistory), Lower: true, Cycled: true, text: true, atCursor: true, draw: (*painter).drawInspection, Help: "the entry under the cursor, and the ELBO's terms"},
	}
}

// Views returns the table.
func Views() []View { return views }

// NumbersView returns the view of the algorithms' own numbers.
func NumbersView() View {
	return views[slices.IndexFunc(views, func(v View) bool { return v.needs == ownNumbers })]
}

// Lacks names what the view needs and the frame does not have, or returns "".
func (v View) Lacks(f *engine.Frame) string {
	if v.needs == nil || f == nil || v.needs.met(f) {
		return ""
	}
	return v.needs.what
}

// ShowIn puts the view in its place on the display.
func (v View) ShowIn(d *engine.Display) {
	if d.PreferLower = v.Lower; v.Lower {
		d.Lower = v.View
	} else {
		d.Upper = v.View
	}
}

// Shown returns the view in the upper or the lower place of a display. Until
// one has been chosen, that is the first which has something to show.
func Shown(d engine.Display, lower bool, f *engine.Frame) View {
	chosen := d.Upper
	if lower {
		chosen = d.Lower
	}
	return views[slices.IndexFunc(views, func(v View) bool {
		return v.View == chosen || chosen == engine.View{} && v.Lower == lower && v.Lacks(f) == ""
	})]
}
