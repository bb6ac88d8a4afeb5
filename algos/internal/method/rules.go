package method

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
)

// Rules has the fields of algos.Rules, where they are described. The one converts to the other.
type Rules struct {
	LowerBoundPrecision, PrecisionFirst, RealThreshold, FixedStart bool
	AllColumns, LipschitzMean, ExactTest, MeanFieldVariance        bool

	Keep, FalseAlarm, Tolerance        float64
	MaxIterations, CGSteps, SAVESweeps int

	NoSafeguards bool
}

// Threshold returns θ, which the statistic of a zero entry passes with probability ε.
func Threshold(r Rules) float64 {
	if r.RealThreshold {
		z := distuv.UnitNormal.Quantile(r.FalseAlarm / 2)
		return z * z
	}
	return -math.Log(r.FalseAlarm)
}
