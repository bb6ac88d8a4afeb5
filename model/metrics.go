package model

import (
	"math"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// Power returns |z|².
func Power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }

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
				miss += Power(got[m] - h)
				energy += Power(h)
			}
		}
	}
	return miss / energy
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
	settings := AngularPilots(BinaryPatterns.draw(stream(seed, forDataPhases, 0), p.RIS, dataPhaseDraws), p.RIS)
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
				if power := Power(cmplxs.Dot(v, rowOf(heard[n], t))); n == k {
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

// MeanPower returns the mean of |x|² over the matrices.
func MeanPower(all ...*mat.CDense) float64 {
	var sum, count float64
	for _, x := range all {
		rows, cols := x.Dims()
		for i := range rows {
			for _, z := range rowOf(x, i) {
				sum += Power(z)
			}
		}
		count += float64(rows * cols)
	}
	return sum / count
}
