// Package amp holds the estimators that pass approximate messages. An iteration has three phases. The linear step
// turns the data into one noisy look r = h + CN(0, η) at each entry. The denoiser weighs that look against a sparse
// prior, and EM fits the prior to the result. The estimators differ in the linear step and in what the denoiser sends back to it.
package amp

import (
	"context"
	"slices"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

var (
	linearStep = method.Phase{Name: "linear", Title: "linear step"}
	denoising  = method.Phase{Name: "denoise"}
	learning   = method.Phase{Name: "prior"}
	phases     = []method.Phase{linearStep, denoising, learning}
)

// batch is the number of blocks that share each product in a linear step.
const batch = 48

// iterate is what VAMP and GAMP share.
type iterate struct {
	linear.Estimate
	sigma2  float64
	priors  []mixture // of each column
	support model.Support

	looks      cmat.Matrix // r, a row for each block
	noiseSoFar float64     // E‖Y − Ah‖²/(KQM) in the latest linear step
	tallies    []tally     // of the latest denoising; nil if it diverged
}

// newIterate starts each column at the power that would explain its data, with min(½, Q/2N) of its entries non-zero.
func newIterate(sys *linear.System, ratios ...float64) iterate {
	start := sys.StartPrior(false)
	it := iterate{Estimate: sys.Zero(linear.Unfitted, start), sigma2: start.Sigma2, support: start.Support}
	for _, power := range start.Outside {
		it.priors = append(it.priors, newMixture(power, min(0.5, float64(sys.Q)/float64(2*sys.N)), ratios))
	}
	return it
}

// inBatches runs a linear step, whose task returns E‖y − Ah‖² summed over its blocks.
func (it *iterate) inBatches(ctx context.Context, unreachable float64, task func(first, count int, scratch *cmat.Scratch) float64) error {
	blocks := it.Sys.Blocks()
	misses := make([]float64, (blocks+batch-1)/batch)
	it.looks = cmat.New(blocks, it.Sys.N)
	err := parallel.For(ctx, len(misses), func(i int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		misses[i] = task(i*batch, min(batch, blocks-i*batch), scratch)
	})
	for _, miss := range misses {
		unreachable += miss
	}
	it.noiseSoFar = unreachable / float64(blocks*it.Sys.Q)
	return err
}

// denoise finds each entry's posterior, given the η of a block's entries, which noises may write to its spare array. An entry is in
// the support if the spike has under half its weight. After each block, reply may read and change its μ and τ, with 2N spare numbers.
// If the result has diverged, the run stops with the estimate as it was, and accepted is false.
func (it *iterate) denoise(ctx context.Context, step *method.Step, noises func(b int, spare []float64) []float64, reply func(b int, mean cmat.Vector, tau, spare []float64)) (accepted bool, err error) {
	sys := it.Sys
	q, support, tallies := sys.NewPosterior(linear.Derived, nil), make(model.Support, sys.Entries()), make([]tally, sys.M)
	err = parallel.For(ctx, sys.M, func(m int) {
		scratch := cmat.Borrow()
		defer scratch.Release()
		d, spare := newDenoiser(&it.priors[m], sys.Ones, scratch), scratch.Floats(2*sys.N)
		var sums tally
		for b := m * sys.K; b < (m+1)*sys.K; b++ {
			mean, tau, in := q.Mean.Row(b), q.Tau[b*sys.N:][:sys.N], support[b*sys.N:][:sys.N]
			d.denoise(mean, tau, it.looks.Row(b), noises(b, spare[:sys.N]), &sums)
			for n, spike := range d.spike {
				in[n] = spike < 0.5
			}
			reply(b, mean, tau, spare)
		}
		tallies[m] = sums
	})
	if err != nil {
		return false, err
	}
	if why := divergence(linear.Estimate{Sys: sys, Q: q}); why != "" {
		step.Stop, step.Note, it.tallies = method.Diverged, why+", so the estimate is the last one before that", nil
		return false, nil
	}
	it.Replace(q, step)
	it.support, it.tallies, step.Note = support, tallies, ""
	return true, nil
}

// runaway is how many times ‖Y‖² an estimate must leave unexplained to have diverged. An estimate of zero leaves it once.
const runaway = 10

// divergence says how an estimate has diverged, or returns "". The residual costs a
// product, so it is worked out only for a mean with more power than the data suggest.
func divergence(e linear.Estimate) string {
	sys := e.Sys
	if sys.Fault(e.Q, nil) != "" {
		return "the messages are no longer finite"
	}
	if e.Q.Mean.Norm2() > 2*sys.Unit()*float64(sys.Entries()) && e.Residual() > runaway*sys.Energy {
		return "the next estimate fits the data over ten times worse than zero does"
	}
	return ""
}

// learn is the M-step: each column's mixture, and σ² ← E‖Y − Ah‖²/(KQM) if that is not known.
func (it *iterate) learn(step *method.Step) {
	if it.tallies == nil { // a debugger has reopened a run that diverged
		step.Stop = method.Diverged
		return
	}
	sys := it.Sys
	it.priors = slices.Clone(it.priors)
	leastVariance := 1e-12 * sys.Unit()
	for m, t := range it.tallies {
		it.priors[m] = it.priors[m].learn(t, sys.K*sys.N, leastVariance)
	}
	if sys.Sigma2 == 0 {
		it.sigma2 = max(it.noiseSoFar, sys.LeastNoise())
	}
}

func (it *iterate) Variance(k, n, m int) float64 { return it.Q.Variance(it.Sys, m*it.Sys.K+k, n) }

func (it *iterate) PriorVariance(_, _, m int) float64 { return it.priors[m].power() }

func (it *iterate) Sigma2() float64 { return it.sigma2 }

func (it *iterate) Support() model.Support { return it.support }

func (*iterate) Recycles() {}

// memory counts μ, τ, r and a support, and each column's mixture and tally, with the given bytes of other messages.
func memory(s footprint.Size, held, messages int64) footprint.Need {
	columns := 128 * int64(s.M)
	return footprint.Need{
		Held: held + s.PerEntry(1) + columns, Iteration: 2*s.Mean() + s.PerEntry(8+10) + s.PerBlock(16) + columns + messages,
		Work: max(s.Tasks((s.Blocks()+batch-1)/batch, 3*cmat.Bytes(min(batch, s.Blocks()), s.N+s.Q)), s.Tasks(s.M, cmat.Bytes(denoiserArrays/2+1, s.N))),
	}
}
