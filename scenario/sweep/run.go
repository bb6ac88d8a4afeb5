package sweep

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"
	"sync"

	"golang.org/x/sync/errgroup"

	"rislab/algos"
	"rislab/algos/crash"
	"rislab/scenario"
)

// Task is one draw at one point, on which every algorithm runs.
type Task struct {
	Point int // from 0
	Trial int // from 1
}

// Outcome is one algorithm's result on a task. What can't be known is NaN.
type Outcome struct {
	Task
	Algo                       int     // in Definition.Algo
	NMSE, NSER, SumSE, Seconds float64 // the first two as ratios
	Iterations                 int
	Stop                       algos.Stop
	Failure                    string    // why there is no result, or ""
	Curve                      []float64 // by iteration, if the plot asks for that
	// Outside is whether the failure is not the algorithm's own, as with a full disk, a time limit or a file that has changed.
	Outside bool

	revision string // of the algorithm, when Run began
}

// Tasks returns all tasks, trial by trial, so that a sweep cut short has some of every point.
func (p *Plan) Tasks() []Task {
	tasks := make([]Task, 0, p.Trials*len(p.Points))
	for trial := 1; trial <= p.Trials; trial++ {
		for point := range p.Points {
			tasks = append(tasks, Task{point, trial})
		}
	}
	return tasks
}

// Run runs the tasks on the given number of cores, or on as many as there is memory
// for. It calls done for each, one call at a time, and stops at done's first error.
func (p *Plan) Run(ctx context.Context, tasks []Task, cores int, done func([]Outcome) error) error {
	revisions, _ := revisionsOf(p.Algo) // each run meets such a fault again, and has it as its failure
	all := make([]int, len(p.Algo))
	for algo := range all {
		all[algo] = algo
	}
	queue := func(yield func(queued) bool) {
		for _, task := range tasks {
			if !yield(queued{task, p, all, revisions, done}) {
				return
			}
		}
	}
	return runQueue(ctx, queue, len(tasks), p.coresInMemory(cores))
}

// queued is a task of some plan, with the algorithms to run on it.
type queued struct {
	Task
	plan      *Plan
	algos     []int
	revisions map[string]string
	done      func([]Outcome) error
}

// runQueue is Run for so many tasks of any plans, which start in the order of the queue.
func runQueue(ctx context.Context, queue iter.Seq[queued], count, cores int) error {
	group, inner := errgroup.WithContext(algos.WithCores(ctx, max(1, cores/max(1, count))))
	group.SetLimit(max(1, cores))
	var mu sync.Mutex
	for next := range queue {
		if inner.Err() != nil {
			break
		}
		group.Go(func() error {
			outcomes := next.run(inner)
			if err := inner.Err(); err != nil {
				return err
			}
			mu.Lock()
			defer mu.Unlock()
			return next.done(outcomes)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

func (q queued) run(ctx context.Context) (outcomes []Outcome) {
	draw := sync.OnceValues(func() (*scenario.Instance, error) { return q.plan.build(q.Task) })
	for _, algo := range q.algos {
		name, _ := split(q.plan.Algo[algo])
		// A program that is edited while it runs may have been either version.
		var o Outcome
		changed := checkRevision(name, q.revisions[name])
		if changed == nil {
			o = q.plan.runOne(ctx, algo, draw)
			changed = checkRevision(name, q.revisions[name])
		}
		if changed != nil {
			o = failedOutside(changed)
		}
		o.Task, o.Algo, o.revision = q.Task, algo, q.revisions[name]
		outcomes = append(outcomes, o)
	}
	return outcomes
}

func (p *Plan) build(task Task) (*scenario.Instance, error) {
	s, err := p.Draw(task.Point, task.Trial)
	if err != nil {
		return nil, err
	}
	return s.Build()
}

func failed(cause any) Outcome {
	nan := math.NaN()
	return Outcome{NMSE: nan, NSER: nan, SumSE: nan, Seconds: nan, Failure: fmt.Sprint(cause)}
}

func failedOutside(cause error) Outcome {
	o := failed(cause)
	o.Outside = true
	return o
}

// runOne runs one algorithm on a draw. Whatever goes wrong is the outcome's failure.
func (p *Plan) runOne(ctx context.Context, algo int, draw func() (*scenario.Instance, error)) (o Outcome) {
	defer func() {
		if cause := recover(); cause != nil {
			o = failed(crash.Report(cause))
		}
	}()
	shared, err := draw()
	if err != nil {
		return failedOutside(err)
	}
	// Only rules may follow a name, so the measurements stay as they are.
	instance := *shared
	name, rules := split(p.Algo[algo])
	if instance.Scenario, err = shared.Scenario.With(rules...); err != nil {
		return failed(err)
	}
	r, curve, err := p.follow(ctx, &instance, name)
	refusal, isRefused := errors.AsType[*scenario.Error](err)
	switch {
	case errors.Is(err, algos.ErrOutside), isRefused && refusal.Memory > 0:
		return failedOutside(err)
	case err != nil:
		return failed(err)
	case r.Last.Stop.IsFailure():
		return failed("numerical failure: " + r.Last.Note)
	}
	return Outcome{NMSE: r.NMSE, NSER: r.NSER, SumSE: r.SumSE, Seconds: r.Seconds, Iterations: r.Last.Iteration, Stop: r.Last.Stop, Curve: curve}
}

// follow runs an algorithm, and notes the plot's quantity at the end of each iteration if it has one.
func (p *Plan) follow(ctx context.Context, in *scenario.Instance, name string) (r scenario.Result, curve []float64, err error) {
	if !p.byIteration() {
		r, err = in.Run(ctx, name, nil)
		return r, nil, err
	}
	var reference scenario.Result
	if p.quantity() == "kl" {
		if reference, err = in.Run(ctx, algos.Reference, nil); err != nil {
			return r, nil, err
		}
	}
	r, err = in.Run(ctx, name, func(s *algos.State) (err error) {
		if !s.EndsIteration() {
			return nil
		}
		var value float64
		switch p.quantity() {
		case "kl":
			value, err = s.Divergence(ctx, reference.Last)
		case "nser":
			_, value = in.Truth.Score(s)
		default:
			value, _ = in.Truth.Score(s)
		}
		curve = append(curve, value)
		return err
	})
	return r, curve, err
}
