package engine

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/model"
)

// judgeResidual says what can be said without the truth. A residual far from the noise
// shows a fault, and a cure that brings it there is named. One at the noise proves nothing.
func (d *diagnoser) judgeResidual() Diagnosis {
	p, dims := d.Instance.Problem, d.Dims()
	if best, ok := bestCure(d.brokenRule, d.cutShort); ok {
		best.Text = fmt.Sprintf("%s; without H the error is unknown, and noise alone would leave about %s dB.", strings.TrimSuffix(best.Text, "."), format.Fixed(noiseLevel(p), 1))
		return best
	}
	opening := "the data has no H, so the error is unknown, and " + d.ends()
	limit := fmt.Sprintf("with %d pilots for the %d entries of a column, a wrong support can fit as well as the true one", dims.Q, dims.N)
	if dims.Q >= dims.N {
		limit = "an estimate that has taken in noise fits just as well"
	}
	if p.Sigma2 == 0 {
		return NoVerdict.because("%s. Without sigma2 that can't be compared with the noise, and %s. %s", opening, limit, d.secondOpinion())
	}
	left := columnPowers(p.Residual(d.run.State.Estimate()))
	excess, worst, quiet := d.own.level-noiseLevel(p), floats.MaxIdx(left), model.DB(quietPower(p)/p.Sigma2)
	opening += ", " + relative(excess) + " the noise"
	switch slack, told := noiseSlack(dims.K*dims.Q), d.run.State.Sigma2() == p.Sigma2; {
	case told && quiet < -2*slack:
		return Misfit.because("even a column without a path holds the noise, yet a quarter of Y's columns are at least %s sigma2, which must be too large. The data has no H, so the cost of that is unknown. Next, set noise=estimate.", relative(quiet))
	case told && quiet > slack:
		return NoVerdict.because("%s. The quiet columns of Y are %s sigma2, so either that is too small or paths leak into most columns, and the residual can't tell which. Next, set noise=estimate.", opening, relative(quiet))
	case model.DB(left[worst]/p.Sigma2) > slack:
		return NoVerdict.because("%s. What is left of column %d is %s it, so part of the signal is unexplained, though the residual can't tell why. Next, type :why column %[2]d.",
			opening, worst+1, relative(model.DB(left[worst]/p.Sigma2)))
	case excess < -2*clearGain:
		return NoVerdict.because("%s. So it fits the noise as if that were signal, though the residual can't tell at what cost. %s", opening, d.secondOpinion())
	}
	return NoVerdict.because("%s. So nothing is left to explain, but that does not show the estimate to be right: %s. %s", opening, limit, d.secondOpinion())
}

// relative returns "3.0 dB above" or "3.0 dB below".
func relative(dB float64) string {
	if dB < 0 {
		return format.Fixed(-dB, 1) + " dB below"
	}
	return format.Fixed(dB, 1) + " dB above"
}

// secondOpinion compares the estimate with the reference's, unless they are the same.
func (d *diagnoser) secondOpinion() string {
	if other := d.standard(Pane{Algorithm: algos.Reference}); other != nil && !other.Stop.IsFailure() {
		if apart := model.NMSE(d.run.State.Estimate(), other.Estimate()); apart > 0 {
			return fmt.Sprintf("Next, put %s in another pane and view difference: the difference of the two estimates has %s dB of its power.", referenceTitle(), format.DB(apart))
		}
	}
	return "Next, put another algorithm in a second pane, and view difference to see where they disagree."
}
