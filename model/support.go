package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Support marks entries of the channels: entry (n, m) of user k is at Dims.Index.
type Support []bool

// Index returns the place of entry (n, m) of user k in a Support.
// The N entries of a block, and the K blocks of a column, lie together.
func (d Dims) Index(k, n, m int) int { return (m*d.K+k)*d.N + n }

// Entry is the inverse of Index.
func (d Dims) Entry(index int) (k, n, m int) {
	return index / d.N % d.K, index % d.N, index / (d.N * d.K)
}

// Size returns the number of marked entries.
func (s Support) Size() int {
	size := 0
	for _, in := range s {
		if in {
			size++
		}
	}
	return size
}

// Leaks reports whether the channels have more than rounding errors outside the
// support, as they do when their paths lie between the DFT bins.
func (s Support) Leaks(h []*mat.CDense) bool {
	var inside, outside float64
	for i, power := range powers(h) {
		if s[i] {
			inside += power
		} else {
			outside += power
		}
	}
	return outside > 1e-6*inside
}

func dimsOf(h []*mat.CDense) Dims {
	rows, cols := h[0].Dims()
	return Dims{K: len(h), N: rows, M: cols}
}

// powers returns |h|² of every entry, in the order of a Support.
func powers(h []*mat.CDense) []float64 {
	d := dimsOf(h)
	power := make([]float64, d.K*d.N*d.M)
	for i := range power {
		k, n, m := d.Entry(i)
		power[i] = Power(h[k].At(n, m))
	}
	return power
}

// TrueSupport returns the entries above 10⁻⁶ of the largest. If the channel is
// not exactly sparse, it returns the fewest entries that hold 99% of the energy.
func TrueSupport(h []*mat.CDense) Support {
	power := powers(h)
	floor := 1e-12 * floats.Max(power)
	// The strongest user decides: one in outage has nothing but zeros, however the others leak.
	strongest, _, _ := dimsOf(h).Entry(floats.MaxIdx(power))
	if !exactlySparse(powers(h[strongest:strongest+1]), floor) {
		floor = energyFloor(power, 0.99)
	}
	support := make(Support, len(power))
	for i, p := range power {
		support[i] = p > floor
	}
	return support
}

// exactlySparse reports whether the entries under the floor are mostly rounding
// errors. Leakage has none, or a few that trail off just below it.
func exactlySparse(power []float64, floor float64) bool {
	var zeros, faint int
	for _, p := range power {
		switch {
		case p <= 0.1*floor:
			zeros++
		case p <= 1e3*floor:
			faint++
		}
	}
	return zeros > faint
}

// energyFloor returns the power above which the entries hold the given share.
func energyFloor(power []float64, share float64) float64 {
	sorted := slices.Sorted(slices.Values(power))
	spare, floor := (1-share)*floats.Sum(sorted), 0.0
	for _, p := range sorted {
		if spare -= p; spare < 0 {
			return min(floor, math.Nextafter(p, 0))
		}
		floor = p
	}
	return floor
}
