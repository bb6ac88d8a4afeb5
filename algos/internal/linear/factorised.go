package linear

import (
	"context"
	"fmt"

	"rislab/algos/format"
	"rislab/algos/internal/cmat"
	"rislab/algos/internal/method"
)

// LipschitzStep maximises the bound from the Lipschitz inequality, which replaces
// AᴴA by λI. The paper's L is 2λ, with λ the largest eigenvalue of AᴴA:
//
//	μ ← (λμ + Aᴴ(y − Aμ))/(λ + σ²/γ).
func LipschitzStep(s *System, q *Posterior, m int, scratch *cmat.Scratch) {
	gradient, weight := s.ResidualCorrelation(q, m, scratch), scratch.Floats(s.N)
	for k := range s.K {
		for n, gamma := range q.Under.Gammas(s, m*s.K+k, weight) {
			weight[n] = 1 / (s.LambdaMax + q.Under.Sigma2/gamma)
		}
		mean := q.Mean.Row(m*s.K + k)
		mean.Combine(s.LambdaMax, mean, 1, gradient.Row(k))
		mean.Weigh(weight, mean)
	}
}

// stallDistance is the relative error of the mean, in tolerances, beyond which a
// small Δ is a stall. Steps that each close a thirtieth of the gap stay under it.
const stallDistance = 30

// CheckStall tells a factorised mean that has arrived from one that only moves slowly. The
// residual r of Λμ = Aᴴy/σ² is judged by the error Λ⁻¹r that it implies, because
// at high SNR a large error in the null space of A leaves a small residual.
func (g *Gaussian) CheckStall(ctx context.Context, step *method.Step) error {
	if step.Stop != method.Converged || g.Q.Family != Factorised || g.Q.Solved {
		return nil
	}
	target, err := g.Sys.Solve(ctx, g.Q.Under)
	if err != nil {
		return err
	}
	if slack := stallDistance * step.Rules.Tolerance; Distance2(g.Q.Mean, target.Mean) > slack*slack*target.Mean.Norm2() {
		step.Stop = method.Stalled
	}
	return nil
}

// FactorisedEquations gives the factorised posterior of an entry, with the caller's equation for the mean.
func (g *Gaussian) FactorisedEquations(mean string, k, n, m int) []method.Equation {
	return []method.Equation{
		{Symbols: "q is a product of one Gaussian for each entry;  aₙ = ‖Aₙ‖²"},
		{Symbols: mean, Numbers: "μₙ = " + format.Polar(g.Mean(k, n, m))},
		{Symbols: "τₙ = 1/(aₙ/σ² + 1/γₙ)", Numbers: fmt.Sprintf("= 1/(%s/%s + 1/%s) = %s",
			format.Number(g.Sys.Atom[n]), format.Number(g.Sigma2()), format.Number(g.PriorVariance(k, n, m)), format.Number(g.Variance(k, n, m)))},
	}
}
