// Package scenario says what to run: the parameters, their presets and files,
// and the problem that they make.
package scenario

import (
	"encoding/json"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/width"

	"rislab/algos"
	"rislab/model"
)

// Scenario is a valid value for every parameter. It is a small comparable
// value. Get one from Preset or Load, and derive others with With.
type Scenario struct {
	preset        string
	geometry      model.Geometry
	pilots        int
	patterns      model.Patterns
	snrDB         float64
	seed          int
	coherence     int
	estimateNoise bool
	ruleSet       string
	rules         algos.Rules
	data          *data // nil for a simulated channel

	programSettings programSettings
}

// Error is a scenario, or a name in one, that can't be.
type Error struct {
	Key     string // the parameter at fault, if there is one
	Message string
	Memory  int64 // the bytes needed, if the fault is that they exceed MemoryLimit
}

func (e *Error) Error() string { return e.Message }

func refuse(key, format string, args ...any) error {
	return &Error{Key: key, Message: fmt.Sprintf(format, args...)}
}

// With returns the scenario after assignments such as "snr_db=5", later ones
// winning. They are checked together, so their order can't make them impossible.
func (s Scenario) With(assignments ...string) (Scenario, error) {
	next := s
	if err := next.assignAll(assignments); err != nil {
		return s, err
	}
	if err := next.validate(); err != nil {
		return s, err
	}
	return next, nil
}

func (s *Scenario) assignAll(assignments []string) error {
	for _, assignment := range assignments {
		key, value, ok := strings.Cut(assignment, "=")
		if !ok {
			return refuse("", "%q is not of the form KEY=VALUE, as in snr_db=5", assignment)
		}
		if err := s.assign(key, value); err != nil {
			return err
		}
	}
	return nil
}

func (s *Scenario) assign(key, value string) error {
	p, err := Find(key)
	if err != nil {
		return err
	}
	if reason := s.Fixed(p.Key); reason != "" {
		return refuse(p.Key, "%s can't be set: %s", p.Key, reason)
	}
	if p.Program() != "" {
		if err := s.checkProgramSetting(p); err != nil {
			return err
		}
	}
	if hint, ok := p.set(s, value); !ok {
		if p.Key == "users" && s.data != nil {
			hint = "; --read users=1,5,9 chooses which"
		}
		return refuse(p.Key, "%s = %q is not allowed: it must be %s%s", p.Key, strings.TrimSpace(value), p.Range(*s), hint)
	}
	return nil
}

// tidy undoes the ways in which people, word processors and input methods spell a value.
func tidy(value string) string {
	return strings.ToLower(strings.NewReplacer("−", "-", "–", "-", "×", "x", "*", "x").Replace(strings.TrimSpace(width.Fold.String(value))))
}

// Get returns a parameter's value as it is typed, or "" if it is not known.
func (s Scenario) Get(key string) string {
	p, err := Find(key)
	if err != nil {
		return ""
	}
	if value, ok := s.data.value(p.Key); ok {
		return value
	}
	return p.kind.get(&s)
}

// Fixed returns why the data file leaves no choice of a parameter, or "".
func (s Scenario) Fixed(key string) string {
	if _, ok := s.data.value(key); ok {
		return "the data file fixes it"
	}
	return ""
}

// Rules returns the estimators' settings.
func (s Scenario) Rules() algos.Rules { return s.rules }

// Dims returns the sizes of the problem.
func (s Scenario) Dims() model.Dims {
	d := model.Dims{K: s.geometry.Users, N: s.geometry.RIS.Size(), M: s.geometry.BS.Size(), Q: s.pilots}
	if s.data != nil && s.data.Dims.N > 0 {
		d.N, d.M = s.data.Dims.N, s.data.Dims.M
	}
	return d
}

// Name returns the data file's name, or else that of the preset it started from.
func (s Scenario) Name() string {
	if s.data != nil {
		return filepath.Base(s.data.path)
	}
	return s.preset
}

// MarshalJSON writes every parameter, with null for what is not known.
func (s Scenario) MarshalJSON() ([]byte, error) {
	fields := []string{`"preset":` + strconv.Quote(s.preset)}
	if s.data != nil {
		path, err1 := json.Marshal(s.data.path)
		hints, err2 := json.Marshal(append([]string{}, s.data.hints...))
		if err := errors.Join(err1, err2); err != nil {
			return nil, err
		}
		fields = append(fields, `"data":`+string(path), `"read":`+string(hints))
	}
	for _, p := range slices.Concat(parameters, s.ProgramSettings()) {
		fields = append(fields, strconv.Quote(p.Key)+":"+p.Literal(s.Get(p.Key)))
	}
	return []byte("{" + strings.Join(fields, ",") + "}"), nil
}

// String returns the name and the main sizes, as in "classroom: M=16 N=16 K=3 Q=12 15 dB".
func (s Scenario) String() string {
	d := s.Dims()
	text := fmt.Sprintf("%s: M=%d N=%d K=%d Q=%d", s.Name(), d.M, d.N, d.K, d.Q)
	if snr := s.Get("snr_db"); snr != "" {
		text += " " + snr + " dB"
	}
	return text
}

// RulesInForce names the set of rules, and then each switch that differs from it.
func (s Scenario) RulesInForce() string {
	plain := s
	plain.chooseRuleSet(slices.Index(ruleSetNames, s.ruleSet))
	if flipped := s.Changes(plain); flipped != nil {
		return s.ruleSet + " rules but " + strings.Join(flipped, " ")
	}
	return s.ruleSet + " rules"
}
