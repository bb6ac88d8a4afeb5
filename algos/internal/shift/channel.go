package shift

import (
	"rislab/model"

	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
)

// The model is about x, and an iterate about the channel. These go from the one to the other.

// each visits the entries of the given columns, with the index of the entry of x that each copies.
func (s *shifter) each(p *parameters, columns []int, visit func(m, b, row, source int)) {
	for _, m := range columns {
		for k := range s.K {
			for n, row := range s.moved[p.shift[m]] {
				visit(m, m*s.K+k, row, k*s.N+n)
			}
		}
	}
}

// writeChannel sets the given columns of a posterior of the channel from q(x).
func (s *shifter) writeChannel(to *linear.Posterior, q *sharedPosterior, p *parameters, columns []int) {
	s.each(p, columns, func(m, b, row, i int) {
		to.Mean.Set(b, row, p.scale[m]*q.mean.At(i/s.N, i%s.N))
		to.Tau[b*s.N+row] = model.Power(p.scale[m]) * q.tau[i]
	})
}

// writePrior sets the given columns of a prior of the channel from the model.
func (s *shifter) writePrior(to *linear.Prior, p *parameters, columns []int) {
	s.each(p, columns, func(m, b, row, i int) {
		to.Support[b*s.N+row], to.PerEntry[b*s.N+row] = p.support[i] && p.scale[m] != 0, model.Power(p.scale[m])*p.gamma(i)
	})
}

// channel returns what q(x) and the model say of the channel.
func (s *shifter) channel(q *sharedPosterior, p *parameters) *linear.Posterior {
	h := s.NewPosterior(linear.Derived, nil)
	s.writeChannel(h, q, p, p.active())
	return h
}

func (s *shifter) channelPrior(p *parameters) *linear.Prior {
	h := &linear.Prior{Sigma2: p.sigma2, Support: make(model.Support, s.Entries()), PerEntry: make([]float64, s.Entries())}
	s.writePrior(h, p, p.active())
	return h
}

// channelMemory returns the sizes of what channel and channelPrior return.
func channelMemory(s footprint.Size) (posterior, prior int64) {
	return s.Mean() + s.PerEntry(8) + s.PerBlock(16), s.PerEntry(9)
}

// Alignment returns the shifts and scales found, or nil once they have been given up.
func (it *iterate) Alignment() (shift []int, scale []complex128) {
	switch a := it.state; {
	case a.inner == nil:
		return a.model.shift, a.model.scale
	case a.kept == nil:
		return nil, nil
	}
	p := it.state.best.model
	scale = make([]complex128, len(p.scale))
	for _, m := range it.state.kept {
		scale[m] = p.scale[m]
	}
	return p.shift, scale
}
