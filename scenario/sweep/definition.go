// Package sweep runs Monte Carlo experiments over one or two parameters, in
// folders that can be resumed and shared between machines.
package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"rislab/scenario"
	"rislab/scenario/files"
)

// Definition is a sweep as it is typed, and as it is stored in TOML.
type Definition struct {
	Title  string   `toml:"title,omitempty"`
	Preset string   `toml:"preset"`
	Data   string   `toml:"data,omitempty"`
	Read   []string `toml:"read,omitempty"`
	Set    []string `toml:"set"`
	// Algo lists the algorithms. Rules for one alone may follow its name: "fm-sbl rules=paper".
	Algo []string `toml:"algo"`
	// Vary has up to two axes, each KEY=1,2,5 or KEY=FIRST:STEP:LAST.
	Vary   []string `toml:"vary"`
	Trials int      `toml:"trials"`
	// Plot is nmse (or ""), nser, sum_se, seconds, nmse_map, or one of nmse, nser and kl with _by_iteration or _by_pass.
	Plot string `toml:"plot,omitempty"`
}

// plots are what a sweep can draw. Those with _by_ follow each trial by iteration.
var plots = []string{"nmse", "nser", "sum_se", "seconds", "nmse_map", "nmse_by_iteration", "nser_by_iteration", "kl_by_iteration", "nmse_by_pass", "nser_by_pass", "kl_by_pass"}

const (
	format  = "rislab sweep"
	version = 3
)

// stored is a definition's file.
type stored struct {
	Format  string `toml:"format"`
	Version int    `toml:"version"`
	// Rislab is the version of the program that last ran the folder.
	Rislab   string `toml:"rislab,omitempty"`
	DataHash string `toml:"data_sha256,omitempty"`
	// BegunIn is 1 for a folder whose SAVE takes one sweep, since it was begun in that version,
	// and 2 for any other from before the estimators had safeguards.
	BegunIn int `toml:"begun_in_version,omitempty"`
	Definition
	// Scenario has every parameter that the data leaves open, as the folder last ran. It is nil in a definition that has not been run.
	Scenario []string `toml:"scenario,omitempty,multiline"`
	// Programs has an entry for each algorithm with a revision that has run in the folder.
	Programs []string `toml:"programs,omitempty"`

	evenShards bool
}

// evenShardsMark starts the sweep.toml of a folder whose shards differ by one task
// at most.
const evenShardsMark = "# Shards take equal shares.\n"

// Parse reads a definition from TOML.
func Parse(text string) (Definition, error) {
	file, err := parse(text)
	return file.asItRan(), err
}

func parse(text string) (file stored, err error) {
	if err := checkKeys(text); err != nil {
		return file, err
	}
	err = toml.Unmarshal([]byte(text), &file)
	if problem, ok := errors.AsType[*toml.DecodeError](err); ok {
		line, _ := problem.Position()
		return file, fmt.Errorf("line %d: this is not TOML: %s", line, strings.TrimPrefix(err.Error(), "toml: "))
	}
	file.evenShards = strings.HasPrefix(text, evenShardsMark)
	return file, err
}

// Read reads a definition from a file, such as the sweep.toml of a finished sweep.
func Read(path string) (Definition, error) {
	file, err := read(path)
	return file.asItRan(), err
}

func read(path string) (stored, error) {
	text, err := files.ReadText(path)
	if err != nil {
		return stored{}, err
	}
	file, err := parse(text)
	if err != nil {
		return file, fmt.Errorf("%s: %w", path, err)
	}
	file.Data = files.Resolve(path, file.Data)
	return file, nil
}

func refuse(format string, args ...any) error {
	return &scenario.Error{Message: fmt.Sprintf(format, args...)}
}

func (d Definition) check() error {
	switch {
	case d.Trials < 1 || d.Trials >= seedsPerSweep:
		return refuse("trials must be from 1 to %d, not %d", seedsPerSweep-1, d.Trials)
	case len(d.Vary) > 2:
		return refuse("a sweep varies one or two parameters, not %d", len(d.Vary))
	case len(d.Algo) == 0:
		return refuse("a sweep needs an algorithm")
	case d.Plot != "" && !slices.Contains(plots, d.Plot):
		return refuse("unknown plot %.40q: choose from %s", d.Plot, strings.Join(plots, ", "))
	case d.Plot == "nmse_map" && len(d.Vary) != 2:
		return refuse("a map needs two parameters to vary")
	}
	return nil
}

// runs reports whether the named algorithm is among the definition's, under any rules.
func (d Definition) runs(algorithm string) bool {
	return slices.ContainsFunc(d.Algo, func(variant string) bool {
		name, _ := split(variant)
		return strings.EqualFold(name, algorithm)
	})
}

// lacksProgramOf reports whether a key or an assignment belongs to a program that is not among the algorithms.
func (d Definition) lacksProgramOf(assignment string) bool {
	program := programOf(strings.TrimSpace(assignment))
	return program != "" && !d.runs(program)
}

// axisKeys returns the keys of the parameters that are varied.
func (d Definition) axisKeys() (keys []string) {
	for _, text := range d.Vary {
		key, _, _ := strings.Cut(text, "=")
		if parameter, err := scenario.Find(key); err == nil {
			key = parameter.Key
		}
		keys = append(keys, key)
	}
	return keys
}

// byIteration reports whether the plot follows each trial through its iterations, whether it counts those or the passes over the data.
func (d Definition) byIteration() bool { return strings.Contains(d.Plot, "_by_") }

func (d Definition) byPass() bool { return strings.HasSuffix(d.Plot, "_by_pass") }

// quantity returns what the plot measures: nmse, nser, sum_se, seconds or kl.
func (d Definition) quantity() string {
	name, _, _ := strings.Cut(strings.TrimSuffix(d.Plot, "_map"), "_by_")
	return cmp.Or(name, "nmse")
}
