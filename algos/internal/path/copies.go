package path

import (
	"context"
	"slices"

	"rislab/model"
)

// The cascade does not change if F is multiplied by 1 + ε·a(δ) and every xₖ is divided by it. That gives each
// path of F a weak copy, in the same beam at the base station and δ away at the surface. EM falls into this
// when two paths share a beam, and can't leave it, because no copy can go unless all go and the users follow.

// copyRemoval is the record of the trials to remove such copies.
type copyRemoval struct {
	removed    int // in this iteration
	next, wait int // the iteration of the next trial, and how long the last failure put it off
}

const (
	// sameBeam is the overlap at the base station above which two paths share a beam.
	sameBeam = 0.8
	// trialRounds is the number of updates that the users get to follow F before a trial is judged.
	trialRounds = 3
)

// removeCopies tries F with only the strongest path of each beam, and keeps the outcome if it scores
// higher. Paths that truly share a beam make the trial fail, or else the search finds them again.
func (s *em) removeCopies(ctx context.Context) {
	s.copies.removed = 0
	kept := s.strongestOfEachBeam()
	if len(kept) == len(s.bs.paths) || s.iteration < s.copies.next {
		return
	}
	trial := *s
	if alone(ctx, func() { trial.refitBS(kept, s.bs.scatter) }) != nil {
		return // the caller's own update reports the cancellation
	}
	loss := s.score() - trial.score()
	for round := range trialRounds {
		if round > 0 && alone(ctx, trial.updatePaths) != nil || trial.updateUsers(ctx) != nil {
			return
		}
		if s.score()-trial.score() > loss/2 {
			break // the users could not make up for these paths, so they were no copies
		}
	}
	if trial.score() > s.score()+s.bsBar() {
		trial.copies.removed = len(s.bs.paths) - len(trial.bs.paths)
		*s = trial
		return
	}
	s.copies.wait = 2*s.copies.wait + 2
	s.copies.next = s.iteration + s.copies.wait
}

func (s *em) strongestOfEachBeam() (kept []direction) {
	for l, d := range s.bs.paths {
		kept = append(kept, d)
		for other, gain := range s.bs.gains {
			if model.Power(gain) > model.Power(s.bs.gains[l]) && s.station.far.overlap(d, s.bs.paths[other]) > sameBeam {
				kept = slices.Delete(kept, len(kept)-1, len(kept))
				break
			}
		}
	}
	return kept
}
