// Package direct holds the estimates that take one step: least squares, the oracle, and a user's own.
package direct

import (
	"context"

	"rislab/algos/format"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
)

var oneStep = []method.Phase{method.Solve}

// closedForm is an iterate with no prior, whose one step writes the mean.
type closedForm struct {
	linear.Estimate
	solve   func(*linear.Posterior)
	formula string
}

func newClosedForm(sys *linear.System, formula string, solve func(*linear.Posterior)) closedForm {
	return closedForm{sys.Zero(linear.PointEstimate, nil), solve, formula}
}

func (c closedForm) Step(_ context.Context, step *method.Step) (method.Iterate, error) {
	q := c.Sys.NewPosterior(linear.PointEstimate, nil)
	c.solve(q)
	c.Replace(q, step)
	step.Converge()
	return c, nil
}

func (closedForm) Sentence(_ method.Step, now, _ method.Figures) string {
	return method.SolveSentence(now)
}

func (c closedForm) Equations(_ method.Step, k, n, m int) []method.Equation {
	return []method.Equation{{Symbols: "μₙ", Numbers: "= " + format.Polar(c.Mean(k, n, m))}, {Symbols: c.formula + "; there is no prior and no variance"}}
}
