package dataset

import (
	"errors"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"rislab/model"
	"rislab/scenario/internal/arrayfile"
)

// FuzzPathList holds that a list is refused by its name, or else gives finite channels from every line.
func FuzzPathList(f *testing.F) {
	const path = "10 1e-7 -80 30 5 −120 -5\n"
	for _, seed := range []string{path, "<ue>\n" + path + path + "<UE>\n" + path + "<ue>\n", path + "<ue>\n<ue>\n" + path, "1 2 3", "0 0 300 0 0 0 NaN", "# a list\nphase,delay\n1,2,3,4,5,6,7 % one\n"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		groups, err := parseRays("list.txt", text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "list.txt") {
				t.Error(err)
			}
			return
		}
		// Every line with a number before any comment is a path, but for <ue> with a label.
		least, most := 0, 0
		for line := range strings.SplitSeq(text, "\n") {
			line, _ = cutComment(strings.ReplaceAll(strings.TrimPrefix(line, "\ufeff"), "−", "-"))
			if words := splitColumns(line); slices.ContainsFunc(words, isNumber) && !strings.EqualFold(words[0], "<ue>") {
				least, most = least+1, most+1
			} else if len(words) == 8 {
				most++
			}
		}
		if paths := len(slices.Concat(groups...)); paths < least || paths > most {
			t.Errorf("%d paths from %d to %d lines", paths, least, most)
		}
		s := Set{Kind: Rays, bsRays: groups[0], userRays: groups}
		for k, h := range s.Cascades(model.Shape{Rows: 2, Cols: 1}, model.Shape{Rows: 2, Cols: 2}, len(groups)) {
			if slices.ContainsFunc(h.RawCMatrix().Data, func(z complex128) bool { return cmplx.IsNaN(z) || cmplx.IsInf(z) }) {
				t.Errorf("user %d's channel is not finite", k+1)
			}
		}
	})
}

func TestAPathOnTheLineOfAMarkIsKept(t *testing.T) {
	groups, err := parseRays("list.txt", "<ue> user 1\n0 0 30 0 0 0 0\n<ue> 0 0 50 0 0 0 0\n")
	if err != nil || len(groups) != 2 || len(groups[0]) != 1 || groups[0][0].gain != 1 || groups[1][0].gain != 10 {
		t.Errorf("%v, %v", groups, err)
	}
}

// FuzzShapes holds that arrays of any small shapes, under any hints, are refused or give matrices of the sizes that the set states.
func FuzzShapes(f *testing.F) {
	hints := []string{"draw=2", "subcarrier=2", "Y:QM", "Y:DMQ", "H:NC", "G:N", "h_r:KNS", "Y=x", "h_d=x", "H=none", "conjugate=x", "order=column-major", "users=2", "domain=angular", "scale=2"}
	for seed := range uint64(300) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, seed uint64) {
		r := rand.New(rand.NewPCG(seed, 3))
		var arrays []arrayfile.Array
		for _, name := range oneOf(r, []string{"Y", "Theta"}, []string{"Y", "Theta", "H", "h_d"}, []string{"G", "h_r"}, []string{"H"}, []string{"x", "Phi", "H_hat"}, []string{"x", "z"}) {
			a, count, isComplex := arrayfile.Array{Name: name, Shape: []int{}}, 1, r.IntN(3) > 0
			for range oneOf(r, 0, 1, 2, 2, 2, 3, 3, 3, 4) {
				a.Shape = append(a.Shape, oneOf(r, 1, 2, 2, 4, 4, 4))
				count *= a.Shape[len(a.Shape)-1]
			}
			for range count {
				if a.Re = append(a.Re, float64(r.IntN(3))); isComplex {
					a.Im = append(a.Im, float64(r.IntN(2)))
				}
			}
			arrays = append(arrays, a)
		}
		var some []string
		for range r.IntN(3) {
			some = append(some, oneOf(r, hints...))
		}
		s, err := Read(write(t, append(arrays, numbers("bs", oneOf(r, 1.0, 4, 7)))...), some, model.Shape{}, model.Shape{})
		if q, ok := errors.AsType[*Question](err); ok && len(q.Choices) < 2 {
			t.Errorf("a question with the choices %v", q.Choices)
		}
		if err != nil {
			return
		}
		bs, ris := shapesOf(s.Dims.M)[0], shapesOf(s.Dims.N)[0]
		s.Doubts(bs, ris)
		s.Reconcile()
		all, rows := given(s, bs, ris), s.Dims.N
		if !s.HasTruth() {
			rows = s.Dims.Q
		}
		if n, m := all[len(all)-1].Dims(); n != rows || m != s.Dims.M || len(all) < s.Dims.K {
			t.Errorf("%d matrices, the last %dx%d, for %+v", len(all), n, m, s.Dims)
		}
	})
}

func TestPathListsWithCommasAHeaderOrComments(t *testing.T) {
	want, err := parseRays("list.txt", "10 1e-7 -80 30 5 -120 -6\n<ue>\n20 2e-7 -90 40 7 100 8\n")
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{
		"10,1e-7,-80,30,5,-120,-6\r\n<ue>\r\n20, 2e-7, -90, 40, 7, 100, 8,\r\n",
		"\ufeffPhase (deg);ToA (s);Power (dBm);AoA az;AoA el;AoD az;AoD el\n10;1e-7;-80;30;5;-120;-6\n<ue>\n20;2e-7;-90;40;7;100;8\n",
		"# 2 users, at 60 GHz\n10 1e-7 -80 30 5 -120 -6 % line of sight\n<ue> // the second\nits paths\n20 2e-7 -90 40 7 100 8\n",
		"# aod_az aod_el aoa_az aoa_el power phase delay\n-120 -6 30 5 -80 10 1e-7\n<ue>\n100 8 40 7 -90 20 2e-7\n",
	} {
		if got, err := parseRays("list.txt", text); err != nil || !slices.EqualFunc(got, want, slices.Equal) {
			t.Errorf("%q gives %v, %v", text, got, err)
		}
	}
	for text, cure := range map[string]string{
		"power,phase,delay,a,b,c,d\n1,2,3,4,5,6,7\n":                        "another order",
		"phase[rad],delay,power,aoa_az,aoa_el,aod_az,aod_el\n1,2,3,4,5,6,7": "radians",
		"phase,delay,power,aoa,zoa,aod,zod\n1,2,3,4,5,6,7":                  "zenith",
		"# phase delay power aoa zoa aod zod\n1 2 3 4 5 6 7":                "zenith",
		"# power phase delay aoa x aod y\n1 2 3 4 5 6 7":                    "another order",
		"phase,delay,power (W),aoa_az,aoa_el,aod_az,aod_el\n1,2,3,4,5,6,7":  "dBm",
		"phase,delay,path_loss,aoa_az,aoa_el,aod_az,aod_el\n1,2,3,4,5,6,7":  "dBm",
		"1,5 2 3 4 5 6 7\n":        "list.txt:1: a path is 7 numbers",
		"1 2 3 4 5 6 7\nthe end\n": "list.txt:2: a path is 7 numbers",
	} {
		if _, err := parseRays("list.txt", text); err == nil || !strings.Contains(err.Error(), cure) {
			t.Errorf("%q gives %v, want %q", text, err, cure)
		}
	}
}
