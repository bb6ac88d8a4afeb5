package path

import (
	"context"
	"errors"
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// Oracle is least squares in the tangent space at the true paths, whose error is on average
// the Cramér–Rao bound. With J the channel's derivatives by every gain and direction,
//
//	Ĥ = H + J·(AJ)⁺·(Y − A·H).
//
// The steps are real, and each user's directions are unknowns of their own, even those that users share.
// Four combinations change nothing: a complex scale and a shift can move between the two links.
var Oracle = method.Definition{
	Name: "path-oracle", Title: "Path oracle", Color: 0x607d8b, Summary: "least squares around the true paths of a generated channel",
	Family: method.FamilyBaseline, Requires: []method.Requirement{method.TruePaths},
	Phases: []method.Phase{method.Solve}, Start: linear.Start(startOracle), Memory: oracleMemory, Direct: true, Oracle: true, BeyondPaper: true,
}

type oracle struct {
	linear.Estimate
	measured *model.Problem
	truth    []*mat.CDense
	channel  *model.Channel
}

func startOracle(sys *linear.System, in method.Input) (method.Iterate, error) {
	c := in.Channel
	if err := sys.CheckChannel(in.Truth); err != nil {
		return nil, err
	}
	if c.Geometry.BS.Size() != sys.M || c.Geometry.RIS.Size() != sys.N || len(c.UserPaths) != sys.K {
		return nil, errors.New("needs the paths of a channel of the problem's sizes")
	}
	return &oracle{sys.Zero(linear.PointEstimate, nil), in.Problem, in.Truth, c}, nil
}

// Step implements method.Iterate.
func (before *oracle) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	o, g := *before, before.channel.Geometry
	p, err := newProblem(ctx, &model.Problem{A: o.measured.A, Y: o.measured.Residual(o.truth), BS: g.BS, RIS: g.RIS})
	if err != nil {
		return nil, err
	}
	q := o.Sys.NewPosterior(linear.PointEstimate, nil)
	err = p.project(ctx, o.channel, func(k int, change cmat.Matrix) {
		h := scaled(p.angularScale(), p.station.surface.toBins.apply(p.station.far.toBins.apply(change.Transpose()).Transpose()))
		for m := range p.M {
			for n := range p.N {
				q.Mean.Set(m*p.K+k, n, o.truth[k].At(n, m)+h.At(n, m))
			}
		}
	})
	if err != nil {
		return nil, err
	}
	o.Replace(q, step)
	if step.Converge(); g.IndependentGains || g.Scatter > 0 {
		step.Note = "the channel is not made of its paths alone, and the oracle is told the rest, so no estimator can come near it"
	}
	return &o, nil
}

// tangent is a link and its derivatives, each of which is factor·left·rightᵀ.
type tangent struct {
	value       cmat.Matrix
	unknowns    []unknown
	left, right cmat.Matrix
}

// tangentAt returns the tangent at the given paths. Its scale does not matter, since only its span is used.
func (e ends) tangentAt(paths []model.Path) tangent {
	directions, gains := make([]direction, len(paths)), make([]complex128, len(paths))
	for l, path := range paths {
		var phase float64
		for i, bins := range []float64{path.AtRIS.Row, path.AtRIS.Col, path.AtBS.Row, path.AtBS.Col} {
			a := []*array{e.surface, e.far}[i/2]
			directions[l][i] = 2 * math.Pi * bins / float64(a.length(i%2))
			phase -= directions[l][i] * a.position(0, i%2)
		}
		gains[l] = cmplx.Conj(path.Gain) * cmplx.Rect(1, phase)
	}
	a, b := e.surface.steer(directions), e.far.steer(directions)
	t := tangent{cmat.New(a.Rows, b.Rows), e.unknownsOf(gains), e.surface.withSlopes(a, cmat.New), e.far.withSlopes(b, cmat.New)}
	addPaths(t.value, 1, a, gains, b)
	return t
}

// change returns the link's change for real steps in its unknowns.
func (t tangent) change(steps []float64) cmat.Matrix {
	weights := cmat.New(t.left.Cols, t.right.Cols)
	for i, u := range t.unknowns {
		weights.Set(u.left, u.right, weights.At(u.left, u.right)+complex(steps[i], 0)*u.factor)
	}
	return mul(t.left, mul(weights, t.right.Transpose()))
}

// normalEquations puts Re JᴴWJ in a system's upper triangle, and Re Jᴴr in its last column. Since J's columns
// have rank one, the matrix is a Hadamard product of the small Gram matrices leftGram = aᴴWa and bᴴb.
func normalEquations(system cmat.Matrix, unknowns []unknown, a, b, leftGram, r cmat.Matrix) {
	rightGram, pull := gram(b), mul(mulH(a, r), b.Conj())
	system.Zero()
	for i, u := range unknowns {
		row, left, right, factor := system.Row(i).Re, leftGram.Row(u.left), rightGram.Row(u.right), cmplx.Conj(u.factor)
		for j := i; j < len(unknowns); j++ {
			v := &unknowns[j]
			row[j] = real(factor * v.factor * left.At(v.left) * right.At(v.right))
		}
		row[len(row)-1] = real(factor * pull.At(u.left, u.right))
	}
}

// project fits the problem's data in the tangent space at a channel, and passes each user's part
// of the fit to emit. A user's unknowns meet only F's in the normal equations, so they are eliminated
// user by user, and found in a second pass that keeps the memory to that of one user.
func (p *problem) project(ctx context.Context, c *model.Channel, emit func(k int, change cmat.Matrix)) error {
	bs := p.station.tangentAt(c.BSPaths)
	lambda, shared := gram(bs.value.Transpose()), len(bs.unknowns)
	hadamard(lambda, 1, lambda, p.gram)
	reduced := cmat.New(shared, shared+1)
	w, pull, means := cmat.New(p.N, p.N), cmat.New(p.N, p.M), cmat.New(1, p.N)
	for k := range p.K {
		if err := ctx.Err(); err != nil {
			return err
		}
		user, system := p.eliminateUser(k, c.UserPaths[k], bs, lambda)
		solved := system.View(0, system.Rows, system.Rows, shared+1)
		cmat.AddMulH(reduced, -1, solved.View(0, 0, solved.Rows, shared), solved)
		means.Copy(user.value.Transpose())
		cmat.AddMulH(w, 1, means, means)
		combine(pull, 1, pull, 1, eachRowTimes(means.Conj().Row(0), p.matched[k]))
	}
	hadamard(w, 1, w, p.gram)
	own := cmat.New(shared, shared+1)
	normalEquations(own, bs.unknowns, bs.left, bs.right, mulH(bs.left, mul(w, bs.left)), pull)
	bs.regularise(own, w)
	combine(reduced, 1, reduced, 1, own)
	cmat.Eliminate(reduced)
	bsSteps := backSubstitute(reduced, nil)
	bsChange := bs.change(bsSteps)
	for k := range p.K {
		if err := ctx.Err(); err != nil {
			return err
		}
		user, system := p.eliminateUser(k, c.UserPaths[k], bs, lambda)
		change := eachRowTimes(user.change(backSubstitute(system, bsSteps)).Transpose().Row(0), bs.value)
		combine(change, 1, change, 1, eachRowTimes(user.value.Transpose().Row(0), bsChange))
		emit(k, change)
	}
	return nil
}

// eliminateUser returns a user's tangent, and its rows [own | F's | right side] of the normal equations after cmat.Eliminate.
func (p *problem) eliminateUser(k int, paths []model.Path, bs tangent, lambda cmat.Matrix) (tangent, cmat.Matrix) {
	user := p.user.tangentAt(paths)
	own, shared := len(user.unknowns), len(bs.unknowns)
	system, pull := cmat.New(own, own+shared+1), cmat.New(p.N, 1)
	for n := range p.N {
		pull.Set(n, 0, bs.value.Row(n).Dot(p.matched[k].Row(n)))
	}
	normalEquations(system, user.unknowns, user.left, user.right, mulH(user.left, mul(lambda, user.left)), pull)
	user.regularise(system, lambda)
	// ⟨Φ·diag(v)·F, Φ·diag(x)·a·bᵀ⟩ = vᴴ·((conj(F)·b) ∘ (ΦᴴΦ·(x ∘ a))).
	heard, mixed := mul(bs.value.Conj(), bs.right), mul(p.gram, eachRowTimes(user.value.Transpose().Row(0), bs.left))
	columns := cmat.New(p.N, shared)
	for n := range p.N {
		for j, u := range bs.unknowns {
			columns.Set(n, j, u.factor*heard.At(n, u.right)*mixed.At(n, u.left))
		}
	}
	cross := mulH(user.left, columns)
	for i, u := range user.unknowns {
		row := system.Row(i).Re[own:]
		for j := range shared {
			row[j] = real(cmplx.Conj(u.factor) * cross.At(u.left, j))
		}
	}
	cmat.Eliminate(system)
	return user, system
}

// regularise adds to the diagonal a share that is far below any identifiable direction's and far above
// rounding. That gives the fit of the pseudo-inverse, at the cost of a Cholesky factorisation. The share is
// of what the entry would be under a white weight, since the pilots may miss a derivative altogether.
func (t tangent) regularise(system, weight cmat.Matrix) {
	left, right, level := columnDots(t.left, t.left), columnDots(t.right, t.right), trace(weight)/float64(weight.Rows)
	for i, u := range t.unknowns {
		system.Row(i).Re[i] += 1e-11*level*model.Power(u.factor)*real(left[u.left]*right[u.right]) + leastPower
	}
}
