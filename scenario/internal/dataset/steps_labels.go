package dataset

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"rislab/algos"
	"rislab/algos/format"
	"rislab/scenario/internal/arrayfile"
)

const mostPhases, mostNumbers, longestPhase = 100, 32, 24

// addPhases reads the names of one iteration's phases, or of every step.
func (r *stepReader) addPhases(recording *algos.Recording) error {
	var phases []algos.PhaseInfo
	for _, a := range r.parts(phaseNames) {
		if a.Text == nil {
			return fmt.Errorf("%s must be text, as in {'e-step', 'm-step'} or a list of strings", a.Name)
		}
		for title := range strings.SplitSeq(strings.Join(a.Text, ","), ",") {
			title = strings.TrimSpace(title)
			name := strings.ToLower(strings.Join(strings.Fields(title), "-"))
			if name == "" || name == string(algos.Start) || len([]rune(name)) > longestPhase {
				return fmt.Errorf("%s holds %.40q: a phase needs a name of 1 to %d characters, other than start", phaseNames, title, longestPhase)
			}
			phases = append(phases, algos.PhaseInfo{Name: name, Title: title})
		}
		r.used = append(r.used, stem(a.Name))
	}
	period := 0
	for period < len(phases) && !slices.ContainsFunc(phases[:period], func(p algos.PhaseInfo) bool { return p.Name == phases[period].Name }) {
		period++
	}
	for i, phase := range phases {
		if phase.Name != phases[i%period].Name || period > mostPhases {
			return fmt.Errorf("%s must name the phases of one iteration, each once and at most %d: every iteration has the same ones", phaseNames, mostPhases)
		}
	}
	recording.Phases = phases[:period]
	return nil
}

var (
	numberName = regexp.MustCompile(`^[a-z][a-z0-9_]*$`)
	// countName matches the NAME of a single number that counts steps, as max_steps does.
	countName = regexp.MustCompile(`^(max|min|n|nb|num|number|total)(_|$)`)
)

// numberOf returns the name that an array has among the numbers, if it is a NAME_steps.
func numberOf(a arrayfile.Array) (name string, ok bool) {
	return strings.CutSuffix(strings.ToLower(field(stem(a.Name))), stepsEnding)
}

// omit records, once, why a variable is not used.
func (r *stepReader) omit(recording *algos.Recording, a arrayfile.Array, reason string) {
	name, _ := numberOf(a)
	omission := algos.Omission{Variable: stem(a.Name), Number: name, Reason: reason}
	isCount := countName.MatchString(name) && len(a.Re) == 1 && len(r.parts(omission.Variable)) == 1
	if !isCount && !slices.Contains(recording.Omissions, omission) {
		recording.Omissions = append(recording.Omissions, omission)
		r.notes = append(r.notes, omission.String())
	}
}

// omitWithoutSteps accounts for the variables that describe steps, in a file that has none.
func (r *stepReader) omitWithoutSteps(recording *algos.Recording) {
	for _, a := range r.arrays {
		if isRecorded(a.Name) {
			r.omit(recording, a, "there is no "+meanSteps+" beside it")
		}
	}
}

// omitContainers accounts for the structs and nested cells that have a recorded variable's name, and hold
// nothing that is read. A file lists only their contents, whose names end otherwise.
func (r *stepReader) omitContainers(recording *algos.Recording) {
	settled := map[string]bool{}
	for _, a := range r.arrays {
		if isRecorded(a.Name) || closeness(a.Name, r.name) > 0 || closeness(a.Name, "H_hat") > 0 {
			for _, container := range recordedContainers(a.Name) {
				settled[container] = true
			}
		}
	}
	for _, a := range r.arrays {
		for _, container := range recordedContainers(a.Name) {
			if !settled[container] {
				r.omit(recording, arrayfile.Array{Name: container}, "it is a struct or a nested cell, and not a plain array or list")
			}
			settled[container] = true
		}
	}
}

// recordedContainers returns what an array lies in under a recorded variable's name: a_steps for a_steps(2).b.
func recordedContainers(name string) (containers []string) {
	for i, c := range name {
		if !strings.ContainsRune(".({", c) {
			continue
		}
		outer := name[:i]
		isItem := strings.HasSuffix(outer, ")") || strings.HasSuffix(outer, "}")
		if !isItem && isRecorded(outer) {
			containers = append(containers, outer)
		}
	}
	return containers
}

// addNumbers reads every other NAME_steps that has a value for each step, or for each iteration.
func (r *stepReader) addNumbers(recording *algos.Recording) error {
	steps, phases := len(recording.Steps), max(1, len(recording.Phases))
	seen := []string{"h", "support", "variance"}
	for _, a := range r.arrays {
		name, ok := numberOf(a)
		if !ok || slices.Contains(seen, name) || slices.Contains(r.used, stem(a.Name)) {
			continue
		}
		seen = append(seen, name)
		values, fault := r.series(stem(a.Name))
		every := 1
		switch {
		case fault != "":
		case !numberName.MatchString(name):
			fault = "its name must start with a letter from a to z, and go on with those, digits and _"
		case len(recording.Steps[0].Numbers) == mostNumbers:
			fault = fmt.Sprintf("only %d numbers are read", mostNumbers)
		case len(values) == steps:
		case len(values) == steps/phases:
			every = phases
		default:
			fault = fmt.Sprintf("it has %s for %s", format.Count(len(values), "value", "values"), format.Count(steps, "step", "steps"))
		}
		if fault != "" {
			r.omit(recording, a, fault)
			continue
		}
		for t := range recording.Steps {
			// An iteration's value holds from its last phase on.
			number := algos.Number{Name: name, Value: math.NaN()}
			if done := (t + 1) / every; done > 0 {
				number.Value = values[done-1]
			}
			recording.Steps[t].Numbers = append(recording.Steps[t].Numbers, number)
		}
		r.used = append(r.used, stem(a.Name))
	}
	return nil
}

// series returns the values of a vector or of a cell of numbers, or says why it can't.
func (r *stepReader) series(name string) (values []float64, fault string) {
	parts := r.parts(name)
	for _, a := range parts {
		if a.Unread != "" || len(a.Re) != 1 && (len(parts) > 1 || !slices.Contains(a.Shape, len(a.Re))) {
			return nil, "it is not a list of numbers"
		}
		for i, im := range a.Im {
			if math.Abs(im) > 1e-6*math.Abs(a.Re[i]) { // more than rounding leaves in a quadratic form
				return nil, "it is complex"
			}
		}
		values = append(values, a.Re...)
	}
	return values, ""
}
