package screen

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"rislab/algos/format"
	"rislab/tui/internal/canvas"
	"rislab/tui/internal/engine"
	"rislab/tui/internal/plot"
)

// gaussian is a distribution in the plane.
type gaussian struct {
	mean, deviation [2]float64
	correlation     float64
}

// contour returns a point of the ellipse at two standard deviations.
func (g gaussian) contour(angle float64) [2]float64 {
	return [2]float64{
		g.mean[0] + 2*g.deviation[0]*math.Cos(angle),
		g.mean[1] + 2*g.deviation[1]*math.Cos(angle-math.Acos(min(g.correlation, 1))),
	}
}

// drawEllipses shows two complex entries by their real parts, each turned so
// that the first mean and the covariance are real.
func (p *painter) drawEllipses(area canvas.Rect) {
	inside := p.heading("picture", area, "Posterior of two entries")
	pair, r, at := p.Frame.Pair, p.Frame.Active(), p.Frame.For.Display.Cursor.Within(p.Frame.Dims())
	if pair == nil {
		p.drawCentred(inside, p.Dim.Render(when(p.Frame.Serves(p.State), "This needs a variational algorithm, and from 2 to 1024 rows.")))
		return
	}
	if math.IsNaN(pair.Correlation()) || !(min(pair.Variance[0], pair.Variance[1]) > 0) {
		p.drawCentred(inside, p.Dim.Render("The prior's variances are too extreme here for this posterior to be computed. Step back to see it."))
		return
	}
	first := cmplx.Phase(pair.Mean[0])
	turns := [2]complex128{cmplx.Rect(1, -first), cmplx.Rect(1, cmplx.Phase(pair.Covariance)-first)}
	exact := gaussian{correlation: pair.Correlation()}
	var factorised gaussian
	// Each ellipse has the colour of the first pane whose q has its shape.
	exactStyle, factorisedStyle := p.Normal, p.Normal
	compared := false
	for i, r := range slices.Backward(p.Frame.Runs) {
		if r.Factorises() {
			factorisedStyle, compared = p.inks[i], true
		} else if r.HasELBO() {
			exactStyle = p.inks[i]
		}
	}
	var truth [2]float64
	reach := 2.3 // half the picture, in the exact posterior's deviations
	for i, n := range pair.Rows {
		e := engine.Entry{K: at.K, N: n, M: at.M}
		exact.mean[i], exact.deviation[i] = real(turns[i]*pair.Mean[i]), math.Sqrt(pair.Variance[i]/2)
		factorised.mean[i], factorised.deviation[i] = exact.mean[i], math.Sqrt(pair.MeanField[i]/2)
		if r.State.Factorised() {
			factorised.mean[i], factorised.deviation[i] = real(turns[i]*r.Entry(e).Mean), math.Sqrt(r.Entry(e).Variance/2)
		}
		if truth[i] = exact.mean[i]; p.Frame.HasTruth() {
			truth[i] = real(turns[i] * p.Frame.Truth(e))
		}
		for _, v := range []float64{truth[i], factorised.mean[i]} {
			reach = max(reach, min(1.15*math.Abs(v-exact.mean[i])/exact.deviation[i], 8))
		}
	}
	picture, notes := inside.Right(min(24, inside.W/2))
	dots := plot.Dots{Canvas: p.Canvas, Area: picture.Centre(3*picture.H, picture.H)}
	place := func(v [2]float64) plot.Point {
		return plot.Point{X: 0.5 + (v[0]-exact.mean[0])/exact.deviation[0]/reach/2, Y: 0.5 - (v[1]-exact.mean[1])/exact.deviation[1]/reach/2}
	}
	exactPen, factorisedPen := canvas.PenOf(exactStyle), canvas.PenOf(factorisedStyle)
	// The factorised one is filled, so that the two differ without colour.
	for angle := 0.0; angle < 2*math.Pi; angle += 0.01 {
		dots.Dot(place(exact.contour(angle)), "o", exactPen)
	}
	for angle := 0.0; compared && angle < 2*math.Pi; angle += 0.05 {
		if edge := place(factorised.contour(angle)); math.Abs(edge.X)+math.Abs(edge.Y) < 50 {
			dots.Line(place(factorised.mean), edge, "*", factorisedPen)
		}
	}
	lines := []string{
		p.Dim.Render(fmt.Sprintf("row %d across, %d up", pair.Rows[0]+1, pair.Rows[1]+1)),
		exactStyle.Render("○ exact") + p.Normal.Render(" τ "+format.Number(pair.Variance[0])),
		p.Normal.Render("  correlation " + format.Fixed(exact.correlation, 2)),
	}
	if compared {
		lines = append(lines, factorisedStyle.Render("● factorised")+p.Normal.Render(" τ "+format.Number(2*factorised.deviation[0]*factorised.deviation[0])))
	}
	if r.State.Factorised() && r.Stale() {
		lines = append(lines, p.Dim.Render("  from the old prior"))
	}
	if p.Frame.HasTruth() {
		dots.Mark(place(truth), "+", canvas.PenOf(p.Cursor))
		_, _, seen := dots.Cell(place(truth))
		lines = append(lines, p.Cursor.Render("+ truth")+p.Dim.Render(when(!seen, ", far outside")))
	}
	rows := canvas.Wrap(notes.W, strings.Join(append(lines, p.Dim.Render("real parts, to 2 s.d.")), "\n"))
	p.Rows(notes.Centre(notes.W, len(rows)), rows)
}
