package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// DB returns a power ratio in decibels.
func DB(ratio float64) float64 { return 10 * math.Log10(ratio) }

// NMSE returns ‖Ĥ − H̃‖²/‖H̃‖² over all users, as a ratio.
func NMSE(estimate, truth []*mat.CDense) float64 {
	var miss, energy float64
	for k := range truth {
		rows, _ := truth[k].Dims()
		for n := range rows {
			got := rowOf(estimate[k], n)
			for m, h := range rowOf(truth[k], n) {
				miss += abs2(got[m] - h)
				energy += abs2(h)
			}
		}
	}
	return miss / energy
}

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

// TrueSupport returns the entries above 10⁻⁶ of the largest. If the channel is
// not exactly sparse, it returns the fewest entries that hold 99% of the energy.
func TrueSupport(h []*mat.CDense) Support {
	rows, cols := h[0].Dims()
	d := Dims{K: len(h), N: rows, M: cols}
	power := make([]float64, d.K*d.N*d.M)
	for i := range power {
		k, n, m := d.Entry(i)
		power[i] = abs2(h[k].At(n, m))
	}
	floor := 1e-12 * floats.Max(power)
	if !exactlySparse(power, floor) {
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

// NSER returns the number of wrong support entries over the true support's size.
func NSER(estimate, truth Support) float64 {
	wrong := 0
	for i, in := range truth {
		if estimate[i] != in {
			wrong++
		}
	}
	return float64(wrong) / float64(truth.Size())
}

// dataPhaseDraws is the number of surface settings that SumSE averages over.
const dataPhaseDraws = 32

// SumSE returns the sum spectral efficiency in bit/s/Hz when the base station
// combines with v = Ĥᵏθ, averaged over random ±1/√N surface settings θ:
//
//	(1 − Q/T_c) Σₖ log₂(1 + |vᴴHᵏθ|² / (Σ_{n≠k} |vᴴHⁿθ|² + σ²‖v‖²))
//
// coherence is T_c in slots. The problem must know its noise and its surface.
func (p *Problem) SumSE(estimate, truth []*mat.CDense, coherence int, seed uint64) float64 {
	// A row of A·H̃ is (U_Mᴴ·H·θ)ᴴ, and U_M changes no inner product.
	settings := drawPilots(stream(seed, forDataPhases, 0), p.RIS, dataPhaseDraws)
	heard := make([]*mat.CDense, len(truth))
	for k := range truth {
		heard[k] = product(settings, truth[k])
	}
	var sum float64
	for k := range truth {
		combiners := product(settings, estimate[k])
		for t := range dataPhaseDraws {
			v := rowOf(combiners, t)
			signal, rest := 0.0, p.Sigma2*real(cmplxs.Dot(v, v))
			for n := range heard {
				if power := abs2(cmplxs.Dot(v, rowOf(heard[n], t))); n == k {
					signal = power
				} else {
					rest += power
				}
			}
			if signal > 0 {
				sum += math.Log2(1 + signal/rest)
			}
		}
	}
	return max(0, 1-float64(p.Dims().Q)/float64(coherence)) * sum / dataPhaseDraws
}
