package sweep

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"rislab/scenario"
	"rislab/scenario/files"
)

// Job says where a sweep runs, and which share of it.
type Job struct {
	Folder string
	// With Shards above 0, only share Shard of them runs, counted from 1, and no summary is written.
	Shard, Shards int
	// Version is the program's, for the record.
	Version string
	// Progress, if not nil, is told how many of the missing tasks are done.
	Progress func(done, all int)
}

// RunIn runs whatever the folder lacks, and returns the summary of all the
// trials there, which may be more than were asked for. It refuses a folder that holds another experiment.
func (p *Plan) RunIn(ctx context.Context, job Job) ([]Summary, error) {
	if err := p.claim(job); err != nil {
		return nil, err
	}
	log := journal{folder: filepath.Join(job.Folder, "journal")}
	known, err := p.readJournals(log.folder)
	if err != nil {
		return nil, err
	}
	missing, done := p.missing(known, job), 0
	err = p.Run(ctx, missing, runtime.GOMAXPROCS(0), func(outcomes []Outcome) error {
		if done++; job.Progress != nil {
			job.Progress(done, len(missing))
		}
		return log.append(outcomes)
	})
	if err = errors.Join(err, log.close()); err != nil {
		return nil, fmt.Errorf("the finished trials are kept, and the same command resumes: %w", err)
	}
	if known, err = p.readJournals(log.folder); err != nil {
		return nil, err
	}
	summaries := p.Summarize(known)
	if job.Shards > 0 {
		return summaries, nil
	}
	return summaries, errors.Join(p.writeTables(job.Folder, known, summaries), p.draw(filepath.Join(job.Folder, "plot"), summaries))
}

func (p *Plan) missing(known []Outcome, job Job) (tasks []Task) {
	have := map[Task]int{}
	for _, o := range known {
		have[o.Task]++
	}
	for _, task := range p.Tasks() {
		// Each share gets some of every point, since points differ in cost.
		if have[task] < len(p.Algo) && (job.Shards == 0 || (task.Trial-1+task.Point)%job.Shards == job.Shard-1) {
			tasks = append(tasks, task)
		}
	}
	return tasks
}

// record returns the plan as its folder stores it.
func (p *Plan) record(job Job) (stored, error) {
	file := stored{Format: format, Version: version, Rislab: job.Version, Definition: p.Definition}
	for _, parameter := range scenario.Parameters() {
		file.Scenario = append(file.Scenario, parameter.Key+"="+p.Base.Get(parameter.Key))
	}
	if p.Data == "" {
		return file, nil
	}
	hash := sha256.New()
	for _, path := range p.Base.DataFiles() {
		content, err := os.ReadFile(path)
		if err != nil {
			return file, err
		}
		_, _ = hash.Write(content) // a hash takes any bytes
	}
	file.DataHash = fmt.Sprintf("%x", hash.Sum(nil))
	return file, nil
}

// claim makes the folder the plan's, or checks that it is.
func (p *Plan) claim(job Job) error {
	path := filepath.Join(job.Folder, "sweep.toml")
	ours, err := p.record(job)
	if err != nil {
		return err
	}
	theirs, err := read(path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		for _, name := range []string{"trials.csv", "summary.csv", "plot.png", "plot.svg", "plot.pdf"} {
			if _, err := os.Stat(filepath.Join(job.Folder, name)); err == nil {
				return refuse("%s holds a %s that is not from a sweep: choose another folder", job.Folder, name)
			}
		}
	case err != nil:
		return err
	case differences(theirs, ours) != nil:
		return refuse("%s holds a different experiment: %s. Choose another folder", job.Folder, strings.Join(differences(theirs, ours), "; "))
	case theirs.Trials >= ours.Trials:
		return os.MkdirAll(filepath.Join(job.Folder, "journal"), 0o777)
	}
	if ours.Data != "" {
		ours.Data = files.Relative(path, ours.Data)
	}
	text, err := toml.Marshal(ours)
	if err == nil {
		err = os.MkdirAll(filepath.Join(job.Folder, "journal"), 0o777)
	}
	if err != nil {
		return err
	}
	return files.WriteBytes(path, text)
}

func differences(theirs, ours stored) (all []string) {
	differ := func(what string, there, here any) {
		if fmt.Sprint(there) != fmt.Sprint(here) {
			all = append(all, fmt.Sprintf("%s is %v there and %v here", what, cmp.Or(fmt.Sprint(there), "not set"), cmp.Or(fmt.Sprint(here), "not set")))
		}
	}
	theirs.Scenario = theirs.allSettings(ours)
	for _, setting := range ours.Scenario {
		key, here, _ := strings.Cut(setting, "=")
		if i := slices.IndexFunc(theirs.Scenario, func(s string) bool { return strings.HasPrefix(s, key+"=") }); i >= 0 {
			differ(key, theirs.Scenario[i][len(key)+1:], here)
		}
	}
	if theirs.Scenario == nil {
		all = append(all, "its sweep.toml is a definition that has not been run there")
	}
	differ("the data's checksum", fmt.Sprintf("%.8q", theirs.DataHash), fmt.Sprintf("%.8q", ours.DataHash))
	differ("read", theirs.Read, ours.Read)
	differ("algo", theirs.Algo, ours.Algo)
	differ("vary", theirs.Vary, ours.Vary)
	if theirs.byIteration() || ours.byIteration() {
		differ("plot", theirs.Plot, ours.Plot)
	}
	return all
}
