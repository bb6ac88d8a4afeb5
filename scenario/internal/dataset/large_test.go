package dataset

import (
	"fmt"
	"testing"

	"rislab/model"
	"rislab/scenario/internal/arrayfile"
)

func TestTheSlicesOfARealisationHaveOneLimitTogether(t *testing.T) {
	complexOf := func(shape ...int) *variable {
		return &variable{shape: shape, items: []arrayfile.Array{{Shape: shape}}}
	}
	// Each array of a realisation takes 16·4096·1024·8 bytes, which is half of the limit.
	l := layout{
		roles:  roles{"Y": complexOf(99, 4096, 1024, 8), "H": complexOf(99, 4096, 1024, 8), "Theta": complexOf(4096, 4096)},
		orders: map[string]string{"Y": "DQMK", "H": "DNMK", "Theta": "QN"},
		sizes:  sizes{'D': 99, 'Q': 4096, 'N': 4096, 'M': 1024, 'K': 8},
	}
	says(t, fmt.Sprint(checkSize(l, 8)), "1.25 GiB", "call it D")
	if err := checkSize(l, 4); err != nil {
		t.Error(err)
	}
}

func TestALongAxisMayBeAnArrayOrRealisations(t *testing.T) {
	for _, p := range []*problem{
		draw(func(p *problem) { p.ris, p.pilots, p.draws = model.Shape{Rows: 32, Cols: 20}, 1, 10 }),
		draw(func(p *problem) { p.pilots, p.draws = 1, 600 }),
	} {
		s := mustRead(t, write(t, p.array("G", "DMN", p.G), p.array("h_r", "DNK", p.Hr)))
		if s.Draws() != p.draws || !same(given(s, p.bs, p.ris), p.expected(0, 0, false, true)) {
			t.Errorf("read as %q", s.Notes)
		}
	}
	p := draw(func(p *problem) {
		p.bs, p.ris, p.pilots = model.Shape{Rows: 2, Cols: 1}, model.Shape{Rows: 5000, Cols: 1}, 1
	})
	_, err := Read(write(t, p.array("G", "MN", p.G), p.array("h_r", "NK", p.Hr)), nil, model.Shape{}, model.Shape{})
	says(t, fmt.Sprint(err), "4096 elements at most")
}
