package algos

import (
	"errors"
)

// Rules are the estimators' settings. Each switch, when true, restores a choice
// that the paper prints. Start from Tuned, Paper or Printed.
type Rules struct {
	LowerBoundPrecision bool // α = c/(Σe + d), not the maximiser (c + size)/(Σe + d)
	PrecisionFirst      bool // update the precisions before the support
	RealThreshold       bool // θ = Q⁻¹(ε/2)², not −ln ε
	FixedStart          bool // start at γ = 0.01, not at the data's power
	AllColumns          bool // test entries even in columns that hold only noise
	LipschitzMean       bool // FM-SBL, SAVE: one Lipschitz step or one sweep, not a solved mean
	ExactTest           bool // FM-SBL, SAVE: the exact statistic, not the cavity one
	MeanFieldVariance   bool // FM-SBL, SAVE: the mean-field variance, not the cavity one

	Keep          float64 // an entry leaves the support below Keep·θ; tuned: 0.6
	FalseAlarm    float64 // ε; default 0.01
	Tolerance     float64 // stop when Δ is below it; default 10⁻³
	MaxIterations int     // default 100
	CGSteps       int     // conjugate gradient steps in an E-step; default 0: as many as a block needs
	SAVESweeps    int     // SAVE's sweeps in an E-step; default 0: as many as a block needs

	// NoSafeguards gives the numbers of older releases: FM-SBL may cycle, σ² may be too small to compute
	// with, data that passes for noise is fitted, and Path-SBL holds no pilots out. See docs/method.md.
	NoSafeguards bool
}

// Tuned returns the default rules, with every repair.
func Tuned() Rules {
	return Rules{Keep: 0.6, FalseAlarm: 0.01, Tolerance: 1e-3, MaxIterations: 100}
}

// Paper returns the paper's algorithm with the least repair that makes it work.
func Paper() Rules {
	r := Tuned()
	r.FixedStart, r.AllColumns, r.LipschitzMean, r.ExactTest, r.MeanFieldVariance = true, true, true, true, true
	r.Keep = 1
	return r
}

// Printed returns the algorithm as the paper prints it. Its support stays empty.
func Printed() Rules {
	r := Paper()
	r.LowerBoundPrecision, r.PrecisionFirst, r.RealThreshold = true, true, true
	return r
}

func (r Rules) validate() error {
	if r.Keep > 0 && r.Keep <= 1 && r.FalseAlarm > 0 && r.FalseAlarm < 1 && r.Tolerance >= 0 && r.MaxIterations > 0 && r.CGSteps >= 0 && r.SAVESweeps >= 0 {
		return nil
	}
	return errors.New("the rules are out of range: start from algos.Tuned()")
}
