package algos

import (
	"rislab/model"

	"rislab/algos/internal/footprint"
)

// The model is about x, and a State about the channel. These go from the one to the other.

// each visits the entries of the given columns, with the index of the entry of x that each copies.
func (s *shifter) each(p *shiftModel, columns []int, visit func(m, b, row, source int)) {
	for _, m := range columns {
		for k := range s.K {
			for n, row := range s.moved[p.shift[m]] {
				visit(m, m*s.K+k, row, k*s.N+n)
			}
		}
	}
}

// writeChannel sets the given columns of a posterior of the channel from q(x).
func (s *shifter) writeChannel(to *posterior, q *sharedPosterior, p *shiftModel, columns []int) {
	s.each(p, columns, func(m, b, row, i int) {
		to.mean.Set(b, row, p.scale[m]*q.mean.At(i/s.N, i%s.N))
		to.tau[b*s.N+row] = model.Power(p.scale[m]) * q.tau[i]
	})
}

// writePrior sets the given columns of a prior of the channel from the model.
func (s *shifter) writePrior(to *prior, p *shiftModel, columns []int) {
	s.each(p, columns, func(m, b, row, i int) {
		to.support[b*s.N+row], to.perEntry[b*s.N+row] = p.support[i] && p.scale[m] != 0, model.Power(p.scale[m])*p.gamma(i)
	})
}

// channel returns what q(x) and the model say of the channel.
func (s *shifter) channel(q *sharedPosterior, p *shiftModel) *posterior {
	h := s.newPosterior(derived, nil)
	s.writeChannel(h, q, p, p.active())
	return h
}

func (s *shifter) channelPrior(p *shiftModel) *prior {
	h := &prior{sigma2: p.sigma2, support: make(model.Support, s.entries()), perEntry: make([]float64, s.entries())}
	s.writePrior(h, p, p.active())
	return h
}

// channelMemory returns the sizes of what channel and channelPrior return.
func channelMemory(s footprint.Size) (posterior, prior int64) {
	return s.Mean() + s.PerEntry(8) + s.PerBlock(16), s.PerEntry(9)
}

// Alignment is how each column copies a vector that all of a user's columns share:
// entry n of that vector, times Scale, stands in the row RIS.Shifted(n, Shift).
type Alignment struct {
	Shift []int
	Scale []complex128 // 0 for a column that is not a copy
}

// Alignment returns the shifts and scales found, or nil if the algorithm looks
// for none or has given them up.
func (s *State) Alignment() *Alignment {
	switch a := s.shared; {
	case a == nil || a.inner != nil && a.kept == nil:
		return nil
	case a.inner == nil:
		return &Alignment{a.model.shift, a.model.scale}
	}
	p := s.shared.best.model
	found := &Alignment{p.shift, make([]complex128, len(p.scale))}
	for _, m := range s.shared.kept {
		found.Scale[m] = p.scale[m]
	}
	return found
}
