package scenario

import (
	"context"
	"errors"
	"math"
	"time"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/algos/timeline"
	"rislab/model"
)

// Instance is a scenario made real: its measurements and, if known, the truth.
// Nothing in it may be changed.
type Instance struct {
	Scenario Scenario
	Problem  *model.Problem
	Truth    timeline.Truth
	Channel  *model.Channel // the paths of a simulated channel, or nil

	estimate  []*mat.CDense // the data file's own
	recording *algos.Recording
}

// Build draws the scenario's channel and measurements, or takes them from its data.
func (s Scenario) Build() (*Instance, error) {
	in := &Instance{Scenario: s}
	g, sigma2 := s.geometry, math.Pow(10, -s.snrDB/10)
	switch {
	case s.data == nil:
		var err error
		if in.Channel, err = g.Draw(uint64(s.seed)); err != nil {
			return nil, err
		}
		in.Truth.H = in.Channel.H
	case s.data.Measured():
		in.Problem, in.Truth.H, in.estimate = s.data.Measurements(g.BS, g.RIS)
		in.recording = s.data.Recording(g.BS, g.RIS)
	default:
		// Path loss is taken out of the SNR: a simulated channel has unit mean power too.
		in.Truth.H = s.data.Cascades(g.BS, g.RIS, g.Users)
		if sigma2 *= model.MeanPower(in.Truth.H...); !(sigma2 > 0) {
			return nil, errors.New("the chosen users' channels are all zeros: choose others as in --read users=1,5")
		}
	}
	if in.Problem == nil {
		in.Problem = s.patterns.Observe(in.Truth.H, g.RIS, s.pilots, sigma2, uint64(s.seed))
	}
	in.Problem.BS = g.BS
	if in.Truth.H != nil {
		in.Truth.Support = model.TrueSupport(in.Truth.H)
	}
	return in, nil
}

// Estimator sets up an algorithm on the instance, under the scenario's rules.
// It refuses one whose run would exceed MemoryLimit even on one core.
func (in *Instance) Estimator(ctx context.Context, algorithm string) (*algos.Estimator, error) {
	if err := in.Scenario.CheckMemory(Workload{Runs: []string{algorithm}}); err != nil {
		return nil, err
	}
	return algos.New(ctx, algorithm, in.input(algorithm))
}

// Lacks names what an algorithm needs to run on the instance and does not have, or returns "". It does not start the algorithm.
func (in *Instance) Lacks(algorithm string) string {
	if in.Scenario.CheckMemory(Workload{Runs: []string{algorithm}}) != nil {
		return "more memory than is allowed"
	}
	a, _ := algos.Lookup(algorithm)
	return a.Lacks(in.input(algorithm))
}

func (in *Instance) input(algorithm string) algos.Input {
	problem := *in.Problem
	if in.Scenario.estimateNoise {
		problem.Sigma2 = 0
	}
	return algos.Input{
		Problem: &problem, Rules: in.Scenario.rules, Paths: in.Scenario.geometry.Paths, Truth: in.Truth.H, Channel: in.Channel,
		Estimate: in.estimate, Recording: in.recording, Settings: in.Scenario.programSettings.of(algorithm),
	}
}

// Result is a finished run. What can't be known is NaN.
type Result struct {
	Algorithm  string
	Last       *algos.State
	NMSE, NSER float64 // ratios
	SumSE      float64 // bit/s/Hz
	Seconds    float64 // in the estimator alone, with its set-up
}

// Run runs an algorithm to its stop. If observe is not nil it sees every state
// after the first, and its time does not count.
func (in *Instance) Run(ctx context.Context, algorithm string, observe func(*algos.State) error) (Result, error) {
	began, observing := time.Now(), time.Duration(0)
	e, err := in.Estimator(ctx, algorithm)
	if err != nil {
		return Result{}, err
	}
	timed := observe
	if observe != nil {
		timed = func(s *algos.State) error {
			defer func(since time.Time) { observing += time.Since(since) }(time.Now())
			return observe(s)
		}
	}
	last, err := e.Run(ctx, timed)
	if err != nil {
		return Result{}, err
	}
	r := Result{Algorithm: algorithm, Last: last, Seconds: (time.Since(began) - observing).Seconds(), SumSE: math.NaN()}
	r.NMSE, r.NSER = in.Truth.Score(last)
	if in.Truth.H != nil && in.Problem.RIS.Size() > 0 && in.Problem.Sigma2 > 0 {
		r.SumSE = in.Problem.SumSE(last.Estimate(), in.Truth.H, in.Scenario.coherence, uint64(in.Scenario.seed))
	}
	return r, nil
}
