package dataset

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
	"rislab/scenario/internal/arrayfile"
)

var (
	fileCount = flag.Int("files", 100, "how many files each property test writes")
	firstSeed = flag.Uint64("seed", 0, "the seed of the first of those")
)

// seeds returns those that the flags ask for, and some rare ones.
func seeds(rare ...uint64) []uint64 {
	for i := range uint64(*fileCount) {
		rare = append(rare, *firstSeed+i)
	}
	return slices.Compact(slices.Sorted(slices.Values(rare)))
}

func oneOf[T any](r *rand.Rand, all ...T) T { return all[r.IntN(len(all))] }

// randomProblem draws its sizes from so few that several are often equal.
func randomProblem(r *rand.Rand) problem {
	p := problem{
		bs:    oneOf(r, model.Shape{Rows: 4, Cols: 2}, model.Shape{Rows: 8, Cols: 1}, model.Shape{Rows: 4, Cols: 4}, model.Shape{Rows: 16, Cols: 1}),
		ris:   oneOf(r, model.Shape{Rows: 4, Cols: 4}, model.Shape{Rows: 8, Cols: 2}, model.Shape{Rows: 16, Cols: 1}, model.Shape{Rows: 8, Cols: 4}),
		users: oneOf(r, 1, 2, 3, 3, 8), pilots: oneOf(r, 8, 16, 16, 20, 32), draws: 1, carrier: 1,
		offGrid: r.IntN(3) == 0, phases: r.IntN(2) == 0, pilotsVary: r.IntN(3) == 0, sigma: oneOf(r, 0.01, 0.1, 0.3),
	}
	return p
}

// mixedFile is a problem under a random mix of conventions.
type mixedFile struct {
	problem
	arrays          []arrayfile.Array
	hints           []string
	answers         []string // each array's name and order of axes
	bsHint, risHint model.Shape
	want            []*mat.CDense
	story           string
}

func mix(r *rand.Rand) (f mixedFile) {
	p := randomProblem(r)
	kind := oneOf(r, "links", "links", "measured", "measured", "blind", "cascade")
	extras, d, s := oneOf(r, "", "", "", "D", "D", "D", "D", "DS"), 0, 0
	if extras != "" {
		p.draws = oneOf(r, 2, 3, 5)
		if d = oneOf(r, 0, p.draws-1); d > 0 {
			f.hints = append(f.hints, fmt.Sprint("draw=", d+1))
		}
	}
	if extras == "DS" {
		p.carrier, p.users = 2, min(p.users, 3)
	}
	p.pilotsVary = p.pilotsVary && extras != ""
	p = p.drawn(r)
	parts, naming, byColumn := oneOf(r, "", "", "stacked", "named"), oneOf(r, 0, 0, 1, 2), r.IntN(4) == 0
	conjugate, direct := r.IntN(5) == 0, (kind == "measured" || kind == "blind") && r.IntN(4) == 0
	// What no data can reveal is given its hint: the order of elements in a square array, or with few paths to judge by,
	if byColumn && (p.ris.Rows == p.ris.Cols || p.users < 3 || kind == "blind" || r.IntN(2) == 0) {
		f.hints = append(f.hints, "order=column-major", "bs_order=row-major")
	}
	add := func(role, axes string, at func(index) complex128, names ...string) {
		order := []rune(axes)
		if p.users == 1 && r.IntN(2) == 0 {
			order = []rune(strings.ReplaceAll(axes, "K", ""))
		}
		if role != "Theta" {
			order = append(order, []rune(extras)...)
		} else if p.pilotsVary {
			order = append(order, 'D')
		}
		isComplex := role != "Theta" || p.phases
		if parts == "stacked" && isComplex {
			order = append(order, 'C')
		}
		if r.IntN(3) > 0 {
			r.Shuffle(len(order), func(i, j int) { order[i], order[j] = order[j], order[i] })
		}
		conjugated := conjugate && (role == "h_r" || role == "Theta")
		a := p.array(names[naming], string(order), func(i index) complex128 {
			if byColumn {
				i.n = i.n%p.ris.Rows*p.ris.Cols + i.n/p.ris.Rows
			}
			if conjugated {
				return cmplx.Conj(at(i))
			}
			return at(i)
		})
		if role != "h_d" {
			f.answers = append(f.answers, role+"="+a.Name, role+":"+string(order))
		}
		if conjugated { // a conjugate,
			f.hints = append(f.hints, "conjugate="+a.Name)
		}
		// which of two like arrays is which in a square G, whether the only other axis of h_r is the users,
		// and, without a truth, the axes that few pilots or equal sizes hide.
		alike := p.bs.Size() == p.ris.Size() && role == "G" && naming == 0
		hidden := kind == "blind" && naming == 0 && (p.pilots == p.bs.Size() || p.pilots == p.ris.Size())
		// One user's subcarriers share their paths as users do, and so may its realisations on a small array.
		lone := p.users == 1 && kind != "links" && (extras == "DS" || extras == "D" && (p.offGrid || p.bs.Size() < 16))
		if alike || hidden && role != "h_d" || lone && role != "Theta" && role != "h_d" || extras == "DS" && role != "h_d" && r.IntN(2) == 0 {
			f.hints = append(f.hints, role+":"+string(order))
		}
		if f.story += fmt.Sprint(" ", a.Name, ":", string(order), a.Shape); parts == "named" && isComplex {
			f.arrays = append(f.arrays, arrayfile.Array{Name: a.Name + "_re", Shape: a.Shape, Re: a.Re}, arrayfile.Array{Name: a.Name + "_im", Shape: a.Shape, Re: a.Im})
		} else {
			f.arrays = append(f.arrays, a)
		}
	}
	if kind == "links" {
		add("G", "MN", p.G, "G", "H_BR", "alpha")
		add("h_r", "NK", p.Hr, "h_r", "H_RU", "beta")
	} else if kind != "cascade" {
		add("Y", "MQK", func(i index) complex128 {
			if direct {
				return p.Y(i) + p.Hd(i)
			}
			return p.Y(i)
		}, "Y", "Y_noisy", "alpha")
		add("Theta", "NQ", p.Theta, "Theta", "Phi", "beta")
	}
	if kind == "measured" || kind == "cascade" {
		add("H", "MNK", p.H, "H", "H_true", "gamma")
	}
	if direct {
		add("h_d", "MK", p.Hd, "h_d", "Hd", "H_BU")
	}
	switch r.IntN(3) {
	case 0:
		f.arrays = append(f.arrays, p.shapes()...)
	case 1:
		f.bsHint, f.risHint = p.bs, p.ris
	}
	f.problem, f.want = p, p.expected(d, s, kind == "measured" || kind == "blind", kind != "blind")
	f.story = fmt.Sprintf("%s %s, bs=%v ris=%v off grid %v, by column %v, hints %q and %v, %d arrays", kind, f.story, p.bs, p.ris, p.offGrid, byColumn, f.hints, f.bsHint, len(f.arrays))
	return f
}

// outcome reads the file as a user would who knows the shapes and follows the advice. It returns
// "clean", or "question" if the advice includes the right reading, or else what went wrong.
func (f mixedFile) outcome(path string, hints []string, rounds int) string {
	s, err := Read(path, hints, f.bsHint, f.risHint)
	var advice []string
	if q, ok := errors.AsType[*Question](err); ok {
		advice = each(q.Choices, Choice.Flags)
	} else if errors.Is(err, errTooManyLayouts) || errors.Is(err, errTooManyRoles) { // these ask without a list of choices
		advice = []string{Choice{Read: f.answers}.Flags()}
	} else if err != nil {
		return err.Error()
	} else if s.BS.Size() == 0 && f.bsHint.Size() == 0 && s.Kind != Angular {
		advice = each(s.Choices, Choice.Flags) // the scenario asks for the shapes with these
		f.bsHint, f.risHint = f.bs, f.ris
	} else if same(given(s, f.bs, f.ris), f.want) {
		return "clean"
	} else if s.Dims.M == f.bs.Size() && s.Dims.N == f.ris.Size() {
		advice = s.Doubts(f.bs, f.ris)
	} else {
		advice = s.doubts // of the axes, which need no shapes
	}
	if advice == nil {
		return "in silence: " + strings.Join(s.Notes, "; ")
	}
	var first string
	for i := 0; i < len(advice) && rounds > 0; i++ {
		more, _ := suggested(advice[i])
		outcome := f.outcome(path, slices.Concat(hints, more), rounds-1)
		if outcome == "clean" || outcome == "question" {
			return "question"
		}
		first = cmp.Or(first, outcome)
	}
	return fmt.Sprintf("no advice of %q helps; the first: %s", advice[:min(len(advice), 3)], first)
}

func TestMixedConventionsGiveTheCleanProblemOrAQuestion(t *testing.T) {
	t.Parallel()
	counts := map[string]int{}
	// The rare files are about as sparse in both orders of elements (the first three), or as their transpose (two);
	// have realisations with the same paths to the base station; have Q = K; have too many readings to list (two);
	// or also fit a documented layout that lacks the realisation asked for.
	for _, seed := range seeds(1861, 2396, 13658, 12411, 12680, 11979, 14588, 10420, 11309, 302240) {
		f := mix(rand.New(rand.NewPCG(seed, 1)))
		outcome := f.outcome(write(t, f.arrays...), f.hints, 3)
		if counts[outcome]++; outcome != "clean" && outcome != "question" {
			t.Errorf("seed %d, %s:\n%.500s", seed, f.story, outcome)
		}
	}
	// A third of the files have no shapes, and so must be asked about.
	if t.Logf("%d clean, %d questions", counts["clean"], counts["question"]); counts["clean"] < *fileCount/3 {
		t.Errorf("only %d of %d files were read without a question", counts["clean"], *fileCount)
	}
}

// Stored runs rely on this, however little the data looks like the model.
func TestADocumentedLayoutIsNeverOverruledWhenItIsRight(t *testing.T) {
	t.Parallel()
	doubted, asked := 0, 0
	// The rare files are channels in which a few antennas, elements or users hold most of the energy, as directions do,
	// and last one whose transpose is sparser, under noise that hides Theta·H.
	for _, seed := range seeds(1658, 2753, 12470, 101917, 104412, 200643, 205753, 200831) {
		r := rand.New(rand.NewPCG(seed, 2))
		p := randomProblem(r)
		p.offGrid, p.rayleigh, p.pathLoss, p.sigma = r.IntN(2) == 0, r.IntN(4) == 0, r.IntN(2) == 0, oneOf(r, 0, 0.1, 1, 10)
		p.bs, p.users = oneOf(r, p.bs, p.bs, model.Shape{Rows: 2, Cols: 2}), oneOf(r, p.users, 4, 16)
		p = p.drawn(r)
		kind, truth := oneOf(r, "links", "antenna", "angular"), r.IntN(3) > 0
		want := p.expected(0, 0, kind != "links", truth || kind == "links")
		arrays := []arrayfile.Array{p.array("G", "MN", p.G), p.array("h_r", "NK", p.Hr)}
		switch kind {
		case "antenna":
			arrays = []arrayfile.Array{p.array("Y", "MQK", p.Y), p.array("Theta", "NQ", p.Theta), p.array("H", "MNK", p.H)}
		case "angular":
			all := p.expected(0, 0, true, true)
			arrays = []arrayfile.Array{
				p.array("Y", "QMK", func(i index) complex128 { return all[1+i.k].At(i.q, i.m) }),
				p.array("Theta", "QN", func(i index) complex128 { return all[0].At(i.q, i.n) }),
				p.array("H", "NMK", func(i index) complex128 { return all[1+p.users+i.k].At(i.n, i.m) }),
			}
		}
		if !truth {
			arrays = arrays[:2]
		}
		if kind != "angular" || r.IntN(2) == 0 {
			arrays = append(arrays, p.shapes()...)
		}
		story := fmt.Sprintf("seed %d, %s %v %v K=%d Q=%d truth %v off grid %v rayleigh %v loss %v sigma %v", seed, kind, p.bs, p.ris, p.users, p.pilots, truth, p.offGrid, p.rayleigh, p.pathLoss, p.sigma)
		path := write(t, arrays...)
		s, err := Read(path, nil, model.Shape{}, model.Shape{})
		if _, asks := errors.AsType[*Question](err); asks && kind == "antenna" && p.pilots == p.bs.Size() && p.pilots == p.ris.Size() {
			asked++ // the sizes fit both documented layouts
		} else if err == nil && kind == "antenna" && s.Kind == Angular {
			// Angular files with the same signs must keep their reading, so a warning has to offer the right one.
			f := mixedFile{problem: p, want: want}
			if asked++; f.outcome(path, nil, 1) != "question" {
				t.Errorf("%s: read as %q, with the doubts %q", story, s.Notes, s.Doubts(p.bs, p.ris))
			}
		} else if err != nil || !same(given(s, p.bs, p.ris), want) {
			t.Errorf("%s: %v, read as %q", story, err, s.Notes)
		} else if doubts := strings.Join(s.Doubts(p.bs, p.ris), " ") + s.Reconcile(); doubts != "" {
			doubted++
			t.Logf("%s: %s", story, doubts)
		}
	}
	if t.Logf("%d are asked about, and %d doubted needlessly", asked, doubted); doubted > *fileCount/25 {
		t.Errorf("%d of %d honest files are doubted", doubted, *fileCount)
	}
}
