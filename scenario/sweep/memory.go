package sweep

import (
	"fmt"

	"rislab/algos"
	"rislab/scenario"
)

// workload returns what a worker does while it runs one algorithm. It has an instance of its own.
func (p *Plan) workload(variant string) scenario.Workload {
	name, _ := split(variant)
	if p.quantity() == "kl" {
		return scenario.Workload{Runs: []string{algos.Reference, name}}
	}
	return scenario.Workload{Runs: []string{name}}
}

// heaviest returns the point and the algorithm that take the most memory.
func (p *Plan) heaviest() (s scenario.Scenario, w scenario.Workload) {
	var most int64
	for _, variant := range p.Algo {
		work := p.workload(variant)
		for _, point := range p.Points {
			if need := point.Scenario.MemoryFor(work); need > most {
				most, s, w = need, point.Scenario, work
			}
		}
	}
	return s, w
}

// WorkerMemory returns an upper bound on the bytes that Run takes for each core.
func (p *Plan) WorkerMemory() int64 {
	s, w := p.heaviest()
	return s.MemoryFor(w)
}

// resultMemory returns the bytes that the plan's outcomes take while they are summarised, with the garbage collector's slack.
func (p *Plan) resultMemory() int64 {
	const runBytes, iterationBytes = 400, 24
	// Nearly all runs converge long before a limit that is higher than this.
	const mostIterations = 1000
	var bytes int64
	for _, point := range p.Points {
		bytes += runBytes
		if p.byIteration() {
			bytes += iterationBytes * int64(min(point.Scenario.Rules().MaxIterations, mostIterations))
		}
	}
	return bytes * int64(len(p.Algo)) * int64(p.Trials)
}

// checkMemory refuses a plan that has no room for its outcomes and even one worker.
func (p *Plan) checkMemory() error {
	s, w := p.heaviest()
	if err := s.CheckMemory(w); err != nil {
		return err
	}
	results, room := p.resultMemory(), scenario.MemoryLimit()-s.MemoryFor(w)
	if results <= room {
		return nil
	}
	const mebibyte = 1 << 20
	return &scenario.Error{Memory: results + s.MemoryFor(w), Message: fmt.Sprintf(
		"the results of %d runs need about %d MiB of memory, and the limit is %d MiB: ask for %d trials at most, or for fewer points, or raise GOMEMLIMIT",
		len(p.Points)*len(p.Algo)*p.Trials, results/mebibyte, scenario.MemoryLimit()/mebibyte, room/(results/int64(p.Trials)))}
}

// coresInMemory returns as many of the cores as there is memory for. The results are the same on fewer.
func (p *Plan) coresInMemory(cores int) int {
	return int(max(1, min(int64(cores), (scenario.MemoryLimit()-p.resultMemory())/max(1, p.WorkerMemory()))))
}
