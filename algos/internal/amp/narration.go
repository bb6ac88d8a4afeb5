package amp

import (
	"fmt"
	"slices"
	"strings"

	"rislab/algos/format"
	"rislab/algos/internal/cmat"
	"rislab/algos/internal/method"
)

// sentence describes a phase, given the η of the latest linear step.
func (it *iterate) sentence(step method.Step, now method.Figures, noises []float64) string {
	switch {
	case step.Stop == method.Diverged:
		return "The messages diverged, so the estimate stays as it was."
	case step.Phase == linearStep.Name:
		return fmt.Sprintf("The linear step gave each entry a noisy look r, with a median noise variance of %s. The mean waits for the denoiser.",
			format.Number(slices.Sorted(slices.Values(noises))[len(noises)/2]))
	case step.Phase == denoising.Name:
		return fmt.Sprintf("The denoiser moved the mean by %s%%: %s, which makes %d.", format.Number(100*step.Delta()), method.SupportChange(now.Joined, now.Left), now.SupportSize)
	}
	return fmt.Sprintf("Each column's prior was fitted to its denoised entries. The estimate leaves %s dB of the data unexplained.", format.DB(now.Residual))
}

// posterior returns the denoiser's own μ, τ and π₀ of an entry, before any damping.
func (it *iterate) posterior(k, n, m int, noise float64) (mean complex128, tau, spike float64) {
	scratch := cmat.Borrow()
	defer scratch.Release()
	d, means, taus := newDenoiser(&it.priors[m], it.Sys.Ones[:1], scratch), scratch.Vector(1), scratch.Floats(1)
	d.denoise(means, taus, it.looks.Row(m*it.Sys.K+k).Slice(n, n+1), []float64{noise}, new(tally))
	return means.At(0), taus[0], d.spike[0]
}

func (it *iterate) reason(step method.Step, k, n, m int, noise func() float64) string {
	if step.Phase != denoising.Name || step.Stop == method.Diverged {
		return ""
	}
	_, _, spike := it.posterior(k, n, m, noise())
	if spike < 0.5 {
		return fmt.Sprintf("the chance that it is zero fell to %s, which is under a half", format.Number(spike))
	}
	return fmt.Sprintf("the chance that it is zero rose to %s, which is a half or more", format.Number(spike))
}

// denoiserEquations gives an entry's posterior, and then what the estimator does with it.
func (it *iterate) denoiserEquations(k, n, m int, noise float64, reply method.Equation) []method.Equation {
	if it.tallies == nil {
		return []method.Equation{{Symbols: "the messages diverged, so μₙ stays", Numbers: "= " + format.Polar(it.Mean(k, n, m))}}
	}
	mean, tau, spike := it.posterior(k, n, m, noise)
	return []method.Equation{
		{Symbols: "πⱼ ∝ wⱼ·CN(rₙ; 0, vⱼ + η);  the chance of zero is π₀", Numbers: "= " + format.Number(spike)},
		{Symbols: "μₙ = Σπⱼ·vⱼ/(vⱼ + η)·rₙ", Numbers: fmt.Sprintf("= %s, with τₙ = %s", format.Polar(mean), format.Number(tau))},
		reply,
	}
}

func (it *iterate) priorEquations(m int) []method.Equation {
	p := it.priors[m]
	list := func(values []float64) string {
		var words []string
		for _, v := range values {
			words = append(words, format.Number(v))
		}
		return "= " + strings.Join(words, ", ")
	}
	return []method.Equation{
		{Symbols: "h is 0 with weight w₀, and CN(0, vⱼ) with weight wⱼ;  w₀", Numbers: "= " + format.Number(p.spike)},
		{Symbols: "wⱼ ← the mean of πⱼ", Numbers: list(p.weight[:p.size])},
		{Symbols: "vⱼ ← Σπⱼ·E[|h|² | j]/Σπⱼ", Numbers: list(p.variance[:p.size])},
		{Symbols: fmt.Sprintf("sums over column %d of all users", m+1)},
	}
}
