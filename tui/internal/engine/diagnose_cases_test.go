package engine

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"rislab/algos"
	"rislab/model"
	"rislab/scenario"
)

var (
	long      = flag.Bool("long", false, "run the Monte Carlo tests")
	firstCase = flag.Int("first-case", 20001, "the first seed of TestDiagnosisConfusions; develop on seeds below 10000")
)

// A fault is put into a healthy problem: 20 to 30 dB, at least four pilots for each path,
// and the default rules. No case is kept or dropped for what a diagnosis says of it,
// so a fault that happens to do no harm counts as a miss.
type construction struct {
	name  string
	cause Verdict
	build func(c *drawing) State
}

type drawing struct {
	*rand.Rand
	t         *testing.T
	algorithm string
	healthy   scenario.Scenario
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func classroom(settings ...string) scenario.Scenario {
	return must(scenario.Load(scenario.Source{Preset: "classroom", Set: settings}))
}

func draw(t *testing.T, seed int) *drawing {
	c := &drawing{Rand: rand.New(rand.NewPCG(uint64(seed), 0)), t: t}
	c.algorithm = c.pick("sm-sbl", "fm-sbl")
	ris, paths := "4x4", c.between(3, 4)
	if c.IntN(2) == 0 {
		ris, paths = "8x4", c.between(4, 6)
	}
	c.healthy = classroom(fmt.Sprint("seed=", seed), "ris="+ris, fmt.Sprint("ue_paths=", paths), fmt.Sprint("pilots=", c.between(4*paths, 5*paths)),
		fmt.Sprint("users=", c.between(2, 4)), fmt.Sprint("bs_paths=", c.between(3, 5)), fmt.Sprint("snr_db=", c.between(20, 30)))
	return c
}

func (c *drawing) between(lo, hi int) int      { return lo + c.IntN(hi-lo+1) }
func (c *drawing) pick(among ...string) string { return among[c.IntN(len(among))] }

func (c *drawing) with(settings string) State {
	return New(must(c.healthy.With(strings.Fields(settings)...)), c.algorithm)
}

// exported returns the scenario of a data file that holds the instance.
func exported(t *testing.T, in scenario.Instance) scenario.Scenario {
	path := filepath.Join(t.TempDir(), "data.npz")
	if err := in.Export(path); err != nil {
		t.Fatal(err)
	}
	return must(scenario.Load(scenario.Source{Data: path}))
}

// misstated returns the healthy problem in a file whose sigma2 is wrong by the given dB.
func (c *drawing) misstated(dB int) State {
	in := *must(c.healthy.Build())
	in.Problem.Sigma2 *= math.Pow(10, float64(dB)/10)
	return New(exported(c.t, in), c.algorithm)
}

// silenced starts with the strongest column's prior at zero, from where EM can't get away.
func (c *drawing) silenced() State {
	powers := columnPowers(must(c.healthy.Build()).Truth.H)
	m, s := slices.Index(powers, slices.Max(powers))+1, c.with("")
	s.Panes[0].Fork = &Fork{Number: 1, Changes: []string{fmt.Sprintf("alpha_nz(%d)=1e12", m), fmt.Sprintf("alpha_z(%d)=1e12", m)}}
	return s
}

// unlucky looks for a classroom draw on which the same algorithm ends 6 dB lower from another start.
func (c *drawing) unlucky() State {
	for {
		s := classroom(fmt.Sprint("seed=", c.between(1e6, 1e9)), fmt.Sprint("snr_db=", c.between(15, 25)))
		nmse := func(s scenario.Scenario) float64 {
			return model.DB(must(must(s.Build()).Run(algos.WithCores(c.t.Context(), 1), c.algorithm, nil)).NMSE)
		}
		if nmse(s) > nmse(must(s.With("start=fixed")))+6 {
			return New(s, c.algorithm)
		}
	}
}

var constructions = []construction{
	{"nothing", AsGood, func(c *drawing) State { return c.with("") }},
	{"a bad start", LocalOptimum, func(c *drawing) State {
		if c.IntN(2) == 0 {
			return c.silenced()
		}
		return c.unlucky()
	}},
	{"few pilots", FewPilots, func(c *drawing) State {
		paths := int(c.healthy.Get("ue_paths")[0] - '0')
		return c.with(fmt.Sprint("pilots=", c.between(paths-1, 2*paths)))
	}},
	{"noise", MuchNoise, func(c *drawing) State { return c.with(fmt.Sprint("snr_db=", c.between(-15, -3))) }},
	{"off the grid", Misfit, func(c *drawing) State { return c.with("grid=off") }},
	{"wrong sigma2", Misfit, func(c *drawing) State { return c.misstated(c.between(10, 25) * (2*c.IntN(2) - 1)) }},
	{"an early stop", NotConverged, func(c *drawing) State {
		return c.with(c.pick("max_iterations=1", "max_iterations=2", "max_iterations=4", "tolerance=0.2", "tolerance=0.5"))
	}},
	{"a bad rule", BrokenRule, func(c *drawing) State {
		return c.with(c.pick("rules=printed", "precision=lower-bound", "order=precision-first", "false_alarm=0.5"))
	}},
}

func TestEachCauseIsNamed(t *testing.T) {
	for _, c := range constructions {
		small := draw(t, 1)
		small.algorithm, small.healthy = "sm-sbl", classroom("pilots=16", "snr_db=25")
		build := c.build
		if c.cause == LocalOptimum { // the other kind takes a search
			build = (*drawing).silenced
		}
		if d := diagnosed(t, build(small)); d.Verdict != c.cause {
			t.Errorf("%s: %s", c.name, d.Text)
		}
	}
}

func TestDiagnosisConfusions(t *testing.T) {
	if !*long {
		t.Skip("it needs -long")
	}
	const each = 25
	verdicts := []Verdict{AsGood, LocalOptimum, FewPilots, MuchNoise, Misfit, NotConverged, BrokenRule, NoVerdict}
	counts := make([][]int, len(constructions))
	t.Run("cases", func(t *testing.T) {
		for i, c := range constructions {
			counts[i] = make([]int, len(verdicts))
			t.Run(c.name, func(t *testing.T) {
				t.Parallel()
				for seed := *firstCase + i*each; seed < *firstCase+(i+1)*each; seed++ {
					s := c.build(draw(t, seed))
					d := diagnosed(t, s)
					if counts[i][slices.Index(verdicts, d.Verdict)]++; d.Verdict != c.cause {
						t.Logf("case %d, %v: %s", seed, s.Scenario.Source().Set, d.Text)
					}
				}
			})
		}
	})
	right, all, table := 0, each*len(constructions), fmt.Sprintf("%q\n", verdicts)
	for i, c := range constructions {
		right += counts[i][slices.Index(verdicts, c.cause)]
		table += fmt.Sprintf("%-14s %3d\n", c.name, counts[i])
	}
	t.Logf("%d of %d are right\n%s", right, all, table)
	if 10*right < 9*all {
		t.Error("fewer than 90% are right")
	}
}
