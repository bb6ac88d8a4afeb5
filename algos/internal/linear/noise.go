package linear

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mathext"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/method"
	"rislab/model"
)

// noiseRisk is the chance that noise fails any one of the tests of ShowsNoChannel.
const noiseRisk = 1e-3

// ShowsNoChannel reports whether the data has no sign of a channel: not in its energy within the range of A, nor in
// any one column, nor in any one entry's |Aₙᴴy|²/aₙ.
// An unknown σ² is taken as the data's mean power, and the columns must then also be alike and uncorrelated.
func (s *System) ShowsNoChannel() bool {
	sigma2 := s.Sigma2
	if sigma2 == 0 {
		if !s.isWhite() {
			return false
		}
		sigma2 = s.Energy / float64(s.Blocks()*s.Q)
	}
	// limit is what the largest of some sums of powers of noise stays under.
	limit := func(sums, powers int) float64 {
		return sigma2 * mathext.GammaIncRegCompInv(float64(powers), noiseRisk/float64(sums))
	}
	return floats.Max(s.ColumnEnergy) < limit(s.M, s.K*s.Q) &&
		s.Z.Norm2() < limit(1, s.Blocks()*s.W.Rows) &&
		s.strongestMatch() < sigma2*math.Log(float64(s.Entries())/noiseRisk)
}

// With an unknown σ², data with fewer columns, or fewer measurements in each, could hide a strong channel from the tests.
const fewestColumns, fewestMeasurements = 8, 16

// IsEnoughToTell reports whether the data is large enough to have shown a channel. If it shows none, it then passes for noise.
func (s *System) IsEnoughToTell() bool {
	return s.Sigma2 > 0 || s.M >= fewestColumns && s.K*s.W.Rows >= fewestMeasurements
}

// neighbours is the number of later columns with which each is compared.
const neighbours = 64

// isWhite reports whether no column is much weaker than the mean, and the columns are
// uncorrelated: for noise, n·|zᴴz′|²/(‖z‖²‖z′‖²) of two columns of n measurements is close to Exp(1).
func (s *System) isWhite() bool {
	weakest := s.Energy / float64(s.Blocks()*s.Q) * mathext.GammaIncRegInv(float64(s.K*s.Q), noiseRisk/float64(s.M))
	if floats.Min(s.ColumnEnergy) < weakest {
		return false
	}
	energies := make([]float64, s.M)
	for m := range energies {
		energies[m] = s.Z.Band(m*s.K, s.K).Norm2()
	}
	var correlation, pairs float64
	for m := range s.M {
		for other := m + 1; other < min(m+1+neighbours, s.M); other++ {
			var product complex128
			for k := range s.K {
				product += s.Z.Row(m*s.K + k).Dot(s.Z.Row(other*s.K + k))
			}
			correlation += float64(s.K*s.W.Rows) * model.Power(product) / energies[m] / energies[other]
			pairs++
		}
	}
	return pairs == 0 || correlation < mathext.GammaIncRegCompInv(pairs, noiseRisk)
}

// strongestMatch returns the largest |Aₙᴴy|²/aₙ.
func (s *System) strongestMatch() (strongest float64) {
	matches := make([]float64, s.N)
	for b := range s.Blocks() {
		clear(matches)
		s.Correlation.Row(b).AddAbs2(matches)
		cmat.Multiply(matches, matches, s.InverseAtom)
		strongest = max(strongest, floats.Max(matches))
	}
	return strongest
}

// NothingToFind reports whether the data passes for noise, under rules that leave the estimate at zero then. The paper's do not.
func (s *System) NothingToFind(rules method.Rules) bool {
	return !rules.NoSafeguards && !rules.AllColumns && !rules.FixedStart && s.IsEnoughToTell() && s.ShowsNoChannel()
}
