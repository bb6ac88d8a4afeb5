package dataset

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rislab/model"
	"rislab/scenario/internal/arrayfile"
)

func draw(change func(*problem)) *problem {
	p := usualProblem()
	change(&p)
	p = p.drawn(rand.New(rand.NewPCG(4, 4)))
	return &p
}

func (p *problem) file(t *testing.T, arrays ...arrayfile.Array) string {
	return write(t, append(arrays, p.shapes()...)...)
}

func says(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("want %q in: %s", want, text)
		}
	}
}

func TestWhatReconcilesYWithThetaTimesH(t *testing.T) {
	p := draw(func(p *problem) { p.phases, p.pilots = true, p.ris.Size() })
	conj := func(at func(index) complex128) func(index) complex128 {
		return func(i index) complex128 { return cmplx.Conj(at(i)) }
	}
	for _, c := range []struct {
		y, theta, h func(index) complex128
		hints, want []string
		curable     bool
	}{
		{p.Y, p.Theta, p.H, nil, nil, true},
		{p.Y, conj(p.Theta), p.H, nil, []string{"conjugate of Theta"}, true},
		{p.Y, p.Theta, conj(p.H), nil, []string{"conjugate of H"}, true},
		{conj(p.Y), p.Theta, p.H, nil, []string{"conjugate of Y"}, true},
		{p.Y, p.Theta, p.H, []string{"conjugate=theta"}, []string{"leave out --read conjugate=Theta"}, false},
		{p.Y, p.Theta, p.H, []string{"Theta:QN"}, []string{"transpose of Theta"}, true},
		{p.Y, func(i index) complex128 { return cmplx.Conj(p.Theta(i)) / 4 }, p.H, nil, []string{"conjugate of Theta", "factor of 4,"}, true},
		{func(i index) complex128 { return 2i * p.Y(i) }, p.Theta, p.H, nil, []string{"at 90 degrees"}, false},
		{func(i index) complex128 { return p.Y(i) * complex(float64(1+i.k), 0) }, p.Theta, p.H, nil, []string{"factor of its own"}, false},
		{func(i index) complex128 { return 3*p.Y(i) + p.Hd(i) }, p.Theta, p.H, nil, []string{"direct link", "factor of 3,"}, false},
	} {
		path := p.file(t, p.array("Y", "MQK", c.y), p.array("Theta", "NQ", c.theta), p.array("H", "MNK", c.h))
		cure := mustRead(t, path, c.hints...).Reconcile()
		if says(t, cure, c.want...); strings.Count(cure, ":") > 2*len(c.want) {
			t.Errorf("more than %q is named: %s", c.want, cure)
		}
		hints, _ := suggested(cure)
		if s := mustRead(t, path, append(c.hints, hints...)...); c.curable && (s.Reconcile() != "" || !same(given(s, p.bs, p.ris), p.expected(0, 0, true, true))) {
			t.Errorf("%q does not give the clean problem", cure)
		}
	}
}

func TestAConjugateIsNoticedWithoutATruth(t *testing.T) {
	p := draw(func(p *problem) { p.phases = true })
	s := mustRead(t, p.file(t, p.array("Y", "MQK", p.Y), p.array("Theta", "NQ", func(i index) complex128 { return cmplx.Conj(p.Theta(i)) })))
	says(t, strings.Join(s.Doubts(p.bs, p.ris), " "), "--read conjugate=Theta")
}

func TestPhasesAreNotTakenForCoefficientsInSilence(t *testing.T) {
	p := draw(func(p *problem) { p.phases = true })
	size := cmplx.Abs(p.Theta(index{}))
	y := p.array("Y", "MQK", func(i index) complex128 { return p.Y(i) / complex(size, 0) })
	for _, c := range []struct {
		unit  string
		angle func(float64) float64
	}{
		{inRadians, func(a float64) float64 { return a }},
		{inRadians, func(a float64) float64 { return math.Mod(a+2*math.Pi, 2*math.Pi) }},
		{inRadians, func(a float64) float64 { return -math.Mod(2*math.Pi-a, 2*math.Pi) }},
		{inDegrees, func(a float64) float64 { return a * 180 / math.Pi }},
	} {
		theta := p.array("Theta", "NQ", func(i index) complex128 { return complex(c.angle(cmplx.Phase(p.Theta(i))), 0) })
		for _, truth := range [][]arrayfile.Array{nil, {p.array("H", "MNK", p.H)}} {
			path := p.file(t, append(truth, y, theta)...)
			s := mustRead(t, path)
			says(t, strings.Join(s.Doubts(p.bs, p.ris), " "), "--read phases="+c.unit)
			if s = mustRead(t, path, "phases="+c.unit); s.Reconcile() != "" || s.Doubts(p.bs, p.ris) != nil {
				t.Errorf("with the hint: %s %s", s.Reconcile(), s.Doubts(p.bs, p.ris))
			}
		}
	}
	r := rand.New(rand.NewPCG(1, 1))
	for step, unit := range map[float64]string{math.Pi: inRadians, -math.Pi: inRadians, 180: inDegrees, -180: inDegrees} {
		oneBit := p.array("Theta", "NQ", func(index) complex128 { return complex(step*float64(r.IntN(2)), 0) })
		says(t, mustRead(t, p.file(t, y, oneBit)).phaseDoubt(), "--read phases="+unit)
	}
	for _, order := range []string{"NQ", "NQC"} {
		_, err := Read(p.file(t, y, p.array("Theta", order, p.Theta)), []string{"phases=radians"}, model.Shape{}, model.Shape{})
		says(t, fmt.Sprint(err), "Theta is complex")
	}
	for name, value := range map[string]func() float64{
		"signs": func() float64 { return 3 * float64(2*r.IntN(2)-1) }, "on and off": func() float64 { return float64(r.IntN(2)) }, "Gaussian": r.NormFloat64,
	} {
		theta := p.array("Theta", "NQ", func(index) complex128 { return complex(value(), 0) })
		if doubt := mustRead(t, p.file(t, y, theta)).phaseDoubt(); doubt != "" {
			t.Errorf("%s: %s", name, doubt)
		}
	}
}

func TestEqualSizesAreToldApartWithoutATruth(t *testing.T) {
	for _, pilots := range []int{16, 32} { // M, and N
		p := draw(func(p *problem) { p.pilots = pilots })
		for _, orders := range [][2]string{{"QMK", "NQ"}, {"MQK", "QN"}, {"KQM", "QN"}} {
			s := mustRead(t, p.file(t, p.array("Y", orders[0], p.Y), p.array("Theta", orders[1], p.Theta)))
			if !same(given(s, p.bs, p.ris), p.expected(0, 0, true, false)) {
				t.Errorf("%d pilots, %v: read as %q", pilots, orders, s.Notes)
			}
		}
	}
}

func TestADirectLinkIsSubtractedOnlyIfYHasIt(t *testing.T) {
	p := draw(func(*problem) {})
	for _, y := range []func(index) complex128{p.Y, func(i index) complex128 { return p.Y(i) + p.Hd(i) }} {
		for _, truth := range []bool{false, true} {
			arrays := []arrayfile.Array{p.array("Y", "MQK", y), p.array("Theta", "NQ", p.Theta), p.array("h_d", "KM", p.Hd)}
			if truth {
				arrays = append(arrays, p.array("H", "MNK", p.H))
			}
			if s := mustRead(t, p.file(t, arrays...)); !same(given(s, p.bs, p.ris), p.expected(0, 0, true, truth)) {
				t.Errorf("read as %q", s.Notes)
			}
		}
	}
}

func TestEveryRealisationAndSubcarrier(t *testing.T) {
	p := draw(func(p *problem) { p.draws, p.carrier, p.pilotsVary = 5, 2, true })
	path := p.file(t, p.array("Y", "SMQKD", p.Y), p.array("Theta", "DNQ", p.Theta), p.array("H", "DMNSK", p.H), numbers("sigma2", 1, 2, 3, 4, 5))
	for s := range p.carrier {
		hints := []string{"Y:SMQKD", fmt.Sprint("subcarrier=", s+1)}
		first := mustRead(t, path, hints...)
		says(t, strings.Join(first.Notes, "\n"), "the first of 5 realisations", fmt.Sprintf("subcarrier %d of 2", s+1))
		for d := range first.Draws() {
			drawn, more, err := first.Draw(d + 1)
			if err != nil {
				t.Fatal(err)
			}
			for _, set := range []*Set{drawn, mustRead(t, path, slices.Concat(hints, more)...)} {
				if !same(given(set, p.bs, p.ris), p.expected(d, s, true, true)) || set.Sigma2 != float64(d+1) {
					t.Errorf("realisation %d, subcarrier %d: read as %q", d+1, s+1, set.Notes)
				}
			}
		}
	}
	_, err := Read(path, []string{"draw=6", "Y:SMQKD"}, model.Shape{}, model.Shape{})
	says(t, fmt.Sprint(err), "no realisation 6", "1 to 5")
}

func TestUsersThatShareNoPathsAreRealisations(t *testing.T) {
	for _, draws := range []int{4, 20} {
		p := draw(func(p *problem) { p.users, p.draws = 1, draws })
		s := mustRead(t, p.file(t, p.array("Y", "MQD", p.Y), p.array("Theta", "NQ", p.Theta), p.array("H", "MND", p.H)))
		if draws <= manyUsers {
			says(t, strings.Join(s.Doubts(p.bs, p.ris), " "), "realisations of one user", "--read Y:MQD")
		} else if s.Draws() != draws || !same(given(s, p.bs, p.ris), p.expected(0, 0, true, true)) {
			t.Errorf("read as %q", s.Notes)
		}
	}
}

func TestShapesAreSuggestedAndDoubted(t *testing.T) {
	shapes := []model.Shape{{Rows: 64, Cols: 1}, {Rows: 16, Cols: 4}, {Rows: 8, Cols: 8}, {Rows: 4, Cols: 16}}
	for i, ris := range shapes {
		p := draw(func(p *problem) { p.bs, p.ris, p.offGrid = model.Shape{Rows: 17, Cols: 1}, ris, true })
		s := mustRead(t, write(t, p.array("G", "MN", p.G), p.array("h_r", "NK", p.Hr)))
		if _, got := suggested(s.Choices[0].Flags()); got["bs"] != p.bs || got["ris"] != ris {
			t.Errorf("%v is suggested for %v", got, ris)
		}
		if doubts := s.Doubts(p.bs, ris); doubts != nil {
			t.Errorf("%v: %q", ris, doubts)
		}
		if i == 0 {
			says(t, strings.Join(s.Doubts(p.bs, shapes[2]), " "), "--set ris=64x1")
		}
	}
}

func TestColumnMajorOrderOfBothArrays(t *testing.T) {
	p := draw(func(p *problem) { p.bs, p.ris = model.Shape{Rows: 8, Cols: 3}, model.Shape{Rows: 16, Cols: 4} })
	for want, byColumn := range map[string][2]bool{
		"--read order=column-major.": {true, true}, "--read bs_order=column-major.": {true, false}, "--read order=column-major --read bs_order=row-major.": {false, true},
	} {
		renumbered := func(at func(index) complex128) func(index) complex128 {
			return func(i index) complex128 {
				if byColumn[0] {
					i.m = i.m%8*3 + i.m/8
				}
				if byColumn[1] {
					i.n = i.n%16*4 + i.n/16
				}
				return at(i)
			}
		}
		path := p.file(t, p.array("G", "MN", renumbered(p.G)), p.array("h_r", "NK", renumbered(p.Hr)))
		says(t, strings.Join(mustRead(t, path).Doubts(p.bs, p.ris), " "), want)
		hints, _ := suggested(want)
		if s := mustRead(t, path, hints...); !same(given(s, p.bs, p.ris), p.expected(0, 0, false, true)) || s.Doubts(p.bs, p.ris) != nil {
			t.Errorf("%s does not give the clean channels", want)
		}
	}
}

func TestOneAntennaAndListsOfRealisations(t *testing.T) {
	p := draw(func(p *problem) { p.bs, p.draws = model.Shape{Rows: 1, Cols: 1}, 5 })
	s := mustRead(t, write(t, p.array("G", "DN", p.G), p.array("h_r", "DKN", p.Hr), numbers("bs", 1), numbers("ris", 8, 4)), "draw=2")
	if !same(given(s, p.bs, p.ris), p.expected(1, 0, false, true)) {
		t.Errorf("read as %q", s.Notes)
	}
	p = draw(func(p *problem) { p.draws = 4 })
	var items []arrayfile.Array
	for d := range p.draws {
		at := func(of func(index) complex128) func(index) complex128 {
			return func(i index) complex128 { i.d = d; return of(i) }
		}
		items = append(items, p.array(fmt.Sprintf("G{%d}", d+1), "MN", at(p.G)), p.array(fmt.Sprintf("trial(%d).Hr", d+1), "NK", at(p.Hr)))
	}
	if s = mustRead(t, p.file(t, items...), "draw=3"); !same(given(s, p.bs, p.ris), p.expected(2, 0, false, true)) {
		t.Errorf("read as %q", s.Notes)
	}
}

// Taking noise_var for sigma2 would change the results that were stored from such a file.
func TestACompleteFileTakesNoOtherNames(t *testing.T) {
	p := draw(func(*problem) {})
	for name, sigma2 := range map[string]float64{"Theta": 0, "Phi": 0.01} {
		s := mustRead(t, p.file(t, p.array("Y", "MQK", p.Y), p.array(name, "NQ", p.Theta), numbers("noise_var", 0.01)))
		if says(t, strings.Join(s.Notes, "\n"), "noise_var"); s.Sigma2 != sigma2 {
			t.Errorf("with %s, sigma2 is %v", name, s.Sigma2)
		}
	}
}

func TestASquareGOfAnotherNameIsAskedAbout(t *testing.T) {
	p := draw(func(p *problem) { p.ris = p.bs })
	_, err := Read(p.file(t, p.array("H_BR", "NM", p.G), p.array("Hr", "NK", p.Hr)), nil, model.Shape{}, model.Shape{})
	if q, ok := errors.AsType[*Question](err); !ok || !slices.Equal(slices.Sorted(slices.Values(each(q.Choices, Choice.Flags))), []string{"--read G:MN", "--read G:NM"}) {
		t.Errorf("got %#v", err)
	}
}

func TestNamesWithBracketsAreNotUsersInSilence(t *testing.T) {
	p := draw(func(p *problem) { p.users = 1 })
	g, other := p.array("G", "MN", p.G), func(i index) complex128 { return 1i * p.Hr(i) }
	for hint, path := range map[string]string{
		"h_r=h_r":      p.file(t, g, p.array("h_r(old)", "N", other), p.array("h_r", "N", p.Hr)),
		"h_r=h_r(new)": p.file(t, g, p.array("h_r", "N", other), p.array("h_r(new)", "N", p.Hr)),
	} {
		if s := mustRead(t, path, hint); !same(given(s, p.bs, p.ris), p.expected(0, 0, false, true)) {
			t.Errorf("with %s, read as %q", hint, s.Notes)
		}
		if s := mustRead(t, path); s.Dims.K != 1 {
			t.Errorf("read as %q", s.Notes)
		}
	}
	for names, doubted := range map[[2]string]bool{{"h_r(true)", "h_r(guess)"}: true, {"h_r(ue1)", "h_r(ue2)"}: false} {
		s := mustRead(t, p.file(t, g, p.array(names[0], "N", p.Hr), p.array(names[1], "N", other)))
		if doubts := s.Doubts(p.bs, p.ris); (doubts != nil) != doubted {
			t.Errorf("%q: the doubts are %q", names, doubts)
		}
	}
}

func TestACellOfRowsAndColumnsIsNotAListInSilence(t *testing.T) {
	for shape, doubted := range map[[2]int]bool{{2, 3}: true, {1, 6}: false, {6, 1}: false} {
		text := "# name: G\n# type: matrix\n# rows: 1\n# columns: 4\n1 2 3 4\n" +
			fmt.Sprintf("# name: h_r\n# type: cell\n# rows: %d\n# columns: %d\n", shape[0], shape[1]) +
			strings.Repeat("# name: <cell-element>\n# type: matrix\n# rows: 4\n# columns: 1\n1\n2\n3\n4\n", 6)
		path := filepath.Join(t.TempDir(), "cell.mat")
		if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
		if doubts := mustRead(t, path, "G:MN").doubts; strings.Contains(fmt.Sprint(doubts), "one list of 6") != doubted {
			t.Errorf("%v: the doubts are %q", shape, doubts)
		}
	}
}

func TestLinksAreNotCalledAngularInSilence(t *testing.T) {
	p := draw(func(*problem) {})
	s := mustRead(t, p.file(t, p.array("G", "MN", p.G), p.array("h_r", "NK", p.Hr)), "domain=angular")
	says(t, strings.Join(s.Doubts(p.bs, p.ris), " "), "domain=angular has no effect")
}
