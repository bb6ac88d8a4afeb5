package algos

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"
)

// halving is an iterate whose entries all go half of the way to 1 in its first phase.
type halving struct {
	value  float64
	failAt int
}

func (h halving) Mean(int, int, int) complex128 { return complex(h.value, 0) }

func (h halving) Step(_ context.Context, step *Step) (Iterate, error) {
	if step.Iteration == h.failAt {
		return nil, errors.New("it gave up")
	}
	if step.Phase == "move" {
		h.value = (h.value + 1) / 2
	}
	return h, nil
}

func register(t *testing.T, name string, first halving) error {
	before := Algorithms()
	t.Cleanup(func() { table = before })
	return Register(Definition{Name: name, Phases: []PhaseInfo{{Name: "move"}, {Name: "rest"}}, Start: func(context.Context, Setup) (Iterate, error) { return first, nil }})
}

func TestTheDriverStopsARegisteredEstimator(t *testing.T) {
	for name, c := range map[string]struct {
		first     halving
		limit     int
		stop      Stop
		iteration int
	}{
		"settles":  {halving{}, 100, Converged, 10}, // Δ = 1/(2ⁱ − 1) first falls below 10⁻³ at i = 10
		"is-cut":   {halving{}, 4, IterationLimit, 4},
		"fails":    {halving{failAt: 3}, 100, Failed, 3},
		"explodes": {halving{value: math.Inf(1)}, 100, NumericalFailure, 1},
	} {
		if err := register(t, name, c.first); err != nil {
			t.Fatal(err)
		}
		in := simulate(t, classroom, 12, 15, 1)
		in.Rules.MaxIterations = c.limit
		s := mustRun(t, name, in, nil)
		if s.Stop != c.stop || s.Iteration != c.iteration || s.Stop == Failed && (s.Note != "it gave up" || s.Mean(0, 0, 0) != 0.75) {
			t.Errorf("%s: %q at iteration %d, %q", name, s.Stop, s.Iteration, s.Note)
		}
	}
}

func TestRegisterRefusesWhatCouldNotBeTyped(t *testing.T) {
	for _, name := range []string{"sm-sbl", "all", "", "My Algo", "a,b"} {
		if err := register(t, name, halving{}); err == nil || !strings.Contains(err.Error(), "name") {
			t.Errorf("%q: %v", name, err)
		}
	}
	for _, a := range Algorithms() {
		if err := check(a.Definition()); err != nil {
			t.Errorf("%s: %v", a.Name, err)
		}
	}
}

func TestBuiltInEstimatorsHaveAFamilyAndAColourOfTheirOwn(t *testing.T) {
	owners := map[uint32]string{}
	for _, a := range Algorithms() {
		d := a.Definition()
		if other := owners[d.Color]; !a.registered && (d.Family == "" || other != "") {
			t.Errorf("%s has the family %q, and the colour of %q", a.Name, d.Family, other)
		}
		owners[d.Color] = a.Name
	}
}
