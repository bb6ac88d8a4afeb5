package sweep

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"slices"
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
	summaries, plans, folders := make([][]Summary, len(works)), make([]*Plan, len(works)), make([]*openFolder, len(works))
	var queue []queued
	for i, work := range works {
		folder, missing, err := work.open()
		if err != nil {
			return summaries, err
		}
		plans[i], folders[i] = work.Plan, folder
		for _, task := range missing {
			queue = append(queue, queued{task, i})
		}
	}
	slices.SortStableFunc(queue, func(a, b queued) int { return a.Trial - b.Trial })

	done, began, rested := 0, time.Now(), time.Now()
	err := runQueue(ctx, plans, queue, cores, func(task queued, outcomes []Outcome) error {
		folder := folders[task.plan]
		if done++; folder.Job.Progress != nil {
			folder.Job.Progress(done, len(queue))
		}
		if err := folder.add(task.Trial, outcomes); err != nil {
			return err
		}
		if now := time.Now(); done < len(queue) && now.Sub(began) >= limit.first && redraw(folders, !now.Before(rested)) {
			rested = time.Now().Add(limit.rest * time.Since(now))
		}
		return nil
	})
	for _, folder := range folders {
		err = errors.Join(err, folder.log.close())
	}
	if err != nil {
		redraw(folders, true)
		return summaries, fmt.Errorf("the finished trials are kept, and the same command resumes: %w", err)
	}
	for i, folder := range folders {
		known, problem := folder.Plan.readJournals(folder.log.folder)
		if problem == nil {
			summaries[i], problem = folder.write(known)
		}
		err = errors.Join(err, problem)
	}
	return summaries, err
}

// openFolder is a sweep whose trials are running.
type openFolder struct {
	Work
	log   journal
	lacks map[int]int // the tasks still to run, by trial
	// stale is whether it has a whole trial that this process has not drawn, and drawn whether it has drawn any.
	stale, drawn bool
}

// open claims the folder, and returns the tasks to run in it.
func (w Work) open() (*openFolder, []Task, error) {
	evenShards, err := w.Plan.claim(w.Job)
	if err != nil {
		return nil, nil, err
	}
	if w.Job.Warn != nil && w.Job.Shards == 0 {
		_, warnings := w.Plan.drawnTitle()
		for _, warning := range warnings {
			w.Job.Warn(warning)
		}
	}
	f := &openFolder{Work: w, log: journal{folder: filepath.Join(w.Job.Folder, "journal")}, lacks: map[int]int{}}
	known, err := w.Plan.readJournals(f.log.folder)
	missing := w.Plan.missing(known, w.Job, evenShards)
	for _, task := range missing {
		f.lacks[task.Trial]++
	}
	f.stale = len(f.lacks) < w.Plan.Trials
	return f, missing, err
}

func (f *openFolder) add(trial int, outcomes []Outcome) error {
	if f.lacks[trial]--; f.lacks[trial] == 0 {
		f.stale = true
	}
	return f.log.append(outcomes)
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
		known, err := f.Plan.readJournals(f.log.folder)
		if known = f.Plan.wholeTrials(known); err == nil && len(known) > 0 {
			_, _ = f.write(known)
		}
	}
	return some
}

// wholeTrials keeps the trials that every point and algorithm has, so that all are compared on the same draws.
func (p *Plan) wholeTrials(outcomes []Outcome) []Outcome {
	count := map[int]int{}
	for _, o := range outcomes {
		count[o.Trial]++
	}
	return slices.DeleteFunc(outcomes, func(o Outcome) bool { return count[o.Trial] < len(p.Points)*len(p.Algo) })
}

// write summarises the outcomes, and writes the tables and plots unless the job is a shard.
func (f *openFolder) write(outcomes []Outcome) ([]Summary, error) {
	p, job := f.Plan, f.Job
	summaries := p.Summarize(outcomes)
	if job.Shards > 0 {
		return summaries, nil
	}
	// A file may have appeared during the trials.
	if err := p.checkResults(job.Folder, false); err != nil {
		return summaries, err
	}
	err := errors.Join(p.writeTables(job.Folder, outcomes, summaries), p.draw(filepath.Join(job.Folder, "plot"), summaries))
	if err == nil && job.Written != nil {
		err = job.Written()
	}
	return summaries, err
}
