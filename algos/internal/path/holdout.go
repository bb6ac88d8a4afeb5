package path

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/coupled"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// With fewer pilots than elements, wrong paths can explain the data as well as the right ones, and score higher than
// SM-SBL. They fail to predict other pilots, though. So doubted paths are compared with SM-SBL by cross-validation.
const (
	// folds is the number of groups of pilots, which are held out in turn.
	folds = 8
	// refits is the number of iterations in which each estimator goes on from its result without a group.
	refits = 4
	// An SM-SBL that is far from its result is compared only after this many iterations. Sooner, its refits would be much better than itself.
	leastIterations = 4 * refits
)

// prediction is the share of the held-out pilots' energy that each estimator failed to predict. Both
// began their refits from results that had seen those pilots, so it ranks them, and understates their errors.
type prediction struct{ paths, smSBL float64 }

// favoursPaths reports whether the paths predict better than SM-SBL. If their starts disagreed, they
// must miss under half as much, beyond the given share of noise that nobody can predict.
func (p prediction) favoursPaths(disputed bool, noise float64) bool {
	return p.paths < p.smSBL && (!disputed || 2*(p.paths-noise) < p.smSBL-noise)
}

// crossValidate holds out every pilot once. It needs two at least.
func crossValidate(ctx context.Context, all *model.Problem, paths *em, smSBL *coupled.EM, rules method.Rules) (*prediction, error) {
	var missed prediction
	for fold := range min(folds, paths.Q) {
		kept, heldOut := splitPilots(all, fold)
		test, err := linear.NewSystem(ctx, heldOut)
		if err != nil {
			return nil, err
		}
		byPaths := linear.Estimate{Sys: test, Q: test.NewPosterior(linear.PointEstimate, nil)}
		if err := paths.refit(ctx, kept, byPaths.Q); err != nil {
			return nil, err
		}
		missed.paths += byPaths.Residual() / smSBL.Sys.Energy

		refitted, err := smSBL.Refit(ctx, kept, rules, refits)
		if err != nil {
			return nil, err
		}
		bySMSBL := linear.Estimate{Sys: test, Q: &linear.Posterior{Mean: refitted.Q.Mean}}
		missed.smSBL += bySMSBL.Residual() / smSBL.Sys.Energy
	}
	return &missed, nil
}

// refit goes on with other measurements of the same channel, and writes the channel that it comes to.
func (s em) refit(ctx context.Context, measured *model.Problem, to *linear.Posterior) (err error) {
	if s.problem, err = newProblem(ctx, measured); err != nil {
		return err
	}
	next := &s
	for range refits {
		for _, phase := range phases {
			if next, err = next.step(ctx, phase.Name); err != nil {
				return err
			}
		}
	}
	return next.writeChannel(ctx, to.Mean)
}

// splitPilots returns the problem without the pilots of one fold, and with those alone.
func splitPilots(all *model.Problem, fold int) (kept, heldOut *model.Problem) {
	part := func(inFold bool) *model.Problem {
		wanted := func(pilot int) bool { return (pilot%folds == fold) == inFold }
		p := *all
		p.A, p.Y = rowsOf(all.A, wanted), nil
		for _, y := range all.Y {
			p.Y = append(p.Y, rowsOf(y, wanted))
		}
		return &p
	}
	return part(false), part(true)
}

func rowsOf(x *mat.CDense, wanted func(row int) bool) *mat.CDense {
	rows, cols := x.Dims()
	entries := make([]complex128, 0, rows*cols)
	for i := range rows {
		for j := 0; j < cols && wanted(i); j++ {
			entries = append(entries, x.At(i, j))
		}
	}
	return mat.NewCDense(len(entries)/cols, cols, entries)
}
