package engine

import (
	"slices"
	"strings"

	"rislab/algos"
	"rislab/scenario"
)

// isSwitch reports whether a parameter changes what an iteration does. "rules" only sets others.
func isSwitch(p scenario.Parameter) bool {
	return p.IsRule() && !slices.Contains([]string{"rules", "max_iterations", "tolerance"}, p.Key)
}

// repairs returns the settings that would put back each rule that the run has ever had changed.
func (d *diagnoser) repairs() (settings []string) {
	forks := append(d.run.Fork.lineage(), nil)
	for _, p := range scenario.Parameters() {
		usual := d.defaults.Get(p.Key)
		if isSwitch(p) && slices.ContainsFunc(forks, func(f *Fork) bool {
			ruled, _ := f.Scenario(d.For.Scenario) // the fork has run, so its rules are allowed
			return ruled.Get(p.Key) != usual
		}) {
			settings = append(settings, p.Key+"="+usual)
		}
	}
	if slices.ContainsFunc(d.run.Fork.lineage(), func(f *Fork) bool { return slices.ContainsFunc(f.Changes, setsThreshold) }) {
		settings = append(settings, ownThreshold)
	}
	return settings
}

// brokenRule tries the default rules. If they help, it drops one at a time those that make no difference.
func (d *diagnoser) brokenRule() (cure, bool) {
	needed := d.repairs()
	if needed == nil || d.run.algorithm().Direct {
		return cure{}, false
	}
	repaired := d.rerun(d.Instance, needed...)
	if d.gain(repaired) < clearGain {
		return cure{}, false
	}
	end := repaired
	for i := len(needed) - 1; i >= 0 && len(needed) > 1; i-- {
		fewer := slices.Concat(needed[:i], needed[i+1:])
		if trial := d.rerun(d.Instance, fewer...); trial.loss < repaired.loss+clearGain && d.gain(trial) >= clearGain {
			needed, end = fewer, trial
		}
	}
	return cure{d.blameRules(needed, end), end}, true
}

// unsuitedRule tries the other value of each switch on a run that has had the usual
// number of iterations and never settles, since a default need not suit every algorithm.
func (d *diagnoser) unsuitedRule() (cure, bool) {
	if d.run.algorithm().Direct || d.own.stop == algos.Converged || d.own.stop == algos.IterationLimit && d.own.iterations < d.defaults.Rules().MaxIterations {
		return cure{}, false
	}
	ruled, _ := d.run.Fork.Scenario(d.For.Scenario) // the fork has run, so its rules are allowed
	best, setting := noEnding, ""
	for _, p := range scenario.Parameters() {
		if isSwitch(p) && !p.Numeric() && p.Key != "start" { // if another start helps, the fault is a local optimum
			other := p.Key + "=" + p.Next(ruled, +1)
			if end := d.rerun(d.Instance, other); end.stop == algos.Converged && end.loss < best.loss {
				best, setting = end, other
			}
		}
	}
	if d.gain(best) < 2*clearGain { // the best of several tries gains a little by chance
		return cure{}, false
	}
	return cure{d.blameRules([]string{setting}, best), best}, true
}

func (d *diagnoser) blameRules(settings []string, end ending) Diagnosis {
	var culprits []string
	for _, setting := range settings {
		culprits = append(culprits, d.valueInUse(setting))
	}
	return BrokenRule.because("with %s, %s. On the same data it reaches %s with %s. Next, %s.",
		listed(culprits), d.ends(), end, spelled(settings), d.advise(settings))
}

// valueInUse returns the latest assignment of the run that a setting would overrule.
func (d *diagnoser) valueInUse(setting string) string {
	key, value, _ := strings.Cut(setting, "=")
	for f := d.run.Fork; f != nil; f = f.Parent {
		if i := slices.IndexFunc(f.Changes, setsThreshold); setting == ownThreshold && i >= 0 {
			return f.Changes[i]
		}
		if ruled, _ := f.Scenario(d.For.Scenario); setting != ownThreshold && ruled.Get(key) != value {
			return key + "=" + ruled.Get(key)
		}
	}
	return key + "=" + d.For.Scenario.Get(key)
}
