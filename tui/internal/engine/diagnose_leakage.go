package engine

import (
	"fmt"

	"rislab/algos"
	"rislab/scenario"
)

const pathOracle = "path-oracle"

// judgeLeakage judges a run on a channel that is not sparse on the grid, and so has no true support to start from.
func (d *diagnoser) judgeLeakage() Diagnosis {
	reference, paths := d.yardstick(algos.Reference), yardstick{ending: noEnding}
	if d.Remedy != "" && d.run.Algorithm != scenario.PathSBL {
		paths = d.yardstick(scenario.PathSBL)
	}
	usable := d.own.loss < usableError
	if d.run.FindsPaths() || usable && reference.exists() && d.gain(reference.ending) <= -clearGain {
		return d.judgeGridless(reference, paths)
	}
	settings := d.sparseSettings()
	switch sparse := d.redraw(settings...); {
	case d.losesTo(reference) && !(d.isCure(sparse) && sparse.loss < reference.loss):
		return d.outdone(reference)
	case d.gain(sparse) >= clearGain:
		return Misfit.because("%s, and at %s with %s. %s %s", d.ends(), sparse, spelled(settings), d.hardship, d.offerPaths(paths))
	case d.isCure(paths.ending), !sparse.exists() && d.own.loss > poorError && !d.drowned():
		return Misfit.because("%s. %s %s", d.ends(), d.hardship, d.offerPaths(paths))
	case usable:
		return AsGood.because("%s, and %s does not clearly beat that, though no bound is known for this channel. %s", d.ends(), reference.name, d.moreData())
	}
	return d.blameData(d.toldReference())
}

// outcome returns "at -9.9 dB", or "fails".
func (y yardstick) outcome() string {
	if !y.exists() {
		return "fails"
	}
	return "at " + y.String()
}

// sparseSettings returns the settings that would make the scenario's channel sparse, if it has any.
func (d *diagnoser) sparseSettings() (settings []string) {
	for _, key := range []string{"grid", "scatter"} {
		if usual := d.defaults.Get(key); d.For.Scenario.Get(key) != usual {
			settings = append(settings, key+"="+usual)
		}
	}
	return settings
}

// offerPaths advises Path-SBL, unless it does not suit the channel or has been tried in vain.
func (d *diagnoser) offerPaths(paths yardstick) string {
	const advice = "Next, try " + scenario.PathSBL + ", which needs no grid"
	switch {
	case d.gain(paths.ending) >= clearGain:
		return fmt.Sprintf("%s and reaches %s on the same data.", advice, paths.ending)
	case paths.name != "" && !paths.exists():
		return advice + "."
	}
	return d.moreData()
}

// judgeGridless judges an algorithm that the grid does not hold back.
func (d *diagnoser) judgeGridless(reference, paths yardstick) Diagnosis {
	switch {
	case d.losesTo(paths):
		return d.outdone(paths)
	case d.losesTo(reference):
		return d.outdone(reference)
	case d.own.loss > usableError:
		return d.blameData(d.toldReference())
	}
	// With scatter or independent gains the oracle is told those too, and bounds nothing.
	if c := d.Instance.Channel; c != nil && c.Geometry.Scatter == 0 && !c.Geometry.IndependentGains {
		bound := d.yardstick(pathOracle)
		if bound.name = "an oracle that is told the true paths"; d.isCure(bound.ending) {
			return d.outdone(bound)
		} else if bound.exists() {
			return AsGood.because("%s, and %s %s. %s", d.ends(), bound.name, bound.outcome(), d.moreData())
		}
	}
	return AsGood.because("%s, and %s %s, though no bound is known for this channel. %s", d.ends(), reference.name, reference.outcome(), d.moreData())
}
