package path

import (
	"context"
	"math"
	"slices"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/method"
	"rislab/model"
)

const (
	mostStarts = 4
	// A start that is still doubted ends after this many iterations, so that it leaves some for another.
	longestDoubtedStart = 24
	// Two starts whose estimates are closer than this confirm each other.
	agreement = 0.1
)

// begin returns a start with one path, in the loudest beam that is outside the main lobes of the earlier starts' beams.
func (p *problem) begin(earlier int) *em {
	bs, power := p.station.far, slices.Clone(p.beamPower)
	ofBin := func(j int) direction {
		return direction{2: 2 * math.Pi * float64(j/bs.fine.Cols) / float64(bs.fine.Rows), 3: 2 * math.Pi * float64(j%bs.fine.Cols) / float64(bs.fine.Cols)}
	}
	loudest := slices.Index(power, slices.Max(power))
	for range earlier {
		for j := range power {
			if bs.overlap(ofBin(j), ofBin(loudest)) > 0.25 {
				power[j] = 0
			}
		}
		loudest = slices.Index(power, slices.Max(power))
	}
	gain2 := max(p.beamPower[loudest]-p.noise, 0.01*p.beamPower[loudest], leastPower) / float64(p.M)
	return p.startWith([]direction{ofBin(loudest)}, []complex128{complex(math.Sqrt(gain2), 0)}, max(1-gain2, 0.01))
}

// startWith returns a start with these paths in F, users that are all scatter, and a working σ² of at least sigma2.
func (p *problem) startWith(paths []direction, gains []complex128, sigma2 float64) *em {
	s := &em{problem: p, sigma2: max(sigma2, p.noise), c: cmat.Zeros(p.N, p.M)}
	s.bs = &link{paths: paths, gains: gains, mean: cmat.New(p.N, p.M)}
	for _, gain := range gains {
		s.bs.power += model.Power(gain)
	}
	addPaths(s.bs.mean, 1, p.station.surface.steer(paths), gains, p.station.far.steer(paths))
	s.bsMoment, s.w = gram(adjoint(s.bs.mean)), cmat.New(p.N, p.N)
	for n := range p.N {
		s.w.Set(n, n, complex(float64(p.K), 0)*p.gram.At(n, n))
	}
	s.users = slices.Repeat([]*link{{scatter: 1, nextScatter: 1, power: 1, mean: cmat.New(p.N, 1)}}, p.K)
	return s
}

// starts is the course of a run through its starts.
type starts struct {
	present *em
	best    *em       // of the starts that have ended, or nil
	count   int       // the starts so far, with the present one
	before  links     // the present start's posterior when its iteration began
	scores  []float64 // the present start's, after each of its iterations
	// again is whether the next iteration begins a new start, and over whether none will.
	again, over bool
	// confirmed is whether the last start to end found the same estimate as the best before it.
	confirmed bool
	// aligned is whether the present start was made from the best one's beams.
	aligned bool
	// cutShort is whether the last start was still moving when it had to end.
	cutShort bool
}

// reported returns the start whose estimate the run would end with now.
func (r *starts) reported() *em {
	if r.best != nil && !(r.present.score() > r.best.score()) {
		return r.best
	}
	return r.present
}

// beginIteration begins the next start, if one is due.
func (r *starts) beginIteration(ctx context.Context) error {
	if r.again {
		next, err := r.next(ctx)
		if err != nil {
			return err
		}
		r.present, r.aligned, r.count, r.scores, r.again = next, len(next.bs.paths) > 1, r.count+1, nil, false
	}
	r.before = r.present.links
	return nil
}

// next returns an aligned start. It returns one from a single path if the last alignment found nothing new, or none can be made.
func (r *starts) next(ctx context.Context) (*em, error) {
	if r.confirmed {
		return r.best.begin(r.count - 1), nil
	}
	if s, err := r.best.realigned(ctx, r.count); s != nil || err != nil {
		return s, err
	}
	return r.best.begin(r.count), nil
}

// endIteration decides whether the present start has ended, and if so whether another follows.
// Only the first half of the iterations may go to that, since SM-SBL may need the rest.
func (r *starts) endIteration(step *method.Step) {
	s := r.present
	step.SetDelta(s.distance(r.before))
	if r.over {
		return
	}
	r.scores = append(slices.Clip(r.scores), s.score())
	ended := r.settled(step) || r.stuck()
	if !ended && !r.outOfTime(step) {
		return
	}
	r.cutShort = !ended
	r.confirmed = r.best != nil && s.distance(r.best.links) < agreement
	r.best = r.reported()
	d := r.best.diagnose()
	// An aligned start is made from the estimate that it confirms, which is too little to go by if there may be no product.
	trusted := !d.doubtful() || r.confirmed && (!r.aligned || !d.noProduct())
	r.again = !trusted && r.count < mostStarts && 2*step.Iteration < step.Rules.MaxIterations
	if r.over = !r.again; r.over {
		r.present, r.best = r.best, nil
	}
}

// rise returns how far the highest score has risen in the last few iterations.
func (r *starts) rise(iterations int) float64 {
	split := len(r.scores) - iterations
	if split < 1 {
		return math.Inf(1)
	}
	return slices.Max(r.scores[split:]) - slices.Max(r.scores[:split])
}

// settled reports whether the present start has converged. A small Δ is not enough while paths are joining
// or σ² is falling, since at high SNR those move the estimate by little and its error by much. A score
// that has stopped rising is enough, since a borderline path may come and go for ever.
func (r *starts) settled(step *method.Step) bool {
	s := r.present
	quiet := r.rise(1) < 1 || s.joined+s.usersJoined == 0 && r.rise(1) < 0.003*s.measurements()
	return s.iteration > latestScatter && (step.Delta() < step.Rules.Tolerance && quiet || r.rise(4) < 0.5)
}

// stuck reports whether the present start is closing the gap between its residual and the noise too slowly to arrive,
// or has been doubted for too long.
func (r *starts) stuck() bool {
	s := r.present
	if s.iteration < latestScatter+2 {
		return false
	}
	d := s.diagnose()
	return d.excess > 0 && r.rise(2) < 0.05*s.measurements()*math.Log(d.excess) || d.doubtful() && s.iteration >= longestDoubtedStart
}

// outOfTime reports whether a long start must end, to leave the last iteration for a comparison with SM-SBL.
// The score of wrong paths can rise slowly for hundreds of iterations, with nothing else to speak against them.
func (r *starts) outOfTime(step *method.Step) bool {
	return step.Iteration == step.Rules.MaxIterations-1 && r.present.iteration >= longestDoubtedStart && !step.Rules.NoSafeguards
}

// distance returns ‖Ĥ − Ĥ_old‖/‖Ĥ‖, at most 1, without forming either cascade.
func (q links) distance(old links) float64 {
	var moved, size float64
	rest := cmat.New(1, q.bs.mean.Cols).Row(0)
	for n := range q.bs.mean.Rows {
		// F's old row is split into a multiple of the new one and the rest, so that nothing cancels.
		row, oldRow := q.bs.mean.Row(n), old.bs.mean.Row(n)
		energy, along := row.Norm2(), complex128(0)
		if energy > 0 {
			along = row.Dot(oldRow) / complex(energy, 0)
		}
		rest.Copy(oldRow)
		rest.AddScaled(-along, row)
		restEnergy := rest.Norm2()
		for k, user := range q.users {
			x, oldX := user.mean.At(n, 0), old.users[k].mean.At(n, 0)
			moved += model.Power(x-along*oldX)*energy + model.Power(oldX)*restEnergy
			size += model.Power(x) * energy
		}
	}
	if moved == 0 {
		return 0
	}
	return math.Sqrt(moved / max(size, moved))
}
