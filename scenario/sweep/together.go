package sweep

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"runtime"
	"time"
)

// Work is a plan, and where it runs.
type Work struct {
	Plan *Plan
	Job  Job
}

// pace limits the drawing while trials run.
type pace struct {
	first time.Duration // before any, so that a short sweep draws only at its end
	rest  time.Duration // after a drawing, as a multiple of the time that it took
}

// RunTogether is RunIn for several sweeps, each in its own folder. It runs the first trial of them all, then the
// second, and so on. Tables and plots are written as the trials arrive and when it is stopped, from the trials that
// every point has. It returns a list of summaries for each sweep, which is nil if the sweep did not finish.
func RunTogether(ctx context.Context, works ...Work) ([][]Summary, error) {
	return runTogether(ctx, works, runtime.GOMAXPROCS(0), pace{first: 2 * time.Second, rest: 15})
}

func runTogether(ctx context.Context, works []Work, cores int, limit pace) ([][]Summary, error) {
	summaries := make([][]Summary, len(works))
	var folders []*openFolder
	var tasks int
	for _, work := range works {
		folder, err := work.open(ctx)
		if err != nil {
			return summaries, err
		}
		folders = append(folders, folder)
		tasks += folder.tasks
		cores = work.Plan.coresInMemory(cores)
	}

	done, began, rested := 0, time.Now(), time.Now()
	err := runQueue(ctx, inTurn(folders, func(folder *openFolder, outcomes []Outcome) error {
		if done++; folder.Job.Progress != nil {
			folder.Job.Progress(done, tasks)
		}
		if err := folder.add(outcomes); err != nil {
			return err
		}
		if now := time.Now(); done < tasks && now.Sub(began) >= limit.first && redraw(folders, !now.Before(rested)) {
			rested = time.Now().Add(limit.rest * time.Since(now))
		}
		return nil
	}), tasks, cores)
	for _, folder := range folders {
		err = errors.Join(err, folder.log.close())
	}
	if err != nil {
		redraw(folders, true)
		return summaries, fmt.Errorf("the finished trials are kept, and the same command resumes: %w", err)
	}
	for i, folder := range folders {
		var problem error
		summaries[i], problem = folder.finish()
		err = errors.Join(err, problem, folder.outsideFailure())
	}
	return summaries, err
}

// inTurn returns the folders' missing tasks, trial by trial. It makes each when it is wanted, since there may be millions.
func inTurn(folders []*openFolder, done func(*openFolder, []Outcome) error) iter.Seq[queued] {
	var trials int
	for _, f := range folders {
		trials = max(trials, f.Plan.Trials)
	}
	return func(yield func(queued) bool) {
		for trial := 1; trial <= trials; trial++ {
			for _, f := range folders {
				arrive := func(outcomes []Outcome) error { return done(f, outcomes) }
				for point := 0; trial <= f.Plan.Trials && point < len(f.Plan.Points); point++ {
					task := Task{point, trial}
					if algos := f.missing.algorithms(task); algos != nil && !yield(queued{task, f.Plan, algos, f.from.revisions, arrive}) {
						return
					}
				}
			}
		}
	}
}

// redraw writes the results of the folders that have none yet, and if again is set of all that
// have gained a whole trial. It reports whether there was any.
func redraw(folders []*openFolder, again bool) (some bool) {
	for _, f := range folders {
		if !f.stale || f.drawn && !again || f.Job.Shards > 0 {
			continue
		}
		f.stale, f.drawn, some = false, true, true
		// A fault here is no reason to stop the trials. The last writing meets it again, and reports it.
		table, err := f.Plan.collect(trialsIn(f.Job.Folder), f.subjects)
		table.dropPartial(0, len(table))
		if err == nil && table.mostTrials() > 0 {
			_, _ = f.write(table, f.Plan.summarize(table))
		}
	}
	return some
}
