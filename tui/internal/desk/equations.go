package desk

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"

	"rislab/algos"
	"rislab/model"
	"rislab/tui/internal/spell"
)

// Equation is a formula and its numbers. One without numbers is a remark.
type Equation struct{ Symbols, Numbers string }

// Equations returns the active run's phase as it applies to one entry.
func (f *Frame) Equations(at Entry) []Equation {
	r := f.Active()
	e := r.Entry(at)
	if shifts := r.State.Alignment(); shifts != nil && r.Own > 0 {
		return shiftEquations(r, at, shifts)
	}
	if r.Own > 0 && r.Record().Phase == algos.Solve && math.IsNaN(e.Variance) {
		return []Equation{{"μₙ", "= " + spell.Polar(e.Mean)}, {r.algorithm().Summary + "; it has no prior and no variance", ""}}
	}
	switch r.Record().Phase {
	case algos.Start:
		return []Equation{{"y = A·h + w", fmt.Sprintf("with %d pilots for %d unknowns", f.Dims().Q, f.Dims().N)}, {"hₙ ~ CN(0, γₙ)", "with γₙ = " + spell.Number(e.PriorVariance)}}
	case algos.EStep, algos.Solve:
		if r.State.Factorised() {
			return f.factorisedEquations(r, at)
		}
		return exactEquations(e)
	case algos.SupportTest:
		return testEquations(r, at)
	case algos.PrecisionUpdate:
		return precisionEquations(r, at)
	}
	return []Equation{{"pick the n with the largest |Aₙᴴ(y − Aμ)|²/aₙ, then fit by least squares", ""}, {"μₙ", "= " + spell.Polar(e.Mean)}}
}

func shiftEquations(r Run, at Entry, shifts *algos.Alignment) []Equation {
	e, scale := r.Entry(at), shifts.Scale[at.M]
	rule := map[algos.Phase]string{
		algos.ShiftSearch:     "s maximises |z|²/w, with z = Σₖ(APμₖ)ᴴy and w = Σₖ‖APμₖ‖²;  β ≈ z/w",
		algos.PrecisionUpdate: "each entry of x is tested, and γ = Σ|μ|²/Σ(1 − τ/γ) in and out of its support",
	}[r.Record().Phase]
	remark := Equation{cmp.Or(rule, "x has the precision Σₘ|β|²·PᵀAᴴAP/σ² + 1/γ: every column measures it"), ""}
	if scale == 0 {
		return []Equation{remark, {fmt.Sprintf("column %d", at.M+1), "is not a copy of x"}}
	}
	return []Equation{remark,
		{"s", fmt.Sprintf("= %d on the surface's grid, for column %d", shifts.Shift[at.M], at.M+1)},
		{"μₙ = β·x(n − s)", fmt.Sprintf("= %s × %s = %s", spell.Polar(scale), spell.Polar(e.Mean/scale), spell.Polar(e.Mean))}}
}

// projections returns Rₙ and Sₙ, from the mean and variance that they gave.
func projections(e algos.Entry) (r complex128, s float64) {
	gamma := e.PriorVariance
	return e.Mean / complex(gamma, 0), (gamma - e.Variance) / (gamma * gamma)
}

func exactEquations(e algos.Entry) []Equation {
	if e.PriorVariance == 0 {
		return []Equation{{"γₙ", "= 0, so μₙ = 0 and τₙ = 0"}}
	}
	r, s := projections(e)
	gamma := spell.Number(e.PriorVariance)
	return []Equation{
		{"C = σ²I + A·diag(γ)·Aᴴ,   Rₙ = AₙᴴC⁻¹y,   Sₙ = AₙᴴC⁻¹Aₙ", ""},
		{"μₙ = γₙ·Rₙ", fmt.Sprintf("= %s × %s = %s", gamma, spell.Polar(r), spell.Polar(e.Mean))},
		{"τₙ = γₙ − γₙ²·Sₙ", fmt.Sprintf("= %s − %s × %.5g = %s", gamma, spell.Squared(e.PriorVariance), s, spell.Number(e.Variance))},
	}
}

func (f *Frame) factorisedEquations(r Run, at Entry) []Equation {
	e, atom := r.Entry(at), 0.0
	for q := range f.Dims().Q {
		atom += model.Power(f.Instance.Problem.A.At(q, at.N))
	}
	mean := "μ solves (AᴴA/σ² + 1/γ)·μ = Aᴴy/σ²:"
	if r.Algorithm == "save" {
		mean = "μₙ ← Aₙᴴ(y − the other entries' part)/(aₙ + σ²/γₙ):"
	} else if r.State.Rules().LipschitzMean {
		mean = "μ ← (λμ + Aᴴ(y − Aμ))/(λ + σ²/γ):"
	}
	return []Equation{
		{"q is a product of one Gaussian for each entry;  aₙ = ‖Aₙ‖²", ""},
		{mean, "μₙ = " + spell.Polar(e.Mean)},
		{"τₙ = 1/(aₙ/σ² + 1/γₙ)", fmt.Sprintf("= 1/(%s/%s + 1/%s) = %s", spell.Number(atom), spell.Number(r.State.Sigma2()), spell.Number(e.PriorVariance), spell.Number(e.Variance))},
	}
}

func testEquations(r Run, at Entry) []Equation {
	e, rules := r.Entry(at), r.State.Rules()
	statistic := Equation{"Tₙ = |Rₙ|²/(Sₙ(1 − γₙSₙ))", "= " + spell.Number(e.Statistic)}
	if rn, s := projections(e); !r.State.Factorised() && !r.State.EndsIteration() && r.Fork == nil && s > 0 {
		statistic.Numbers = fmt.Sprintf("= %s/(%s × %s) %s", spell.Squared(cmplx.Abs(rn)), spell.Number(s), spell.Number(e.Variance/e.PriorVariance), statistic.Numbers)
	} else if r.State.Factorised() && !rules.ExactTest {
		statistic.Symbols = "Tₙ = |Aₙᴴ(y − Aμ)/σ² + sₙμₙ|²/sₙ"
	}
	u := 0
	if e.InSupport {
		u = 1
	}
	verdict := Equation{"uₙ = 1 if Tₙ ≥ θ:", fmt.Sprintf("%s against %s, so uₙ = %d", spell.Number(e.Statistic), spell.Number(e.Threshold), u)}
	remark := fmt.Sprintf("θ lets a zero entry pass with probability ε = %g; one inside stays down to %g·θ", rules.FalseAlarm, rules.Keep)
	if math.IsInf(e.Threshold, 1) {
		remark = "θ = ∞, because this column has no more energy than noise"
	}
	return []Equation{statistic, verdict, {remark, ""}}
}

func precisionEquations(r Run, at Entry) []Equation {
	e, d := r.Entry(at), r.State.Dims()
	nonZero, zero := r.State.Precisions(at.M)
	own := fmt.Sprintf("= %s + %s = ", spell.Squared(cmplx.Abs(e.Mean)), spell.Number(e.Variance))
	if math.IsNaN(zero) {
		return []Equation{{"γₙ ← |μₙ|² + τₙ", own + spell.Number(e.PriorVariance)}}
	}
	size := r.State.Support()[d.Index(0, 0, at.M):d.Index(0, 0, at.M+1)].Size()
	update := func(name string, size int, alpha float64) Equation {
		if r.State.Rules().LowerBoundPrecision {
			return Equation{name + " = c/(Σe + d)", fmt.Sprintf("= 1/%s = %s", spell.Number(1/alpha), spell.Number(alpha))}
		}
		return Equation{name + " = (c + size)/(Σe + d)", fmt.Sprintf("= (1 + %d)/%s = %s", size, spell.Number(float64(1+size)/alpha), spell.Number(alpha))}
	}
	power := Equation{"eₙ = |μₙ|² + τₙ", own + spell.Number(model.Power(e.Mean)+e.Variance)}
	if r.State.Factorised() && !r.State.Rules().MeanFieldVariance {
		power = Equation{"eₙ = |μₙ|² + γₙ/(1 + γₙsₙ), the cavity variance in place of τₙ", ""}
	}
	return []Equation{power, update("α^NZ", size, nonZero), update("α^Z ", d.K*d.N-size, zero),
		{fmt.Sprintf("sums over column %d of all users: its support (NZ), and the rest (Z)", at.M+1), ""}}
}

// PathsOf returns the strongest pair of a BS path and a user path that lands on an
// entry of a simulated channel, or −1 twice. Their directions at the surface add up.
func (f *Frame) PathsOf(at Entry) (bsPath, userPath int) {
	c, best := f.Instance.Channel, 0.0
	bsPath, userPath = -1, -1
	for l, b := range c.BSPaths {
		for j, u := range c.UserPaths[at.K] {
			sum := model.Direction{Row: b.AtRIS.Row + u.AtRIS.Row, Col: b.AtRIS.Col + u.AtRIS.Col}
			if power := model.Power(b.Gain * u.Gain); c.Geometry.BS.Nearest(b.AtBS) == at.M && c.Geometry.RIS.Nearest(sum) == at.N && power > best {
				bsPath, userPath, best = l, j, power
			}
		}
	}
	return bsPath, userPath
}
