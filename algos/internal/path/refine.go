package path

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"

	"rislab/algos/internal/cmat"
	"rislab/model"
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
	count, surfaceAxes, farAxes := len(gains), e.surface.axes, e.far.axes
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

// linearised is the fit's Gauss–Newton model in the angles, with the gains solved for. For the derivatives
// J by the angles and E by the gains, and the gains' covariance S = LᴴL, its normal equations are
//
//	Re(Jᴴ·TW·J − YᴴY)·step = Re Jᴴr,   Y = L·Eᴴ·TW·J,
//
// and the gains follow a step by −LᴴY·step. Each derivative has rank one, so Jᴴ·TW·J and Eᴴ·TW·J
// are Hadamard products of two small Gram matrices, one for each end of the link.
type linearised struct {
	*fit
	angles   []unknown
	system   cmat.Matrix // the normal equations' upper triangle, and their right side in the last column
	alone    []float64   // each angle's curvature with the gains held
	coupling cmat.Matrix // Y
}

// linearise returns a model that lasts as long as the workspace.
func (f *fit) linearise(kept workspace) linearised {
	angles := slices.DeleteFunc(f.unknownsOf(f.gains), func(u unknown) bool { return u.axis < 0 })
	count, n := len(f.paths), len(angles)
	m := linearised{f, angles, kept.Matrix(n, n+1), kept.Floats(n), kept.Matrix(count, n)}
	w := borrow()
	defer w.Release()
	a, b := f.surface.withSlopes(f.a, w.Matrix), f.far.withSlopes(f.b, w.Matrix)
	twa, left, right := w.Matrix(a.Rows, a.Cols), w.Matrix(a.Cols, a.Cols), w.gram(b)
	twa.View(0, 0, a.Rows, count).Copy(f.twa)
	if slopes := a.Cols - count; slopes > 0 {
		cmat.Mul(twa.View(0, count, a.Rows, slopes), f.tw, a.View(0, count, a.Rows, slopes))
	}
	hermitianProduct(left, a, twa)

	cross := w.Matrix(count, n)
	for l := range count {
		row, near, far := cross.Row(l), left.Row(l), right.Row(l)
		for j := range angles {
			v := &angles[j]
			row.Set(j, v.factor*near.At(v.left)*far.At(v.right))
		}
	}
	cmat.Mul(m.coupling, f.root, cross)
	cmat.UpperGram(m.system.View(0, 0, n, n), m.coupling)
	clear(m.system.Im)

	heard := w.mulH(f.residual(w), a)
	for i, u := range angles {
		row, near, far, factor := m.system.Row(i).Re, left.Row(u.left), right.Row(u.right), cmplx.Conj(u.factor)
		clear(row[:i])
		for j := i; j < n; j++ {
			v := &angles[j]
			row[j] = real(factor*v.factor*near.At(v.left)*far.At(v.right)) - row[j]
		}
		// The model holds within a fraction of a bin, so a longer step costs about a nat.
		own, cost := model.Power(u.factor)*near.Re[u.left]*far.Re[u.right], 10/(u.bin*u.bin)
		row[i], m.alone[i] = row[i]+1e-12*own+cost, own+cost
		var pull complex128
		for e := range b.Rows {
			pull += heard.At(e, u.left) * b.At(e, u.right)
		}
		row[n] = real(u.factor * pull)
	}
	return m
}

// step returns the directions after a Levenberg–Marquardt step, and the rise in the log likelihood that it predicts.
func (m linearised) step(damping float64) ([]direction, float64) {
	w := borrow()
	defer w.Release()
	n := len(m.angles)
	system := w.Matrix(n, n+1)
	system.Copy(m.system)
	for i, curvature := range m.alone {
		system.Row(i).Re[i] += damping * curvature
	}
	cmat.Eliminate(system)
	rise, change := system.View(0, n, n, 1).Norm2(), backSubstitute(system, nil)
	paths := slices.Clone(m.paths)
	for i, u := range m.angles {
		paths[i/(n/len(paths))][u.axis] += max(-u.bin/2, min(change[i], u.bin/2))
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
		w, before := borrow(), f
		f = f.linearise(w).improve()
		w.Release()
		if f.explained-before.explained < 1 {
			break
		}
	}
	return f
}

// worth returns the log likelihood that would be lost with each path, if all the others could then
// move and change their gains. So two paths that stand for one are each worth little.
// It is αᵀV⁻¹α, for the 2×2 covariance V of the path's gain when its own angles alone are held.
func (m linearised) worth() []float64 {
	w := borrow()
	defer w.Release()
	count, n := len(m.paths), len(m.angles)
	both := w.Matrix(n, 2*n+count)
	both.View(0, 0, n, n).Copy(m.system.View(0, 0, n, n))
	cmat.MulH(both.View(0, n, n, count), m.coupling, m.root)
	cmat.Invert(both)
	// Each row says how a gain's conjugate, or an angle, depends on n independent errors of the same size.
	spread := w.transpose(both.View(0, n, n, count+n))
	worth, variances, each := make([]float64, count), columnDots(m.root, m.root), n/count
	for l, gain := range m.gains {
		own, angles := spread.Row(l), spread.Band(count+l*each, each)
		for i := range each {
			held := angles.Row(i).Re
			for later := i + 1; later < each; later++ {
				removeAlong(angles.Row(later).Re, held)
			}
			removeAlong(own.Re, held)
			removeAlong(own.Im, held)
		}
		s, re, im := real(variances[l]), real(gain), -imag(gain)
		a, b, c := s+floats.Dot(own.Re, own.Re), floats.Dot(own.Re, own.Im), s+floats.Dot(own.Im, own.Im)
		worth[l] = (c*re*re - 2*b*re*im + a*im*im) / (a*c - b*b)
	}
	return worth
}

// removeAlong makes x orthogonal to y.
func removeAlong(x, y []float64) { floats.AddScaled(x, -floats.Dot(x, y)/floats.Dot(y, y), y) }

// refineAndPrune takes one Gauss–Newton step, and drops the paths that are worth less than bar.
// It keeps at least the given number.
func (f *fit) refineAndPrune(bar float64, least int) *fit {
	if len(f.paths) == 0 {
		return f
	}
	work := borrow()
	defer work.Release()
	m := f.linearise(work)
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
