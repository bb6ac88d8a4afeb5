package path

import "math"

// The directions are point estimates, so the ELBO does not charge for them. These bars do, in nats.
// The constants were chosen on seeds below 1000.
const (
	// keep is the share of its bar under which one of F's paths leaves. Otherwise borderline paths come and go for ever.
	keep = 0.6
	// In the opening iterations a user's path needs only ln N plus this margin. The sooner
	// the users are sparse, the better they predict the beams in which paths are still missing.
	openingIterations, openingMargin = 4, 0.7
	// F's scatter may begin in the first of these iterations, and from the second even though paths are joining.
	firstScatter, latestScatter = 3, 6
	// At most this many paths join a link in one iteration.
	mostBSJoins, mostUserJoins = 8, 12
	// leastNoise bounds σ² 100 dB below the data, so that data with no noise at all keeps a finite precision.
	leastNoise = 1e-10
)

// bsBar returns the score that noise passes, anywhere among the NM pairs of directions, in about one search of a thousand.
func (p *problem) bsBar() float64 { return math.Log(p.station.entries()/1e-3) + 2 }

// userBar returns the score that a user's next path needs. The more paths a user has, the likelier another is.
func (p *problem) userBar(paths int) float64 { return math.Log(float64(p.N)/float64(paths+1)) + 3 }

// score returns the ELBO less the bar of every path. Starts and trials are compared by it.
func (s *em) score() float64 {
	score := s.bound().ELBO - s.bsBar()*float64(len(s.bs.paths))
	for _, user := range s.users {
		for j := range user.paths {
			score -= s.userBar(j)
		}
	}
	return score
}

// fitByChance reports whether F's paths explain no more than they would of pure scatter. Any one beam of
// scatter can be moved into the xₖ, which leaves a path in its place that explains about N nats.
func (s *em) fitByChance(f *fit) bool {
	return f.scatter > 0 && s.certainty > 0.9 && f.explained < 1.5*float64(s.N)+s.bsBar()*float64(len(f.paths))
}
