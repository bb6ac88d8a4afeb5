package algos

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// ownWords are what only some algorithms may say.
var ownWords = map[string][]string{
	`cavity`:                  {"fm-sbl", "save"},
	`λμ`:                      {"fm-sbl", "fmf-sbl"},
	`μ solves`:                {"fm-sbl"},
	`other entries' part`:     {"save"},
	`sweep`:                   {"save"},
	`α\^NZ|Support test`:      {"sm-sbl", "fm-sbl", "save", "shift-sbl", "ccp-sbl", "path-sbl"},
	`sums along row`:          {"ccp-sbl"},
	`ELBO|E-step|KL`:          {"sm-sbl", "fm-sbl", "save", "sbl", "shift-sbl", "ccp-sbl", "fmf-sbl", "path-sbl"},
	`[Ss]catter|Gauss–Newton`: {"path-sbl"},
	`derivatives`:             {"path-oracle"},
	`γₙ ← `:                   {"sbl", "fmf-sbl"},
	`pick the n`:              {"ds-omp", "omp"},
	`most users picked`:       {"ds-omp"},
	`user's L_C strongest`:    {"omp"},
	`aligned columns`:         {"ts-omp"},
	`denoiser|chance of zero`: {"vamp", "gamp"},
	`denoiser's message`:      {"vamp"},
	`Onsager`:                 {"gamp"},
	`[Ss]hift`:                {"shift-sbl", "shift-oracle", "ts-omp"},
	`a copy|β`:                {"shift-sbl", "shift-oracle"},
	`Solved in one step`:      {"oracle", "ls", "shift-oracle", "path-oracle", Given},
	`pseudo-inverse`:          {"ls"},
	`n/a|NaN|Inf|%!|gives no equations|After the phase`: nil,
}

func TestEveryPhaseIsNarratedInItsOwnWords(t *testing.T) {
	leaking := classroom
	leaking.OffGrid = true
	inputs := []Input{simulate(t, classroom, 12, 15, 1), simulate(t, classroom, 12, 15, 2), simulate(t, leaking, 12, 15, 1)}
	independent := classroom
	independent.IndependentGains = true
	inputs = append(inputs, simulate(t, independent, 12, 15, 1))
	inputs[1].Rules = Paper()
	inputs[1].Rules.PrecisionFirst, inputs[1].Problem.Sigma2 = true, 0
	for _, a := range Algorithms() {
		var said strings.Builder
		for _, in := range inputs {
			e, err := New(t.Context(), a.Name, in)
			if err != nil {
				t.Fatal(err)
			}
			var before Figures
			narrate := func(s *State) error {
				b := mustBound(t, s)
				now := Figures{ELBO: b.ELBO, KL: b.KL, Residual: s.Residual(), SupportSize: s.Support().Size(), Joined: len(s.Joined), Left: len(s.Left)}
				fmt.Fprintln(&said, s.Sentence(now, before))
				for i := 0; i < 768; i += 101 {
					fmt.Fprintln(&said, s.Equations(s.Dims().Entry(i)))
				}
				for _, i := range slices.Concat(s.Joined, s.Left) {
					fmt.Fprintln(&said, s.Reason(s.Dims().Entry(i)))
				}
				before = now
				return nil
			}
			_ = narrate(e.Init())
			if _, err := e.Run(t.Context(), narrate); err != nil {
				t.Fatal(err)
			}
		}
		for words, owners := range ownWords {
			if at := regexp.MustCompile(words).FindStringIndex(said.String()); at != nil && !slices.Contains(owners, a.Name) {
				t.Errorf("%s says: …%s", a.Name, said.String()[max(0, at[0]-60):at[1]])
			} else if at == nil && len(owners) == 1 && owners[0] == a.Name {
				t.Errorf("%s never says %s", a.Name, words)
			}
		}
	}
}
