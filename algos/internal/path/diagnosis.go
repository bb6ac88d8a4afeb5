package path

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"rislab/algos/internal/cmat"
)

// diagnosis is what speaks against an estimate, as far as the data can tell.
type diagnosis struct {
	// excess is the residual's power over the noise's, and missed the share of the signal
	// that is left in the residual. Both are 0 if the residual passes for noise.
	excess, missed float64
	// uneven is whether F's scatter is far from white: it then stands for paths that were not found.
	uneven bool
	// lopsided is whether the users have scatter and F has none. With few pilots, that is
	// how the xₖ make up for a wrong direction in F.
	lopsided bool
	// onlyNoise is whether the data itself passes for noise.
	onlyNoise bool
	// unsettled is whether the last start was cut short.
	unsettled bool
}

// leastScatter is the share of F's power from which its scatter counts.
const leastScatter = 0.01

// doubtful reports whether another start might do better.
func (d diagnosis) doubtful() bool { return d.excess > 0 || d.uneven || d.lopsided }

// noProduct reports whether the model fails by so much that SM-SBL might do better.
func (d diagnosis) noProduct() bool { return d.missed > 0.01 || d.uneven }

func (s *em) diagnose() diagnosis {
	var d diagnosis
	d.excess, d.missed = s.unexplained()
	if s.bs.scatterShare() > leastScatter {
		// A beam of white scatter sums at least min(N, Q) powers.
		mean, variance := stat.PopMeanVariance(s.scatterByBeam(), nil)
		d.uneven = variance > (0.2+4/float64(min(s.N, s.Q)))*mean*mean
		return d
	}
	d.lopsided = s.isLopsided(0.05)
	return d
}

// isLopsided reports whether F has no scatter, and the users' links have more than a share of it on average.
func (s *em) isLopsided(share float64) bool {
	var mean float64
	for _, user := range s.users {
		mean += user.scatterShare() / float64(s.K)
	}
	return mean > share && s.M > 1 && s.bs.scatterShare() <= leastScatter
}

// unexplained returns a diagnosis's excess and missed.
func (s *em) unexplained() (excess, missed float64) {
	// The mean of n powers of noise has the relative deviation 1/√n. This allows four of those, and 0.4 dB.
	allowed, noise := 1.1+4/math.Sqrt(s.measurements()), s.noise
	if s.misfit()/s.measurements() < allowed*noise {
		return 0, 0 // the residual of the means is smaller still
	}
	beams := s.residualByBeam()
	residual := stat.Mean(beams, nil)
	if noise == 0 {
		// Noise is the same in every beam, and a misfit is not. The factor makes up for the quartile's chance shortfall.
		slices.Sort(beams)
		noise = stat.Quantile(0.25, stat.Empirical, beams, nil) * (1 + 1/math.Sqrt(float64(s.K*s.Q)))
	}
	if noise = max(noise, leastNoise); residual > allowed*noise {
		return residual / noise, (residual - noise) / max(1-noise, leastNoise)
	}
	return 0, 0
}

// faintRest is unexplained for a given σ² and a low SNR, where the 0.4 dB which that allows can be most of the signal.
func (s *em) faintRest() (excess, missed float64) {
	if s.noise == 0 {
		return 0, 0
	}
	residual := stat.Mean(s.residualByBeam(), nil)
	missed = (residual - s.noise) / max(1-s.noise, leastNoise)
	if residual > (1+3/math.Sqrt(s.measurements()))*s.noise && missed > 0.25 {
		return residual / s.noise, missed
	}
	return 0, 0
}

// residualByBeam returns the power of Zₖ − Φ·diag(E[xₖ])·E[F] in each beam of the base station's search grid.
func (s *em) residualByBeam() []float64 {
	gradient := scaled(-2, s.c)
	cmat.AddMul(gradient, 1, s.meanWeight, s.bs.mean)
	toFine := s.station.far.toFine
	left, right := toFine.apply(s.bs.mean.Transpose()), toFine.apply(gradient.Transpose())
	beams := slices.Clone(s.beamPower)
	for j := range beams {
		beams[j] += left.Row(j).RealDot(right.Row(j)) / s.measurements()
	}
	return beams
}

// scatterByBeam returns the energy of E[D] in each of those beams.
func (s *em) scatterByBeam() []float64 {
	scatter := s.bs.mean.Clone()
	addPaths(scatter, -1, s.station.surface.steer(s.bs.paths), s.bs.gains, s.station.far.steer(s.bs.paths))
	heard := s.station.far.toFine.apply(scatter.Transpose())
	beams := make([]float64, heard.Rows)
	for j := range beams {
		beams[j] = heard.Row(j).Norm2()
	}
	return beams
}
