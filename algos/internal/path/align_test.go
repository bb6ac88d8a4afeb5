package path

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"rislab/algos/internal/cmat"
	"rislab/model"
)

// The reference is the other form of the posterior mean, Aᴴ·(AAᴴ + I)⁻¹·y, with the beams' measurements stacked.
func TestTheUsersThatBeamsPredictEqualDense(t *testing.T) {
	const k, q, n = 2, 4, 6
	r, e := rand.New(rand.NewPCG(5, 5)), endsOf(3, 2, 1, 1)
	phi, gains := random(r, q, n), []complex128{1 + 2i, -0.5i}
	p := &problem{Dims: model.Dims{K: k, N: n}, station: e, gram: gram(phi)}
	y, beams := random(r, 2*q, k), make([]beam, 2)
	for l := range beams {
		beams[l] = beam{direction: twoPaths[l], gain: gains[l], matched: mulH(phi, y.Band(l*q, q)).Transpose()}
	}
	a := dense(2*q, n, func(i, j int) complex128 { return phi.At(i%q, j) * gains[i/q] * response(e, twoPaths[i/q], j, 0) })
	covariance := product(a, a.T())
	for i := range 4 * q {
		covariance.Set(i, i, covariance.At(i, i)+1)
	}
	want, got := product(a.T(), inverted(t, covariance), dense(2*q, k, y.At)), p.usersBy(beams)
	for i := range k * n {
		check(t, "mean", got.At(i/n, i%n), entry(want, i%n, i/n), 1e-8)
	}
}

// lockedStart returns three paths of one size, and a start that has two of their beams, both with a wrong ω.
// There are half as many pilots as the surface has elements.
func lockedStart(seed uint64) (*em, []direction) {
	const k, q, n, m = 3, 12, 24, 16
	r, e := rand.New(rand.NewPCG(seed, 6)), endsOf(6, 4, 4, 4)
	truth := []direction{{0.3, 1.1, -0.7, 2}, {2.5, -1, 1.3, 0.2}, {-1.9, 2.8, 3, -1.6}}
	p := &problem{Dims: model.Dims{K: k, Q: q, N: n, M: m}, station: e, user: endsOf(6, 4, 1, 1), noise: 0.01, beamPower: []float64{m / 3}}
	phi, f := scaled(0.15, random(r, q, n)), cmat.New(n, m)
	addPaths(f, 1, e.surface.steer(truth), []complex128{0.4, 0.4i, -0.4}, e.far.steer(truth))
	p.gram = gram(phi)
	for range k {
		p.matched = append(p.matched, mul(p.gram, eachRowTimes(random(r, 1, n).Row(0), f)))
	}
	return p.startWith([]direction{{0, 0, -0.7, 2}, {1, 1, 1.3, 0.2}}, []complex128{1, 1}, 1), truth
}

func TestAnAlignedStartHasEveryBeamAndTheTrueDifferences(t *testing.T) {
	for seed := range uint64(10) {
		locked, truth := lockedStart(seed)
		s, err := locked.realigned(t.Context(), 1)
		if err != nil || len(s.bs.paths) != len(truth) {
			t.Fatalf("seed %d: %v, %v", seed, s.bs.paths, err)
		}
		var shifts []direction
		for _, want := range truth {
			l := slices.IndexFunc(s.bs.paths, func(d direction) bool { return s.station.far.overlap(d, want) > 0.95 })
			if l < 0 {
				t.Fatalf("seed %d: no path in the beam of %v", seed, want)
			}
			shifts = append(shifts, direction{s.bs.paths[l][0] - want[0], s.bs.paths[l][1] - want[1]})
		}
		if slices.ContainsFunc(shifts, func(d direction) bool { return s.station.surface.overlap(d, shifts[0]) < 0.7 }) {
			t.Errorf("seed %d: the paths are shifted by %.2f, want one shift for all", seed, shifts)
		}
	}
}

func TestACancelledAlignmentReturnsTheContextsError(t *testing.T) {
	locked, _ := lockedStart(0)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if err := (&starts{best: locked, count: 1, again: true}).beginIteration(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
