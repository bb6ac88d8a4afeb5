package dataset

import (
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"rislab/model"
)

// FuzzPathList holds that a list is refused by its name, or else gives finite channels from every line.
func FuzzPathList(f *testing.F) {
	const path = "10 1e-7 -80 30 5 −120 -5\n"
	for _, seed := range []string{path, "<ue>\n" + path + path + "<UE>\n" + path + "<ue>\n", path + "<ue>\n<ue>\n" + path, "1 2 3", "0 0 300 0 0 0 NaN"} {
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
		// Every line is a path, but for blank ones and <ue> with a label.
		least, most := 0, 0
		for line := range strings.SplitSeq(text, "\n") {
			if words := strings.Fields(line); len(words) > 0 && !strings.EqualFold(words[0], "<ue>") {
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
