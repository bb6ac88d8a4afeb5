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

// tally holds the sums over a column that EM needs: Σπⱼ and Σπⱼ·E[|h|² | j]. Index 0 is the spike.
type tally struct{ count, energy [1 + mostGaussians]float64 }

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
