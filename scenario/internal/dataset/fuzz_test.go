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
		lines := slices.DeleteFunc(strings.Split(text, "\n"), func(line string) bool {
			return strings.TrimSpace(line) == "" || strings.EqualFold(strings.TrimSpace(line), "<ue>")
		})
		if paths := len(slices.Concat(groups...)); paths != len(lines) {
			t.Errorf("%d paths from %d lines", paths, len(lines))
		}
		s := Set{Kind: Rays, bsRays: groups[0], userRays: groups}
		for k, h := range s.Cascades(model.Shape{Rows: 2, Cols: 1}, model.Shape{Rows: 2, Cols: 2}, len(groups)) {
			if slices.ContainsFunc(h.RawCMatrix().Data, func(z complex128) bool { return cmplx.IsNaN(z) || cmplx.IsInf(z) }) {
				t.Errorf("user %d's channel is not finite", k+1)
			}
		}
	})
}
