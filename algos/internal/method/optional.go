package method

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// The interfaces here are optional. The screen, the debugger and the output show what an iterate implements.

// HasVariances is an iterate with a posterior variance τ for each entry.
type HasVariances interface{ Variance(k, n, m int) float64 }

// HasPrior is an iterate with a prior variance γ for each entry.
type HasPrior interface{ PriorVariance(k, n, m int) float64 }

// HasNoise is an iterate that works with a noise variance, given or estimated.
type HasNoise interface{ Sigma2() float64 }

// HasSupport is an iterate that says which entries are non-zero. It may return nil.
type HasSupport interface{ Support() model.Support }

// HasTest is an iterate whose support comes from a test T ≥ θ. Both are NaN before the first.
type HasTest interface {
	Test(k, n, m int) (statistic, threshold float64)
}

// HasLinks is an iterate that estimates the two links whose product is the cascade. It may return nil.
type HasLinks interface{ Links() *Links }

// Links is an estimate of G = Σ Gain·b(AtBS)·a(AtRIS)ᵀ and of each hₖ = Σ Gain·a(AtRIS), where element (i, k)
// of an n₁×n₂ array responds to a direction with e^(−j2π(i·Row/n₁ + k·Col/n₂)). Directions lie in [0, n).
//
// A shift and a scale can move from one link to the other. So the data fixes only AtBS, the
// sum of a base station path's AtRIS and a user path's, and the product of their gains.
type Links struct {
	BS    Link
	Users []Link
}

// Link is the estimate of one link.
type Link struct {
	Paths   []model.Path // the strongest first
	Scatter float64      // the share of its power that is diffuse, and in no path
}

// HasELBO is an iterate of a variational algorithm. A term that it does not know is NaN.
type HasELBO interface {
	Bound(context.Context) (Bound, error)
}

// Bound is the terms of algos.Bound.
type Bound struct{ Evidence, ELBO, KL, Fit, Prior, Entropy float64 }

// HasNumbers is an iterate with numbers of its own, under the same names at every step. One that it does not know yet is NaN.
type HasNumbers interface{ Numbers() []Number }

// HasOmissions is an iterate that was read from a file, of which it could not use all.
type HasOmissions interface{ Omissions() []Omission }

// HasPhases is a first iterate whose phases depend on its input. They hold for the whole run.
type HasPhases interface{ OwnPhases() []Phase }

// Reorders is an iterate whose next iteration may run other phases than its definition lists. Their number must stay the same.
type Reorders interface{ Phases(Rules) []Phase }

// Narrates is an iterate that can say what the step which led to it did. An empty answer gets a neutral one in its place.
type Narrates interface {
	// Sentence describes the step from its figures and those of the step before.
	Sentence(step Step, now, before Figures) string
	// Equations gives the phase's equations, with the numbers of one entry in them.
	Equations(step Step, k, n, m int) []Equation
}

// Explains is an iterate that can say why the step which led to it moved an entry into the support or out of it.
// It returns a clause without a capital or a full stop, or "" if that was not the estimator's doing.
type Explains interface {
	Reason(step Step, k, n, m int) string
}

// Figures are the diagnostics of a step. What is not known is NaN.
type Figures struct {
	ELBO, KL                  float64
	Residual                  float64 // ‖Y − Aμ‖²/‖Y‖²
	SupportSize, Joined, Left int
}

// Equation is a formula and its numbers. One without numbers is a remark.
type Equation struct{ Symbols, Numbers string }

// The interfaces from here on concern the structure of built-in estimators, and algos does not export them.

// HasPrecisions is an iterate with two precisions in each column. They are NaN if it has none now.
type HasPrecisions interface {
	Precisions(m int) (nonZero, zero float64)
}

// HasAlignment is an iterate whose columns are shifted, scaled copies of one vector. It may return nil.
type HasAlignment interface {
	Alignment() (shift []int, scale []complex128)
}

// Editable is an iterate under the coupled prior, which a debugger can change.
type Editable interface {
	WithThreshold(theta float64) Iterate
	WithPrecision(m int, nonZero bool, alpha float64) Iterate
	WithSupport(index int, in bool) Iterate
	// WithTruth takes the true support, and the precisions that the true channel has on and off it.
	WithTruth(truth []*mat.CDense) Iterate
	// StartUnder returns the first iterate under other rules, given the first under the present ones.
	StartUnder(Rules) Iterate
}
