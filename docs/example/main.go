// This program is rislab with one more estimator: iterative hard thresholding, in four phases.
package main

import (
	"context"
	"errors"
	"fmt"
	"log"
	"math/cmplx"
	"os"
	"slices"

	"rislab/algos"
	"rislab/model"
	"rislab/tui/cli"
)

func main() {
	err := algos.Register(algos.Definition{
		Name: "iht", Title: "IHT", Color: 0xb03060, Summary: "iterative hard thresholding, told the number of paths",
		Phases: []algos.PhaseInfo{{Name: "gradient"}, {Name: "length"}, {Name: "move"}, {Name: "threshold"}},
		Start:  start,
	})
	if err != nil {
		log.Fatal(err)
	}
	os.Exit(cli.Main(os.Args[1:]))
}

// iht is an iterate. Its slices are replaced and never written to, so earlier iterates stay as they were.
type iht struct {
	problem        *model.Problem
	dims           model.Dims
	keep           int          // entries in each column of each user
	mean, gradient []complex128 // by dims.Index
	length         float64
	support        model.Support
}

func start(_ context.Context, setup algos.Setup) (algos.Iterate, error) {
	if setup.Paths.User < 1 {
		return nil, errors.New("needs the number of paths: set ue_paths")
	}
	d := setup.Problem.Dims()
	size := d.K * d.N * d.M
	return iht{problem: setup.Problem, dims: d, keep: setup.Paths.User, mean: make([]complex128, size), support: make(model.Support, size)}, nil
}

func (it iht) Mean(k, n, m int) complex128 { return it.mean[it.dims.Index(k, n, m)] }

func (it iht) Step(_ context.Context, step *algos.Step) (algos.Iterate, error) {
	switch step.Phase {
	case "gradient": // g = Aᴴ(y − Aμ)
		it.gradient = make([]complex128, len(it.mean))
		it.eachMeasurement(it.mean, func(k, q, m int, predicted complex128) {
			for n := range it.dims.N {
				it.gradient[it.dims.Index(k, n, m)] += cmplx.Conj(it.problem.A.At(q, n)) * (it.problem.Y[k].At(q, m) - predicted)
			}
		})
	case "length": // t = ‖g‖²/‖Ag‖²
		var before, after float64
		for _, g := range it.gradient {
			before += model.Power(g)
		}
		it.eachMeasurement(it.gradient, func(_, _, _ int, image complex128) { after += model.Power(image) })
		if after == 0 {
			return nil, errors.New("the gradient is zero, so no step length can be chosen")
		}
		it.length = before / after
	case "move": // μ ← μ + t·g
		it.mean = slices.Clone(it.mean)
		for i, g := range it.gradient {
			it.mean[i] += complex(it.length, 0) * g
		}
	case "threshold":
		it.threshold()
	}
	return it, nil
}

// eachMeasurement visits every entry of A·x.
func (it iht) eachMeasurement(x []complex128, visit func(k, q, m int, value complex128)) {
	for i := range it.dims.K * it.dims.M * it.dims.Q {
		k, m, q := i%it.dims.K, i/it.dims.K%it.dims.M, i/(it.dims.K*it.dims.M)
		var value complex128
		for n := range it.dims.N {
			value += it.problem.A.At(q, n) * x[it.dims.Index(k, n, m)]
		}
		visit(k, q, m, value)
	}
}

// threshold keeps the largest entries of each column, whose N entries lie side by side.
func (it *iht) threshold() {
	it.mean, it.support = slices.Clone(it.mean), make(model.Support, len(it.mean))
	for first := 0; first < len(it.mean); first += it.dims.N {
		column, powers := it.mean[first:first+it.dims.N], make([]float64, it.dims.N)
		for n, z := range column {
			powers[n] = model.Power(z)
		}
		least := slices.Sorted(slices.Values(powers))[it.dims.N-it.keep]
		for n, power := range powers {
			if it.support[first+n] = power >= least; power < least {
				column[n] = 0
			}
		}
	}
}

// The methods from here on are optional.

func (it iht) Support() model.Support { return it.support }

func (it iht) Sentence(step algos.Step, now, _ algos.Figures) string {
	return map[string]string{
		"gradient":  "The gradient points to where the estimate fits the data better.",
		"length":    fmt.Sprintf("The best step along the gradient has the length %.3g.", it.length),
		"threshold": fmt.Sprintf("Each column keeps its %d largest entries, of which %d are new in all.", it.keep, now.Joined),
	}[step.Phase]
}

func (it iht) Equations(step algos.Step, k, n, m int) []algos.Equation {
	if step.Phase != "move" {
		return nil
	}
	return []algos.Equation{{Symbols: "μₙ ← μₙ + t·gₙ", Numbers: fmt.Sprintf("= %.3g", it.Mean(k, n, m))}}
}
