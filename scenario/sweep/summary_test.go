package sweep

import (
	"math"
	"testing"
)

func TestSummaryOfKnownOutcomes(t *testing.T) {
	p, err := Definition{Algo: []string{"oracle", "sbl"}, Trials: 4}.Plan()
	if err != nil {
		t.Fatal(err)
	}
	var outcomes []Outcome
	for i, nmse := range []float64{0.3, 0.1, 0.2} {
		outcomes = append(outcomes, Outcome{Task: Task{Trial: i + 1}, NMSE: nmse}, Outcome{Task: Task{Trial: i + 1}, Algo: 1, NMSE: 10 * nmse})
	}
	all := p.Summarize(append(outcomes, Outcome{Task: Task{Trial: 4}, Algo: 1, Failure: "numerical failure"}))
	// The mean is 0.2 and the deviation 0.1; t at 97.5% with 2 degrees of freedom is 4.3027.
	if e := all[0].NMSE; math.Abs(e.Mean+6.9897) > 1e-4 || math.Abs(e.Margin-4.3429*4.3027*0.1/math.Sqrt(3)/0.2) > 1e-3 {
		t.Errorf("NMSE %+v", e)
	}
	if s := all[1]; math.Abs(s.Gap.Mean-10) > 1e-9 || s.Gap.Margin > 1e-9 || s.Failed != 1 || len(s.Outcomes) != 3 {
		t.Errorf("%+v", s)
	}
}

func TestNoTwoCurvesLookAlike(t *testing.T) {
	p, err := Definition{Algo: []string{"sm-sbl", "sm-sbl keep=1", "sm-sbl rules=paper", "h-hat"}, Vary: []string{"false_alarm=1e-4,1e-3,0.1", "pilots=8,9"}, Trials: 1}.Plan()
	if err != nil {
		t.Fatal(err)
	}
	looks := map[marker]bool{}
	for _, c := range p.curves(p.Summarize(nil)) {
		looks[c.marker] = true
	}
	if len(looks) != 8 || !p.Axes[0].spansDecades() || p.Axes[1].spansDecades() {
		t.Errorf("%d markers for 8 curves, or the wrong axis is logarithmic", len(looks))
	}
	// Every trial may have failed, and the axis then has no range.
	if err := p.draw(t.TempDir()+"/plot", p.Summarize(nil)); err != nil {
		t.Error(err)
	}
}

func TestShapesOfOneSizeGetTheirOwnPlaces(t *testing.T) {
	same, distinct := Axis{Values: []string{"4x8", "8x4"}}, Axis{Values: []string{"4x8", "8x8"}}
	if same.places()("4x8") == same.places()("8x4") || distinct.places()("8x8") != 64 {
		t.Errorf("places %v, %v and %v", same.places()("4x8"), same.places()("8x4"), distinct.places()("8x8"))
	}
}

func TestOneBadTrialMovesTheMeanButNotTheMedian(t *testing.T) {
	p := planOf(t, Definition{Algo: []string{"ls", "sbl", "oracle", "sm-sbl"}, Trials: 6})
	outcomes := []Outcome{{Task: Task{Trial: 1}, Algo: 1, NMSE: 0.1}, {Task: Task{Trial: 1}, Algo: 2}, {Task: Task{Trial: 2}, Algo: 2}}
	for i, dB := range []float64{-37, 0, -40, -35, -36, -38} {
		outcomes = append(outcomes, Outcome{Task: Task{Trial: i + 1}, NMSE: math.Pow(10, dB/10)})
	}
	all := p.Summarize(outcomes)
	// numpy.percentile([-37, 0, -40, -35, -36, -38], [50, 95]) is [-36.5, -8.75].
	if s := all[0]; !(math.Abs(s.Median+36.5) < 1e-9 && math.Abs(s.P95+8.75) < 1e-9 && s.NMSE.Mean > -8) {
		t.Errorf("median %v, 95th percentile %v, mean %v", s.Median, s.P95, s.NMSE.Mean)
	}
	if one, exact, none := all[1], all[2], all[3]; !(math.Abs(one.P95+10) < 1e-9) || !(exact.Median < -200) || !math.IsNaN(none.Median) {
		t.Errorf("one trial gave %v, exact ones %v, and none %v", one.P95, exact.Median, none.Median)
	}
}
