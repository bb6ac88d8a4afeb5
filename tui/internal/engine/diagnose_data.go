package engine

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/model"
)

// judgeSupport compares the run with one from the true support: its own, if it can be given one.
func (d *diagnoser) judgeSupport() Diagnosis {
	if _, err := d.run.State.WithTrueSupport(d.Instance.Truth.H); err != nil {
		return d.judgeByReference()
	}
	if d.unsettled() && !d.starved(noEnding) {
		if reference := d.yardstick(algos.Reference); d.gain(reference.ending) >= clearGain {
			return d.outdone(reference)
		}
	}
	told := d.fromTruth()
	d.own.evidence, _ = d.run.State.ColumnEvidence(d.ctx) // it fails only with the context, which Diagnose checks
	trapped, gain := d.trappedColumns(told)
	var caveat string
	switch starved := d.starved(told); {
	case !told.exists():
		return d.judgeByReference()
	case gain >= clearGain && !starved:
		return d.localOptimum(told, trapped[0])
	case d.own.loss > usableError || starved && d.gain(told) >= clearGain:
		return d.blameData(yardstick{told, "a run from the true support"})
	case d.gain(told) >= clearGain:
		caveat = ", but the evidence gives too little reason to prefer that"
	}
	return AsGood.because("%s, and going on from the true support gives %s%s. %s", d.ends(), told, caveat, d.afterGoodResult())
}

// judgeByReference judges an algorithm that can't be restarted, by what the reference makes of the same data.
func (d *diagnoser) judgeByReference() Diagnosis {
	reference := d.yardstick(algos.Reference)
	if d.losesTo(reference) {
		return d.outdone(reference)
	}
	told := d.toldReference()
	switch starved := d.starved(told.ending); {
	case !told.exists():
		return NoVerdict.because("%s, and %s fails here, so there is nothing to compare it with. Next, type :blame to see where its error lies.", d.ends(), reference.name)
	case d.isCure(told.ending) && !starved:
		return d.outdone(told)
	case d.own.loss > usableError || starved && d.gain(told.ending) >= clearGain:
		return d.blameData(told)
	}
	return AsGood.because("%s, and %s at %s. %s", d.ends(), told.name, told.ending, d.afterGoodResult())
}

// afterGoodResult says what is left to do. It runs nothing if the data file needs mending first.
func (d *diagnoser) afterGoodResult() string {
	if d.contradiction != "" {
		return d.contradiction
	}
	return d.moreData()
}

// clearEvidence is the nats that a column must gain from the true support before the model is said to prefer it.
const clearEvidence = 3

// trappedColumns returns the columns in which the run from the true support has both clearly more evidence and
// clearly less error, the one that gains most first. gain is the dB that mending just those would bring.
// The total evidence would mislead, since small gains in many columns add up even on a good draw.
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
		"Going on from the true support it reaches %s, and that column's log evidence (ELBO + KL) rises by %s nats, so the model prefers the truth and the search missed it. "+
		"Next, type :why column %d, or :fork support=truth.",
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
func (d *diagnoser) blameData(told yardstick) Diagnosis {
	var compared string
	if told.exists() {
		compared = fmt.Sprintf(", and %s at %s", told.name, told.ending)
	}
	entries := format.Count(d.densest(), "entry", "entries")
	pilots := format.Count(d.Dims().Q, "pilot", "pilots")
	if d.starved(told.ending) && !d.drowned() || d.signalToNoise() > -2*usableError {
		shortage := fmt.Sprintf("It has %s to find and measure up to %s among the %d of a column", pilots, entries, d.Dims().N)
		if unmeasured := d.unmeasuredRows(); unmeasured > 0 {
			shortage = fmt.Sprintf("With %s, the patterns never measure %d of the %d rows", pilots, unmeasured, d.Dims().N)
		}
		return FewPilots.because("%s%s. %s. %s", d.ends(), compared, shortage, d.morePilots())
	}
	return MuchNoise.because("%s%s. In the columns that hold a path, the ratio of signal to noise is %s dB. %s",
		d.ends(), compared, format.Fixed(d.signalToNoise(), 1), d.lessNoise())
}

// unmeasuredRows counts the rows of the channel whose column of A is zero, as some are under patterns=dft.
func (d *diagnoser) unmeasuredRows() (count int) {
	powers := columnPowers([]*mat.CDense{d.Instance.Problem.A})
	least := exactFit * slices.Max(powers)
	for _, power := range powers {
		if power < least {
			count++
		}
	}
	return count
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
	if _, err := d.For.Scenario.With(setting); err == nil && d.run.algorithm().External {
		return fmt.Sprintf("Next, set %s, which runs your program on better data.", setting)
	}
	end := d.redraw(setting)
	switch {
	case !end.exists():
		return "Next, " + otherwise + "."
	case d.gain(end) < slightGain:
		return fmt.Sprintf("Next, try another algorithm, since even %s gives only %s.", setting, end)
	}
	return fmt.Sprintf("Next, set %s, which gives %s.", setting, end)
}
