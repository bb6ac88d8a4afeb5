package scenario

import (
	"fmt"
	"math"
	"slices"

	"rislab/model"
)

// Hardship says why no sparse estimator can do well here. It is "" if there is
// no such reason, or no truth to tell by.
func (in *Instance) Hardship() string {
	d, densest := in.Problem.Dims(), 0
	for block := range slices.Chunk(in.Truth.Support, d.N) {
		densest = max(densest, block.Size())
	}
	switch {
	case in.Leaks():
		return fmt.Sprintf("%s: %d entries of a column matter, for %d pilots.", in.whyNotSparse(), densest, d.Q)
	case d.Q < min(2*densest, d.N):
		return fmt.Sprintf("%d pilots are few for %d non-zero entries in a column.", d.Q, densest)
	}
	return ""
}

// whyNotSparse names the cause only of a generated channel, since a data file does not tell it.
func (in *Instance) whyNotSparse() string {
	switch c := in.Channel; {
	case c == nil:
		return "The channel is not sparse on the DFT grid"
	case c.Geometry.Scatter == 1:
		return "A Rayleigh channel is not sparse"
	case c.Geometry.Scatter > 0:
		return "Diffuse scatter is not sparse"
	}
	return "The paths are off the grid and leak"
}

// PathSBL names the algorithm that Remedy offers.
const PathSBL = "path-sbl"

// Remedy offers Path-SBL for a channel that is not sparse. It is "" if the channel is sparse, or that algorithm can't help.
func (in *Instance) Remedy() string {
	noProduct := in.Channel != nil && in.Channel.Geometry.IndependentGains
	if !in.Leaks() || noProduct || in.Lacks(PathSBL) != "" {
		return ""
	}
	return "Try " + PathSBL + "."
}

// Leaks reports whether the true channel is known to be only nearly sparse.
func (in *Instance) Leaks() bool { return in.Truth.H != nil && in.Truth.Support.Leaks(in.Truth.H) }

// Contradiction says how the arrays of a data file disagree with Y = Theta·H + noise, or is "".
func (in *Instance) Contradiction() string {
	p, d := in.Problem, in.Problem.Dims()
	if in.Scenario.data == nil || !in.Scenario.data.Measured() {
		return ""
	}
	// A mean of n powers of noise has the relative deviation 1/√n. This allows 1.5 dB, and six of those.
	slack := 1.4 * math.Exp(6/math.Sqrt(float64(d.K*d.M*d.Q)))
	power, noise := model.MeanPower(p.Y...), math.NaN()
	if in.Truth.H != nil {
		noise = model.MeanPower(p.Residual(in.Truth.H)...)
	}
	switch {
	case p.Sigma2 > slack*power:
		return fmt.Sprintf("sigma2 is %.0f dB above the power of Y, which holds that noise: it must be a variance, in the unit of |Y|².", model.DB(p.Sigma2/power))
	case noise > slack*p.Sigma2 && noise < 2*slack*p.Sigma2:
		return fmt.Sprintf("Y − Theta·H is %.0f dB above sigma2: check that sigma2 is the variance of both parts of the noise together.", model.DB(noise/p.Sigma2))
	case p.Sigma2 > 0 && noise > slack*p.Sigma2:
		return fmt.Sprintf("Y − Theta·H is %.0f dB above sigma2, so the file's arrays disagree: check them for a conjugate, a transpose or a unit.", model.DB(noise/p.Sigma2))
	case p.Sigma2 > slack*noise:
		return fmt.Sprintf("Y − Theta·H is %.0f dB below sigma2: check that sigma2 is the variance of the noise in Y.", model.DB(p.Sigma2/noise))
	case noise > slack*power:
		return "Y − Theta·H is larger than Y, so the file's arrays disagree: check them for a conjugate, a transpose or a unit."
	}
	return ""
}
