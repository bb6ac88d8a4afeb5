package scenario

import (
	"slices"
	"strings"

	"rislab/algos"
)

// DefaultPreset is the preset that is used when none is named.
const DefaultPreset = "classroom"

// PresetInfo names a built-in scenario and says what it shows.
type PresetInfo struct {
	Name, Summary string

	settings string
}

const (
	// At this size draws differ widely. Seed 2 is a middling one; on seed 1 SM-SBL locks onto a wrong support.
	classroom = "bs=4x4 ris=4x4 users=3 bs_paths=4 ue_paths=4 common_paths=2 pilots=12 snr_db=15 seed=2 "
	paper     = "bs=8x8 ris=16x8 users=4 bs_paths=20 ue_paths=40 common_paths=10 pilots=100 snr_db=10 "
)

// A preset's settings are a promise: command lines and files are stored as differences from them.
var presets = []PresetInfo{
	{DefaultPreset, "small enough to show every entry on an 80x24 terminal", classroom},
	{"paper", "the paper's size: 64 antennas, 128 elements, 100 pilots, 10 dB", paper},
	{"printed", "the algorithm as the paper prints it, whose support stays empty", classroom + "rules=printed"},
	{"starved", "too few pilots to tell the paths apart", classroom + "pilots=5"},
	{"off-grid", "paths between the bins, so that the channel is only nearly sparse", classroom + "grid=off"},
	{"crawl", "single Lipschitz steps at high SNR, where FM-SBL falls far behind", classroom + "mean=lipschitz snr_db=35 max_iterations=300"},
	{"sparse", "many users with few paths, where DS-OMP beats SM-SBL",
		paper + "ris=16x16 users=16 bs_paths=5 ue_paths=8 common_paths=4 pilots=64"},
}

// Presets lists the built-in scenarios.
func Presets() []PresetInfo { return slices.Clone(presets) }

// Preset returns a built-in scenario.
func Preset(name string) (Scenario, error) {
	p, err := lookup("preset", name, presets, func(p PresetInfo) string { return p.Name })
	if err != nil {
		return Scenario{}, err
	}
	s := Scenario{preset: p.Name, seed: 1, coherence: 1000, ruleSet: ruleSetNames[0], rules: algos.Tuned()}
	return s, s.assignAll(strings.Fields(p.settings))
}

// base returns the preset that the scenario started from, with its data file.
func (s Scenario) base() Scenario {
	base, err := Preset(s.preset)
	if err != nil {
		return s
	}
	if s.data != nil {
		base.attach(s.data)
	}
	return base
}

// Changes returns the assignments that turn from into s.
func (s Scenario) Changes(from Scenario) []string {
	var changes []string
	for _, p := range slices.Concat(parameters, s.ProgramSettings(), from.ProgramSettings()) {
		// Each is applied in turn, because "rules" moves the switches that follow it.
		if value := s.Get(p.Key); value != from.Get(p.Key) && from.assign(p.Key, value) == nil {
			changes = append(changes, p.Key+"="+value)
		}
	}
	return changes
}

// Source returns what Load needs to make the scenario again.
func (s Scenario) Source() Source {
	source := Source{Preset: s.preset, Set: s.Changes(s.base())}
	if s.data != nil {
		source.Data, source.Read = s.data.path, s.data.hints
	}
	return source
}
