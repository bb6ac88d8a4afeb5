package sweep

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/rogpeppe/go-internal/lockedfile"

	"rislab/algos"
)

// Job says where a sweep runs, and which share of it.
type Job struct {
	Folder string
	// With Shards above 0, only share Shard of them runs, counted from 1, and no summary is written.
	Shard, Shards int
	// Rerun names algorithms whose stored trials are set aside for good, and run again.
	Rerun []string
	// Version is the program's, for the record.
	Version string
	// Progress, if not nil, is told how many of the missing tasks are done, in all the sweeps that run together.
	Progress func(done, all int)
	// Written, if not nil, is called each time that the tables and plots have been written, also while the trials run.
	Written func() error
	// Warn, if not nil, is told what the plots can't show, and what the folder's past changes for this sweep.
	Warn func(warning string)
}

func (job Job) warn(format string, args ...any) {
	if job.Warn != nil {
		job.Warn(fmt.Sprintf(format, args...))
	}
}

// RunIn runs whatever the folder lacks, and returns the summaries. They include any further trials that every point
// and algorithm has there. Algorithms and points may differ from the folder's, whose other trials are kept, but it
// refuses a folder with another scenario. If some Outcome is Outside, it returns an error beside the summaries.
// In a folder begun in version 1 or 2, the estimators go on as they were then, and the plan is changed to say so.
func (p *Plan) RunIn(ctx context.Context, job Job) ([]Summary, error) {
	summaries, err := RunTogether(ctx, Work{p, job})
	return summaries[0], err
}

func recordPath(folder string) string { return filepath.Join(folder, "sweep.toml") }

// lock makes other sweeps wait while this one writes the folder's record or its tables. Where the
// file system has no locks it goes on without, since no trial depends on one to be used rightly.
func lock(folder string) (unlock func()) {
	unlock, err := lockedfile.MutexAt(filepath.Join(folder, ".lock")).Lock()
	if err != nil {
		return func() {}
	}
	return unlock
}

// claimed is a folder whose record is that of a plan.
type claimed struct {
	record   stored
	from     provenance
	subjects []string
}

// claim makes the folder the plan's, unless it holds another experiment.
func (p *Plan) claim(ctx context.Context, job Job) (c claimed, err error) {
	reruns, err := p.rerunNames(job)
	if err != nil {
		return c, err
	}
	if c.record, err = p.record(job); err != nil {
		return c, err
	}
	// A refusal leaves the folder as it is, even without the file of the lock.
	earlier, err := p.admit(job, c.record)
	if err == nil && earlier != nil && earlier.isNumbered() {
		err = p.checkNumbered(ctx, job, *earlier)
	}
	if err != nil {
		return c, err
	}
	if err := os.MkdirAll(journalOf(job.Folder), 0o777); err != nil {
		return c, err
	}
	defer lock(job.Folder)()
	if earlier, err = p.admit(job, c.record); err != nil {
		return c, err
	}
	if err := p.takeOver(job, earlier, c.record); err != nil {
		return c, err
	}
	if earlier != nil {
		c.record = c.record.succeeding(*earlier)
	}
	if err := markReruns(journalOf(job.Folder), reruns); err != nil {
		return c, err
	}
	if c.from, err = c.record.provenance(job.Folder); err != nil {
		return c, err
	}
	if c.subjects, err = p.subjects(c.from); err != nil {
		return c, err
	}
	return c, c.record.write(recordPath(job.Folder))
}

// admit returns the folder's record, or nil if it has none, and refuses a folder in which the plan may not run.
func (p *Plan) admit(job Job, ours stored) (*stored, error) {
	theirs, err := read(recordPath(job.Folder))
	if errors.Is(err, fs.ErrNotExist) {
		problem := p.checkResults(job.Folder, true)
		if _, err := os.Stat(recordPath(job.Folder)); problem != nil && err == nil {
			return p.admit(job, ours) // the files are those of a sweep that has just begun there
		}
		return nil, problem
	} else if err != nil {
		return nil, err
	}
	theirs.Scenario = theirs.allSettings(ours)
	if all := differences(theirs, ours); all != nil {
		return nil, refuse("%s holds a different experiment: %s. Choose another folder", job.Folder, strings.Join(all, "; "))
	}
	if job.Shards > 0 {
		return &theirs, nil
	}
	return &theirs, p.checkResults(job.Folder, false)
}

// takeOver makes the trials of an older rislab usable, and says which of the folder's trials are not what they may seem.
func (p *Plan) takeOver(job Job, earlier *stored, ours stored) error {
	if earlier == nil {
		paths, err := journalFiles(job.Folder)
		if slices.ContainsFunc(paths, holdsNumbered) {
			job.warn("%s has trials from an older rislab without their sweep.toml. They do not say what they are trials of, and are not used.", job.Folder)
		}
		return err
	}
	if earlier.isNumbered() {
		return p.convertJournal(job, *earlier)
	}
	before, now := parsePrograms(earlier.Programs), parsePrograms(ours.Programs)
	for _, name := range slices.Sorted(maps.Keys(now)) {
		if was, ran := before[name]; ran && was.revision != now[name].revision {
			job.warn("The command of %s, or a file that it names, has changed since it last ran in %s. Trials of other versions are kept, and not used.", name, job.Folder)
		}
	}
	return nil
}

// openOlder is openNumbered for a folder in which the plan is to run.
func (p *Plan) openOlder(job Job, earlier stored) (numbered, error) {
	revisions, err := revisionsOf(earlier.Algo)
	if err != nil {
		return numbered{}, err
	}
	for _, variant := range earlier.Algo {
		name, _ := split(tidyVariant(variant))
		if _, known := algos.Lookup(name); !known {
			return numbered{}, refuse("%s is from an older rislab, and its trials of %s can be kept only if that is named once more: add --external '%[2]s=COMMAND'", job.Folder, name)
		}
	}
	earlier.Scenario = p.unfixed(earlier.Scenario)
	return openNumbered(job.Folder, earlier, revisions)
}

// unfixed leaves out what the data file fixes, which versions 1 and 2 listed too.
func (p *Plan) unfixed(assignments []string) []string {
	return slices.DeleteFunc(slices.Clone(assignments), func(assignment string) bool {
		key, _, _ := strings.Cut(assignment, "=")
		return p.Base.Fixed(key) != ""
	})
}

// convertJournal gives subjects to the trials of a folder of version 1 or 2.
func (p *Plan) convertJournal(job Job, earlier stored) error {
	old, err := p.openOlder(job, earlier)
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(old.revisions)) {
		if !(Definition{Algo: job.Rerun}).runs(name) {
			job.warn("%s is from an older rislab, which did not note the version of %s. Its trials are taken to be today's: if it has changed, add --rerun %[2]s.", job.Folder, name)
		}
	}
	return old.convert()
}

// isCurrent reports whether the folder still asks for the tables that it did when it was claimed.
func (c claimed) isCurrent(folder string) bool {
	now, err := read(recordPath(folder))
	if err != nil {
		return true // no other sweep can have run there
	}
	reruns, err := readReruns(journalOf(folder))
	return c.record.sameTables(now) && (err != nil || maps.Equal(reruns, c.from.reruns))
}
