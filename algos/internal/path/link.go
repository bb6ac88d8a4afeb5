package path

import (
	"math"
	"math/cmplx"

	"rislab/algos/internal/cmat"
	"rislab/model"
)

// Both links have the same prior, and given the other link both have a likelihood of the same form:
//
//	X = Σₗ αₗ·a(ωₗ)·b(φₗ)ᵀ + D,   αₗ ~ CN(0, γ),   D ~ CN(0, ρ) in each entry,
//	ln p(Z | X) = 2·Re tr(XᴴC) − tr(XᴴWX) + constant.
//
// For the base station's link X is F, of size N×M. For a user's it is xₖ, with M = 1 and b = 1.

// ends are the arrays at the two ends of a link: the surface, and the base station or a user.
type ends struct{ surface, far *array }

// unknowns returns the number of real unknowns of one path: its gain and its angles.
func (e ends) unknowns() int { return 2 + len(e.surface.axes) + len(e.far.axes) }

// entries returns N·M.
func (e ends) entries() float64 { return float64(e.surface.Size() * e.far.Size()) }

// link is the Gaussian posterior of one link, with the directions and the prior that gave it.
type link struct {
	paths    []direction
	gains    []complex128 // E[α]
	scatter  float64      // ρ
	mean     cmat.Matrix  // E[X]
	power    float64      // E‖X‖²/NM
	kl       float64      // KL(q ‖ prior)
	logPrior float64      // E ln p(α, D)
	// nextScatter is the ρ that the residual asks for.
	nextScatter float64
}

// gainVariance returns the γ with which the paths would carry all of the link's power. Unlike
// the mean of |α|², it does not grow when two close paths take large gains that cancel.
func (l *link) gainVariance() float64 {
	return max(l.power, leastPower) / float64(max(len(l.paths), 1))
}

// scatterShare returns the share of the link's power that is diffuse.
func (l *link) scatterShare() float64 { return min(l.scatter/max(l.power, leastPower), 1) }

// leastPower keeps the prior of a silent link proper. The data is scaled to a power of 1.
const leastPower = 1e-30

// likelihood is what the data says about a link's paths once its scatter D is integrated out.
type likelihood struct {
	ends
	scatter, gainVariance float64     // ρ and γ
	weight                cmat.Matrix // W
	t                     cmat.Matrix // T = (I + ρW)⁻¹; empty if ρ = 0
	tw, tc                cmat.Matrix // TW and TC, which stand in for W and C
	twNorm2               float64     // ‖TW‖²
	logDet                float64     // ln det(I + ρW)
}

// likelihood returns one that lasts as long as the workspace, as do its fits.
func (e ends) likelihood(kept workspace, w, c cmat.Matrix, scatter, gainVariance float64) *likelihood {
	l := &likelihood{ends: e, gainVariance: gainVariance, weight: w, tw: w, tc: c}
	// Scatter this far under the noise changes nothing, and TW would be lost to rounding.
	if scatter*trace(w) > 1e-6*float64(w.Rows) {
		work := borrow()
		defer work.Release()
		root, logDet := work.inverseRoot(scatter, w, 1)
		l.scatter, l.t, l.logDet = scatter, kept.triangleGram(root), logDet
		l.tw, l.tc = kept.scaled(-1/scatter, l.t), kept.mul(l.t, c)
		addToDiagonal(l.tw, 1/scatter)
	}
	l.twNorm2 = l.tw.Norm2()
	return l
}

// fit is the posterior of the gains for one set of directions.
type fit struct {
	*likelihood
	paths      []direction
	a, b       cmat.Matrix  // the steering vectors at the surface and at the far end
	twa        cmat.Matrix  // TW·a
	gains      []complex128 // E[α]
	root       cmat.Matrix  // the lower triangle L for which S = LᴴL
	gainLogDet float64      // ln det(γ·S⁻¹)
	explained  float64      // cᴴSc: the log likelihood that the paths add
}

// solve returns the posterior of the gains:
//
//	S⁻¹ = (aᴴ·TW·a) ∘ (bᴴb) + I/γ,   cₗ = aₗᴴ·TC·conj(bₗ),   E[α] = S·c.
func (l *likelihood) solve(paths []direction) *fit {
	f := &fit{likelihood: l, paths: paths}
	if len(paths) == 0 {
		return f
	}
	f.a, f.b = l.surface.steer(paths), l.far.steer(paths)
	f.twa = mul(l.tw, f.a)
	w := borrow()
	defer w.Release()
	precision := w.Matrix(len(paths), len(paths))
	hermitianProduct(precision, f.a, f.twa)
	hadamard(precision, 1, precision, w.gram(f.b))
	root, logDet := w.inverseRoot(1, precision, 1/l.gainVariance+1e-13*trace(precision))
	f.root, f.gainLogDet = root.Clone(), logDet+float64(len(paths))*math.Log(l.gainVariance)
	c := correlate(f.a, l.tc, f.b)
	f.gains = make([]complex128, len(paths))
	for i := range paths {
		row, whitened := root.Row(i), complex128(0)
		for j := range i + 1 {
			whitened += row.At(j) * c[j]
		}
		for j := range i + 1 {
			f.gains[j] += cmplx.Conj(row.At(j)) * whitened
		}
		f.explained += model.Power(whitened)
	}
	return f
}

// correlate returns aₗᴴ·x·conj(bₗ) for each column l.
func correlate(a, x, b cmat.Matrix) []complex128 {
	w := borrow()
	defer w.Release()
	return columnDots(b, conjugate(w.mulH(x, a)))
}

// addPaths adds sign·Σₗ gainsₗ·aₗ·bₗᵀ to x.
func addPaths(x cmat.Matrix, sign float64, a cmat.Matrix, gains []complex128, b cmat.Matrix) {
	if len(gains) == 0 {
		return
	}
	w := borrow()
	defer w.Release()
	right := w.Matrix(len(gains), b.Rows)
	for m := range b.Rows {
		for l, gain := range gains {
			right.Set(l, m, gain*b.At(m, l))
		}
	}
	cmat.AddMul(x, sign, a, right)
}

// residual returns r = TC − TW·Σₗ αₗ·aₗ·bₗᵀ, the log likelihood's gradient by the paths' sum.
func (f *fit) residual(w workspace) cmat.Matrix {
	r := w.scaled(1, f.tc)
	addPaths(r, -1, f.twa, f.gains, f.b)
	return r
}

// posterior returns q(X), and adds its covariance V = E[XXᴴ] − E[X]·E[X]ᴴ to spread:
//
//	E[X] = Σₗ E[αₗ]·aₗ·bₗᵀ + ρ·r,   V = M·ρ·T + (Ta)·(S ∘ conj(bᴴb))·(Ta)ᴴ,
//	KL = M·ln det(I + ρW) + ln det(γS⁻¹) − tr(WV) + ρ‖r‖² + ‖E[α]‖²/γ.
func (f *fit) posterior(spread cmat.Matrix) *link {
	w := borrow()
	defer w.Release()
	r, covariance, m := f.residual(w), w.triangleGram(f.root), float64(f.far.Size())
	q := &link{paths: f.paths, gains: f.gains, scatter: f.scatter, mean: scaled(f.scatter, r), nextScatter: f.nextScatter(r)}
	addPaths(q.mean, 1, f.a, f.gains, f.b)

	v := w.Matrix(spread.Rows, spread.Cols)
	if len(f.paths) == 0 {
		v.Zero()
	} else {
		taH, middle := w.adjoint(f.a), conjugate(w.gram(f.b))
		if f.scatter > 0 {
			combine(taH, 1, taH, -f.scatter, w.adjoint(f.twa))
		}
		hadamard(middle, 1, middle, covariance)
		hermitianProduct(v, taH, w.mul(middle, taH))
	}
	if f.scatter > 0 {
		combine(v, 1, v, m*f.scatter, f.t)
	}
	combine(spread, 1, spread, 1, v)

	q.power = (q.mean.Norm2() + trace(v)) / f.entries()
	q.kl = m*f.logDet + f.gainLogDet - inner(f.weight, v) + f.scatter*r.Norm2()
	for _, gain := range f.gains {
		q.kl += model.Power(gain) / f.gainVariance
	}
	q.logPrior = f.logPrior(r, covariance)
	return q
}

// logPrior returns E ln p(α, D) = −Σₗ(ln πγ + E|αₗ|²/γ) − NM·ln πρ − E‖D‖²/ρ, where
//
//	E‖D‖² = ρ²‖r‖² + M·ρ·tr T + ρ²·tr(S·((TWa)ᴴ(TWa) ∘ bᴴb)).
func (f *fit) logPrior(r, covariance cmat.Matrix) (sum float64) {
	for l, gain := range f.gains {
		sum -= math.Log(math.Pi*f.gainVariance) + (model.Power(gain)+real(covariance.At(l, l)))/f.gainVariance
	}
	if f.scatter == 0 {
		return sum
	}
	if len(f.paths) > 0 {
		w := borrow()
		defer w.Release()
		coupling := w.gram(f.twa)
		hadamard(coupling, 1, coupling, w.gram(f.b))
		sum -= f.scatter * inner(covariance, coupling)
	}
	return sum - f.entries()*math.Log(math.Pi*f.scatter) - f.scatter*r.Norm2() - float64(f.far.Size())*trace(f.t)
}

// freedom returns the share of the link's measured dimensions that the given number of paths uses up.
func (l *likelihood) freedom(paths int) float64 {
	sum := trace(l.tw)
	dimensions := float64(l.far.Size()) * sum * sum / l.twNorm2
	return float64(paths*l.unknowns()) / 2 / dimensions
}

// nextScatter takes one Fisher scoring step on the evidence for ρ, which unlike EM can start from 0 and reach it:
//
//	ρ ← ρ + (‖r‖²/(1 − u) − M·tr TW) / (M·‖TW‖²),
//
// where u is the share of the residual that fitting the paths has removed.
func (f *fit) nextScatter(r cmat.Matrix) float64 {
	m := float64(f.far.Size())
	information := m * f.twNorm2
	if !(information > 0) {
		return f.scatter
	}
	left := 1 - min(f.freedom(len(f.paths)), mostFreedom)
	next := f.scatter + (r.Norm2()/left-m*trace(f.tw))/information
	// Scatter begins at two standard errors from 0, and ends under one. It falls at most tenfold, as the step can overshoot.
	standardError := 1 / math.Sqrt(left*m*f.weight.Norm2())
	if f.scatter == 0 && next < 2*standardError {
		return 0
	}
	if next = max(next, f.scatter/10); next < standardError {
		return 0
	}
	return next
}

// mostFreedom is the share of a link's dimensions that its paths may use up. The rest measures the scatter.
const mostFreedom = 0.85
