package cli

import (
	"errors"
	"testing"
)

func TestLargeVisitsShareThePoolAndOrdinaryOnesNeedNone(t *testing.T) {
	pool := memoryPool{free: 100}
	first, leave := pool.allowance(1 << 30)
	second, _ := pool.allowance(1 << 30)
	want := func(err, want error) {
		t.Helper()
		if !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
	want(first.Reserve(ordinaryVisit+60), nil)
	want(first.Reserve(ordinaryVisit+100), nil)
	want(second.Reserve(ordinaryVisit+1), errBusy)
	want(second.Reserve(ordinaryVisit), nil)
	want(first.Reserve(ordinaryVisit+70), nil)
	want(second.Reserve(ordinaryVisit+30), nil)
	leave()
	want(first.Reserve(ordinaryVisit+1), errBusy)
	want(second.Reserve(ordinaryVisit+100), nil)
}
