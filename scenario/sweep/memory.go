package sweep

import (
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

// checkMemory refuses a plan that has no room for even one worker.
func (p *Plan) checkMemory() error {
	s, w := p.heaviest()
	return s.CheckMemory(w)
}

// coresInMemory returns as many of the cores as there is memory for. The results are the same on fewer.
func (p *Plan) coresInMemory(cores int) int {
	return int(max(1, min(int64(cores), scenario.MemoryLimit()/max(1, p.WorkerMemory()))))
}
