package amp

const (
	mostGaussians = 3
	// leastWeight keeps every part of a mixture alive, since EM can't revive a weight of 0.
	leastWeight = 1e-3
)

// mixture is a column's prior, which its K blocks share: a spike at zero and J zero-mean Gaussians,
//
//	p(h) = w₀·δ(h) + Σⱼ wⱼ·CN(h; 0, vⱼ).
type mixture struct {
	size             int // J
	spike            float64
	weight, variance [mostGaussians]float64
}

// newMixture returns the mixture of the given power and share of non-zeros, with equally likely Gaussians whose variances are in the given ratios.
func newMixture(power, share float64, ratios []float64) mixture {
	p, sum := mixture{size: len(ratios), spike: 1 - share}, 0.0
	for _, ratio := range ratios {
		sum += ratio
	}
	for j, ratio := range ratios {
		p.weight[j] = share / float64(p.size)
		p.variance[j] = power * ratio / (sum * p.weight[j])
	}
	return p
}

// power returns E|h|².
func (p *mixture) power() (sum float64) {
	for j := range p.size {
		sum += p.weight[j] * p.variance[j]
	}
	return sum
}

// denoiser is the posterior of h under a mixture, given r = h + CN(0, η). With gⱼ = vⱼ/(vⱼ + η) and v₀ = 0,
//
//	πⱼ ∝ wⱼ·CN(r; 0, vⱼ + η),   μ = Σⱼ πⱼgⱼ·r,   τ = Σⱼ πⱼ(gⱼ²|r|² + gⱼη) − |μ|².
//
// It holds what does not depend on r. Index 0 is the spike.
type denoiser struct {
	parts               int
	noise               float64
	height, decay, gain [1 + mostGaussians]float64
}

// set prepares for the noise η. Decays are relative to the widest Gaussian's, so that no exponential overflows and their sum is not 0.
func (d *denoiser) set(p *mixture, noise float64) {
	slowest := 1 / noise
	d.parts, d.noise, d.height[0], d.decay[0] = 1+p.size, noise, p.spike*slowest, slowest
	for j, v := range p.variance[:p.size] {
		precision := 1 / (v + noise)
		d.height[j+1], d.decay[j+1], d.gain[j+1] = p.weight[j]*precision, precision, v*precision
		if precision < slowest {
			slowest = precision
		}
	}
	for j := range d.parts {
		d.decay[j] -= slowest
	}
}

// tally holds the sums over a column that EM needs: Σπⱼ and Σπⱼ·E[|h|² | j]. Index 0 is the spike.
type tally struct{ count, energy [1 + mostGaussians]float64 }

// denoise returns μ/r, τ and π₀ for an entry with the given |r|², and adds it to the tally.
func (d *denoiser) denoise(power float64, t *tally) (gain, tau, spike float64) {
	var odds [1 + mostGaussians]float64
	var total float64
	for j, height := range d.height[:d.parts] {
		switch exponent := power * d.decay[j]; {
		case exponent == 0:
			odds[j] = height
		case exponent < negligible:
			odds[j] = height * expMinus(exponent)
		}
		total += odds[j]
	}
	scale := 1 / total
	for j := 1; j < d.parts; j++ {
		odds[j] *= scale
		gain += odds[j] * d.gain[j]
	}
	// τ is summed as squared distances from μ, which does not cancel at high SNR.
	spike = odds[0] * scale
	spread := spike * gain * gain
	for j := 1; j < d.parts; j++ {
		g := d.gain[j]
		spread += odds[j] * (g - gain) * (g - gain)
		t.count[j] += odds[j]
		t.energy[j] += odds[j] * g * (g*power + d.noise)
	}
	t.count[0] += spike
	return gain, spread*power + gain*d.noise, spike
}

// negligible is the exponent beyond which a part's odds are taken as 0.
const negligible = 100

// learn is EM's update, with sums over the column's entries:
//
//	wⱼ ← the mean of πⱼ,   vⱼ ← Σπⱼ(gⱼ²|r|² + gⱼη)/Σπⱼ.
func (p mixture) learn(t tally, entries int, leastVariance float64) mixture {
	p.spike = max(t.count[0]/float64(entries), leastWeight)
	total := p.spike
	for j := range p.size {
		p.weight[j] = max(t.count[j+1]/float64(entries), leastWeight)
		total += p.weight[j]
		if t.count[j+1] > 0 {
			p.variance[j] = max(t.energy[j+1]/t.count[j+1], leastVariance)
		}
	}
	p.spike /= total
	for j := range p.size {
		p.weight[j] /= total
	}
	return p
}
