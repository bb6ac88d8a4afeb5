package engine

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"rislab/algos"
	"rislab/algos/timeline"
	"rislab/scenario"
)

// Fork is a change made to a run at one step. It never changes once made.
type Fork struct {
	Number  int
	Parent  *Fork // nil for the algorithm's own run
	Step    Step
	Changes []string // each KEY=VALUE, with a key from ForkKeys
}

// ForkKeys returns what a fork can change.
func ForkKeys() []string {
	var keys []string
	for _, p := range scenario.Parameters() {
		if p.IsRule() {
			keys = append(keys, p.Key)
		}
	}
	return append(keys, "theta", "alpha_nz(M)", "alpha_z(M)", "support(K,N,M)", "support")
}

// trueSupport is the change that shows a fork the true channel.
const trueSupport = "support=truth"

// IsOracle reports whether the fork, or one that it comes from, was given the true support.
func (f *Fork) IsOracle() bool {
	return f != nil && (slices.Contains(f.Changes, trueSupport) || f.Parent.IsOracle())
}

// Parent returns the run that the pane's fork started from.
func (p Pane) Parent() Pane { return Pane{p.Algorithm, p.Fork.Parent} }

// Scenario returns the base with the rules that the fork and its ancestors set.
func (f *Fork) Scenario(base scenario.Scenario) (scenario.Scenario, error) {
	if f == nil {
		return base, nil
	}
	s, err := f.Parent.Scenario(base)
	if err != nil {
		return s, err
	}
	return s.With(slices.DeleteFunc(slices.Clone(f.Changes), func(change string) bool { return !isRule(change) })...)
}

func isRule(change string) bool {
	key, _, _ := strings.Cut(change, "=")
	return key != "theta" && key != "support" && !strings.Contains(key, "(") && slices.Contains(ForkKeys(), key)
}

// apply makes the fork's changes to a state.
func (f *Fork) apply(in *scenario.Instance, s *algos.State) (*algos.State, error) {
	ruled, err := f.Scenario(in.Scenario)
	for i, change := range f.Changes {
		switch {
		case err != nil:
		case change == trueSupport:
			s, err = s.WithTrueSupport(in.Truth.H)
		case !isRule(change):
			s, err = setByHand(s, change)
		case i == slices.IndexFunc(f.Changes, isRule): // the first brings all the rules
			s, err = s.WithRules(ruled.Rules())
		}
	}
	return s, err
}

var byHandPattern = regexp.MustCompile(`^(?:theta|alpha_n?z\((\d+)\)|support\((\d+),(\d+),(\d+)\))=(.+)$`)

// setByHand sets the threshold, a precision or a bit of the support.
func setByHand(s *algos.State, change string) (*algos.State, error) {
	match := byHandPattern.FindStringSubmatch(change)
	if match == nil {
		key, _, _ := strings.Cut(change, "=")
		if key == "support" {
			return nil, errors.New("write support=truth for the whole true support, or support(K,N,M)=1 for one entry")
		}
		if _, err := scenario.Find(key); err == nil {
			return nil, fmt.Errorf("a fork goes on from the same data, so it can't change %[1]s: set %[1]s=VALUE runs all panes again", key)
		}
		return nil, scenario.Unknown("change", key, ForkKeys())
	}
	index := func(group int) int {
		n, _ := strconv.Atoi(match[group]) // too many digits give the largest int, which is refused
		return n - 1
	}
	value, err := strconv.ParseFloat(match[5], 64)
	switch {
	case err != nil:
		return nil, fmt.Errorf("%.40q is not a number", match[5])
	case match[1] != "":
		return s.WithPrecision(index(1), strings.HasPrefix(change, "alpha_nz"), value)
	case match[2] == "":
		return s.WithThreshold(value)
	case value != 0 && value != 1:
		return nil, fmt.Errorf("a bit of the support is 0 or 1, not %g", value)
	}
	return s.WithSupport(index(2), index(3), index(4), value == 1)
}

// Baseline returns the pane that pane i is compared with: a fork's parent if
// that is shown, and else the first.
func (f *Frame) Baseline(i int) int {
	if f.Runs[i].Fork == nil {
		return 0
	}
	return max(0, slices.Index(f.For.Panes, f.Runs[i].Parent()))
}

// Parting says where pane i's fork first differs from its parent, as far as both
// have run. It is "" for a pane that is no fork, or whose parent is not shown.
func (f *Frame) Parting(i int) string {
	fork, parent := f.Runs[i], f.Runs[f.Baseline(i)]
	if fork.Fork == nil || fork.Err != nil || parent.Pane != fork.Parent() {
		return ""
	}
	for own, r := range fork.Records {
		if own >= len(parent.Records) && parent.Records[own-1].Stop == algos.Running {
			break
		}
		if own >= len(parent.Records) || differ(r, parent.Records[own]) {
			return fmt.Sprintf("parts from %s at %s", parent.Title(), Place(r))
		}
	}
	if !f.Complete {
		return "has not parted from " + parent.Title() + " so far"
	}
	return "never parts from " + parent.Title()
}

func differ(a, b timeline.Record) bool {
	same := func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) }
	return a.Phase != b.Phase || !same(a.ELBO, b.ELBO) || !same(a.Residual, b.Residual) || !slices.Equal(a.Joined, b.Joined) || !slices.Equal(a.Left, b.Left)
}

// Place names a step: "iteration 12, support".
func Place(r timeline.Record) string {
	if r.Phase == algos.Start {
		return "the start"
	}
	return fmt.Sprintf("iteration %d, %s", r.Iteration, r.Phase)
}
