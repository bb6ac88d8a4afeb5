package sweep

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"
)

// openFolder is a sweep whose trials are running.
type openFolder struct {
	Work
	claimed
	log     journal
	missing missing // as it was at the start
	tasks   int     // how many that is
	left    []int32 // the tasks still to run, by trial
	// stale is whether it has a whole trial that this process has not drawn, and drawn whether it has drawn any.
	stale, drawn bool

	failedOutside int
	firstCause    string
}

// open claims the folder, and finds what to run in it.
func (w Work) open(ctx context.Context) (f *openFolder, err error) {
	p, job := w.Plan, w.Job
	if err := p.keepOlderEstimators(job); err != nil {
		return nil, err
	}
	f = &openFolder{Work: w, log: journal{folder: journalOf(job.Folder)}, left: make([]int32, p.Trials+1)}
	if f.claimed, err = p.claim(ctx, job); err != nil {
		return nil, err
	}
	for _, setting := range p.idle {
		job.warn("The setting %.80q is not used, since its program is not among the algorithms.", setting)
	}
	if job.Shards == 0 {
		_, warnings := p.drawnTitle()
		for _, warning := range warnings {
			job.warn("%s", warning)
		}
	}
	if f.missing, err = p.findMissing(trialsIn(job.Folder), f.subjects, p.share(job, f.record.evenShards)); err != nil {
		return nil, err
	}
	for trial := 1; trial <= p.Trials; trial++ {
		tasks := f.missing.tasksIn(trial)
		f.left[trial] = int32(tasks)
		f.tasks += tasks
		f.stale = f.stale || tasks == 0
	}
	return f, nil
}

// add stores the outcomes of one task.
func (f *openFolder) add(outcomes []Outcome) error {
	trial := outcomes[0].Trial
	if f.left[trial]--; f.left[trial] == 0 {
		f.stale = true
	}
	var lines []byte
	for _, o := range outcomes {
		lines = appendLine(lines, f.subjects[f.Plan.row(o.Point, o.Algo)], o)
		if o.Outside {
			f.failedOutside++
			f.firstCause = cmp.Or(f.firstCause, o.Failure)
		}
	}
	return f.log.append(lines)
}

// outsideFailure returns an error if any of this process's runs has failed through no fault of its algorithm.
func (f *openFolder) outsideFailure() error {
	if f.failedOutside == 0 {
		return nil
	}
	cause, _, _ := strings.Cut(f.firstCause, "\n")
	return fmt.Errorf("%s lacks %d of its runs, which failed for a reason outside the algorithm. The first: %s\nMend that and resume, and only they are tried again",
		f.Job.Folder, f.failedOutside, cause)
}

// finish summarises the folder, and writes the tables and plots unless the job is a shard.
func (f *openFolder) finish() ([]Summary, error) {
	p, job := f.Plan, f.Job
	table, err := p.collect(trialsIn(job.Folder), f.subjects)
	if err != nil {
		return nil, err
	}
	stored := table.mostTrials()
	table.dropPartial(p.Trials, len(table))
	summaries := p.summarize(table)
	if job.Shards > 0 {
		return summaries, nil
	}
	if shown := table.mostTrials(); shown < stored {
		job.warn("The tables have the %d trials that all curves share. Some have up to %d in %s, and --trials %[2]d brings the others level.", shown, stored, job.Folder)
	}
	written, err := f.write(table, summaries)
	if err == nil && !written {
		job.warn("%s was changed while this sweep ran, by another sweep or by hand, so this one has left the tables and plots alone. Its trials are kept.", recordPath(job.Folder))
	}
	return summaries, err
}

// write writes the tables and plots, unless the folder has since become another sweep's.
func (f *openFolder) write(table trialTable, summaries []Summary) (written bool, err error) {
	p, job := f.Plan, f.Job
	defer lock(job.Folder)()
	if !f.isCurrent(job.Folder) {
		return false, nil
	}
	// A file may have appeared during the trials.
	if err := p.checkResults(job.Folder, false); err != nil {
		return false, err
	}
	err = errors.Join(p.writeTables(job.Folder, table, summaries), p.draw(filepath.Join(job.Folder, "plot"), summaries))
	if err == nil && job.Written != nil {
		err = job.Written()
	}
	return true, err
}
