package dataset

import (
	"slices"
	"testing"

	"rislab/scenario/internal/arrayfile"
)

func TestAStructOfStepsIsLeftOutWithItsReason(t *testing.T) {
	p := draw(func(*problem) {})
	dims := mustRead(t, p.file(t, p.array("Y", "QMK", p.Y), p.array("Theta", "QN", p.Theta))).Dims
	for _, c := range []struct {
		estimate        string
		others, omitted []string
	}{
		{"H_steps", []string{"st_steps.a", "st_steps.b.c"}, []string{"st_steps"}},
		{"H_steps", []string{"a_steps(1).x", "a_steps(2).x", "b_steps{1}.x", "c_steps{1}{1}"}, []string{"a_steps", "b_steps", "c_steps"}},
		{"H_steps", []string{"out.support_steps.a", "phase_names.a", "options.a"}, []string{"out.support_steps", "phase_names"}},
		{"H_hat", []string{"H_steps.a"}, []string{"H_steps"}},
		{"all_steps.H_steps", []string{"all_steps.a", "all_steps.st_steps.a"}, []string{"all_steps.st_steps"}},
		{"H_steps", []string{"own_steps.elbo_steps", "own_steps.a", "cell_steps{1}"}, nil},
		{"all_steps.H_hat", nil, nil},
	} {
		arrays := []arrayfile.Array{p.array(c.estimate, "NMK", p.H)}
		for _, name := range c.others {
			arrays = append(arrays, numbers(name, 1))
		}
		recording, err := ReadResult(write(t, arrays...), dims)
		if err != nil {
			t.Fatal(err)
		}
		var omitted []string
		for _, omission := range recording.Omissions {
			omitted = append(omitted, omission.Variable)
			says(t, recording.Note, omission.Variable+" is left out, since it is a struct")
		}
		if !slices.Equal(omitted, c.omitted) {
			t.Errorf("of %s and %v, these are left out: %v", c.estimate, c.others, omitted)
		}
	}
}
