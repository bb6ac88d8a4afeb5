package dataset

import (
	"cmp"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// A spread is the share of an array's directions over which the energy lies. It is
// about 1 for independent entries, and about L/n for L paths at an array of n elements.
const (
	denseSpread = 0.6
	muchSparser = 2 // the ratio of two spreads
	// loneVectorSpread is the measure of one vector of independent entries. Many together have 1.
	loneVectorSpread = 0.55

	sampledUsers, sampledRows = 4, 16
)

// spreads are those at the base station, at the surface, and of the users' own links if those are known.
type spreads [3]float64

func (s spreads) total() float64 { return s[0] * s[1] * s[2] }

// effectiveShare returns the exponential of the energies' entropy, over their number.
func effectiveShare(energies []float64) float64 {
	var total, entropy float64
	for _, e := range energies {
		total += e
	}
	if !(total > 0) || math.IsInf(total, 0) {
		return 1
	}
	for _, e := range energies {
		if share := e / total; share > 0 {
			entropy -= share * math.Log(share)
		}
	}
	return math.Exp(entropy) / float64(len(energies))
}

// toAngles transforms each row. The zero shape stands for data that is angular already.
func toAngles(x *mat.CDense, shape model.Shape) *mat.CDense {
	if shape.Size() == 0 {
		return x
	}
	return model.AngularMeasurements(transposed(x), shape)
}

// spread returns that of the rows of x together. It takes the best of a few grids, a third of a
// bin apart, or else a wrong reading could win because the true paths happen to lie between bins.
func spread(x *mat.CDense, shape model.Shape) float64 {
	if shape.Size() == 0 {
		return effectiveShare(columnEnergies(x))
	}
	best, ramp := 1.0, make([]complex128, shape.Size())
	rows, _ := x.Dims()
	for down := range min(3, 2*shape.Rows-1) {
		for across := range min(3, 2*shape.Cols-1) {
			for n := range ramp {
				turns := float64(down*(n/shape.Cols))/float64(shape.Rows) + float64(across*(n%shape.Cols))/float64(shape.Cols)
				ramp[n] = cmplx.Rect(1, 2*math.Pi*turns/3)
			}
			shifted := firstRows(x, rows)
			for i := range rows {
				cmplxs.Mul(rowOf(shifted, i), ramp)
			}
			best = min(best, effectiveShare(columnEnergies(toAngles(shifted, shape))))
		}
	}
	return best
}

// meanSpread returns the geometric mean of the spreads of single vectors.
func meanSpread(vectors []*mat.CDense, shape model.Shape) float64 {
	const fewestEntries = 6 // among fewer, any vector looks sparse on some grid
	mean := 1.0
	for _, v := range vectors {
		if _, n := v.Dims(); n >= fewestEntries {
			mean *= math.Pow(min(1, spread(v, shape)/loneVectorSpread), 1/float64(len(vectors)))
		}
	}
	return mean
}

// strongestRows returns a sample of the matrices' rows.
func strongestRows(all ...*mat.CDense) *mat.CDense {
	type ranked struct {
		values []complex128
		energy float64
	}
	var rows []ranked
	for _, x := range all {
		for i := range x.RawCMatrix().Rows {
			rows = append(rows, ranked{rowOf(x, i), energy(rowOf(x, i))})
		}
	}
	slices.SortStableFunc(rows, func(a, b ranked) int { return cmp.Compare(b.energy, a.energy) })
	rows = rows[:min(len(rows), sampledRows)]
	return mat.NewCDense(len(rows), len(rows[0].values), slices.Concat(each(rows, func(r ranked) []complex128 { return r.values })...))
}

// atBase returns, for each of the first users, a matrix whose rows are what the base station's array sees.
func (c content) atBase() []*mat.CDense {
	switch {
	case c.g != nil:
		return []*mat.CDense{transposed(c.g)}
	case c.truth != nil:
		return c.truth[:min(len(c.truth), sampledUsers)]
	}
	y := c.y[:min(len(c.y), sampledUsers)]
	if pilots, _ := c.theta.Dims(); pilots >= 8 {
		return each(y, centred)
	}
	return y
}

// baseSpread returns the spread at the base station, whose paths all users share.
func (c content) baseSpread(bs model.Shape) float64 {
	if c.angular {
		return effectiveShare(columnEnergies(c.atBase()...))
	}
	return spread(strongestRows(c.atBase()...), bs)
}

// strongestDirections returns, for each of the first users, what arrives from one direction at
// the base station, as a row. That has only the user's own few paths.
func (c content) strongestDirections(bs model.Shape) []*mat.CDense {
	return each(c.atBase(), func(x *mat.CDense) *mat.CDense { return firstRows(strongestRows(transposed(toAngles(x, bs))), 1) })
}

// atSurface returns matrices whose rows are what the surface sees, with G's first. It is nil without a truth.
func (c content) atSurface(bs model.Shape) []*mat.CDense {
	switch {
	case c.g != nil:
		return append([]*mat.CDense{strongestRows(c.g)}, c.users[:min(len(c.users), sampledUsers)]...)
	case c.truth != nil:
		return c.strongestDirections(bs)
	}
	return nil
}

// surfaceSpreads returns a function for the spreads at the surface under any of its shapes.
func (c content) surfaceSpreads(bs model.Shape) func(ris model.Shape) (shared, own float64) {
	switch vectors := c.atSurface(bs); {
	case c.g != nil:
		return func(ris model.Shape) (float64, float64) { return spread(vectors[0], ris), meanSpread(vectors[1:], ris) }
	case c.truth != nil:
		return func(ris model.Shape) (float64, float64) { return meanSpread(vectors, ris), 1 }
	}
	columns := c.strongestDirections(bs)
	return func(ris model.Shape) (float64, float64) { return pursuitSpread(c.theta, columns, ris), 1 }
}

// pursuitSpread stands in for the spread at the surface when there is no truth. It is what a
// few directions leave unexplained of the measurements, over what they leave of the same in another order.
func pursuitSpread(theta *mat.CDense, columns []*mat.CDense, ris model.Shape) float64 {
	const fewestPilots, mostPilots, mostPaths, floor = 12, 128, 10, 0.05
	pilots, elements := theta.Dims()
	if pilots = min(pilots, mostPilots); pilots < fewestPilots || elements < 6 {
		return 1
	}
	atoms, paths := transposed(toAngles(centred(firstRows(theta, pilots)), ris)), min(pilots/4, elements/4, mostPaths)
	ratio, random := 1.0, rand.New(rand.NewPCG(1, 2))
	for _, column := range columns {
		y := slices.Clone(rowOf(column, 0)[:pilots])
		left := pursue(atoms, y, paths)
		random.Shuffle(pilots, func(i, j int) { y[i], y[j] = y[j], y[i] })
		ratio *= math.Pow(left/pursue(atoms, y, paths), 1/float64(len(columns)))
	}
	if !(ratio < 1) {
		return 1
	}
	return max(ratio, floor)
}

// pursue returns the energy that orthogonal matching pursuit leaves of y after choosing some rows of atoms.
func pursue(atoms *mat.CDense, y []complex128, count int) float64 {
	y = slices.Clone(y)
	rows, _ := atoms.Dims()
	energies := columnEnergies(transposed(atoms))
	rounding := 1e-12 * slices.Max(energies)
	var basis [][]complex128
	for range count {
		best, gain := -1, 0.0
		for i := range rows {
			if g := model.Power(cmplxs.Dot(rowOf(atoms, i), y)) / energies[i]; g > gain && energies[i] > rounding {
				best, gain = i, g
			}
		}
		if best < 0 {
			break
		}
		atom := slices.Clone(rowOf(atoms, best))
		for _, b := range basis {
			cmplxs.AddScaled(atom, -cmplxs.Dot(b, atom), b)
		}
		if !(energy(atom) > rounding) {
			break
		}
		cmplxs.ScaleReal(1/math.Sqrt(energy(atom)), atom)
		cmplxs.AddScaled(y, -cmplxs.Dot(atom, y), atom)
		basis = append(basis, atom)
	}
	return energy(y)
}

// The overlap of users, which share their paths to the base station, and of independent realisations.
const sharedOverlap, independentOverlap = 0.8, 0.6

// overlap returns how far the first users have their energy in the same directions
// at the base station, from 0 to 1. It is NaN where that can't be told.
func (c content) overlap(bs model.Shape) float64 {
	spectra := each(c.atBase(), func(x *mat.CDense) []float64 { return columnEnergies(toAngles(x, bs)) })
	var sum, pairs float64
	for i, a := range spectra {
		for _, b := range spectra[:i] {
			var common, first, second float64
			for m := range a {
				common, first, second = common+math.Sqrt(a[m]*b[m]), first+a[m], second+b[m]
			}
			sum, pairs = sum+common/math.Sqrt(first*second), pairs+1
		}
	}
	return sum / pairs
}

// hasOtherLinks reports whether the first two true channels are not G·diag(hₖ) for one G. If they are,
// each element of the surface gives both users the same vector at the base station, but for a factor.
func (c content) hasOtherLinks() bool {
	if c.angular || len(c.truth) < 2 {
		return false
	}
	var common, most float64
	for n := range c.truth[0].RawCMatrix().Rows {
		a, b := rowOf(c.truth[0], n), rowOf(c.truth[1], n)
		common, most = common+model.Power(cmplxs.Dot(a, b)), most+energy(a)*energy(b)
	}
	return common < 0.99*most
}

// hasSilentUser reports whether some user's true channel is zero, as an empty direction is when it is taken for a user.
func (c content) hasSilentUser() bool {
	energies := each(valuesOf(c.truth...), energy)
	return energies != nil && slices.Min(energies) < 1e-12*slices.Max(energies)
}
