package algos

import (
	"slices"
	"sync/atomic"

	"rislab/model"
)

// prior is the model's parameters: hₙ ~ CN(0, γₙ) and noise CN(0, σ²).
// In the coupled prior γ takes two values in each column, by the support.
// Plain SBL has a γ for each entry instead.
type prior struct {
	sigma2          float64
	support         model.Support
	inside, outside []float64 // γ = 1/α^NZ and 1/α^Z of each column
	perEntry        []float64

	evidence atomic.Pointer[float64] // the log evidence, once somebody has asked
}

// fixedStartVariance is the paper's starting γ.
const fixedStartVariance = 0.01

// startPrior returns the coupled prior with an empty support. Unless the start
// is fixed, γ = max(mean|Y_m|² − σ², 0.01σ²)·Q/‖A‖²_F.
func (s *system) startPrior(fixed bool) *prior {
	p := &prior{sigma2: s.startNoise(), support: make(model.Support, s.entries()), outside: make([]float64, s.M)}
	for m := range p.outside {
		p.outside[m] = fixedStartVariance
		if !fixed {
			p.outside[m] = max(s.columnPower(m)-p.sigma2, 0.01*p.sigma2) / s.gain()
		}
	}
	p.inside = p.outside
	return p
}

// revised returns a copy that shares its arrays, for the caller to replace some.
func (p *prior) revised() *prior {
	return &prior{sigma2: p.sigma2, support: p.support, inside: p.inside, outside: p.outside, perEntry: p.perEntry}
}

// equals reports whether both priors are the same distribution, written the same way.
func (p *prior) equals(other *prior) bool {
	return p == other || p.sigma2 == other.sigma2 && slices.Equal(p.outside, other.outside) && slices.Equal(p.inside, other.inside) &&
		slices.Equal(p.perEntry, other.perEntry) && slices.Equal(p.support, other.support)
}

// gamma returns γ of the entry with index i, which lies in column m.
func (p *prior) gamma(m, i int) float64 {
	switch {
	case p.perEntry != nil:
		return p.perEntry[i]
	case p.support[i]:
		return p.inside[m]
	}
	return p.outside[m]
}

// gammas writes the γ of block b to dst and returns it.
func (p *prior) gammas(sys *system, b int, dst []float64) []float64 {
	if p.perEntry != nil {
		copy(dst, p.perEntry[b*sys.N:])
		return dst
	}
	return p.spread(sys, b, dst, p.outside[b/sys.K], p.inside[b/sys.K])
}

// allGammas returns the γ of every entry.
func (p *prior) allGammas(sys *system) []float64 {
	all := make([]float64, sys.entries())
	for b := range sys.blocks() {
		p.gammas(sys, b, all[b*sys.N:][:sys.N])
	}
	return all
}

// spread writes one value for the entries of block b that are out of the support,
// and another for those in it. It looks them up, since a branch would be mispredicted.
func (p *prior) spread(sys *system, b int, dst []float64, outside, inside float64) []float64 {
	levels, dst := [2]float64{outside, inside}, dst[:sys.N]
	for n, in := range p.support[b*sys.N:][:sys.N] {
		dst[n] = levels[bit(in)]
	}
	return dst
}

func bit(b bool) (i uint8) {
	if b {
		i = 1
	}
	return i
}

// empty reports whether column m has an empty support, and so a single γ.
func (p *prior) empty(sys *system, m int) bool {
	return !slices.Contains(p.support[sys.Index(0, 0, m):sys.Index(0, 0, m+1)], true)
}
