package scenario

import (
	"fmt"
	"math"
	"strings"

	"rislab/model"
)

// Contradiction says how the arrays of a data file disagree with Y = Theta·H + noise, or with the
// way in which they are read, and what would reconcile them. It is "" if they agree.
func (in *Instance) Contradiction() string {
	d, g := in.Scenario.data, in.Scenario.geometry
	if d == nil {
		return ""
	}
	// The answer takes many transforms, and is asked for at every change of a parameter.
	shapes := [2]model.Shape{g.BS, g.RIS}
	doubts, known := d.doubts.Load(shapes)
	if !known {
		doubts = strings.Join(d.Doubts(g.BS, g.RIS), " ")
		d.doubts.Store(shapes, doubts)
	}
	if !d.Measured() {
		return doubts.(string)
	}
	return strings.TrimSpace(doubts.(string) + " " + in.disagreement())
}

// ReadingAndDoubts is Reading, followed by any Contradiction.
func (s Scenario) ReadingAndDoubts() string {
	if s.data == nil {
		return ""
	}
	in, err := s.Build()
	if err != nil {
		return s.Reading() // whoever runs the scenario meets the error
	}
	return strings.TrimSpace(s.Reading() + "\n" + in.Contradiction())
}

func (in *Instance) disagreement() string {
	p, d := in.Problem, in.Problem.Dims()
	// A mean of n powers of noise has the relative deviation 1/√n. This allows 1.5 dB, and six of those.
	slack := 1.4 * math.Exp(6/math.Sqrt(float64(d.K*d.M*d.Q)))
	power, noise := model.MeanPower(p.Y...), math.NaN()
	if in.Truth.H != nil {
		noise = model.MeanPower(p.Residual(in.Truth.H)...)
	}
	const disagree = "and no conjugate, transpose, scale or constant term reconciles them: check that they are of the same users and realisation"
	switch cure := in.Scenario.data.reconcile(); {
	case cure != "" && noise > slack*p.Sigma2 && p.Sigma2 > 0:
		return fmt.Sprintf("Y − Theta·H is %.0f dB above sigma2. %s", model.DB(noise/p.Sigma2), cure)
	case cure != "":
		return fmt.Sprintf("Y − Theta·H has %.0f%% of the power of Y. %s", 100*noise/power, cure)
	case p.Sigma2 > slack*power:
		return fmt.Sprintf("sigma2 is %.0f dB above the power of Y, which holds that noise: it must be a variance, in the unit of |Y|².", model.DB(p.Sigma2/power))
	case noise > slack*p.Sigma2 && noise < 2*slack*p.Sigma2:
		return fmt.Sprintf("Y − Theta·H is %.0f dB above sigma2: check that sigma2 is the variance of both parts of the noise together.", model.DB(noise/p.Sigma2))
	case p.Sigma2 > 0 && noise > slack*p.Sigma2:
		return fmt.Sprintf("Y − Theta·H is %.0f dB above sigma2, %s, and the unit of sigma2.", model.DB(noise/p.Sigma2), disagree)
	case p.Sigma2 > slack*noise:
		return fmt.Sprintf("Y − Theta·H is %.0f dB below sigma2: check that sigma2 is the variance of the noise in Y.", model.DB(p.Sigma2/noise))
	case noise > slack*power:
		return "Y − Theta·H is larger than Y, " + disagree + "."
	}
	return ""
}
