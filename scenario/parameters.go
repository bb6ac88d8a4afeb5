package scenario

import (
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"rislab/algos"
	"rislab/model"
)

// Parameter is one row of the table that drives the form, --set, files,
// validation and the reference page.
type Parameter struct {
	Key    string
	Symbol string // the paper's, or ""
	Group  string
	Help   string

	kind kind
}

const (
	groupChannel     = "Channel"
	groupMeasurement = "Measurement"
	groupRules       = "Rules"
	groupStopping    = "Stopping"
)

var parameters = []Parameter{
	{"snr_db", "1/σ²", groupMeasurement, "Signal-to-noise ratio in dB. It rescales the same noise on the same channel.",
		number{func(s *Scenario) *float64 { return &s.snrDB }, -40, 80, 1}},
	{"pilots", "Q", groupMeasurement, "Pilot slots. More pilots extend the same measurements.",
		count{field: func(s *Scenario) *int { return &s.pilots }, lo: 1, hi: 4096}},
	{"patterns", "", groupMeasurement, "The surface's settings: random signs or phases, DFT columns, or one element on.",
		choice{patternNames, func(s *Scenario) int { return int(s.patterns) }, func(s *Scenario, i int) { s.patterns = model.Patterns(i) }}},
	{"seed", "", groupMeasurement, "Which random channel, pilots and noise to draw.",
		count{field: func(s *Scenario) *int { return &s.seed }, hi: min(1<<53-1, math.MaxInt)}},
	{"noise", "σ²", groupMeasurement, "Whether the estimators are told the noise variance or estimate it.",
		either("known", "estimate", func(s *Scenario) *bool { return &s.estimateNoise })},
	{"coherence", "T_c", groupMeasurement, "Slots for which the channel holds. Only the sum-SE of rislab run uses it.",
		count{field: func(s *Scenario) *int { return &s.coherence }, lo: 1, hi: 1_000_000}},

	{"users", "K", groupChannel, "Users. They share the active columns and some of the rows.",
		count{field: func(s *Scenario) *int { return &s.geometry.Users }, lo: 1, hi: 512}},
	{"bs", "M", groupChannel, "The base station's array. Each antenna adds a column.",
		array{func(s *Scenario) *model.Shape { return &s.geometry.BS }}},
	{"ris", "N", groupChannel, "The surface's array. Each element adds a row.",
		array{func(s *Scenario) *model.Shape { return &s.geometry.RIS }}},
	{"bs_paths", "L_C", groupChannel, "Paths from the surface to the base station. Each fills a column.",
		count{func(s *Scenario) *int { return &s.geometry.Paths.BS }, 1, largestArray,
			func(s *Scenario) (int, string) { return min(s.Dims().M, s.Dims().N), "the smaller of M and N" }}},
	{"ue_paths", "L_Rk", groupChannel, "Paths from each user to the surface. Each adds an entry to every active column.",
		count{func(s *Scenario) *int { return &s.geometry.Paths.User }, 1, largestArray,
			func(s *Scenario) (int, string) { return s.Dims().N, "N" }}},
	{"common_paths", "L_R", groupChannel, "User paths whose direction all users share.",
		count{func(s *Scenario) *int { return &s.geometry.Paths.Common }, 0, largestArray,
			func(s *Scenario) (int, string) {
				if s.geometry.Paths.User == unknown {
					return s.Dims().N, "N"
				}
				return s.geometry.Paths.User, "ue_paths"
			}}},
	{"grid", "", groupChannel, "Whether paths lie on the DFT grid. Off it, each leaks into its neighbours.",
		either("on", "off", func(s *Scenario) *bool { return &s.geometry.OffGrid })},
	{"gains", "", groupChannel, "Entries are products of two path gains, or independent as the prior assumes.",
		either("physical", "independent", func(s *Scenario) *bool { return &s.geometry.IndependentGains })},
	{"scatter", "", groupChannel, "The diffuse share of each link's power. Above 0 the links are Rician, and at 1 Rayleigh.",
		number{func(s *Scenario) *float64 { return &s.geometry.Scatter }, 0, 1, 0.05}},

	{"rules", "", groupRules, "Sets all nine switches: every repair, the least repair, or the paper as printed.",
		choice{ruleSetNames, func(s *Scenario) int { return slices.Index(ruleSetNames, s.ruleSet) }, (*Scenario).chooseRuleSet}},
	{"precision", "α", groupRules, "The update that maximises the ELBO, or the low end of the paper's range.",
		either("exact", "lower-bound", func(s *Scenario) *bool { return &s.rules.LowerBoundPrecision })},
	{"order", "", groupRules, "Which half of the M-step comes first.",
		either("support-first", "precision-first", func(s *Scenario) *bool { return &s.rules.PrecisionFirst })},
	{"threshold", "θ", groupRules, "The threshold that suits a complex entry, or the one for a real entry.",
		either("complex", "real", func(s *Scenario) *bool { return &s.rules.RealThreshold })},
	{"start", "γ", groupRules, "Start the prior at the data's power, or at 0.01 whatever the unit.",
		either("data", "fixed", func(s *Scenario) *bool { return &s.rules.FixedStart })},
	{"keep", "", groupRules, "An entry leaves the support only below this share of the threshold.",
		number{func(s *Scenario) *float64 { return &s.rules.Keep }, 0.05, 1, 0.05}},
	{"columns", "", groupRules, "Look for entries only in columns with more energy than noise, or in all.",
		either("tested", "all", func(s *Scenario) *bool { return &s.rules.AllColumns })},
	{"mean", "μ", groupRules, "The mean of FM-SBL and SAVE: solved, or one Lipschitz step or one sweep.",
		either("conjugate", "lipschitz", func(s *Scenario) *bool { return &s.rules.LipschitzMean })},
	{"test", "T", groupRules, "The statistic of FM-SBL and SAVE: a cheap cavity estimate, or the exact one.",
		either("cavity", "exact", func(s *Scenario) *bool { return &s.rules.ExactTest })},
	{"variance", "τ", groupRules, "The variance in the M-step of FM-SBL and SAVE. Mean field's is too small.",
		either("cavity", "mean-field", func(s *Scenario) *bool { return &s.rules.MeanFieldVariance })},
	{"false_alarm", "ε", groupRules, "The chance that a zero entry passes the support test.",
		number{func(s *Scenario) *float64 { return &s.rules.FalseAlarm }, 1e-9, 0.5, 0}},

	{"max_iterations", "", groupStopping, "Stop after this many iterations.",
		count{field: func(s *Scenario) *int { return &s.rules.MaxIterations }, lo: 1, hi: 100_000}},
	{"tolerance", "Δ", groupStopping, "Stop when the mean moves by less than this share. 0 never stops early.",
		number{func(s *Scenario) *float64 { return &s.rules.Tolerance }, 0, 0.5, 0}},
	{"cg_steps", "", groupStopping, "Conjugate gradient steps in FM-SBL's E-step. 0 takes as many as it needs.",
		count{field: func(s *Scenario) *int { return &s.rules.CGSteps }, hi: 1000}},
	{"save_sweeps", "", groupStopping, "Sweeps in SAVE's E-step under mean=conjugate. 0 takes as many as it needs.",
		count{field: func(s *Scenario) *int { return &s.rules.SAVESweeps }, hi: 1000}},
	{"safeguards", "", groupStopping, "Guards against cycles, a tiny σ² and fitting noise. Off gives older releases' numbers.",
		either("on", "off", func(s *Scenario) *bool { return &s.rules.NoSafeguards })},
}

// patternNames are in the order of model.Patterns.
var patternNames = []string{"binary", "phase", "dft", "on-off"}

var (
	ruleSetNames = []string{"tuned", "paper", "printed"}
	ruleSets     = []algos.Rules{algos.Tuned(), algos.Paper(), algos.Printed()}
)

// chooseRuleSet sets the rules in which the sets differ. It leaves every other
// setting as it is, so a new one needs no mention here.
func (s *Scenario) chooseRuleSet(i int) {
	s.ruleSet = ruleSetNames[i]
	rules, chosen := reflect.ValueOf(&s.rules).Elem(), reflect.ValueOf(ruleSets[i])
	for field := range rules.NumField() {
		differs := func(other algos.Rules) bool { return !reflect.ValueOf(other).Field(field).Equal(chosen.Field(field)) }
		if slices.ContainsFunc(ruleSets, differs) {
			rules.Field(field).Set(chosen.Field(field))
		}
	}
}

// Parameters returns the table.
func Parameters() []Parameter { return slices.Clone(parameters) }

// Find returns the parameter with the given key, in any letter case. A key NAME.KEY is a
// setting of the user's program NAME, and there the case of KEY counts.
func Find(key string) (Parameter, error) {
	if strings.Contains(key, ".") {
		return findProgramSetting(key)
	}
	keyOf := func(p Parameter) string { return p.Key }
	p, err := lookup("key", key, parameters, keyOf)
	if err == nil {
		return p, nil
	}
	// The screen shows the paper's symbol beside each key, and people type that.
	if i := slices.IndexFunc(parameters, func(p Parameter) bool { return p.Symbol != "" && strings.EqualFold(p.Symbol, key) }); i >= 0 {
		err = unknownAs("key", key, parameters[i].Key, namesOf(parameters, keyOf))
	}
	return p, err
}

// set gives the parameter a value as it was typed. If that is not allowed, it may give a hint.
func (p Parameter) set(s *Scenario, value string) (hint string, ok bool) {
	if p.Program() == "" { // a program's words keep their letter case
		value = tidy(value)
	}
	return p.kind.set(s, value)
}

// Spell returns a typed value as Get would give it, or "" if the parameter never takes it.
func (p Parameter) Spell(value string) string {
	var s Scenario
	if _, ok := p.set(&s, value); !ok {
		return ""
	}
	return p.kind.get(&s)
}

// Range describes the values that the parameter may take in the scenario.
func (p Parameter) Range(s Scenario) string { return p.kind.describe(&s) }

// Next returns the value one notch up (direction +1) or down (−1) from the scenario's.
func (p Parameter) Next(s Scenario, direction int) string { return p.kind.next(&s, direction) }

// IsRule reports whether the parameter changes only the estimators, and not the problem.
func (p Parameter) IsRule() bool {
	return p.Group == groupRules || p.Group == groupStopping || p.Group == groupProgram
}

// Numeric reports whether the parameter's values are numbers.
func (p Parameter) Numeric() bool { return p.kind.numeric() }

// Literal returns one of the parameter's values as JSON: a number, a string, or null for "".
func (p Parameter) Literal(value string) string {
	_, isNumber := parseFinite(value)
	switch {
	case value == "":
		return "null"
	case p.kind.numeric(), isNumber && p.Program() != "":
		return value
	}
	return strconv.Quote(value)
}
