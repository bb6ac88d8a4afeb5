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
	version = 2
)

// stored is a definition's file.
type stored struct {
	Format  string `toml:"format"`
	Version int    `toml:"version"`
	// Rislab and Scenario are for the record: the program, and every parameter.
	Rislab   string `toml:"rislab,omitempty"`
	DataHash string `toml:"data_sha256,omitempty"`
	Definition
	Scenario []string `toml:"scenario,omitempty,multiline"`

	evenShards bool
}

// evenShardsMark starts the sweep.toml of a folder whose shards differ by one task
// at most. It is a comment because an older rislab refuses a key that it does not know.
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

// byIteration reports whether the plot follows each trial through its iterations, whether it counts those or the passes over the data.
func (d Definition) byIteration() bool { return strings.Contains(d.Plot, "_by_") }

func (d Definition) byPass() bool { return strings.HasSuffix(d.Plot, "_by_pass") }

// quantity returns what the plot measures: nmse, nser, sum_se, seconds or kl.
func (d Definition) quantity() string {
	name, _, _ := strings.Cut(strings.TrimSuffix(d.Plot, "_map"), "_by_")
	return cmp.Or(name, "nmse")
}
