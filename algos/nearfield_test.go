package algos

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// point is a place in the plane, in wavelengths.
type point = complex128

// line returns the elements of a linear array with half a wavelength between them.
func line(centre point, angle float64, count int) (elements []point) {
	for i := range count {
		elements = append(elements, centre+cmplx.Rect((float64(i)-float64(count-1)/2)/2, angle))
	}
	return elements
}

func sphericalWave(from, to point) complex128 { return cmplx.Rect(1, -2*math.Pi*cmplx.Abs(to-from)) }

// nearField draws line-of-sight links of spherical waves. The base station and the users
// stand at 1% to 30% of the surface's Rayleigh distance, 2D²/λ, evenly on a logarithmic scale.
func nearField(m, n, users, pilots int, snr float64, seed uint64) Input {
	random := rand.New(rand.NewPCG(seed, 0))
	angle := func() float64 { return 2*random.Float64() - 1 }
	place := func() point { return cmplx.Rect(float64(n*n)/2*0.01*math.Pow(30, random.Float64()), math.Pi/2+angle()) }
	surface, station := line(0, 0, n), line(place(), angle(), m)
	bs, ris := model.Shape{Rows: m, Cols: 1}, model.Shape{Rows: n, Cols: 1}
	var truth []*mat.CDense
	for range users {
		user, cascade := place(), mat.NewCDense(m, n, nil)
		for i, antenna := range station {
			for j, element := range surface {
				cascade.Set(i, j, sphericalWave(element, antenna)*sphericalWave(user, element))
			}
		}
		truth = append(truth, model.Angular(cascade, bs, ris))
	}
	return Input{Problem: model.Observe(truth, ris, pilots, math.Pow(10, -snr/10), seed), BS: bs, Rules: Tuned(), Truth: truth}
}

func TestPathSBLStaysNearSMSBLInTheNearField(t *testing.T) {
	type size struct {
		m, n, users, pilots int
		snr                 float64
	}
	sizes := []size{{16, 48, 1, 16, 15}}
	if *long {
		sizes = append(sizes, size{32, 64, 1, 20, 15}, size{16, 64, 3, 24, 15}, size{8, 64, 1, 32, 25}, size{16, 64, 2, 32, 5}, size{32, 128, 1, 32, 30})
	}
	count, heldOut := draws(8, 25), 0
	for _, c := range sizes {
		worst, mean := math.Inf(-1), 0.0
		for seed := range count {
			in := nearField(c.m, c.n, c.users, c.pilots, c.snr, 1000+seed)
			s := mustRun(t, "path-sbl", in, nil)
			loss := errorDB(s, in) - errorDB(mustRun(t, "sm-sbl", in, nil), in)
			if loss > 1 {
				t.Errorf("%+v, seed %d: %.1f dB behind SM-SBL, %s %q", c, 1000+seed, loss, s.Stop, s.Note)
			}
			if strings.Contains(s.Note, "held out") {
				heldOut++
			}
			worst, mean = max(worst, loss), mean+loss/float64(count)
		}
		t.Logf("%+v: %+.1f dB against SM-SBL on average, and %+.1f at worst", c, mean, worst)
	}
	if heldOut == 0 {
		t.Error("no draw was decided by pilots that were held out")
	}
}

func TestAHandoverAtTheLimitEndsAsSMSBLDoesAlone(t *testing.T) {
	caughtUp, cutShort := 0, 0
	for seed := range uint64(12) {
		in := nearField(16, 48, 1, 24, 35, 1000+seed)
		in.Rules.MaxIterations = 30
		s := mustRun(t, "path-sbl", in, nil)
		if strings.Contains(s.Note, "still moving") {
			if cutShort++; s.Stop != IterationLimit || !strings.Contains(s.Note, "beyond the limit") {
				t.Errorf("seed %d: %s, %q", 1000+seed, s.Stop, s.Note)
			}
		}
		if strings.Contains(s.Note, "has taken over (it took") {
			caughtUp++
			if got, want := errorDB(s, in), errorDB(mustRun(t, "sm-sbl", in, nil), in); got != want || s.Iteration != 30 {
				t.Errorf("seed %d: %.2f dB in iteration %d, and SM-SBL alone %.2f", 1000+seed, got, s.Iteration, want)
			}
		}
	}
	if caughtUp == 0 || cutShort == 0 {
		t.Errorf("SM-SBL caught up in %d draws, and a start that was still moving was compared with it in %d", caughtUp, cutShort)
	}
}

func TestFaintScatterAboveTheNoiseBringsInSMSBL(t *testing.T) {
	in := nearField(16, 48, 1, 24, 35, 5003)
	plain := errorDB(mustRun(t, "sm-sbl", in, nil), in)
	unguarded, guarded := mustRun(t, "path-sbl", withoutSafeguards(in), nil), mustRun(t, "path-sbl", in, nil)
	if unguarded.Note != "" || errorDB(unguarded, in) < plain+1 || errorDB(guarded, in) > plain+1 {
		t.Errorf("%.1f dB, and %.1f without safeguards (%q), against %.1f", errorDB(guarded, in), errorDB(unguarded, in), unguarded.Note, plain)
	}
}
