// Package path holds Path-SBL and its oracle, which are not the paper's: see docs/path-sbl.md.
//
// Path-SBL is variational EM on the two links whose product is the cascade. In the antenna domain,
// with Φ = Θᴴ, xₖ = conj(hₖ) and F = Gᴴ, user k's measurements are
//
//	Zₖ = Φ·diag(xₖ)·F + noise,   the noise CN(0, σ²) in each entry,
//	F  = Σₗ αₗ·a(ωₗ)·b(φₗ)ᵀ + D,   αₗ ~ CN(0, γ),     D ~ CN(0, ρ) in each entry,
//	xₖ = Σⱼ cₖⱼ·a(νₖⱼ) + dₖ,       cₖⱼ ~ CN(0, γₖ),   dₖ ~ CN(0, ρₖ) in each entry.
//
// a and b are the steering vectors of the surface and the base station, and the directions ω, φ
// and ν are continuous. D and dₖ are diffuse scatter. The posterior is q(F)·Πₖq(xₖ), each factor
// a Gaussian, and the directions and variances are point estimates.
//
// This file is the iteration. link.go has the posterior of one link, refine.go and search.go move
// and find its paths, starts.go decides when to start again, beams.go and align.go make that start,
// and iterate.go is what the driver sees.
package path

import (
	"context"
	"math"
	"math/cmplx"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/method"
	"rislab/algos/internal/parallel"
)

// PathSBL is sparse Bayesian learning of paths with continuous directions.
var PathSBL = method.Definition{
	Name: "path-sbl", Title: "Path-SBL", Color: 0x6a9a1f, Summary: "not the paper's: finds both links' paths, off the grid",
	Family: method.FamilyBeyondPaper, Requires: []method.Requirement{method.BothShapes},
	Phases: phases, Start: startPathSBL, Memory: pathSBLMemory, BeyondPaper: true,
}

var (
	usersPhase   = method.Phase{Name: "users"}
	pathsPhase   = method.Phase{Name: "paths"}
	searchPhase  = method.Phase{Name: "search"}
	scatterPhase = method.Phase{Name: "scatter"}
	phases       = []method.Phase{usersPhase, pathsPhase, searchPhase, scatterPhase}
)

// links is the posterior q.
type links struct {
	users []*link // q(xₖ)
	bs    *link   // q(F)
}

// em is variational EM from one start. A phase works on a copy, and replaces the arrays that it changes.
type em struct {
	*problem
	links
	iteration int
	sigma2    float64 // the working σ²

	bsMoment   cmat.Matrix // E[FFᴴ]
	w, c       cmat.Matrix // W and C: all that F's update needs of the users
	meanWeight cmat.Matrix // W without the users' covariances
	certainty  float64     // the share of the users' power that is in their means

	joined, dropped, usersJoined int // paths, in this iteration
	copies                       copyRemoval
}

// step returns the state after one phase.
func (s em) step(ctx context.Context, phase string) (_ *em, err error) {
	switch phase {
	case usersPhase.Name:
		s.iteration++
		if s.removeCopies(ctx); s.copies.removed == 0 {
			err = s.updateUsers(ctx)
		}
	case pathsPhase.Name:
		err = alone(ctx, s.updatePaths)
	case searchPhase.Name:
		err = alone(ctx, s.searchPaths)
	case scatterPhase.Name:
		err = alone(ctx, s.updateScatterAndNoise)
	}
	return &s, err
}

// alone runs a phase that is one task, so that it too waits for its turn on a server's cores.
func alone(ctx context.Context, phase func()) error {
	return parallel.For(ctx, 1, func(int) { phase() })
}

// userGroups is the number of tasks into which the users are split, each with one N×N sum of its own.
const userGroups = 8

// updateUsers fits each q(xₖ) to the likelihood that q(F) gives it, 2·Re xᴴbₖ − xᴴΛx, where
//
//	Λ = (ΦᴴΦ) ∘ conj(E[FFᴴ])/σ²,   bₖ = Σₘ conj(E[Fₘ]) ∘ (ΦᴴZₖ)ₘ/σ².
//
// Each user's paths move, leave and join as the base station's do in the next two phases.
func (s *em) updateUsers(ctx context.Context) error {
	w := borrow()
	defer w.Release()
	lambda := conjugate(w.scaled(1/s.sigma2, s.bsMoment))
	hadamard(lambda, 1, lambda, s.gram)
	before, covariances := s.users, make([]cmat.Matrix, min(s.K, userGroups))
	for group := range covariances {
		covariances[group] = w.Matrix(s.N, s.N)
	}
	s.users = make([]*link, s.K)
	err := parallel.For(s.roomForUsers(ctx), len(covariances), func(group int) {
		covariances[group].Zero()
		for k := group; k < s.K && ctx.Err() == nil; k += len(covariances) {
			s.users[k] = s.fitUser(k, before[k], lambda, covariances[group])
		}
	})
	if err == nil {
		s.sumOverUsers(before, covariances)
	}
	return err
}

// fitUser returns q(xₖ), and adds its covariance to spread.
func (s *em) fitUser(k int, old *link, lambda, spread cmat.Matrix) *link {
	w := borrow()
	defer w.Release()
	b := w.Matrix(s.N, 1)
	for n := range s.N {
		b.Set(n, 0, s.bs.mean.Row(n).Dot(s.matched[k].Row(n))/complex(s.sigma2, 0))
	}
	bar := s.userBar(len(old.paths))
	if s.iteration <= openingIterations {
		bar = math.Log(float64(s.N)) + openingMargin
	}
	f := s.user.likelihood(w, lambda, b, old.nextScatter, old.gainVariance()).solve(old.paths).refineAndPrune(bar, 0)
	if more := f.search(admission{most: mostUserJoins, bar: bar}); more != f {
		f = more.refine(1)
	}
	return f.posterior(spread)
}

// sumOverUsers sets the terms of F's likelihood, (2·Re tr FᴴC − tr FᴴWF)/σ²:
//
//	W = (ΦᴴΦ) ∘ conj(Σₖ E[xₖxₖᴴ]),   C = Σₖ diag(conj E[xₖ])·ΦᴴZₖ.
func (s *em) sumOverUsers(before []*link, covariances []cmat.Matrix) {
	means := cmat.New(s.K, s.N)
	s.c, s.usersJoined = cmat.New(s.N, s.M), 0
	for k, user := range s.users {
		for n := range s.N {
			means.Set(k, n, user.mean.At(n, 0))
			s.c.Row(n).AddScaled(cmplx.Conj(user.mean.At(n, 0)), s.matched[k].Row(n))
		}
		s.usersJoined += max(len(user.paths)-len(before[k].paths), 0)
	}
	s.meanWeight, s.w = mulH(means, means), cmat.New(s.N, s.N)
	for _, covariance := range covariances {
		combine(s.w, 1, s.w, 1, covariance)
	}
	combine(s.w, 1, conjugate(s.w), 1, s.meanWeight)
	s.certainty = trace(s.meanWeight) / max(trace(s.w), leastPower)
	hadamard(s.meanWeight, 1, s.meanWeight, s.gram)
	hadamard(s.w, 1, s.w, s.gram)
}

// updatePaths takes two Gauss–Newton steps on all of F's directions, and drops the paths that the evidence
// does not support. Without scatter one path stays, or else nothing would be left to estimate the users by.
func (s *em) updatePaths() {
	w := borrow()
	defer w.Release()
	f, least := s.fitBS(w, s.bs.paths, s.bs.scatter), 1
	if f.scatter > 0 {
		least = 0
	}
	if f = f.refine(1).refineAndPrune(keep*s.bsBar()*s.certainty, least); s.fitByChance(f) {
		f = f.solve(nil)
	}
	s.dropped = len(s.bs.paths) - len(f.paths)
	s.setBS(f)
}

// searchPaths scores every pair of directions on a grid twice as fine as the DFT's,
//
//	|a(ω)ᴴ·r·conj(b(φ))|²/(M·aᴴ·TW·a),   r the residual of link.go,
//
// and admits the best that pass the bar. The number of paths at most doubles. Uncertainty about the
// users shrinks a new path's score and gain by their certainty, so both are corrected for that: a gain
// that starts too small is made up for by errors in the xₖ, which EM takes many iterations to undo.
func (s *em) searchPaths() {
	w := borrow()
	defer w.Release()
	f, n := s.fitBS(w, s.bs.paths, s.bs.scatter), float64(s.N)
	more := f.search(admission{
		most: min(len(f.paths)+1, mostBSJoins), bar: s.bsBar() * s.certainty,
		contrast: min(math.Log(n)+3, 0.4*n), apart: s.iteration <= openingIterations && s.certainty < 0.8,
	})
	if s.joined = 0; more == f || s.fitByChance(more) {
		return
	}
	more, s.joined = more.refine(1), len(more.paths)-len(f.paths)
	for l := len(f.paths); l < len(more.paths); l++ {
		more.gains[l] /= complex(max(s.certainty, 0.05), 0)
	}
	s.setBS(more)
}

// updateScatterAndNoise takes the ρ of fit.nextScatter, and
//
//	σ² ← E Σₖ‖Zₖ − Φ·diag(xₖ)·F‖²/KQM.
//
// σ² never falls below the given one, nor by more than half, which anneals the start. Scatter waits
// while paths are still joining, since it would take up the errors of the xₖ that correct them.
func (s *em) updateScatterAndNoise() {
	scatter := s.bs.nextScatter
	if s.bs.scatter == 0 && (s.iteration < firstScatter || s.joined > 0 && s.iteration < latestScatter) {
		scatter = 0
	}
	s.sigma2 = max(s.misfit()/s.measurements(), s.sigma2/2, s.noise, leastNoise)
	if scatter > 0 || s.bs.scatter > 0 {
		s.refitBS(s.bs.paths, scatter)
	}
}

// fitBS solves for the gains of F's paths under the given ρ.
func (s *em) fitBS(w workspace, paths []direction, scatter float64) *fit {
	return s.station.likelihood(w, w.scaled(1/s.sigma2, s.w), w.scaled(1/s.sigma2, s.c), scatter, s.bs.gainVariance()).solve(paths)
}

// refitBS sets q(F) to the posterior for the given directions and ρ.
func (s *em) refitBS(paths []direction, scatter float64) {
	w := borrow()
	defer w.Release()
	s.setBS(s.fitBS(w, paths, scatter))
}

func (s *em) setBS(f *fit) {
	w := borrow()
	defer w.Release()
	s.bsMoment = cmat.New(s.N, s.N)
	s.bs = f.posterior(s.bsMoment)
	combine(s.bsMoment, 1, s.bsMoment, 1, w.gram(w.adjoint(s.bs.mean)))
}

// misfit returns E Σₖ‖Zₖ − Φ·diag(xₖ)·F‖² = Σₖ‖Zₖ‖² − 2·Re tr(E[F]ᴴC) + tr(W·E[FFᴴ]).
func (s *em) misfit() float64 {
	return max(s.energy-2*inner(s.bs.mean, s.c)+inner(s.w, s.bsMoment), 0)
}

// bound returns the ELBO, in the data's units:
//
//	Fit = −KQM·ln πσ² − E‖residual‖²/σ²,   ELBO = Fit − KL(q(F) ‖ p(F)) − Σₖ KL(q(xₖ) ‖ p(xₖ)).
//
// The prior and the entropy are those of the gains and the scatter, at the scale at which the data has
// a power of 1. The evidence of a product of Gaussians has no closed form, so the gap to it is not known.
func (s *em) bound() method.Bound {
	fit := -s.measurements()*(math.Log(math.Pi*s.sigma2)+2*math.Log(s.dataUnit)) - s.misfit()/s.sigma2
	kl, prior := s.bs.kl, s.bs.logPrior
	for _, user := range s.users {
		kl, prior = kl+user.kl, prior+user.logPrior
	}
	return method.Bound{ELBO: fit - kl, Fit: fit, Prior: prior, Entropy: -kl - prior, Evidence: math.NaN(), KL: math.NaN()}
}
