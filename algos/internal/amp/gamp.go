package amp

// Generalised approximate message passing under a Gaussian mixture prior. This is our reading of the account that
// Nakul, Rajoriya and Budhiraja give of its use for the cascaded channel. It is derived for pilots with independent
// entries, and can diverge on others. Unlike VAMP it depends on the basis, so it works on A and Y as they were given.

import (
	"context"
	"fmt"
	"slices"

	"rislab/algos/format"
	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
	"rislab/model"
)

// GAMP is generalised approximate message passing, with its prior learnt by EM.
var GAMP = method.Definition{
	Name: "gamp", Title: "GAMP", Color: 0xaaaa66, Summary: "message passing with a mixture prior, and no inverse",
	Family: method.FamilyMessagePassing,
	Phases: phases, Start: linear.Start(startGAMP), Memory: gampMemory,
}

// gampDamping is the weight of the new s, μ and τ.
const gampDamping = 0.7

type gamp struct {
	iterate
	*unrotated
	scaled cmat.Matrix // s, a row for each block
	noise  []float64   // η of each entry
}

// unrotated is the problem in its own basis, laid out for products with rows of blocks.
type unrotated struct {
	y                cmat.Matrix // a row for each block
	pilots           linear.Pilots
	powers, powersT  cmat.Packed // |A|², entry by entry
	ones             []float64   // Q of them
	leastInformation float64     // added to 1/η, for a direction that the pilots miss
}

func startGAMP(sys *linear.System, in method.Input) (method.Iterate, error) {
	u := &unrotated{y: cmat.New(sys.Blocks(), sys.Q), ones: slices.Repeat([]float64{1}, sys.Q), leastInformation: 1e-24 / sys.Unit()}
	pilots, powers := cmat.New(sys.Q, sys.N), cmat.New(sys.Q, sys.N)
	for q := range sys.Q {
		for n, atom := range sys.Atom {
			if a := in.Problem.A.At(q, n); atom > 0 {
				pilots.Set(q, n, a)
				powers.Set(q, n, complex(model.Power(a), 0))
			}
		}
		for b := range sys.Blocks() {
			u.y.Set(b, q, in.Problem.Y[b%sys.K].At(q, b/sys.K))
		}
	}
	u.pilots = linear.NewPilots(pilots, in.Problem.RIS)
	u.powers, u.powersT = cmat.PackReal(powers), cmat.PackReal(powers.Transpose())
	return &gamp{iterate: newIterate(sys, 0.25, 1, 4), unrotated: u, scaled: cmat.Zeros(sys.Blocks(), sys.Q)}, nil
}

func (before *gamp) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	g := *before
	switch step.Phase {
	case linearStep.Name:
		return &g, g.linearStep(ctx)
	case denoising.Name:
		return &g, g.denoiseAndDamp(ctx, step)
	}
	g.learn(step)
	return &g, nil
}

// linearStep predicts each measurement, with the variance v, and sends back the scaled miss s, which is damped:
//
//	v = |A|²·τ,   s ← (y − Aμ + v·s)/(v + σ²),   1/η = |A|²ᵀ·1/(v + σ²),   r = μ + η·Aᴴs.
//
// The term v·s is Onsager's correction. It takes out of Aμ what each measurement put into μ itself.
func (g *gamp) linearStep(ctx context.Context) error {
	sys, old := g.Sys, g.scaled
	g.scaled, g.noise = cmat.New(sys.Blocks(), sys.Q), make([]float64, sys.Entries())
	return g.inBatches(ctx, 0, func(first, count int, scratch *cmat.Scratch) (missed float64) {
		mean, scaled, looks := g.Q.Mean.Band(first, count), g.scaled.Band(first, count), g.looks.Band(first, count)
		ofEntries, ofPilots := scratch.Matrix((count+1)/2, sys.N), scratch.Matrix((count+1)/2, sys.Q)
		spare, onsager := scratch.Floats(2*sys.N), scratch.Vector(sys.Q)
		clear(ofEntries.Row(ofEntries.Rows - 1).Im)
		for i := range count {
			copy(realRow(ofEntries, i), g.Q.Variances(sys, first+i, spare))
		}
		cmat.MulPacked(ofPilots, ofEntries, g.powersT, scratch)
		g.pilots.Apply(scaled, mean, scratch)
		for i := range count {
			s, v := scaled.Row(i), realRow(ofPilots, i)
			onsager.Weigh(v, old.Row(first+i))
			s.Combine(1, g.y.Row(first+i), -1, s)
			s.Combine(1, s, 1, onsager)
			variance := onsager.Re
			copy(variance, v)
			cmat.Combine(v, 1, v, g.sigma2, g.ones)
			cmat.Divide(v, g.ones, v)
			s.Weigh(v, s)
			missed += g.sigma2 * (cmat.Dot(variance, v) + g.sigma2*s.Norm2())
			s.Combine(gampDamping, s, 1-gampDamping, old.Row(first+i))
		}
		cmat.MulPacked(ofEntries, ofPilots, g.powers, scratch)
		g.pilots.ApplyAdjoint(looks, scaled, scratch)
		for i := range count {
			r, noise := looks.Row(i), g.noise[(first+i)*sys.N:][:sys.N]
			cmat.Combine(noise, 1, realRow(ofEntries, i), g.leastInformation, sys.Ones)
			cmat.Divide(noise, sys.Ones, noise)
			r.Weigh(noise, r)
			r.Combine(1, r, 1, mean.Row(i))
		}
		return missed
	})
}

// realRow returns row i of a real matrix that is stored two rows to a complex one, which halves a product with |A|².
func realRow(pairs cmat.Matrix, i int) []float64 {
	if i%2 == 0 {
		return pairs.Row(i / 2).Re
	}
	return pairs.Row(i / 2).Im
}

// denoiseAndDamp finds each entry's μ and τ, and moves the estimate only part of the way to them.
func (g *gamp) denoiseAndDamp(ctx context.Context, step *method.Step) error {
	sys, old := g.Sys, g.Q
	noises := func(b int, _ []float64) []float64 { return g.noise[b*sys.N:][:sys.N] }
	_, err := g.denoise(ctx, step, noises, func(b int, mean cmat.Vector, tau, spare []float64) {
		mean.Combine(gampDamping, mean, 1-gampDamping, old.Mean.Row(b))
		cmat.Combine(tau, gampDamping, tau, 1-gampDamping, old.Variances(sys, b, spare))
	})
	return err
}

func (g *gamp) Sentence(step method.Step, now, _ method.Figures) string {
	return g.sentence(step, now, g.noise)
}

func (g *gamp) Reason(step method.Step, k, n, m int) string {
	return g.reason(step, k, n, m, func() float64 { return g.noise[g.Sys.Index(k, n, m)] })
}

func (g *gamp) Equations(step method.Step, k, n, m int) []method.Equation {
	noise := g.noise[g.Sys.Index(k, n, m)]
	switch step.Phase {
	case linearStep.Name:
		return []method.Equation{
			{Symbols: "v = |A|²·τ,   s ← (y − Aμ + v·s)/(v + σ²);  v·s is Onsager's correction"},
			{Symbols: "ηₙ = 1/Σ(|Aₙ|²/(v + σ²))", Numbers: "= " + format.Number(noise)},
			{Symbols: "rₙ = μₙ + ηₙ·Aₙᴴs", Numbers: "= " + format.Polar(g.looks.At(m*g.Sys.K+k, n))},
		}
	case denoising.Name:
		return g.denoiserEquations(k, n, m, noise, method.Equation{
			Symbols: fmt.Sprintf("both are damped by %g:", gampDamping), Numbers: fmt.Sprintf("μₙ = %s, τₙ = %s", format.Polar(g.Mean(k, n, m)), format.Number(g.Variance(k, n, m))),
		})
	}
	return g.priorEquations(m)
}

// gampMemory counts the problem in its own basis, and s and η.
func gampMemory(s footprint.Size) footprint.Need {
	data := cmat.Bytes(s.Blocks(), s.Q)
	packed := 4 * (cmat.PackedBytes(s.Q, s.N) + cmat.PackedBytes(s.N, s.Q)) / 3 // |A|² has one plane of three
	need := memory(s, packed+data+cmat.Bytes(1, s.Q)+2*cmat.Bytes(s.Q, s.N)+2*cmat.Bytes(s.N, s.Q), data+s.PerEntry(8))
	need.Work = max(need.Work, cmat.Bytes(s.Q, s.N))
	return need
}
