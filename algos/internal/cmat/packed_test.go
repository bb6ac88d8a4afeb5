//go:build (amd64 || arm64) && !purego

package cmat

import (
	"math/rand/v2"
	"testing"
)

func TestPackedProductsEqualTheDefinition(t *testing.T) {
	r, scratch := rand.New(rand.NewPCG(9, 9)), new(Scratch)
	// Too small to pack, whole strips, ragged ones, and more than one pass.
	for _, size := range [][2]int{{5, 7}, {32, 32}, {33, 39}, {47, 41}, {32, 56}, {200, 171}} {
		for rows := 1; rows <= 13; rows++ {
			a, b, around := random(r, rows, size[0]), random(r, size[0], size[1]), random(r, rows+2, size[1]+9)
			realPart := b.Clone()
			clear(realPart.Im)
			for name, pack := range map[string]func() Packed{"Pack": func() Packed { return Pack(b) }, "PackReal": func() Packed { return PackReal(realPart) }} {
				want := around.Clone()
				want.View(1, 1, rows, size[1]).Copy(naive(a, pack().b))
				var before Matrix
				eachPath(func(path string) {
					got := around.Clone()
					MulPacked(got.View(1, 1, rows, size[1]), a, pack(), scratch)
					wantClose(t, name+" on "+path, got, want)
					wantBitsOfAVX2(t, name, got, before)
					before = got
				})
			}
		}
	}
	if scratch.used != 0 {
		t.Errorf("%d numbers of the scratch were not given back", scratch.used)
	}
}
