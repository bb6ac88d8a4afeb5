package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/model"
	"rislab/scenario"
)

// Where no table names the numbered trials, running some of them again shows whether sweep.toml still does.
const (
	mostCheckedRows    = 200
	mostCheckedSeconds = 30 // by the times that the trials took
	checkedTrials      = 3  // of one row, if the first is missed
	leastMisses        = 2  // for a refusal
	nudges             = 6  // that a trial must withstand for its miss to count
)

// checkNumbered refuses a folder of version 1 or 2 whose trials are clearly not those that its sweep.toml names.
func (p *Plan) checkNumbered(ctx context.Context, job Job, earlier stored) error {
	old, err := p.openOlder(job, earlier)
	if err != nil || old.tabled {
		return err
	}
	samples, err := old.samples(job.Rerun)
	if err != nil || len(samples) == 0 {
		return err
	}
	var repeated, misses int
	// A sweep that can't run here, as for lack of memory, gives no evidence.
	if then, err := p.asItWas(earlier); err == nil {
		for _, trials := range then.worthRepeating(samples) {
			repeats, miss := then.repeat(ctx, trials)
			if repeats {
				repeated++
			} else if miss != "" {
				misses += len(trials)
			}
			if misses >= leastMisses {
				name, _ := split(then.Algo[trials[0].Algo])
				return refuse("%s seems to have been edited after an older rislab ran it: %s, and other trials differ too. %s. If there was no edit, add --rerun %s",
					recordPath(job.Folder), miss, undoTheEdit, name)
			}
		}
	}
	if ctx.Err() == nil && repeated < len(samples) {
		job.warn("%s is from an older rislab and has no tables, and only %d of its %d results could be checked by running a trial again. "+
			"If its sweep.toml was edited after they ran, add --rerun for each algorithm.", job.Folder, repeated, len(samples))
	}
	return ctx.Err()
}

// asItWas returns the plan that an older record of the same experiment describes.
func (p *Plan) asItWas(earlier stored) (*Plan, error) {
	// What a data file leaves unknown is listed without a value.
	known := slices.DeleteFunc(p.unfixed(earlier.Scenario), func(assignment string) bool { return strings.HasSuffix(assignment, "=") })
	base, err := p.Base.With(known...)
	if err != nil {
		return nil, err
	}
	d := earlier.Definition
	d.Trials = 1 // the summary is not made, and needs no memory
	return d.PlanOn(base)
}

// samples returns a few results of each row that is yet to be converted, unless it is a program's or will run again anyway.
func (n numbered) samples(rerun []string) ([][]Outcome, error) {
	paths, err := n.unconverted()
	rows := map[int][]Outcome{}
	for _, path := range paths {
		err = errors.Join(err, n.eachIn(path, func(_ string, o Outcome) {
			row := n.plan.row(o.Point, o.Algo)
			isKnown := slices.ContainsFunc(rows[row], func(other Outcome) bool { return other.Trial == o.Trial })
			if o.Failure == "" && !isKnown && len(rows[row]) < checkedTrials {
				rows[row] = append(rows[row], o)
			}
		}))
	}
	var samples [][]Outcome
	for _, row := range slices.Sorted(maps.Keys(rows)) {
		name, _ := split(n.plan.Algo[rows[row][0].Algo])
		if a, known := algos.Lookup(name); known && !a.Definition().External && !(Definition{Algo: rerun}).runs(name) {
			samples = append(samples, rows[row])
		}
	}
	return samples, err
}

// worthRepeating returns the rows that there is time for. An edit renames all the rows of an algorithm
// or of an axis's value, so the quickest row of each comes first.
func (p *Plan) worthRepeating(samples [][]Outcome) (chosen [][]Outcome) {
	quickest := slices.SortedStableFunc(slices.Values(samples), func(a, b []Outcome) int { return cmp.Compare(a[0].Seconds, b[0].Seconds) })
	var first, rest [][]Outcome
	seen := map[string]bool{}
	for _, trials := range quickest {
		before := len(seen)
		seen[p.Algo[trials[0].Algo]] = true
		for _, value := range p.changesAt(trials[0].Point) {
			seen[value] = true
		}
		if len(seen) > before {
			first = append(first, trials)
		} else {
			rest = append(rest, trials)
		}
	}
	var seconds float64
	for _, trials := range slices.Concat(first, rest) {
		if len(chosen) < mostCheckedRows && seconds+trials[0].Seconds <= mostCheckedSeconds {
			seconds += trials[0].Seconds
			chosen = append(chosen, trials)
		}
	}
	return chosen
}

// repeat runs a row's trials until one gives its stored numbers. If none does, and rounding can't be the cause, it describes a miss.
func (p *Plan) repeat(ctx context.Context, trials []Outcome) (repeats bool, miss string) {
	var again []Outcome
	for _, was := range trials {
		now := p.runOne(ctx, was.Algo, func() (*scenario.Instance, error) { return p.build(was.Task) })
		if now.Failure != "" {
			return false, ""
		}
		if disagreement(now, was) == "" {
			return true, ""
		}
		now.Task, now.Algo = was.Task, was.Algo
		again = append(again, now)
	}
	if slices.ContainsFunc(again, func(o Outcome) bool { return p.dependsOnRounding(ctx, o) }) {
		return false, ""
	}
	was := trials[0]
	name := rowName(p.axisKeys(), p.Points[was.Point].Values, p.Algo[was.Algo])
	return false, fmt.Sprintf("trial %d of %q %s", was.Trial, name, disagreement(again[0], was))
}

// disagreement describes a difference between two runs that is far more than rounding, or returns "".
func disagreement(now, was Outcome) string {
	differ := func(a, b float64) bool { return math.Abs(a-b) > 1e-3*math.Abs(b)+1e-12 }
	if differ(now.NMSE, was.NMSE) {
		return fmt.Sprintf("gives an NMSE of %.3f dB where %.3f dB is stored", model.DB(now.NMSE), model.DB(was.NMSE))
	}
	// A curve's start is seldom zero, as its end may be.
	if len(now.Curve) > 0 && len(was.Curve) > 0 && differ(now.Curve[0], was.Curve[0]) {
		return fmt.Sprintf("gives a curve that starts at %.4g where %.4g is stored", now.Curve[0], was.Curve[0])
	}
	return ""
}

// dependsOnRounding reports whether another processor might give another outcome. With ties in a greedy
// search, or iterations that never settle, that can be so for every trial of a row.
func (p *Plan) dependsOnRounding(ctx context.Context, o Outcome) bool {
	random := rand.New(rand.NewPCG(uint64(o.Point), uint64(o.Trial)))
	for range nudges {
		moved := p.runOne(ctx, o.Algo, func() (*scenario.Instance, error) { return p.buildNudged(o.Task, random) })
		if moved.Failure != "" || disagreement(moved, o) != "" {
			return true
		}
	}
	return false
}

// buildNudged is build with the last digits of the pilots and the measurements changed.
func (p *Plan) buildNudged(task Task, random *rand.Rand) (*scenario.Instance, error) {
	exact, err := p.build(task)
	if err != nil {
		return nil, err
	}
	instance, problem := *exact, *exact.Problem
	problem.A, problem.Y = nudged(problem.A, random), nil
	for _, y := range exact.Problem.Y {
		problem.Y = append(problem.Y, nudged(y, random))
	}
	instance.Problem = &problem
	return &instance, nil
}

func nudged(m *mat.CDense, random *rand.Rand) *mat.CDense {
	const share = 1e-13
	rows, columns := m.Dims()
	moved := mat.NewCDense(rows, columns, nil)
	for i := range rows {
		for j := range columns {
			moved.Set(i, j, m.At(i, j)*complex(1+share*random.NormFloat64(), 0))
		}
	}
	return moved
}
