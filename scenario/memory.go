package scenario

import (
	"fmt"
	"math"
	"runtime/debug"

	"github.com/pbnjay/memory"

	"rislab/algos"
	"rislab/algos/timeline"
)

// Workload is what is done with one instance of a scenario.
type Workload struct {
	// Cores is the number that the estimators may use. Fewer than 1 count as 1.
	Cores int
	// Runs are algorithms that run to their stop in turn, and whose results are all kept.
	Runs []string
	// Browsed are algorithms that are held side by side in timelines.
	Browsed []Browsed
	// Other is the bytes that the caller keeps besides.
	Other int64
}

// Browsed is one estimator, with its timeline and any forks of that.
type Browsed struct {
	Algorithm string
	// Forks has the max_iterations of each fork that is held.
	Forks []int
	// History is the bytes that timeline.New is given.
	History int
}

// collectorSlack is how far the heap grows beyond what is in use before Go collects it.
const collectorSlack = 2

// MemoryFor returns an upper bound on the bytes that the workload takes, with the
// instance and the garbage collector's slack. An unknown algorithm takes none.
func (s Scenario) MemoryFor(w Workload) int64 {
	// Only one thing is computed at a time, so the largest work counts, and all that is held.
	held, scoring := s.instanceMemory()
	work := scoring
	for _, name := range w.Runs {
		if a, ok := algos.Lookup(name); ok {
			m := a.Memory(s.Dims(), s.rules, w.Cores)
			// A run holds the state before the step, and arrays of the one before that to use again.
			held, work = held+m.Estimator+m.Iteration, max(work, max(int64(min(m.Iterations, 2))*m.Iteration, scoring)+m.Work)
		}
	}
	for _, b := range w.Browsed {
		if a, ok := algos.Lookup(b.Algorithm); ok {
			rules := s.rules
			m := a.Memory(s.Dims(), rules, w.Cores)
			held, work = held+m.Estimator+timeline.Memory(s.Dims(), m, b.History), max(work, m.Work)
			for _, rules.MaxIterations = range b.Forks {
				held += timeline.Memory(s.Dims(), a.Memory(s.Dims(), rules, w.Cores), b.History)
			}
		}
	}
	return collectorSlack * (held + work + w.Other)
}

// instanceMemory returns what an Instance holds, and the most that building it or scoring a result needs besides.
func (s Scenario) instanceMemory() (held, work int64) {
	const complexBytes, pathBytes, sumSEDraws = 16, 48, 32
	d := s.Dims()
	k, n, m, q, paths := int64(d.K), int64(d.N), int64(d.M), int64(d.Q), int64(max(s.geometry.Paths.User, 0))
	held = complexBytes*(k*m*n+k*m*q+q*n) + k*m*n + k*(256+pathBytes*paths)
	if s.data != nil {
		// The file's arrays stay in memory, with the users that are not chosen and an estimate.
		all := s.data.Dims
		held += complexBytes*int64(all.K*all.M)*int64(all.N) + s.data.HeldBytes()
		if s.data.Measured() {
			held += complexBytes * (k*m*n + k*m*q + q*n)
		}
		// Recorded steps are held as the file has them, and in the angular domain or in a timeline.
		held += 2 * s.data.StepBytes()
	}
	drawing := complexBytes * (4*m*n + (paths+8)*n + q*n)
	scoring := complexBytes * (2*k*m*n + k*m*q + sumSEDraws*(2*n+k*m))
	return held, max(drawing, scoring)
}

// Memory returns an upper bound on the bytes that browsing the scenario with
// SM-SBL and FM-SBL takes, on one core and with the fewest checkpoints.
// MemoryFor gives it for any other use.
func (s Scenario) Memory() int64 {
	return s.MemoryFor(Workload{Browsed: []Browsed{{Algorithm: "sm-sbl"}, {Algorithm: "fm-sbl"}}})
}

// MemoryLimit returns the bytes that this process may take: GOMEMLIMIT if it is
// set, and else half of the machine's memory, up to 4 GiB.
func MemoryLimit() int64 {
	if limit := debug.SetMemoryLimit(-1); limit != math.MaxInt64 {
		return limit
	}
	if total := memory.TotalMemory(); total > 0 {
		return int64(min(total/2, 4<<30))
	}
	return 4 << 30
}

// CheckMemory refuses a workload that needs more than MemoryLimit.
func (s Scenario) CheckMemory(w Workload) error {
	need, limit := s.MemoryFor(w), MemoryLimit()
	if need <= limit {
		return nil
	}
	d := s.Dims()
	what, fewer := fmt.Sprintf("M=%d N=%d K=%d Q=%d", d.M, d.N, d.K, d.Q), ""
	switch {
	case len(w.Browsed) > 1 || len(w.Browsed) == 1 && w.Browsed[0].Forks != nil:
		what, fewer = what+" in these panes", "show fewer panes, "
	case len(w.Browsed) == 1:
		what = w.Browsed[0].Algorithm + " at " + what
	case len(w.Runs) > 1:
		what, fewer = what+" with these algorithms", "run fewer at once, "
	case len(w.Runs) == 1:
		what = w.Runs[0] + " at " + what
	}
	return &Error{Memory: need, Message: fmt.Sprintf("%s needs about %s of memory, and the limit is %s: %slower bs, ris, users or pilots, or raise GOMEMLIMIT",
		what, formatBytes(need), formatBytes(limit), fewer)}
}

func formatBytes(bytes int64) string {
	if bytes < 1<<30 {
		return fmt.Sprintf("%.0f MiB", float64(bytes)/(1<<20))
	}
	return fmt.Sprintf("%.2f GiB", float64(bytes)/(1<<30))
}
