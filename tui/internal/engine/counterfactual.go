package engine

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/model"
	"rislab/scenario"
)

// ending is what a diagnosis keeps of a finished run. It holds no state, so that
// only one counterfactual at a time takes memory.
type ending struct {
	level float64 // the NMSE in dB or, without the truth, the residual
	// loss is the NMSE again, or how far the residual is from the noise, above or
	// below. It is +Inf for a run that failed or could not be made.
	loss       float64
	stop       algos.Stop
	iterations int
	misses     []float64 // ‖μ − h‖² of each block, by m·K + k
	evidence   []float64 // of each column, if it was asked for and the algorithm has one
}

var noEnding = ending{loss: math.Inf(1)}

func (e ending) exists() bool { return !math.IsInf(e.loss, 1) }

func endingOf(in *scenario.Instance, s *algos.State) ending {
	if s == nil || s.Stop.IsFailure() {
		return noEnding
	}
	end, d := ending{stop: s.Stop, iterations: s.Iteration}, s.Dims()
	if in.Truth.H == nil {
		// An exact fit leaves only rounding, and must stay finite.
		end.level = model.DB(max(s.Residual(), 1e-30))
		end.loss = math.Abs(end.level - noiseLevel(in.Problem))
		return end
	}
	nmse, _ := in.Truth.Score(s)
	end.level, end.loss, end.misses = model.DB(nmse), model.DB(max(nmse, 1e-30)), make([]float64, d.K*d.M)
	for i := range d.K * d.N * d.M {
		k, n, m := d.Entry(i)
		end.misses[m*d.K+k] += model.Power(s.Mean(k, n, m) - in.Truth.H[k].At(n, m))
	}
	return end
}

// noiseLevel returns the residual, in dB, that the noise alone would leave.
func noiseLevel(p *model.Problem) float64 {
	return model.DB(cmp.Or(p.Sigma2, quietPower(p)) / model.MeanPower(p.Y...))
}

// quietPower returns the lower quartile of the columns' powers in Y, which is the noise unless most columns hold a path.
func quietPower(p *model.Problem) float64 {
	powers := slices.Sorted(slices.Values(columnPowers(p.Y)))
	return max(powers[(len(powers)-1)/4], 1e-30*powers[len(powers)-1])
}

// columnPowers returns the mean of |x|² in each column, over all users.
func columnPowers(all []*mat.CDense) []float64 {
	rows, columns := all[0].Dims()
	powers := make([]float64, columns)
	for _, x := range all {
		for i := range rows * columns {
			powers[i%columns] += model.Power(x.At(i/columns, i%columns)) / float64(rows*len(all))
		}
	}
	return powers
}

// lineage returns the forks that lead to this one, the oldest first.
func (f *Fork) lineage() []*Fork {
	if f == nil {
		return nil
	}
	return append(f.Parent.lineage(), f)
}

// ownThreshold stands among a counterfactual's settings for leaving θ to the rules, whatever a fork has set.
const ownThreshold = "theta=default"

func setsThreshold(change string) bool { return strings.HasPrefix(change, "theta=") }

// overruled returns a copy of the fork and its ancestors in which the settings have the last word.
func (f *Fork) overruled(settings []string) *Fork {
	if f == nil {
		return nil
	}
	changes := slices.Clone(f.Changes)
	if slices.Contains(settings, ownThreshold) {
		changes = slices.DeleteFunc(changes, setsThreshold)
	}
	if slices.ContainsFunc(changes, isRule) { // otherwise it keeps its parent's
		changes = append(changes, slices.DeleteFunc(slices.Clone(settings), func(s string) bool { return !isRule(s) })...)
	}
	return &Fork{Number: f.Number, Parent: f.Parent.overruled(settings), Step: f.Step, Changes: changes}
}

// finish runs a pane on an instance to its stop, and keeps no step on the way. It
// returns nil if the pane can't run there, or if the context has ended.
func (e *Engine) finish(ctx context.Context, in *scenario.Instance, pane Pane, label string) *algos.State {
	defer e.reached.Store(nil)
	estimator, err := in.Estimator(ctx, pane.Algorithm)
	if err != nil {
		return nil
	}
	s, own, forks := estimator.Init(), 0, pane.Fork.lineage()
	for err == nil {
		switch {
		case len(forks) > 0 && (own >= Cycle(len(s.Phases())).Own(forks[0].Step) || s.Stop != algos.Running):
			s, err = forks[0].apply(in, s)
			forks = forks[1:]
		case s.Stop != algos.Running:
			return s
		default:
			e.reached.Store(&progress{run: label, iteration: s.Iteration})
			s, err = estimator.Step(ctx, s)
			own++
		}
	}
	return nil
}

// rerun runs the pane again, forks and all, with other rules on the given measurements.
func (d *diagnoser) rerun(in *scenario.Instance, settings ...string) ending {
	var err error
	changed := *in
	if changed.Scenario, err = in.Scenario.With(slices.DeleteFunc(slices.Clone(settings), setsThreshold)...); err != nil {
		return noEnding
	}
	pane := Pane{d.run.Algorithm, d.run.Fork.overruled(settings)}
	label := d.run.Title() + " with " + strings.Join(settings, " ")
	if len(settings) == 0 || len(settings) > 2 {
		label = "A variant of " + d.run.Title()
	}
	return endingOf(in, d.engine.finish(d.ctx, &changed, pane, label))
}

// redraw runs the pane on other measurements of the same draw, if the scenario can make them and there is room.
// It never runs a user's program, which may take minutes.
func (d *diagnoser) redraw(settings ...string) ending {
	other, err := d.Instance.Scenario.With(settings...)
	if err != nil || settings == nil || d.run.IsRecording() ||
		d.reserve(d.run.Algorithm, other.MemoryFor(scenario.Workload{Cores: d.engine.Allowance.cores(), Runs: []string{d.run.Algorithm}})) != nil {
		return noEnding
	}
	in, err := other.Build()
	if err != nil {
		return noEnding
	}
	return endingOf(in, d.engine.finish(d.ctx, in, d.run.Pane, d.run.Title()+" with "+spelled(settings)))
}

// reserve admits the panes, one more run of an algorithm, and the given bytes.
func (d *diagnoser) reserve(algorithm string, bytes int64) error {
	w, dims := d.engine.workload(d.For), d.Dims()
	// The endings that are compared hold a number for each block.
	const endings = 8
	w.Runs, w.Other = append(w.Runs, algorithm), w.Other+bytes+endings*8*int64((dims.K+1)*dims.M)
	return d.engine.Allowance.Admit(d.For.Scenario, w)
}

// fromTruth returns the ending of what `fork support=truth` does at the end of the pane's run.
func (d *diagnoser) fromTruth() ending {
	fork := &Fork{Parent: d.run.Fork, Step: End, Changes: []string{trueSupport}}
	if d.run.Record().Stop == algos.IterationLimit { // it would stop again before it has settled
		fork.Changes = append(fork.Changes, d.longer()[0])
	}
	s := d.engine.finish(d.ctx, d.Instance, Pane{d.run.Algorithm, fork}, d.run.Title()+" with "+trueSupport)
	end := endingOf(d.Instance, s)
	if end.exists() {
		end.evidence, _ = s.ColumnEvidence(d.ctx) // it fails only with the context, which Diagnose checks
	}
	return end
}

// standard runs an algorithm under the default rules and with the right σ². It returns nil if that can't be done.
func (d *diagnoser) standard(pane Pane) *algos.State {
	if pane.Algorithm != algos.Reference && d.reserve(pane.Algorithm, 0) != nil { // the panes' share has room for the reference
		return nil
	}
	in := *d.Instance
	if noise, wrong := d.noiseIsNot(in.Problem.Sigma2); wrong {
		in = *d.withNoise(noise)
	}
	for _, p := range scenario.Parameters() {
		if p.IsRule() {
			in.Scenario, _ = in.Scenario.With(p.Key + "=" + d.defaults.Get(p.Key)) // a default is allowed
		}
	}
	return d.engine.finish(d.ctx, &in, pane, pane.algorithm().Title+", for comparison,")
}

// withNoise returns the instance with another σ², and the same measurements.
func (d *diagnoser) withNoise(sigma2 float64) *scenario.Instance {
	in, problem := *d.Instance, *d.Instance.Problem
	in.Problem, problem.Sigma2 = &problem, sigma2
	return &in
}

// yardstick is a run that the pane's is compared with.
type yardstick struct {
	ending
	name string // the subject of a sentence: "SM-SBL"
}

func (d *diagnoser) yardstick(algorithm string) yardstick {
	pane := Pane{Algorithm: algorithm}
	return yardstick{endingOf(d.Instance, d.standard(pane)), pane.Title()}
}

// toldReference returns the reference algorithm's run from the true support.
func (d *diagnoser) toldReference() yardstick {
	pane := Pane{algos.Reference, &Fork{Changes: []string{trueSupport}}}
	return yardstick{endingOf(d.Instance, d.standard(pane)), referenceTitle() + " started from the true support"}
}

func referenceTitle() string { return Pane{Algorithm: algos.Reference}.Title() }
