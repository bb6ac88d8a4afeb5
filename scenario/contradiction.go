package scenario

import (
	"fmt"
	"math"

	"rislab/model"
)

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
