package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/model"
)

// judgeLeakage judges a run on a channel that is not sparse on the grid, and so has no true support to start from.
func (d *diagnoser) judgeLeakage() Diagnosis {
	reference, onGrid := endingOf(d.Instance, d.reference()), d.redraw("grid=on")
	usable := d.own.loss < usableError
	switch {
	case d.gain(reference) >= clearGain && reference.loss < usableError:
		return d.outdone(reference, "on the same data")
	case usable && d.gain(reference) <= -clearGain && reference.exists():
		return AsGood.because("%s, where %s, which takes the paths to be on the grid, ends at %s, though no bound is known off the grid. %s", d.ends(), referenceTitle(), reference, d.moreData())
	case d.gain(onGrid) >= clearGain:
		return Misfit.because("%s, and at %s with grid=on. %s %s", d.ends(), onGrid, d.hardship, d.moreData())
	case !onGrid.exists() && d.own.loss > poorError && !d.drowned():
		return Misfit.because("%s on a channel that is not sparse. %s %s", d.ends(), d.hardship, d.moreData())
	case usable:
		return AsGood.because("%s, and %s does not clearly beat that, though no bound is known off the grid. %s", d.ends(), referenceTitle(), d.moreData())
	}
	return d.blameData(endingOf(d.Instance, d.reference(trueSupport)))
}

// judgeSupport compares the run with one from the true support: its own, if it can be given one.
func (d *diagnoser) judgeSupport() Diagnosis {
	if _, err := d.run.State.WithTrueSupport(d.Instance.Truth.H); err != nil {
		return d.judgeByReference()
	}
	if d.own.stop != algos.Converged && !d.starved(noEnding) && d.gain(endingOf(d.Instance, d.reference())) >= clearGain {
		return NotConverged.because("%s after %d iterations without settling, and more of them do not help. Next, compare it with %s, which does better here.",
			d.ends(), d.own.iterations, referenceTitle())
	}
	told := d.fromTruth()
	d.own.evidence, _ = d.run.State.ColumnEvidence(d.ctx) // it fails only with the context, which Diagnose checks
	trapped, gain := d.trappedColumns(told)
	switch starved := d.starved(told); {
	case !told.exists():
		return d.judgeByReference()
	case gain >= clearGain && !starved:
		return d.localOptimum(told, trapped[0])
	case d.own.loss > usableError || starved && d.gain(told) >= clearGain:
		return d.blameData(told)
	}
	return AsGood.because("%s, and going on from the true support gives %s. %s", d.ends(), told, cmp.Or(d.contradiction, d.moreData()))
}

// judgeByReference judges an algorithm that can't be restarted, by what the reference makes of the same data.
func (d *diagnoser) judgeByReference() Diagnosis {
	reference, told := endingOf(d.Instance, d.reference()), endingOf(d.Instance, d.reference(trueSupport))
	switch starved := d.starved(told); {
	case !told.exists():
		return NoVerdict.because("%s, and %s fails here, so there is nothing to compare it with. Next, blame shows where its error lies.", d.ends(), referenceTitle())
	case d.gain(reference) >= clearGain && reference.loss < usableError:
		return d.outdone(reference, "on the same data")
	case d.gain(told) >= 2*clearGain && told.loss < usableError && !starved:
		return d.outdone(told, "when it starts from the true support")
	case d.own.loss > usableError || starved && d.gain(told) >= clearGain:
		return d.blameData(told)
	}
	return AsGood.because("%s, and %s started from the true support at %s. %s", d.ends(), referenceTitle(), told, cmp.Or(d.contradiction, d.moreData()))
}

func referenceTitle() string { return Pane{Algorithm: algos.Reference}.Title() }

func (d *diagnoser) outdone(reference ending, how string) Diagnosis {
	at := d.Blamed()
	diagnosis := NoVerdict.because("%s, but the data allow more, since %s reaches %s %s. "+
		"Telling a local optimum from a limit of the method takes a restart from the true support, which can't be done here. Next, see why column %d.",
		d.ends(), referenceTitle(), reference, how, at.M+1)
	diagnosis.Entry = &at
	return diagnosis
}

// clearEvidence is the nats that a column must gain from the true support before the model is said to prefer it.
const clearEvidence = 3

// trappedColumns returns the columns in which the run from the true support has both clearly more evidence and
// clearly less error, the one that gains most first. gain is the dB that mending just those would bring.
// The total evidence would mislead: nearly every column gains a little, by losing the variance of its zeros.
func (d *diagnoser) trappedColumns(told ending) (columns []int, gain float64) {
	if told.evidence == nil || d.own.evidence == nil {
		return nil, 0
	}
	dims := d.Dims()
	miss := func(e ending, m int) float64 { return floats.Sum(e.misses[m*dims.K:][:dims.K]) }
	saved := func(m int) float64 { return miss(d.own, m) - miss(told, m) }
	total := floats.Sum(d.own.misses)
	left := total
	for m := range dims.M {
		if told.evidence[m]-d.own.evidence[m] >= clearEvidence && model.DB(miss(d.own, m)/miss(told, m)) >= 2*clearGain {
			columns, left = append(columns, m), left-saved(m)
		}
	}
	slices.SortStableFunc(columns, func(a, b int) int { return cmp.Compare(saved(b), saved(a)) })
	return columns, model.DB(total / max(left, 0))
}

func (d *diagnoser) localOptimum(told ending, m int) Diagnosis {
	dims := d.Dims()
	k := floats.MaxIdx(d.own.misses[m*dims.K:][:dims.K])
	rows := d.rowsByOutcome(k, m)
	alarms, missed := format.Count(len(rows[FalseAlarm]), "false alarm", "false alarms"), format.Count(len(rows[Missed]), "true entry", "true entries")
	mistake := "has the right support, with precisions that do not suit it"
	switch {
	case rows[Missed] != nil && rows[FalseAlarm] != nil:
		mistake = "has " + alarms + " in place of " + missed
	case rows[Missed] != nil:
		mistake = "misses " + missed
	case rows[FalseAlarm] != nil:
		mistake = "has " + alarms
	}
	diagnosis := LocalOptimum.because("%s, with %.0f%% of its error in column %d, where user %d %s. "+
		"Going on from the true support it reaches %s, and that column's log evidence rises by %s nats, so the model prefers the truth and the search missed it. "+
		"Next, see why column %d, or fork support=truth.",
		d.ends(), 100*floats.Sum(d.own.misses[m*dims.K:][:dims.K])/floats.Sum(d.own.misses), m+1, k+1, mistake, told, format.Number(told.evidence[m]-d.own.evidence[m]), m+1)
	diagnosis.Entry = new(d.worstIn(m))
	return diagnosis
}

// densest returns the most true entries that one user has in a column.
func (d *diagnoser) densest() (most int) {
	for block := range slices.Chunk(d.Instance.Truth.Support, d.Dims().N) {
		most = max(most, block.Size())
	}
	return most
}

// starved reports whether the pilots are too few to find the support. Under two for each entry, two sparse
// channels can give the same measurements. Under three, it takes a failure in most of the blocks to say so.
func (d *diagnoser) starved(told ending) bool {
	dims, entries := d.Dims(), d.densest()
	if dims.Q < min(2*entries, dims.N) {
		return true
	}
	var occupied, failed int
	for b, miss := range told.misses {
		if d.Instance.Truth.Support[b*dims.N:][:dims.N].Size() > 0 {
			if occupied++; model.DB(d.own.misses[b]/miss) >= 2*clearGain {
				failed++
			}
		}
	}
	return dims.Q < min(3*entries, dims.N) && 2*failed > occupied
}

// signalToNoise returns the power of A·H over that of the noise in dB, in the columns that hold a path.
func (d *diagnoser) signalToNoise() float64 {
	dims, noise := d.Dims(), d.trueNoise()
	var power, columns float64
	for m, p := range columnPowers(d.Instance.Problem.Y) {
		if d.Instance.Truth.Support[dims.Index(0, 0, m):dims.Index(0, 0, m+1)].Size() > 0 {
			power, columns = power+p, columns+1
		}
	}
	return model.DB(max(power/columns/noise-1, 0.01))
}

// drowned reports whether the noise is so strong that it would spoil the estimate whatever the support.
func (d *diagnoser) drowned() bool { return d.signalToNoise() < -usableError }

// blameData decides between too few pilots and too much noise.
func (d *diagnoser) blameData(told ending) Diagnosis {
	entries := format.Count(d.densest(), "entry", "entries")
	pilots := format.Count(d.Dims().Q, "pilot", "pilots")
	if d.starved(told) && !d.drowned() || d.signalToNoise() > -2*usableError {
		return FewPilots.because("%s, with %s to find and measure up to %s among the %d of a column. A run from the true support ends at %s. %s",
			d.ends(), pilots, entries, d.Dims().N, told, d.morePilots())
	}
	return MuchNoise.because("%s, and even a run from the true support ends at %s. In the columns that hold a path, the ratio of signal to noise is %s dB. %s",
		d.ends(), told, format.Fixed(d.signalToNoise(), 1), d.lessNoise())
}

// moreData suggests whichever of more pilots and less noise suits the problem's shape.
func (d *diagnoser) moreData() string {
	if d.Dims().Q < d.Dims().N {
		return d.morePilots()
	}
	return d.lessNoise()
}

func (d *diagnoser) morePilots() string {
	dims := d.Dims()
	return d.suggest(fmt.Sprint("pilots=", max(2*dims.Q, min(3*d.densest(), dims.N))), "measure with more pilots")
}

func (d *diagnoser) lessNoise() string {
	snr, _ := strconv.ParseFloat(d.For.Scenario.Get("snr_db"), 64) // a file that has none refuses the setting too
	return d.suggest(fmt.Sprint("snr_db=", math.Round(snr)+10), "measure at a higher SNR")
}

// suggest gives a setting and its result, or general advice if it can't be tried.
func (d *diagnoser) suggest(setting, otherwise string) string {
	end := d.redraw(setting)
	switch {
	case !end.exists():
		return "Next, " + otherwise + "."
	case d.gain(end) < slightGain:
		return fmt.Sprintf("Next, try another algorithm, since even %s gives only %s.", setting, end)
	}
	return fmt.Sprintf("Next, set %s, which gives %s.", setting, end)
}
