package dataset

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

const (
	// significant is a log-likelihood ratio that chance does not reach, even in the best of many readings.
	significant = 20
	// fitWork is the multiplications that testing all layouts may take, unless that leaves under leastPilots.
	fitWork, leastPilots = 1 << 24, 16
)

// fit is how well Y follows Theta·H.
type fit struct {
	unexplained float64 // the share of Y's energy
	count       int     // of the values that were compared
	names       string  // identifies the variables
}

// evidence returns the log-likelihood ratio of a fit over a worse one.
func (f fit) evidence(worse float64) float64 {
	return float64(f.count) * math.Log(worse/f.unexplained)
}

func (f fit) isSignificant() bool { return f.evidence(1) > significant }

func (f fit) beats(other fit) bool {
	// With Theta and H exchanged, Y is still their product, and only the values that are compared differ.
	closer := other.unexplained > 2*f.unexplained && f.names == other.names
	return f.evidence(other.unexplained) > significant && (closer || 1-other.unexplained < 0.7*(1-f.unexplained))
}

func firstRows(x *mat.CDense, count int) *mat.CDense {
	rows, cols := x.Dims()
	rows = min(rows, count)
	return mat.NewCDense(rows, cols, slices.Clone(x.RawCMatrix().Data[:rows*cols]))
}

func product(a, b *mat.CDense) *mat.CDense {
	rows, _ := a.Dims()
	_, cols := b.Dims()
	out := mat.NewCDense(rows, cols, nil)
	cblas128.Gemm(blas.NoTrans, blas.NoTrans, 1, a.RawCMatrix(), b.RawCMatrix(), 0, out.RawCMatrix())
	return out
}

// centred returns x less the mean of its rows, which is where a direct link lies.
func centred(x *mat.CDense) *mat.CDense {
	rows, cols := x.Dims()
	out, mean := firstRows(x, rows), make([]complex128, cols)
	for i := range rows {
		cmplxs.AddScaled(mean, complex(1/float64(rows), 0), rowOf(x, i))
	}
	for i := range rows {
		cmplxs.Sub(rowOf(out, i), mean)
	}
	return out
}

func energy(values []complex128) (sum float64) {
	for _, z := range values {
		sum += model.Power(z)
	}
	return sum
}

func flat(all []*mat.CDense) []complex128 { return slices.Concat(valuesOf(all...)...) }

// unexplained returns the share of y's energy that no multiple of x accounts for.
func unexplained(y, x []complex128) float64 {
	const rounding = 1e-10 // of data in single precision, with room to spare
	if share := 1 - model.Power(cmplxs.Dot(x, y))/energy(x)/energy(y); share < 1 {
		return max(share, rounding)
	}
	return 1
}

// fit compares the first pilots of Y with Theta·H. A scale, a constant term or a conjugate
// does not spoil it, so that the axes are found in a file that has one of those too.
func (c content) fit(pilots int) fit {
	prepare := func(x *mat.CDense) *mat.CDense {
		x = firstRows(x, pilots)
		if rows, _ := x.Dims(); rows >= 4 {
			return centred(x)
		}
		return x
	}
	y, theta := each(c.y, prepare), prepare(c.theta)
	best := fit{unexplained: 1, count: len(flat(y))}
	for _, a := range []*mat.CDense{theta, conjugated(theta)} {
		predicted := flat(each(c.truth, func(h *mat.CDense) *mat.CDense { return product(a, h) }))
		best.unexplained = min(best.unexplained, unexplained(flat(y), predicted), unexplained(flat(each(y, conjugated)), predicted))
	}
	// Where a few entries hold the energy, chance explains as much as it would of that few values.
	var fourth float64
	for _, z := range flat(y) {
		fourth += model.Power(z) * model.Power(z)
	}
	if total := energy(flat(y)); fourth > 0 {
		best.count = min(best.count, int(2*total/fourth*total))
	}
	return best
}

// pairing identifies which axes a layout multiplies with which. Layouts that only exchange
// the names of the other axes have the same, and Y = Theta·H can't tell them apart.
func (l layout) pairing() string {
	var free []string
	for _, letter := range "MKDS" {
		free = append(free, l.places(string(letter)))
	}
	slices.Sort(free)
	return l.places("QNC") + strings.Join(free, " ")
}

// bestFitting drops the layouts under which Y follows Theta·H clearly worse than under another, and says so.
func (r *reader) bestFitting(all []layout) (kept []layout, why string, err error) {
	if len(all) == 1 && !r.isGuessed(all[0], "H") {
		return all, "", nil
	}
	fits, best := map[string]fit{}, fit{unexplained: 1}
	for _, l := range all {
		if !l.roles.measured() || l.roles["H"] == nil {
			continue
		}
		// Those of one pairing compare the same values, unless they take different realisations.
		known, ok := fits[l.pairing()]
		if ok && l.sizes['D']+l.sizes['S'] == 0 {
			continue
		}
		c, err := r.content(l, r.testedUsers(l), false)
		if err != nil {
			return nil, "", err
		}
		f := c.fit(max(leastPilots, fitWork/len(all)/(l.size('N')*l.size('M')*len(c.y))))
		if f.names = l.places(""); !ok || f.unexplained < known.unexplained {
			fits[l.pairing()] = f
		}
		if f.isSignificant() && f.unexplained < best.unexplained {
			best = f
		}
	}
	runnerUp := math.Inf(1)
	kept = slices.DeleteFunc(slices.Clone(all), func(l layout) bool {
		f, tested := fits[l.pairing()]
		if !tested {
			f.unexplained = 1
		}
		if best.beats(f) {
			runnerUp = min(runnerUp, f.unexplained)
			return true
		}
		// An array of an unknown name is the truth only if it explains Y.
		return tested && r.isGuessed(l, "H") && !f.isSignificant()
	})
	if runnerUp <= 1 {
		why = fmt.Sprintf("read so, Theta·H explains %.0f%% of Y, and otherwise %.0f%% at most", 100*(1-best.unexplained), 100*(1-runnerUp))
	}
	return kept, why, nil
}

// testedUsers returns how many users a test of a layout reads.
func (r *reader) testedUsers(l layout) int {
	if l.roles.measured() && !l.roles["Y"].isOnDisk() && (l.roles["H"] == nil || !l.roles["H"].isOnDisk()) {
		return l.size('K')
	}
	return min(l.size('K'), sampledUsers)
}

// isGuessed reports whether a role's variable was found by its sizes, and not by its name.
func (r *reader) isGuessed(l layout, role string) bool {
	return l.orders[role] != "" && l.roles[role] != r.named[role]
}
