package engine

import (
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/algos/timeline"
	"rislab/model"
)

// isCure reports whether another run ends clearly lower than the pane's, and low enough to be of use.
func (d *diagnoser) isCure(other ending) bool {
	return d.gain(other) >= clearGain && other.loss < usableError
}

// losesTo reports whether the pane's algorithm is to blame before the data are. On poor data that takes a wider gap.
func (d *diagnoser) losesTo(other yardstick) bool {
	return d.isCure(other.ending) || d.gain(other.ending) >= 2*clearGain
}

// unsettled reports whether the run stopped while its mean was still moving.
func (d *diagnoser) unsettled() bool {
	return slices.Contains([]algos.Stop{algos.IterationLimit, algos.Stalled, algos.Diverged}, d.own.stop)
}

// outdone judges a run that another beats, when no change to its own has helped.
func (d *diagnoser) outdone(better yardstick) Diagnosis {
	gap := fmt.Sprintf("%s, where %s reaches %s on the same data", d.ends(), better.name, better.ending)
	at := d.Blamed()
	next := fmt.Sprint("Next, type :why column ", at.M+1)
	if d.run.IsRecording() && len(d.run.Records) > 2 {
		next += ", or :parting beside an algorithm that it should agree with"
	}
	diagnosis := NoVerdict.because("%s. %s %s.", gap, d.clue(at.M), next)
	if d.own.stop == algos.Diverged {
		diagnosis = NotConverged.because("%s. It diverged in iteration %d. Next, step back to see what led to that.", gap, d.own.iterations)
	} else if d.unsettled() {
		diagnosis = NotConverged.because("%s. It has not settled after %s, and more of them do not close the gap. %s.", gap, format.Count(d.own.iterations, "iteration", "iterations"), next)
	}
	diagnosis.Entry = &at
	return diagnosis
}

// firstRise says in which iteration the error first jumped up from one step to the next, or is "".
func (d *diagnoser) firstRise() string {
	for i := 2; i < len(d.run.Records); i++ {
		now := d.run.Records[i]
		if rise := model.DB(now.NMSE / d.run.Records[i-1].NMSE); rise >= clearGain && isFinite(rise) {
			return fmt.Sprintf("Its error rose by %s dB in iteration %d, so the fault may lie there or just before.", format.Fixed(rise, 1), now.Iteration)
		}
	}
	return ""
}

// clue says what the run's own steps show of its fault, which lies mostly in column m.
func (d *diagnoser) clue(m int) string {
	if rise := d.firstRise(); rise != "" && d.run.IsRecording() { // message passing, for one, rises by design
		return rise
	}
	if earlier := d.run.earlierBest(clearGain); earlier != "" {
		return strings.TrimSuffix(earlier, ".") + ", so its later steps do harm."
	}
	if isReal(d.run.State.Estimate()) && !isReal(d.Instance.Truth.H) {
		return "Every entry of its estimate is real, though the channel is complex, so some step drops the imaginary part."
	}
	p, dims := d.Instance.Problem, d.Dims()
	noise := max(d.trueNoise(), exactFit*model.MeanPower(p.Y...))
	if excess := model.DB(columnPowers(p.Residual(d.run.State.Estimate()))[m] / noise); excess > noiseSlack(dims.K*dims.Q) {
		return fmt.Sprintf("What it leaves unexplained in column %d is %s the noise, so it does not fit the measurements, as after a bug or strong shrinkage.", m+1, relative(excess))
	}
	if last := d.run.Record(); d.run.IsRecording() && last.Iteration > 1 {
		before := d.run.Records[slices.IndexFunc(d.run.Records, func(r timeline.Record) bool { return r.Iteration == last.Iteration })-1]
		if gain := model.DB(before.NMSE / last.NMSE); gain >= slightGain {
			return fmt.Sprintf("Its last iteration still gained %s dB, so it may need more of them.", format.Fixed(gain, 1))
		}
	}
	return fmt.Sprintf("It fits the measurements of column %d, so it has chosen badly among the channels that do.", m+1)
}

// isReal reports whether a channel is not all zeros, and yet has no imaginary part.
func isReal(h []*mat.CDense) bool {
	return model.MeanPower(h...) > 0 && !slices.ContainsFunc(h, func(x *mat.CDense) bool {
		return slices.ContainsFunc(x.RawCMatrix().Data, func(z complex128) bool { return imag(z) != 0 })
	})
}
