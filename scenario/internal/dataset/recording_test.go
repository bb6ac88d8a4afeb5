package dataset

import (
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"rislab/scenario/internal/arrayfile"
)

func TestStepsFollowTheConventionsOfTheirFile(t *testing.T) {
	p := draw(func(*problem) {})
	byColumn := func(at func(index) complex128) func(index) complex128 {
		return func(i index) complex128 { i.n = i.n%8*4 + i.n/8; return at(i) }
	}
	step := byColumn(func(i index) complex128 { return cmplx.Conj(p.H(i)) })
	path := p.file(t, p.array("rx", "KQM", byColumn(p.Y)), p.array("Phi", "NQ", byColumn(p.Theta)), p.array("H_true", "KNM", byColumn(p.H)),
		p.array("run.mine{1}", "KNM", step), p.array("run.mine{2}", "KNM", step))
	s := mustRead(t, path, "order=column-major", "H_steps=/run/mine", "conjugate=run/mine")
	if r := s.Recording(p.bs, p.ris); r == nil || len(r.Steps) != 2 || !same(r.Steps[1].Mean, p.expected(0, 0, false, true)) {
		t.Errorf("read as %q", s.Notes)
	}
}

func TestAnAngularSupportIsRenumberedWithItsMean(t *testing.T) {
	p := draw(func(*problem) {})
	positive := func(i index) complex128 { return complex(1+cmplx.Abs(p.H(i)), 0) }
	path := p.file(t, p.array("Y", "QMK", p.Y), p.array("Theta", "QN", p.Theta), p.array("H_steps", "NMK", positive), p.array("variance_steps", "NMK", positive))
	s := mustRead(t, path, "domain=angular", "order=column-major")
	step := s.Recording(p.bs, p.ris).Steps[0]
	for i, variance := range step.Variance {
		if k, n, m := s.Dims.Entry(i); real(step.Mean[k].At(n, m)) != variance || variance != real(positive(index{k: k, m: m, n: n%4*8 + n/4})) {
			t.Fatalf("k=%d n=%d m=%d has the variance %v", k, n, m, variance)
		}
	}
}

func TestStepsAreNotTakenForThoseOfEveryRealisation(t *testing.T) {
	p := draw(func(p *problem) { p.draws = 5 })
	arrays := []arrayfile.Array{p.array("Y", "MQKD", p.Y), p.array("Theta", "NQ", p.Theta), p.array("H", "MNKD", p.H)}
	s := mustRead(t, p.file(t, append(slices.Clip(arrays), p.array("H_steps", "MNKD", p.H))...))
	if says(t, strings.Join(s.Notes, "\n"), "H_steps is left out", "several realisations"); s.HasSteps() {
		t.Error("it has steps")
	}
}
