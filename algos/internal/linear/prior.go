package linear

import (
	"slices"
	"sync/atomic"

	"rislab/algos/internal/cmat"
	"rislab/model"
)

// Prior is the model's parameters: hₙ ~ CN(0, γₙ) and noise CN(0, σ²).
// In the coupled prior γ takes two values in each column, by the support.
// Plain SBL has a γ for each entry instead.
type Prior struct {
	Sigma2          float64
	Support         model.Support
	Inside, Outside []float64 // γ = 1/α^NZ and 1/α^Z of each column
	PerEntry        []float64
	ByRows          bool // whether most of a row's PerEntry values are equal, within each user

	evidence atomic.Pointer[float64] // the log evidence, once somebody has asked
}

// fixedStartVariance is the paper's starting γ.
const fixedStartVariance = 0.01

// StartPrior returns the coupled prior with an empty support. Unless the start
// is fixed, γ = max(mean|Y_m|² − σ², 0.01σ²)·Q/‖A‖²_F.
func (s *System) StartPrior(fixed bool) *Prior {
	p := &Prior{Sigma2: s.StartNoise(), Support: make(model.Support, s.Entries()), Outside: make([]float64, s.M)}
	for m := range p.Outside {
		p.Outside[m] = fixedStartVariance
		if !fixed {
			p.Outside[m] = max(s.ColumnPower(m)-p.Sigma2, 0.01*p.Sigma2) / s.gain()
		}
	}
	p.Inside = p.Outside
	return p
}

// Revised returns a copy that shares its arrays, for the caller to replace some.
func (p *Prior) Revised() *Prior {
	return &Prior{Sigma2: p.Sigma2, Support: p.Support, Inside: p.Inside, Outside: p.Outside, PerEntry: p.PerEntry, ByRows: p.ByRows}
}

// equals reports whether both priors are the same distribution, written the same way.
func (p *Prior) equals(other *Prior) bool {
	return p == other || p.Sigma2 == other.Sigma2 && slices.Equal(p.Outside, other.Outside) && slices.Equal(p.Inside, other.Inside) &&
		slices.Equal(p.PerEntry, other.PerEntry) && slices.Equal(p.Support, other.Support)
}

// Gamma returns γ of the entry with index i, which lies in column m.
func (p *Prior) Gamma(m, i int) float64 {
	switch {
	case p.PerEntry != nil:
		return p.PerEntry[i]
	case p.Support[i]:
		return p.Inside[m]
	}
	return p.Outside[m]
}

// Gammas writes the γ of block b to dst and returns it.
func (p *Prior) Gammas(sys *System, b int, dst []float64) []float64 {
	if p.PerEntry != nil {
		copy(dst, p.PerEntry[b*sys.N:])
		return dst
	}
	return p.Spread(sys, b, dst, p.Outside[b/sys.K], p.Inside[b/sys.K])
}

// AllGammas returns the γ of every entry.
func (p *Prior) AllGammas(sys *System) []float64 {
	all := make([]float64, sys.Entries())
	for b := range sys.Blocks() {
		p.Gammas(sys, b, all[b*sys.N:][:sys.N])
	}
	return all
}

// Spread writes one value for the entries of block b that are out of the support,
// and another for those in it. It looks them up, since a branch would be mispredicted.
func (p *Prior) Spread(sys *System, b int, dst []float64, outside, inside float64) []float64 {
	levels, dst, support := [2]float64{outside, inside}, dst[:sys.N], p.Support[b*sys.N:][:sys.N]
	if none(support) {
		cmat.Combine(dst, outside, sys.Ones, 0, sys.Ones)
		return dst
	}
	for n, in := range support {
		dst[n] = levels[Bit(in)]
	}
	return dst
}

// Bit returns 1 for true, as an index that costs no branch.
func Bit(b bool) (i uint8) {
	if b {
		i = 1
	}
	return i
}

// Empty reports whether column m has an empty support, and so a single γ.
func (p *Prior) Empty(sys *System, m int) bool {
	return none(p.Support[sys.Index(0, 0, m):sys.Index(0, 0, m+1)])
}

// none reports whether no entry is in the support. Comparing arrays is far quicker than a loop over them.
func none(support model.Support) bool {
	const stretch = 16
	for ; len(support) >= stretch; support = support[stretch:] {
		if [stretch]bool(support) != [stretch]bool{} {
			return false
		}
	}
	return !slices.Contains(support, true)
}
