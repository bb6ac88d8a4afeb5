package amp

import (
	"math"
	"testing"

	"rislab/algos/internal/cmat"
)

// The posterior is integrated over a grid of the complex plane, with the spike added as a point.
func TestTheDenoiserEqualsNumericalIntegration(t *testing.T) {
	const noise, cell = 0.3, 0.05
	density := func(power, variance float64) float64 { return math.Exp(-power/variance) / (math.Pi * variance) }
	p := newMixture(0.7, 0.4, []float64{0.25, 1, 4})
	if math.Abs(p.power()-0.7) > 1e-12 {
		t.Errorf("the mixture's power is %g", p.power())
	}
	for _, r := range []float64{0, 0.4, 1.1, 3} {
		zero := p.spike * density(r*r, noise)
		total, first, second := zero, 0.0, 0.0
		for x := -6.0; x < 8; x += cell {
			for y := -6.0; y < 6; y += cell {
				for j := range p.size {
					mass := cell * cell * p.weight[j] * density(x*x+y*y, p.variance[j]) * density((x-r)*(x-r)+y*y, noise)
					total, first, second = total+mass, first+mass*x, second+mass*(x*x+y*y)
				}
			}
		}
		var sums tally
		scratch := new(cmat.Scratch)
		d, means, taus := newDenoiser(&p, []float64{1}, scratch), scratch.Vector(1), scratch.Floats(1)
		d.denoise(means, taus, cmat.Vector{Re: []float64{r}, Im: []float64{0}}, []float64{noise}, &sums)
		got, tau, spike := means.Re[0], taus[0], d.spike[0]
		mean, energy := first/total, sums.energy[1]+sums.energy[2]+sums.energy[3]
		if miss := math.Abs(got-mean) + math.Abs(tau+mean*mean-second/total) + math.Abs(spike-zero/total) + math.Abs(energy-second/total); !(miss < 1e-9) {
			t.Errorf("r = %g: μ = %g, τ = %g and π₀ = %g miss by %g", r, got, tau, spike, miss)
		}
	}
}
