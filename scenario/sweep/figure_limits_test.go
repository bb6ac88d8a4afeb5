package sweep

import (
	"encoding/xml"
	"fmt"
	"os"
	"path/filepath"
	"slices"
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

func TestTheNumbersOfAnAxisReachItsLimits(t *testing.T) {
	const decades = "tolerance=0.0001,0.001,0.1"
	for _, c := range []struct{ vary, limits, want string }{
		{"snr_db=0,10,20", "-20:40", "−20 −10 0 10 20 30 40"},
		{"snr_db=0,10,20", ":60", "0 10 20 30 40 50 60"},
		{"snr_db=0,10,20", "4:16", "4 6 8 10 12 14 16"},
		{"snr_db=0,7,20", "0:20", "0 7 20"},
		{"users=1,2", "1:4", "1 2 3 4"},
		{"ris=2x2,4x2", "0:20", "0 5 10 15 20"},
		{"rules=tuned,paper", "-1:2", "tuned paper"},
		{decades, "1e-5:1", "10⁻⁵ 10⁻⁴ 10⁻³ 10⁻² 10⁻¹ 10⁰"},
		{decades, "4e-4:3e-3", "5×10⁻⁴ 10⁻³ 2×10⁻³"},
		{decades, "8e-4:1.3e-3", "0.0008 0.0009 0.001 0.0011 0.0012 0.0013"},
	} {
		b := newBench(t)
		_, err := b.sweep(small("ls", 1, c.vary))
		must(t, err)
		_, err = Figure{XLimits: c.limits, XLabel: "x"}.Write(b.folder, filepath.Join(b.folder, "figure.svg"))
		must(t, err)
		var picture struct {
			Texts []string `xml:"g>text"`
		}
		must(t, xml.Unmarshal([]byte(b.read("figure.svg")), &picture))
		if got := strings.Join(picture.Texts[slices.Index(picture.Texts, "x")+1:], " "); !strings.HasPrefix(got, c.want+" ") {
			t.Errorf("%s within %s has %s, want %s", c.vary, c.limits, got, c.want)
		}
	}
}
