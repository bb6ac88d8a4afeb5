package sweep

import (
	"fmt"
	"runtime/debug"
	"strings"
	"testing"
	"unsafe"
)

func TestASweepTakesOnlyTheWorkersThatFit(t *testing.T) {
	d := Definition{Algo: []string{"ls", "shift-sbl"}, Vary: []string{"ris=4x4,24x24,8x8"}, Trials: 2}
	p, err := d.Plan()
	if err != nil {
		t.Fatal(err)
	}
	// Shift-SBL holds at least six complex matrices of N×N.
	each := p.WorkerMemory()
	if each < 6*16*576*576 {
		t.Fatalf("%d bytes is not the need of the largest point", each)
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(3*each + each/2))
	if many, few := p.coresInMemory(64), p.coresInMemory(2); many != 3 || few != 2 {
		t.Errorf("%d of 64 cores and %d of 2, want 3 and 2", many, few)
	}
	debug.SetMemoryLimit(each - 1)
	if _, err := d.Plan(); err == nil || !strings.Contains(err.Error(), "shift-sbl at M=16 N=576") {
		t.Errorf("want a refusal that names the algorithm and the point, got %v", err)
	}
}

func TestASweepWhoseResultsWouldNotFitIsRefusedWithWhatWould(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(300 << 20))
	d := Definition{Algo: []string{"ls"}, Vary: []string{"snr_db=0:1:9"}, Trials: 999_999}
	_, err := d.Plan()
	_, advice, _ := strings.Cut(fmt.Sprint(err), "ask for ")
	if _, problem := fmt.Sscanf(advice, "%d trials at most", &d.Trials); problem != nil {
		t.Fatalf("got %v", err)
	}
	planOf(t, d)
	if held := uintptr(10*d.Trials) * unsafe.Sizeof(Outcome{}); held > 150<<20 {
		t.Errorf("the advised %d trials hold %d bytes, which leaves the collector no room", d.Trials, held)
	}
}
