package coupled

import (
	"context"
	"slices"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// EM is an iterate of variational EM under the coupled prior.
type EM struct {
	linear.Gaussian
	family     family
	theta      float64 // a threshold set by hand, or 0
	fixedStart bool
	atZero     bool   // whether the data passes for noise, so that the prior leaves no room for a channel
	cycles     cycles // of FM-SBL and SAVE
	told       bool   // whether the pending prior was set from the truth, and waits for the next E-step
}

// family is a kind of q, and the parts of the iteration that depend on it.
type family interface {
	eStep(context.Context, *EM, method.Rules) (*linear.Posterior, error)
	statistics(context.Context, *EM, method.Rules) ([]float64, error)
	variances(em *EM, rules method.Rules, b int, spare []float64) []float64
	eStepEquations(em *EM, rules method.Rules, k, n, m int) []method.Equation
}

var (
	supportTest = method.Phase{Name: "support", Part: "M-step"}
	phases      = []method.Phase{method.EStep, supportTest, method.Precision}
)

func start(f family) func(context.Context, method.Input) (method.Iterate, error) {
	return linear.Start(func(sys *linear.System, in method.Input) (method.Iterate, error) { return newEM(sys, f, in.Rules), nil })
}

func newEM(sys *linear.System, f family, rules method.Rules) *EM {
	prior, atZero := sys.StartPrior(rules.FixedStart), sys.NothingToFind(rules)
	if atZero {
		// This is the variance at which the precision update leaves a set of zeros.
		prior.Outside = slices.Repeat([]float64{HyperRate * sys.Unit()}, sys.M)
		prior.Inside = prior.Outside
	}
	return &EM{Gaussian: sys.Unfitted(prior), family: f, fixedStart: rules.FixedStart, atZero: atZero}
}

// StartSMSBL returns SM-SBL's first iterate, for an estimator that hands over to it.
func StartSMSBL(sys *linear.System, rules method.Rules) *EM { return newEM(sys, structured{}, rules) }

// Refit goes on from the present prior for some iterations, on other measurements of the same channel.
func (em *EM) Refit(ctx context.Context, measured *model.Problem, rules method.Rules, iterations int) (*EM, error) {
	sys, err := linear.NewSystem(ctx, measured)
	if err != nil {
		return nil, err
	}
	next := &EM{Gaussian: sys.Unfitted(em.Prior.Revised()), family: em.family}
	cycle := next.Phases(rules)
	for range iterations {
		for i, phase := range cycle {
			after, err := next.Step(ctx, &method.Step{Phase: phase.Name, EndsIteration: i == len(cycle)-1, Rules: rules})
			if err != nil {
				return nil, err
			}
			next = after.(*EM)
		}
	}
	return next, nil
}

// UnderWay is the Δ above which SM-SBL is still far from its result.
const UnderWay = 0.05

// Phases implements method.Reorders.
func (*EM) Phases(rules method.Rules) []method.Phase {
	if rules.PrecisionFirst {
		return []method.Phase{method.EStep, method.Precision, supportTest}
	}
	return phases
}

// Bound implements method.HasELBO.
func (em *EM) Bound(ctx context.Context) (method.Bound, error) { return em.BoundUnder(ctx, em.Prior) }

// Recycles implements linear.Recycler.
func (*EM) Recycles() {}

// SMSBLMemory bounds what SM-SBL takes.
func SMSBLMemory(s footprint.Size) footprint.Need {
	posterior, _ := linear.ExactMemory(s)
	return memory(s, posterior, false)
}

// fmSBLMemory counts a mean with its cavity statistics, the changes of each entry, and seven vectors for each block of a batch.
func fmSBLMemory(s footprint.Size) footprint.Need {
	need := memory(s, s.Mean()+s.PerEntry(8)+s.PerBlock(8), linear.GramIsCheaper(s.Dims))
	need.Iteration += s.PerEntry(1)
	need.Held += linear.PackedGramMemory(s.Dims)
	need.Work = max(need.Work, int64(min(s.Cores, s.Blocks()))*cmat.Bytes(7*min(cgBatch, s.Blocks()), s.N+8)+s.PerBlock(32))
	return need
}

// memory is the need of EM with a posterior of the given size. An iteration
// adds a support and its statistics. Under some rules the support test, and the
// test for a stall, fit an exact posterior of their own.
func memory(s footprint.Size, posterior int64, hasGram bool) footprint.Need {
	exact, work := linear.ExactMemory(s)
	return linear.WithPair(s, footprint.Need{Held: s.PerEntry(1), Iteration: posterior + s.PerEntry(10), Work: exact + work}, hasGram)
}
