package sweep

import (
	"context"
	"fmt"
	"math"
	"sync"

	"golang.org/x/sync/errgroup"

	"rislab/algos"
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
	queue := make([]queued, len(tasks))
	for i, task := range tasks {
		queue[i].Task = task
	}
	return runQueue(ctx, []*Plan{p}, queue, cores, func(_ queued, outcomes []Outcome) error { return done(outcomes) })
}

// queued is a task of one plan among several.
type queued struct {
	Task
	plan int
}

// runQueue is Run for the tasks of several plans, which start in the order of the queue.
func runQueue(ctx context.Context, plans []*Plan, queue []queued, cores int, done func(queued, []Outcome) error) error {
	for _, p := range plans {
		cores = p.coresInMemory(cores)
	}
	group, inner := errgroup.WithContext(algos.WithCores(ctx, max(1, cores/max(1, len(queue)))))
	group.SetLimit(max(1, cores))
	var mu sync.Mutex
	for _, next := range queue {
		if inner.Err() != nil {
			break
		}
		group.Go(func() error {
			p := plans[next.plan]
			outcomes, draw := make([]Outcome, len(p.Algo)), sync.OnceValues(func() (*scenario.Instance, error) { return p.build(next.Task) })
			for a := range outcomes {
				outcomes[a] = p.runOne(inner, next.Task, a, draw)
			}
			if err := inner.Err(); err != nil {
				return err
			}
			mu.Lock()
			defer mu.Unlock()
			return done(next, outcomes)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

func (p *Plan) build(task Task) (*scenario.Instance, error) {
	s, err := p.Draw(task.Point, task.Trial)
	if err != nil {
		return nil, err
	}
	return s.Build()
}

// runOne runs one algorithm on the task's draw. Whatever goes wrong is the outcome's failure.
func (p *Plan) runOne(ctx context.Context, task Task, algo int, draw func() (*scenario.Instance, error)) (o Outcome) {
	nan := math.NaN()
	failed := func(cause any) Outcome {
		return Outcome{Task: task, Algo: algo, NMSE: nan, NSER: nan, SumSE: nan, Seconds: nan, Failure: fmt.Sprint(cause)}
	}
	defer func() {
		if cause := recover(); cause != nil {
			o = failed(cause)
		}
	}()
	shared, err := draw()
	if err != nil {
		return failed(err)
	}
	// Only rules may follow a name, so the measurements stay as they are.
	instance := *shared
	name, rules := split(p.Algo[algo])
	if instance.Scenario, err = shared.Scenario.With(rules...); err != nil {
		return failed(err)
	}
	r, curve, err := p.follow(ctx, &instance, name)
	switch {
	case err != nil:
		return failed(err)
	case r.Last.Stop.IsFailure():
		return failed("numerical failure: " + r.Last.Note)
	}
	return Outcome{task, algo, r.NMSE, r.NSER, r.SumSE, r.Seconds, r.Last.Iteration, r.Last.Stop, "", curve}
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
