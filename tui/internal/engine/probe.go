package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/cmplx"
	"reflect"
	"slices"
	"strconv"

	"github.com/expr-lang/expr"
	"github.com/expr-lang/expr/vm"
	"gonum.org/v1/gonum/floats"

	"rislab/algos"
	"rislab/algos/timeline"
	"rislab/model"
	"rislab/scenario"
)

// values are the numbers of one step, by the names that expressions use.
type values struct {
	Iteration int     `expr:"iteration"`
	Phase     string  `expr:"phase"`
	Stop      string  `expr:"stop"`
	NMSE      float64 `expr:"nmse"`
	NSER      float64 `expr:"nser"`
	ELBO      float64 `expr:"elbo"`
	KL        float64 `expr:"kl"`
	Evidence  float64 `expr:"evidence"`
	Fit       float64 `expr:"fit"`
	Prior     float64 `expr:"prior"`
	Entropy   float64 `expr:"entropy"`
	Delta     float64 `expr:"delta"`
	Residual  float64 `expr:"residual"`
	Sigma2    float64 `expr:"sigma2"`
	Size      int     `expr:"size"`
	Joined    int     `expr:"joined"`
	Left      int     `expr:"left"`

	Own ownNumbers `expr:"own"`
}

func valuesOf(r timeline.Record) values {
	return values{
		r.Iteration, string(r.Phase), string(r.Stop), model.DB(r.NMSE), r.NSER, r.ELBO, r.KL, r.Evidence, r.Fit, r.Prior, r.Entropy,
		r.Delta, model.DB(r.Residual), r.Sigma2, r.SupportSize, len(r.Joined), len(r.Left), ownNumbers{r.Numbers, r.Omissions},
	}
}

func valueNames() (names []string) {
	for field := range reflect.TypeFor[values]().Fields() {
		names = append(names, field.Tag.Get("expr"))
	}
	return names
}

// ExpressionNames returns every name that an expression may use.
func ExpressionNames() []string {
	return slices.Sorted(maps.Keys((&probe{line: []timeline.Record{{}}}).names()))
}

// probe looks at one step of the active run for an expression.
type probe struct {
	ctx    context.Context
	engine *Engine
	state  State
	pane   Pane
	cycle  Cycle
	line   []timeline.Record
	own    int
	fixed  map[string]any // the names that do not depend on the step
}

// probe returns a probe at the state's step.
func (e *Engine) probe(ctx context.Context, s State) (*probe, error) {
	if err := e.syncRuns(ctx, s); err != nil {
		return nil, err
	}
	p := &probe{ctx: ctx, engine: e, state: s, pane: s.Panes[s.Active], cycle: e.runs[s.Panes[s.Active]].Cycle}
	if err := e.runs[p.pane].err; err != nil {
		return nil, err
	}
	return p, p.seek(p.cycle.Own(s.Step))
}

// seek moves to a step of the run's own, or to its last.
func (p *probe) seek(own int) (err error) {
	t := p.engine.runs[p.pane]
	p.own, err = t.Reach(p.ctx, own)
	p.line = t.Records()
	return err
}

func (p *probe) run(program *vm.Program) (any, error) {
	value, err := expr.Run(program, p.names())
	switch {
	case p.ctx.Err() != nil:
		return nil, p.ctx.Err()
	case err != nil:
		return nil, located(err)
	}
	return value, nil
}

func (p *probe) names() map[string]any {
	if p.fixed == nil {
		p.fixed = p.functions()
		for _, parameter := range scenario.Parameters() {
			if parameter.Numeric() {
				value, err := strconv.ParseFloat(p.state.Scenario.Get(parameter.Key), 64)
				if err != nil {
					value = math.NaN()
				}
				p.fixed[parameter.Key] = value
			}
		}
	}
	for field, value := range reflect.ValueOf(valuesOf(p.line[p.own])).Fields() {
		p.fixed[field.Tag.Get("expr")] = value.Interface()
	}
	p.fixed["prev"] = valuesOf(p.line[max(p.own-1, 0)])
	return p.fixed
}

func (p *probe) functions() map[string]any {
	precision := func(which int) func(m int) (float64, error) {
		return func(m int) (float64, error) {
			s, _, err := p.at(1, 1, m)
			if err != nil {
				return 0, err
			}
			nonZero, zero := s.Precisions(m - 1)
			return []float64{nonZero, zero}[which], nil
		}
	}
	return map[string]any{
		"truth":     ofEntry(p, func(_ algos.Entry, h complex128) float64 { return cmplx.Abs(h) }),
		"mu":        ofEntry(p, func(e algos.Entry, _ complex128) float64 { return cmplx.Abs(e.Mean) }),
		"error":     ofEntry(p, func(e algos.Entry, h complex128) float64 { return cmplx.Abs(e.Mean - h) }),
		"tau":       ofEntry(p, func(e algos.Entry, _ complex128) float64 { return e.Variance }),
		"gamma":     ofEntry(p, func(e algos.Entry, _ complex128) float64 { return e.PriorVariance }),
		"statistic": ofEntry(p, func(e algos.Entry, _ complex128) float64 { return e.Statistic }),
		"theta":     ofEntry(p, func(e algos.Entry, _ complex128) float64 { return e.Threshold }),
		"support":   ofEntry(p, func(e algos.Entry, _ complex128) bool { return e.InSupport }),
		"alpha_nz":  precision(0),
		"alpha_z":   precision(1),
		"user_nmse": p.userNMSE,
		"pane":      p.otherPane,
		"final":     p.final,
		"setting":   func(key string) (string, error) { _, err := scenario.Find(key); return p.state.Scenario.Get(key), err },
		"correlation": func(k, n, m int) (float64, error) {
			pair, err := p.pair(k, n, m)
			return pair.Correlation(), err
		},
		"overconfidence": func(k, n, m int) (float64, error) {
			pair, err := p.pair(k, n, m)
			return pair.Variance[0] / pair.MeanField[0], err
		},
		"false_alarms": func() (int, error) { return p.mistakes(true) },
		"misses":       func() (int, error) { return p.mistakes(false) },
		"abs":          math.Abs,
		"db":           model.DB,
	}
}

// at returns the probed state, after checking indices that count from 1.
func (p *probe) at(k, n, m int) (*algos.State, Entry, error) {
	e, d := Entry{k - 1, n - 1, m - 1}, p.state.Scenario.Dims()
	if e != e.Within(d) {
		return nil, e, fmt.Errorf("indices count from 1, up to K=%d, N=%d, M=%d", d.K, d.N, d.M)
	}
	s, err := p.engine.runs[p.pane].Peek(p.ctx, p.own)
	return s, e, err
}

func (p *probe) pair(k, n, m int) (algos.Pair, error) {
	s, e, err := p.at(k, n, m)
	if err != nil {
		return algos.Pair{}, err
	}
	return s.Pair(e.K, e.N, p.state.Display.Partner-1, e.M)
}

func (p *probe) userNMSE(k int) (float64, error) {
	s, e, err := p.at(k, 1, 1)
	if truth := p.engine.Instance.Truth; err == nil && truth.H != nil {
		return model.DB(truth.ByUser(s)[e.K]), nil
	}
	return math.NaN(), err
}

// mistakes counts the entries that are wrongly in the support, or wrongly out of it.
func (p *probe) mistakes(in bool) (count int, err error) {
	s, _, err := p.at(1, 1, 1)
	truth := p.engine.Instance.Truth.Support
	if err != nil || truth == nil || s.Support() == nil {
		return 0, cmp.Or(err, errors.New("this needs a support and the truth"))
	}
	for i, found := range s.Support() {
		if found == in && truth[i] != in {
			count++
		}
	}
	return count, nil
}

// ofEntry makes a function of (K, N, M) from one of the entry and its true value.
func ofEntry[T any](p *probe, value func(algos.Entry, complex128) T) func(k, n, m int) (T, error) {
	return func(k, n, m int) (none T, err error) {
		s, e, err := p.at(k, n, m)
		if err != nil {
			return none, err
		}
		truth := cmplx.NaN()
		if h := p.engine.Instance.Truth.H; h != nil {
			truth = h[e.K].At(e.N, e.M)
		}
		return value(s.Entry(e.K, e.N, e.M), truth), nil
	}
}

// otherPane returns pane i's values at the probed step.
func (p *probe) otherPane(i int) (values, error) {
	if i < 1 || i > len(p.state.Panes) {
		return values{}, fmt.Errorf("there are panes 1 to %d", len(p.state.Panes))
	}
	s := p.state
	if s.Active = i - 1; p.line[p.own].Stop == algos.Running {
		s.Step = p.cycle.Shared(p.own)
	} else {
		s.Step = max(s.Step, p.cycle.Shared(p.own))
	}
	other, err := p.engine.probe(p.ctx, s)
	if err != nil {
		return values{}, err
	}
	return valuesOf(other.line[other.own]), nil
}

// final returns the last values of any algorithm on the scenario.
func (p *probe) final(name string) (values, error) {
	e := p.engine
	if known, ok := e.finals[name]; ok {
		return known, nil
	}
	result, err := e.Instance.Run(p.ctx, name, nil)
	if err != nil {
		return values{}, err
	}
	record, err := timeline.Measure(p.ctx, result.Last, e.Instance.Truth)
	if err == nil && math.IsNaN(record.Evidence) { // an oracle has a prior, though no ELBO
		var columns []float64
		if columns, err = result.Last.ColumnEvidence(p.ctx); columns != nil {
			record.Evidence = floats.Sum(columns)
		}
	}
	if err == nil {
		e.finals[name] = valuesOf(record)
	}
	return valuesOf(record), err
}
