package sweep

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"rislab/scenario/files"
)

// Running an algorithm again leaves a file NAME.NUMBER-TOKEN.rerun in the journal. The latest is
// part of the algorithm's subjects, so its earlier trials stay unused even if the rerun is killed.
var rerunPattern = regexp.MustCompile(`^([^.]+)\.(\d{4}-\w+)\.rerun$`)

// readReruns returns each algorithm's latest NUMBER-TOKEN, by name.
func readReruns(journal string) (map[string]string, error) {
	entries, err := os.ReadDir(journal)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	reruns := map[string]string{}
	for _, entry := range entries { // they are sorted
		if parts := rerunPattern.FindStringSubmatch(entry.Name()); parts != nil {
			reruns[parts[1]] = parts[2]
		}
	}
	return reruns, nil
}

// markReruns sets aside all the trials that the named algorithms have in the journal.
func markReruns(journal string, names []string) error {
	reruns, err := readReruns(journal)
	if err != nil {
		return err
	}
	for _, name := range names {
		var number int
		_, _ = fmt.Sscanf(reruns[name], "%d", &number) // the first has none before it
		path := filepath.Join(journal, fmt.Sprintf("%s.%04d-%.6s.rerun", name, number+1, rand.Text()))
		if err := files.WriteBytes(path, fmt.Appendf(nil, "While this file is here, earlier trials of %s are not used.\n", name)); err != nil {
			return err
		}
	}
	return nil
}

// rerunNames returns the algorithms that the job runs again, each once and as the plan spells it.
func (p *Plan) rerunNames(job Job) (names []string, err error) {
	if len(job.Rerun) > 0 && job.Shards > 1 {
		return nil, refuse("shards can't rerun an algorithm, since each would set aside the trials of the others: " +
			"change its command or a file that the command names, and they run it again by themselves")
	}
	for _, typed := range job.Rerun {
		name := strings.ToLower(strings.TrimSpace(typed))
		if !p.runs(name) {
			return nil, refuse("%.40q can't be run again, since it is not the name of one of the sweep's algorithms: %s", typed, strings.Join(p.Algo, ", "))
		}
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names, nil
}
