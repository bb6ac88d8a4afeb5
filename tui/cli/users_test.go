package cli

import (
	"math"
	"strings"
	"testing"
)

func TestUsersAreListedOnlyWhereTheyDifferMuch(t *testing.T) {
	even := resultRow{Algo: "oracle", ByUser: []number{-30, -21, -25}}
	if text := userTable([]resultRow{even, {Algo: "ls"}}); text != "" {
		t.Errorf("users within 9 dB, or without a truth, gave %q", text)
	}
	got := userTable([]resultRow{even, {Algo: "sm-sbl", ByUser: []number{-33, 6.6, number(math.NaN())}}})
	if words := strings.Join(strings.Fields(got), " "); !strings.Contains(words, "algorithm user 1 user 2 user 3 sm-sbl -33.00 6.60") || strings.Contains(got, "oracle") {
		t.Error(got)
	}
	many := resultRow{Algo: "shift-oracle", ByUser: make([]number, 120)}
	many.ByUser[119] = -100
	got = userTable([]resultRow{many})
	for line := range strings.SplitSeq(got, "\n") {
		if len(line) > 80 {
			t.Errorf("%q is too wide", line)
		}
	}
	if !strings.HasSuffix(got, "-100.00") || strings.Count(got, " 0.00") != 119 {
		t.Error(got)
	}
}
