package amp

import (
	"slices"

	"rislab/algos/internal/cmat"
)

// denoiser is the posterior of h under a mixture, given r = h + CN(0, η). With gⱼ = vⱼ/(vⱼ + η) and v₀ = 0,
//
//	πⱼ ∝ wⱼ·CN(r; 0, vⱼ + η),   μ = Σⱼ πⱼgⱼ·r,   τ = Σⱼ πⱼ(gⱼ²|r|² + gⱼη) − |μ|².
//
// Each operation takes all the entries of a block. Index 0 is the spike.
type denoiser struct {
	parts, widest    int
	weight, variance [1 + mostGaussians]float64

	precision, odds                [1 + mostGaussians][]float64 // 1/(vⱼ + η) and πⱼ/wⱼ
	ones, power, gain, term, spike []float64                    // power is |r|², gain μ/r and spike π₀
}

// denoiserArrays is the number of a denoiser's arrays.
const denoiserArrays = 2*(1+mostGaussians) + 4

// newDenoiser returns a denoiser for blocks as long as ones.
func newDenoiser(p *mixture, ones []float64, scratch *cmat.Scratch) *denoiser {
	n := len(ones)
	d := &denoiser{parts: 1 + p.size, ones: ones, power: scratch.Floats(n), gain: scratch.Floats(n), term: scratch.Floats(n), spike: scratch.Floats(n)}
	d.weight[0] = p.spike
	copy(d.weight[1:], p.weight[:p.size])
	copy(d.variance[1:], p.variance[:p.size])
	d.widest = max(slices.Index(d.variance[:], slices.Max(d.variance[:])), 0)
	for j := range d.parts {
		d.precision[j], d.odds[j] = scratch.Floats(n), scratch.Floats(n)
	}
	return d
}

// denoise sets μ, τ and the denoiser's π₀ for the given r and η, and adds the block to the tally.
func (d *denoiser) denoise(mean cmat.Vector, tau []float64, r cmat.Vector, noise []float64, t *tally) {
	clear(d.power)
	r.AddAbs2(d.power)
	d.weighParts(noise)
	cmat.Combine(d.spike, d.weight[0], d.odds[0], 0, d.ones)
	t.count[0] += cmat.Dot(d.spike, d.ones)
	clear(d.gain)
	for j := 1; j < d.parts; j++ {
		w, v := d.weight[j], d.variance[j]
		cmat.Multiply(d.term, d.odds[j], d.precision[j]) // πⱼgⱼ/(wⱼvⱼ)
		cmat.Combine(d.gain, 1, d.gain, w*v, d.term)
		cmat.Multiply(tau, d.precision[j], d.power)
		t.count[j] += w * cmat.Dot(d.odds[j], d.ones)
		t.energy[j] += w * v * (v*cmat.Dot(d.term, tau) + cmat.Dot(d.term, noise))
	}
	mean.Weigh(d.gain, r)

	// τ is summed as squared distances from μ, which does not cancel at high SNR.
	clear(tau)
	for j := range d.parts {
		cmat.Combine(d.term, d.variance[j], d.precision[j], -1, d.gain)
		cmat.Multiply(d.term, d.term, d.term)
		cmat.Multiply(d.term, d.term, d.odds[j])
		cmat.Combine(tau, 1, tau, d.weight[j], d.term)
	}
	cmat.Multiply(tau, tau, d.power)
	cmat.Multiply(d.term, d.gain, noise)
	cmat.Combine(tau, 1, tau, 1, d.term)
}

// weighParts sets the precisions and the odds. Exponents are relative to the widest
// Gaussian's, so that no exponential overflows and their sum is not 0.
func (d *denoiser) weighParts(noise []float64) {
	for j, precision := range d.precision[:d.parts] {
		cmat.Combine(precision, 1, noise, d.variance[j], d.ones)
		cmat.Divide(precision, d.ones, precision)
	}
	total := d.term
	clear(total)
	for j, odds := range d.odds[:d.parts] {
		if j == d.widest {
			copy(odds, d.precision[j])
		} else {
			cmat.Combine(odds, 1, d.precision[j], -1, d.precision[d.widest])
			cmat.Multiply(odds, odds, d.power)
			cmat.ExpMinus(odds)
			cmat.Multiply(odds, odds, d.precision[j])
		}
		cmat.Combine(total, 1, total, d.weight[j], odds)
	}
	cmat.Divide(total, d.ones, total)
	for _, odds := range d.odds[:d.parts] {
		cmat.Multiply(odds, odds, total)
	}
}
