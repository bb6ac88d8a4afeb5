package sweep

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"rislab/model"
)

// Estimate is a mean, and half the width of its 95% interval (Student's t).
// The width is NaN for a single trial.
type Estimate struct{ Mean, Margin float64 }

func estimate(values []float64) Estimate {
	switch len(values) {
	case 0:
		return Estimate{math.NaN(), math.NaN()}
	case 1:
		return Estimate{values[0], math.NaN()}
	}
	n := float64(len(values))
	mean, deviation := stat.MeanStdDev(values, nil)
	return Estimate{mean, distuv.StudentsT{Sigma: 1, Nu: n - 1}.Quantile(0.975) * deviation / math.Sqrt(n)}
}

// inDB converts a mean of ratios, and its margin to first order.
func (e Estimate) inDB() Estimate {
	return Estimate{model.DB(e.Mean), 10 / math.Ln10 * e.Margin / e.Mean}
}

// Summary is one algorithm at one point.
type Summary struct {
	Point, Algo int
	// Outcomes are the trials that gave a result, in order, and Failed counts the rest.
	Outcomes []Outcome
	Failed   int

	NMSE                 Estimate // dB, of the mean ratio
	NSER, SumSE, Seconds Estimate
	// Median and P95 are the median and the 95th percentile of the trials' NMSE in dB. One bad trial can decide the mean.
	Median, P95 float64
	// Gap is the NMSE in dB above the first algorithm's. Both saw the same draws,
	// so its interval is much narrower than either's own.
	Gap Estimate
	// Curve is by iteration. A trial that has stopped keeps its last value.
	Curve []Estimate
}

// Summarize returns a summary for each point and algorithm, with the algorithms
// varying fastest. The order of the outcomes does not matter.
func (p *Plan) Summarize(outcomes []Outcome) []Summary {
	table := make(trialTable, len(p.Points)*len(p.Algo))
	for _, o := range outcomes {
		row := p.row(o.Point, o.Algo)
		table[row] = append(table[row], o)
	}
	for _, outcomes := range table {
		sortByTrial(outcomes)
	}
	return p.summarize(table)
}

// summarize shares the lists that have no failure with the table, since they may fill much of the memory.
func (p *Plan) summarize(table trialTable) []Summary {
	hasFailed := func(o Outcome) bool { return o.Failure != "" }
	all := make([]Summary, len(table))
	for i, outcomes := range table {
		s := &all[i]
		s.Point, s.Algo, s.Outcomes = i/len(p.Algo), i%len(p.Algo), outcomes
		if slices.ContainsFunc(outcomes, hasFailed) {
			s.Outcomes = slices.DeleteFunc(slices.Clone(outcomes), hasFailed)
		}
		s.Failed = len(outcomes) - len(s.Outcomes)
		s.NMSE = s.over(func(o Outcome) float64 { return o.NMSE }).inDB()
		s.Median, s.P95 = s.quantile(0.5), s.quantile(0.95)
		s.NSER = s.over(func(o Outcome) float64 { return o.NSER })
		s.SumSE = s.over(func(o Outcome) float64 { return o.SumSE })
		s.Seconds = s.over(func(o Outcome) float64 { return o.Seconds })
		s.Gap = gap(s.Outcomes, all[i-s.Algo].Outcomes)
		for iteration := 0; slices.ContainsFunc(s.Outcomes, func(o Outcome) bool { return len(o.Curve) > iteration }); iteration++ {
			e := s.over(func(o Outcome) float64 {
				if len(o.Curve) == 0 {
					return math.NaN() // a journal from a sweep with another plot
				}
				return o.Curve[min(iteration, len(o.Curve)-1)]
			})
			if p.quantity() == "nmse" {
				e = e.inDB()
			}
			s.Curve = append(s.Curve, e)
		}
	}
	return all
}

func (s *Summary) over(value func(Outcome) float64) Estimate {
	values := make([]float64, len(s.Outcomes))
	for i, o := range s.Outcomes {
		values[i] = value(o)
	}
	return estimate(values)
}

// quantile interpolates between the sorted errors in dB, as NumPy and R do by default. gonum has only other conventions.
func (s *Summary) quantile(share float64) float64 {
	if len(s.Outcomes) == 0 {
		return math.NaN()
	}
	errors := make([]float64, len(s.Outcomes))
	for i, o := range s.Outcomes {
		errors[i] = model.DB(o.NMSE)
	}
	slices.Sort(errors)
	below, part := math.Modf(share * float64(len(errors)-1))
	if part == 0 {
		return errors[int(below)]
	}
	return (1-part)*errors[int(below)] + part*errors[int(below)+1]
}

// paired returns a value from each side for the trials that both have.
func paired(ours, theirs []Outcome, value func(Outcome) float64) (a, b []float64) {
	for _, o := range ours {
		if i, both := slices.BinarySearchFunc(theirs, o.Trial, func(t Outcome, trial int) int { return t.Trial - trial }); both {
			a, b = append(a, value(o)), append(b, value(theirs[i]))
		}
	}
	return a, b
}

// gap returns the ratio of two mean NMSEs, in dB, over the trials that both have.
func gap(ours, theirs []Outcome) Estimate {
	a, b := paired(ours, theirs, func(o Outcome) float64 { return o.NMSE })
	meanA, meanB := estimate(a).Mean, estimate(b).Mean
	for i := range a {
		a[i] = a[i]/meanA - b[i]/meanB
	}
	return Estimate{model.DB(meanA / meanB), 10 / math.Ln10 * estimate(a).Margin}
}
