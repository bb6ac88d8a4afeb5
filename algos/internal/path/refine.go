package path

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rislab/algos/internal/cmat"
)

// unknown is one real unknown of a path. The link's derivative by it has rank one:
// factor·left·rightᵀ, where left and right are columns of array.withSlopes.
type unknown struct {
	left, right int
	factor      complex128
	axis        int     // its place in a direction, or −1 for a part of the gain
	bin         float64 // the width of a DFT bin along that axis
}

// unknownsOf lists, path by path, the real and imaginary parts of the gain and then the angles.
func (e ends) unknownsOf(gains []complex128) []unknown {
	count, surfaceAxes, farAxes := len(gains), e.surface.axes(), e.far.axes()
	all := make([]unknown, 0, count*e.unknowns())
	for l, gain := range gains {
		all = append(all, unknown{l, l, 1, -1, 0}, unknown{l, l, 1i, -1, 0})
		for i, axis := range surfaceAxes {
			all = append(all, unknown{(i+1)*count + l, l, 1i * gain, axis, 2 * math.Pi / float64(e.surface.length(axis))})
		}
		for i, axis := range farAxes {
			all = append(all, unknown{l, (i+1)*count + l, 1i * gain, 2 + axis, 2 * math.Pi / float64(e.far.length(axis))})
		}
	}
	return all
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

// linearised is the fit's Gauss–Newton model in all gains and angles.
type linearised struct {
	*fit
	all    []unknown
	system cmat.Matrix // the normal equations
}

func (f *fit) linearise(scratch *cmat.Scratch) linearised {
	count, all := len(f.paths), f.unknownsOf(f.gains)
	a := f.surface.withSlopes(f.a)
	twa, leftGram := scratch.Matrix(a.Rows, a.Cols), scratch.Matrix(a.Cols, a.Cols)
	twa.View(0, 0, a.Rows, count).Copy(f.twa)
	if slopes := a.Cols - count; slopes > 0 {
		cmat.Mul(twa.View(0, count, a.Rows, slopes), f.tw, a.View(0, count, a.Rows, slopes))
	}
	hermitianProduct(leftGram, a, twa)
	system := scratch.Matrix(len(all), len(all)+1)
	normalEquations(system, all, a, f.far.withSlopes(f.b), leftGram, f.residual())
	for i, u := range all {
		row := system.Row(i).Re
		if row[i] *= 1 + 1e-12; u.axis < 0 {
			// The gains are already solved for: their prior cancels their gradient.
			row[i], row[len(all)] = row[i]+1/f.gainVariance, 0
		} else {
			// The model holds within a fraction of a bin, so a longer step costs about a nat.
			row[i] += 10 / (u.bin * u.bin)
		}
	}
	return linearised{f, all, system}
}

// step returns the directions after a Levenberg–Marquardt step, and the rise in the log likelihood that it predicts.
func (m linearised) step(damping float64) ([]direction, float64) {
	scratch := cmat.Borrow()
	defer scratch.Release()
	n := len(m.all)
	system := scratch.Matrix(n, n+1)
	system.Copy(m.system)
	for i, u := range m.all {
		if u.axis >= 0 {
			system.Row(i).Re[i] *= 1 + damping
		}
	}
	cmat.Eliminate(system)
	rise, change := system.View(0, n, n, 1).Norm2(), backSubstitute(system, nil)
	paths := slices.Clone(m.paths)
	for i, u := range m.all {
		if u.axis >= 0 {
			paths[i/m.unknowns()][u.axis] += max(-u.bin/2, min(change[i], u.bin/2))
		}
	}
	return paths, rise
}

// backSubstitute solves a real system [R | B | y] that cmat.Eliminate has left, given the unknowns that belong to B.
func backSubstitute(system cmat.Matrix, known []float64) []float64 {
	n := system.Rows
	x := cmat.New(1, n).Row(0)
	for i := range n {
		row := system.Row(i).Re
		x.Re[i] = row[len(row)-1] - floats.Dot(row[n:len(row)-1], known)
	}
	cmat.BackSubstitute(system, x)
	return x.Re
}

// settledRise is the rise in the log likelihood, in nats, under which directions are left as they are.
const settledRise = 0.02

// improve returns the fit after the least damped step that raises the likelihood, or as it was.
func (m linearised) improve() *fit {
	for _, damping := range []float64{0, 0.03, 1, 30} {
		paths, rise := m.step(damping)
		if !(rise > settledRise) {
			break
		}
		if next := m.solve(paths); next.explained > m.explained {
			return next
		}
	}
	return m.fit
}

// refine takes Gauss–Newton steps on all directions at once, with the gains solved for.
func (f *fit) refine(steps int) *fit {
	for ; steps > 0 && len(f.paths) > 0; steps-- {
		scratch := cmat.Borrow()
		before := f
		f = f.linearise(scratch).improve()
		scratch.Release()
		if f.explained-before.explained < 1 {
			break
		}
	}
	return f
}

// worth returns the log likelihood that would be lost with each path, if all the others could then
// move and change their gains. So two paths that stand for one are each worth little.
func (m linearised) worth() []float64 {
	scratch := cmat.Borrow()
	defer scratch.Release()
	n, each := len(m.all), m.unknowns()
	both := scratch.Matrix(n, 2*n)
	both.View(0, 0, n, n).Copy(m.system.View(0, 0, n, n))
	cmat.Invert(both)
	worth, covariance := make([]float64, len(m.paths)), scratch.Matrix(each, each)
	for l, gain := range m.gains {
		cmat.Gram(covariance, both.View(l*each, n+l*each, n-l*each, each))
		precision, _ := inverse(1, covariance, 0)
		re, im := real(gain), imag(gain)
		worth[l] = re*re*real(precision.At(0, 0)) + 2*re*im*real(precision.At(0, 1)) + im*im*real(precision.At(1, 1))
	}
	return worth
}

// refineAndPrune takes one Gauss–Newton step, and drops the paths that are worth less than bar.
// It keeps at least the given number.
func (f *fit) refineAndPrune(bar float64, least int) *fit {
	if len(f.paths) == 0 {
		return f
	}
	scratch := cmat.Borrow()
	defer scratch.Release()
	m := f.linearise(scratch)
	worth, moved := m.worth(), m.improve()
	var weak []int
	for l, w := range worth {
		if !(w > bar) {
			weak = append(weak, l)
		}
	}
	slices.SortStableFunc(weak, func(i, j int) int { return cmp.Compare(worth[i], worth[j]) })
	// A path may be weak only because its neighbour can replace it, so neighbours do not leave together.
	var dropped []int
	for _, l := range weak {
		near := func(other int) bool { return f.overlap(f.paths[l], f.paths[other]) > 0.1 }
		if len(f.paths)-len(dropped) > least && !slices.ContainsFunc(dropped, near) {
			dropped = append(dropped, l)
		}
	}
	// The worth comes from a linear model, so the loss is checked. If it is too great, the weakest goes alone.
	for len(dropped) > 0 {
		var kept []direction
		for l, d := range moved.paths {
			if !slices.Contains(dropped, l) {
				kept = append(kept, d)
			}
		}
		enough := moved.explained - bar*float64(len(dropped))
		fewer := f.solve(kept)
		if !(fewer.explained > enough) {
			fewer = fewer.refine(2)
		}
		if fewer.explained > enough {
			return fewer
		}
		dropped = dropped[:min(1, len(dropped)-1)]
	}
	return moved
}

// overlap returns the squared cosine between two paths of a link.
func (e ends) overlap(d, other direction) float64 {
	return e.surface.overlap(d, other) * e.far.overlap(d, other)
}
