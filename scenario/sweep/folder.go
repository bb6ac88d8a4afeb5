package sweep

import (
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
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
	// Progress, if not nil, is told how many of the missing tasks are done, in all the sweeps that run together.
	Progress func(done, all int)
	// Written, if not nil, is called each time that the tables and plots have been written, also while the trials run.
	Written func() error
	// Warn, if not nil, is told before the trials start what the plots can't show, and what an older folder changes.
	Warn func(warning string)
}

// RunIn runs whatever the folder lacks, and returns the summary of all the
// trials there, which may be more than were asked for. It refuses a folder that holds another experiment.
// In a folder of version 1, SAVE goes on with one sweep, and the plan is changed to say so.
func (p *Plan) RunIn(ctx context.Context, job Job) ([]Summary, error) {
	summaries, err := RunTogether(ctx, Work{p, job})
	return summaries[0], err
}

// missing returns the job's tasks that lack an outcome. The shards take each point's
// trials in turn, since points differ in cost. A folder without even shards starts
// each point one shard further on, and keeps doing so: some of its shards may have run.
func (p *Plan) missing(known []Outcome, job Job, evenShards bool) (tasks []Task) {
	have := map[Task]int{}
	for _, o := range known {
		have[o.Task]++
	}
	stride := 1
	if evenShards {
		stride = p.Trials
	}
	for _, task := range p.Tasks() {
		if have[task] < len(p.Algo) && (job.Shards == 0 || (task.Trial-1+task.Point*stride)%job.Shards == job.Shard-1) {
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
		content, err := os.Open(path)
		if err != nil {
			return file, err
		}
		_, err = io.Copy(hash, content) // it may be several GB
		if err = errors.Join(err, content.Close()); err != nil {
			return file, err
		}
	}
	file.DataHash = fmt.Sprintf("%x", hash.Sum(nil))
	return file, nil
}

// claim makes the folder the plan's, or checks that it is, and says how it is shared among shards.
func (p *Plan) claim(job Job) (evenShards bool, err error) {
	path := filepath.Join(job.Folder, "sweep.toml")
	theirs, err := read(path)
	isNew := errors.Is(err, fs.ErrNotExist)
	if err != nil && !isNew {
		return false, err
	}
	resumed, err := p.resuming(theirs)
	if err != nil {
		return false, err
	}
	ours, err := resumed.record(job)
	if err != nil {
		return false, err
	}
	if !isNew && differences(theirs, ours) != nil {
		return false, refuse("%s holds a different experiment: %s. Choose another folder", job.Folder, strings.Join(differences(theirs, ours), "; "))
	}
	if resumed != p {
		if *p = *resumed; job.Warn != nil {
			job.Warn(fmt.Sprintf("%s was begun when SAVE took one sweep in each E-step, so it goes on with %s. A new folder lets SAVE solve for its mean.", job.Folder, oneSweep))
		}
	}
	if isNew || job.Shards == 0 {
		if err := p.checkResults(job.Folder, isNew); err != nil {
			return false, err
		}
	}
	ours.evenShards = isNew || theirs.evenShards
	if err := os.MkdirAll(filepath.Join(job.Folder, "journal"), 0o777); err != nil || theirs.Trials >= ours.Trials {
		return ours.evenShards, err
	}
	return ours.evenShards, ours.inVersionOf(theirs).write(path)
}

var trialsLine = regexp.MustCompile(`(?mi)^([ \t]*["']?trials["']?[ \t]*=[ \t]*)[^\s#]+`)

// write stores the definition. In a file that the user has commented, it changes only the trials.
func (file stored) write(path string) error {
	if old, err := files.ReadText(path); err == nil && strings.Contains(strings.TrimPrefix(old, evenShardsMark), "#") && trialsLine.MatchString(old) {
		return files.WriteBytes(path, []byte(trialsLine.ReplaceAllString(old, "${1}"+strconv.Itoa(file.Trials))))
	}
	if file.Data != "" {
		file.Data = files.Relative(path, file.Data)
	}
	file.Title = strings.ToValidUTF8(file.Title, "\ufffd")
	text, err := toml.Marshal(file)
	if err != nil {
		return err
	}
	if file.evenShards {
		text = append([]byte(evenShardsMark), text...)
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
