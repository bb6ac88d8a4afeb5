// Package algos holds the channel estimators, each as a stepper: Init returns a
// state, and Step returns the state one phase later. States never change once
// returned, so running, rewinding and forking are all drivers of the same two
// calls. There is no I/O and no randomness here, and a result does not depend
// on the number of cores.
//
// Each estimator is a Definition, and Register adds your own.
//
// SM-SBL and FM-SBL follow Nakul, Rajoriya and Budhiraja, "Variational Learning
// Algorithms For Channel Estimation in RIS-assisted mmWave Systems". Rules lists
// each departure from that paper.
package algos

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"sync"

	"rislab/algos/internal/amp"
	"rislab/algos/internal/coupled"
	"rislab/algos/internal/direct"
	"rislab/algos/internal/greedy"
	"rislab/algos/internal/path"
	"rislab/algos/internal/sbl"
	"rislab/algos/internal/shift"
)

const (
	// Given names the pseudo-algorithm whose estimate is Input.Estimate, so that
	// somebody else's result can be shown and scored like ours.
	Given = "h-hat"
	// Reference names the algorithm whose last state Divergence compares with.
	Reference = "sm-sbl"
)

// Algorithm describes one estimator.
type Algorithm struct {
	Name    string // as typed: "sm-sbl"
	Title   string // as shown: "SM-SBL"
	Summary string
	Phases  int // steps in one iteration

	definition Definition
	registered bool // whether it came through Register
}

// Definition returns all that is known of the algorithm.
func (a Algorithm) Definition() Definition { return a.definition }

var (
	tableLock sync.RWMutex
	table     = algorithmsOf(
		coupled.SMSBL, coupled.FMSBL, coupled.SAVE, sbl.SBL, greedy.DSOMP, direct.Oracle, direct.LS,
		shift.ShiftSBL, shift.Oracle, path.PathSBL, path.Oracle,
		greedy.OMP, greedy.TSOMP, amp.VAMP, amp.GAMP, coupled.CCPSBL, sbl.FMFSBL,
		direct.Given,
	)
)

func algorithmsOf(definitions ...Definition) (all []Algorithm) {
	for _, d := range definitions {
		all = append(all, Algorithm{Name: d.Name, Title: d.Title, Summary: d.Summary, Phases: len(d.Phases), definition: d})
	}
	return all
}

// Algorithms returns every estimator, in the order in which tables show them.
func Algorithms() []Algorithm {
	tableLock.RLock()
	defer tableLock.RUnlock()
	return slices.Clone(table)
}

// Lookup returns the algorithm with the given name.
func Lookup(name string) (Algorithm, bool) {
	tableLock.RLock()
	defer tableLock.RUnlock()
	for i := range table {
		if table[i].Name == name {
			return table[i], true
		}
	}
	return Algorithm{}, false
}

// mostPhases bounds the phases of an iteration, far above any need.
const mostPhases = 1000

var namePattern = regexp.MustCompile(`^[a-z][a-z0-9_-]*$`)

// Register adds an estimator, which every command can then run by its name. Call it before
// the program starts its work. The title defaults to the name.
func Register(d Definition) error {
	if err := check(d); err != nil {
		return fmt.Errorf("can't register %q: %w", d.Name, err)
	}
	tableLock.Lock()
	defer tableLock.Unlock()
	if d.Name == "all" || slices.ContainsFunc(table, func(a Algorithm) bool { return a.Name == d.Name }) {
		return fmt.Errorf("can't register %q: the name is taken", d.Name)
	}
	d.Title, d.Phases = cmp.Or(d.Title, d.Name), slices.Clone(d.Phases)
	table = append(table, algorithmsOf(d)...)
	table[len(table)-1].registered = true
	return nil
}

// SpareColor returns the i-th of a few colours that no built-in algorithm has, counted from 0 and starting again after the last.
func SpareColor(i int) uint32 {
	colors := []uint32{0xe0409a, 0x5a9e1a, 0x4a60e8, 0xb8860b}
	return colors[uint(i)%uint(len(colors))]
}

func check(d Definition) error {
	switch {
	case !namePattern.MatchString(d.Name):
		return errors.New("a name starts with a lower-case letter, and goes on with those, digits, - or _")
	case d.Start == nil:
		return errors.New("it has no Start function")
	case len(d.Phases) == 0 || len(d.Phases) > mostPhases:
		return fmt.Errorf("it needs from 1 to %d phases", mostPhases)
	}
	for i, phase := range d.Phases {
		if !namePattern.MatchString(phase.Name) || phase.Name == string(Start) || slices.ContainsFunc(d.Phases[:i], func(p PhaseInfo) bool { return p.Name == phase.Name }) {
			return fmt.Errorf("its phases need different lower-case names, other than start, and %q is not one", phase.Name)
		}
	}
	return nil
}
