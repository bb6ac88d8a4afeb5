package sweep

// passes returns how often an algorithm passes over the data in each iteration at a point, or 0 if the rules do not
// fix that. A pass is a Lipschitz step, a step of conjugate gradients or a sweep: each costs about one product with AᴴA.
func (p *Plan) passes(point, algo int) int {
	name, changes := split(p.Algo[algo])
	s, err := p.Points[point].Scenario.With(builtInRules(changes)...)
	if err != nil || name != "fm-sbl" && name != "save" {
		return 0
	}
	switch rules := s.Rules(); {
	case rules.LipschitzMean:
		return 1
	case name == "save":
		return rules.SAVESweeps
	default:
		return rules.CGSteps
	}
}

// checkPasses refuses a plot by pass of an algorithm whose passes can't be counted.
func (p *Plan) checkPasses() error {
	for i := 0; p.byPass() && i < len(p.Points)*len(p.Algo); i++ {
		if algo := i % len(p.Algo); p.passes(i/len(p.Algo), algo) == 0 {
			return refuse(`a plot by pass needs a fixed number of passes in each iteration, which %q lacks: use "fm-sbl cg_steps=N", "save save_sweeps=N", or either with rules=paper`, p.Algo[algo])
		}
	}
	return nil
}

// stride returns the distance along the horizontal axis from one iteration to the next.
func (p *Plan) stride(s Summary) float64 {
	if p.byPass() {
		return float64(p.passes(s.Point, s.Algo))
	}
	return 1
}
