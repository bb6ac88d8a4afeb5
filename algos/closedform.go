package algos

import "context"

// closedForm is a method that writes its estimate in one step, and has no prior.
type closedForm func(context.Context, *posterior) error

func (closedForm) phases(*State) []Phase { return []Phase{Solve} }

func (closedForm) start(s *State) { s.q = s.sys.newPosterior(point, nil) }

func (solve closedForm) advance(ctx context.Context, s *State) error {
	q := s.sys.newPosterior(point, nil)
	err := solve(ctx, q)
	s.setPosterior(q)
	s.Stop = Converged
	return err
}
