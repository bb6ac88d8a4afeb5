package sweep

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestLimitsThatHideEveryCurveAreRefusedWithTheValues(t *testing.T) {
	b := newBench(t)
	b.expect(4, small("ls", 2, "snr_db=0,60"))
	high, low := b.summaries[0].NMSE.Mean, b.summaries[1].NMSE.Mean
	path := filepath.Join(b.folder, "figure.svg")
	for _, limits := range []string{"50:60", "-200:-100", "50:", fmt.Sprint(high+0.001, ":")} {
		_, err := Figure{YLimits: limits}.Write(b.folder, path)
		if want := fmt.Sprintf("from %.4g to %.4g", low, high); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", limits, err, want)
		}
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("an empty figure was written")
	}

	b.expect(2, small("ls", 2, "pilots=4,5", "snr_db=60"))
	b.expect(2, small("ls", 2, "pilots=4,5", "snr_db=0,60"))
	if _, err := (Figure{YLimits: "-30:-29"}).Write(b.folder, path); err == nil {
		t.Error("limits between two curves are taken")
	}
	if notes, err := (Figure{YLimits: "-30:"}).Write(b.folder, path); err != nil || !strings.Contains(fmt.Sprint(notes), "snr_db=60 lies outside --ylim") {
		t.Errorf("one hidden curve: %q, %v", notes, err)
	}
}
