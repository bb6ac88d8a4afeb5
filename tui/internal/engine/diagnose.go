package engine

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/model"
	"rislab/scenario"
)

// Verdict is what limits a run's result. It opens the diagnosis.
type Verdict string

// The verdicts. A diagnosis that reaches none says why not.
const (
	NoVerdict    Verdict = "No verdict"
	AsGood       Verdict = "As good as the data allow"
	LocalOptimum Verdict = "A local optimum"
	FewPilots    Verdict = "Too few pilots"
	MuchNoise    Verdict = "Too much noise"
	Misfit       Verdict = "The model does not fit"
	NotConverged Verdict = "Not converged"
	BrokenRule   Verdict = "A rule breaks the algorithm"
)

// Diagnosis names the fault in two or three sentences.
type Diagnosis struct {
	Verdict Verdict
	Text    string
	Step    Step   // the end of the run, which is what it judges
	Entry   *Entry // where to look, if the fault has a place
}

func (v Verdict) because(pattern string, args ...any) Diagnosis {
	return Diagnosis{Verdict: v, Text: string(v) + ": " + fmt.Sprintf(pattern, args...)}
}

// All in dB.
const (
	// clearGain is what a counterfactual must gain to be named as the cure: half the error.
	clearGain = 3
	// slightGain is enough where something is known to be amiss, such as a run that was cut short.
	slightGain = 1
	// usableError divides a result that is as good as the data allow from one for which the data are to blame.
	usableError = -10
)

// diagnoser holds the frame at the end of the active run, and runs counterfactuals beside it.
type diagnoser struct {
	*Frame
	ctx      context.Context
	engine   *Engine
	run      Run
	own      ending
	defaults scenario.Scenario
}

// Diagnose judges the end of the active run, whichever step the state shows.
func (e *Engine) Diagnose(ctx context.Context, s State) (Diagnosis, error) {
	d, err := e.newDiagnoser(ctx, s)
	if err != nil {
		return Diagnosis{}, err
	}
	if err := d.reserve(d.run.Algorithm, 0); err != nil {
		return Diagnosis{}, fmt.Errorf("a diagnosis runs %s once more beside the panes, and %w", d.run.Title(), err)
	}
	defer func() { _ = e.Admit(s) }() // gives the reserve back, which can't be refused
	diagnosis := d.judge()
	diagnosis.Step = d.run.Shared(d.run.Own)
	return diagnosis, ctx.Err()
}

func (e *Engine) newDiagnoser(ctx context.Context, s State) (*diagnoser, error) {
	if err := e.syncRuns(ctx, s); err != nil {
		return nil, err
	}
	r := Run{Pane: s.Panes[s.Active]}
	t := e.runs[r.Pane]
	if t.err != nil {
		return nil, t.err
	}
	var err error
	if r.Own, err = e.reach(ctx, s, r.Pane, t.Own(End)); err != nil {
		return nil, err
	}
	if r.State, err = t.Peek(ctx, r.Own); err != nil {
		return nil, err
	}
	r.Records, r.Cycle = t.Records(), t.Cycle
	f := &Frame{problemFacts: e.problemFacts, For: s, Runs: make([]Run, len(s.Panes))}
	f.Runs[s.Active] = r
	defaults, err := scenario.Preset(scenario.DefaultPreset)
	return &diagnoser{Frame: f, ctx: ctx, engine: e, run: r, own: endingOf(e.Instance, r.State), defaults: defaults}, err
}

func (d *diagnoser) judge() Diagnosis {
	switch last := d.run.Record(); {
	case last.Stop.IsFailure():
		if cure, ok := d.brokenRule(); ok {
			return cure.Diagnosis
		}
		return NoVerdict.because("%s broke off in iteration %d (%s), so it has no result to judge. Next, step back to see what led to that.",
			d.run.Title(), last.Iteration, strings.TrimSuffix(last.Note, "."))
	case !d.HasTruth():
		return d.judgeResidual()
	case d.run.IsOracle():
		return NoVerdict.because("%s, but it is told the truth, so that says nothing of what an estimator can find. Next, diagnose a pane that is no oracle.", d.ends())
	case d.contradiction != "" && d.truthMisfits():
		return NoVerdict.because("%s, but against an H that does not explain the measurements. %s", d.ends(), d.contradiction)
	}
	if best, ok := bestCure(d.wrongNoise, d.brokenRule, d.unsuitedRule, d.cutShort); ok {
		return best
	}
	if d.Leaks {
		return d.judgeLeakage()
	}
	return d.judgeSupport()
}

// ends returns "SM-SBL ends at -9.9 dB".
func (d *diagnoser) ends() string {
	switch {
	case !d.own.exists():
		return fmt.Sprintf("%s breaks off in iteration %d", d.run.Title(), d.run.Record().Iteration)
	case !d.HasTruth():
		return fmt.Sprintf("%s ends with a residual of %s", d.run.Title(), d.own)
	}
	return fmt.Sprintf("%s ends at %s", d.run.Title(), d.own)
}

func (e ending) String() string { return format.Fixed(e.level, 1) + " dB" }

// gain returns by how many dB another run ends lower than the pane's.
func (d *diagnoser) gain(other ending) float64 {
	if !other.exists() {
		return math.Inf(-1)
	}
	return d.own.loss - other.loss
}

// cure is a change that helps, and how the run ends with it.
type cure struct {
	Diagnosis
	ending
}

// bestCure returns the cure that helps most. A later one must be clearly better than an earlier.
func bestCure(trials ...func() (cure, bool)) (Diagnosis, bool) {
	best := cure{ending: noEnding}
	for _, try := range trials {
		if c, ok := try(); ok && c.loss < best.loss-clearGain {
			best = c
		}
	}
	return best.Diagnosis, best.exists()
}

// advise returns the command that applies rules to the pane. A fork's own rules would outlast a set.
func (d *diagnoser) advise(settings []string) string {
	if slices.ContainsFunc(d.run.Fork.lineage(), func(f *Fork) bool {
		return slices.ContainsFunc(f.Changes, func(change string) bool { return isRule(change) || setsThreshold(change) })
	}) {
		return "make the fork again with " + spelled(settings)
	}
	return "set " + spelled(settings)
}

func spelled(settings []string) string {
	return strings.Replace(strings.Join(settings, " "), ownThreshold, "the rules' own threshold", 1)
}

// trueNoise returns the power of Y − A·H.
func (d *diagnoser) trueNoise() float64 {
	return model.MeanPower(d.Instance.Problem.Residual(d.Instance.Truth.H)...)
}

// truthMisfits reports whether Y − A·H is no noise at all, which would be equally strong in every column.
func (d *diagnoser) truthMisfits() bool {
	powers := columnPowers(d.Instance.Problem.Residual(d.Instance.Truth.H))
	return model.DB(slices.Max(powers)/slices.Min(powers)) > 2*noiseSlack(d.Dims().K*d.Dims().Q)
}

// noiseSlack returns the dB by which a mean of so many powers of noise may miss σ²: 1.5 dB, and four deviations.
func noiseSlack(samples int) float64 { return 1.5 + model.DB(1+4/math.Sqrt(float64(samples))) }

// noiseIsNot returns the noise power that the truth shows, and whether a variance is clearly another. 0 and NaN stand for none.
func (d *diagnoser) noiseIsNot(sigma2 float64) (noise float64, wrong bool) {
	if !d.HasTruth() || !(sigma2 > 0) {
		return 0, false
	}
	dims, noise := d.Dims(), d.trueNoise()
	return noise, noise > 0 && math.Abs(model.DB(sigma2/noise)) > noiseSlack(dims.K*dims.M*dims.Q)
}

// wrongNoise tries the noise variance that the truth shows, if the run works with another.
func (d *diagnoser) wrongNoise() (cure, bool) {
	if d.run.IsRecording() {
		return d.wrongNoiseInFile()
	}
	used := d.run.State.Sigma2()
	noise, wrong := d.noiseIsNot(used)
	if !wrong {
		return cure{}, false
	}
	end := d.rerun(d.withNoise(noise), "noise=known")
	if d.gain(end) < slightGain {
		return cure{}, false
	}
	next := "correct sigma2 in the data file, or set noise=estimate"
	if d.For.Scenario.Get("noise") != "known" {
		next = "set noise=known"
	}
	return cure{Misfit.because("%s works with σ² = %s, but the noise in Y has the power %s. It ends at %s, and at %s with the right σ². Next, %s.",
		d.run.Title(), format.Number(used), format.Number(noise), d.own, end, next), end}, true
}

// wrongNoiseInFile is wrongNoise for a run that is not made again, and does not say which σ² it used.
func (d *diagnoser) wrongNoiseInFile() (cure, bool) {
	stated := d.Instance.Problem.Sigma2
	noise, wrong := d.noiseIsNot(stated)
	if !wrong || d.For.Scenario.Get("noise") != "known" {
		return cure{}, false
	}
	reference := d.yardstick(algos.Reference)
	return cure{Misfit.because("the data's sigma2 is %s, but the noise in Y has the power %s. %s, and %s with the right σ² at %s. Next, if your algorithm uses sigma2, correct that in the data file.",
		format.Number(stated), format.Number(noise), d.ends(), reference.name, reference.ending), reference.ending}, d.gain(reference.ending) >= clearGain
}

// longer returns the iteration limit and the tolerance that let the pane's run finish.
func (d *diagnoser) longer() []string {
	const fewest, most = 300, 100_000
	rules := d.run.State.Rules()
	settings := []string{fmt.Sprint("max_iterations=", min(max(fewest, 3*d.own.iterations), most))}
	if d.own.stop == algos.Stalled {
		return append(settings, "tolerance=0")
	}
	if usual := d.defaults.Rules().Tolerance; rules.Tolerance > usual {
		return append(settings, fmt.Sprint("tolerance=", usual))
	}
	return settings
}

// cutShort lets the run go on, unless it has converged to the usual tolerance.
func (d *diagnoser) cutShort() (cure, bool) {
	settings := d.longer()
	if d.run.algorithm().Direct || d.own.stop == algos.Diverged || d.own.stop == algos.Converged && len(settings) == 1 {
		return cure{}, false
	}
	end := d.rerun(d.Instance, settings...)
	least := float64(slightGain)
	switch {
	case end.stop != algos.Converged: // a run that cycles ends a little higher or lower by chance
		least = clearGain
	case !d.HasTruth(): // the residual settles long before the error does
		least = -clearGain
	}
	if d.gain(end) < least {
		return cure{}, false
	}
	why := map[algos.Stop]string{
		algos.Converged:      "its tolerance is loose",
		algos.IterationLimit: "max_iterations allows no more",
		algos.Stalled:        "its steps have become too small",
	}[d.own.stop]
	return cure{NotConverged.because("%s after %s, because %s. Left to go on, it reaches %s in iteration %d. Next, %s.",
		d.ends(), format.Count(d.own.iterations, "iteration", "iterations"), why, end, end.iterations, d.advise(settings)), end}, true
}
