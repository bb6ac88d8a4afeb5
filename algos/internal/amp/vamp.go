package amp

// Vector approximate message passing under a Bernoulli-Gaussian prior, which Ruan et al. apply to the cascaded channel.
// This is our reading of the account that Nakul, Rajoriya and Budhiraja give. Each half of the iteration sends the
// other what it has learnt beyond what it was told: a mean for each entry, and one variance for each block.

import (
	"context"
	"fmt"

	"rislab/algos/format"
	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/algos/internal/linear"
	"rislab/algos/internal/method"
)

// VAMP is vector approximate message passing, with its prior learnt by EM.
var VAMP = method.Definition{
	Name: "vamp", Title: "VAMP", Color: 0x552255, Summary: "message passing between linear MMSE and a sparse denoiser",
	Family: method.FamilyMessagePassing,
	Phases: phases, Start: linear.Start(startVAMP), Memory: vampMemory,
}

const (
	vampDamping = 0.8 // the weight of the denoiser's new message
	// mostSlope keeps the denoiser's mean variance under its input's. Otherwise its message would have a negative variance.
	mostSlope = 0.99
)

type vamp struct {
	iterate
	noise        []float64   // η of each block
	message      cmat.Matrix // x, the denoiser's message, a row for each block
	messageNoise []float64   // its variance v in each block
}

func startVAMP(sys *linear.System, _ method.Input) (method.Iterate, error) {
	v := &vamp{iterate: newIterate(sys, 1), message: cmat.Zeros(sys.Blocks(), sys.N), messageNoise: make([]float64, sys.Blocks())}
	for b := range v.messageNoise {
		v.messageNoise[b] = v.priors[b/sys.K].power()
	}
	return v, nil
}

func (before *vamp) Step(ctx context.Context, step *method.Step) (method.Iterate, error) {
	v := *before
	switch step.Phase {
	case linearStep.Name:
		return &v, v.linearStep(ctx)
	case denoising.Name:
		return &v, v.denoiseAndReply(ctx, step)
	}
	v.learn(step)
	return &v, nil
}

// linearStep is the linear MMSE estimate under the prior CN(x, v), with that prior divided out again.
// With C = σ²I + v·AAᴴ, which is diagonal in the system's basis, and g = tr(AᴴC⁻¹A)/N,
//
//	r = x + AᴴC⁻¹(y − Ax)/g,   η = 1/g − v.
func (v *vamp) linearStep(ctx context.Context) error {
	sys, rank, entries := v.Sys, v.Sys.W.Rows, float64(v.Sys.N)
	v.noise = make([]float64, sys.Blocks())
	return v.inBatches(ctx, sys.Unreachable(), func(first, count int, scratch *cmat.Scratch) (missed float64) {
		x, misses, inverse := v.message.Band(first, count), scratch.Matrix(count, rank), scratch.Floats(rank)
		cmat.MulPacked(misses, x, sys.PackedWT(), scratch)
		for i := range count {
			variance, miss := v.messageNoise[first+i], misses.Row(i)
			miss.Combine(1, sys.Z.Row(first+i), -1, miss)
			cmat.Combine(inverse, v.sigma2, sys.Ones, variance, sys.Lambda)
			cmat.Divide(inverse, sys.Ones, inverse)
			trace := cmat.Dot(inverse, sys.Lambda)
			// This is 1/g − v in a form that does not cancel.
			v.noise[first+i] = (entries - float64(rank) + v.sigma2*cmat.Dot(inverse, sys.Ones)) / trace
			miss.Weigh(inverse, miss)
			missed += v.sigma2 * (v.sigma2*miss.Norm2() + variance*trace)
			miss.Scale(entries/trace, miss)
		}
		looks := v.looks.Band(first, count)
		cmat.MulPacked(looks, misses, sys.PackedWConj(), scratch)
		for i := range count {
			looks.Row(i).Combine(1, x.Row(i), 1, looks.Row(i))
		}
		return missed
	})
}

// denoiseAndReply finds each entry's μ and τ, and divides the look r out of them. With α = mean(τ)/η over a block,
//
//	x ← (μ − α·r)/(1 − α),   v ← α·η/(1 − α),
//
// and both are damped.
func (v *vamp) denoiseAndReply(ctx context.Context, step *method.Step) error {
	sys := v.Sys
	message, messageNoise := cmat.New(sys.Blocks(), sys.N), make([]float64, sys.Blocks())
	noises := func(b int, all []float64) []float64 {
		cmat.Combine(all, v.noise[b], sys.Ones, 0, sys.Ones)
		return all
	}
	accepted, err := v.denoise(ctx, step, noises, func(b int, mean cmat.Vector, tau, _ []float64) {
		alpha := min(cmat.Dot(tau, sys.Ones)/float64(sys.N)/v.noise[b], mostSlope)
		x, weight := message.Row(b), vampDamping/(1-alpha)
		x.Combine(weight, mean, -weight*alpha, v.looks.Row(b))
		x.Combine(1, x, 1-vampDamping, v.message.Row(b))
		messageNoise[b] = weight*alpha*v.noise[b] + (1-vampDamping)*v.messageNoise[b]
	})
	if accepted {
		v.message, v.messageNoise = message, messageNoise
	}
	return err
}

func (v *vamp) Sentence(step method.Step, now, _ method.Figures) string {
	return v.sentence(step, now, v.noise)
}

func (v *vamp) Reason(step method.Step, k, n, m int) string {
	return v.reason(step, k, n, m, func() float64 { return v.noise[m*v.Sys.K+k] })
}

func (v *vamp) Equations(step method.Step, k, n, m int) []method.Equation {
	b := m*v.Sys.K + k
	switch step.Phase {
	case linearStep.Name:
		return []method.Equation{
			{Symbols: "x is the denoiser's message, with variance v;  C = σ²I + v·AAᴴ,  g = tr(AᴴC⁻¹A)/N"},
			{Symbols: "r = x + AᴴC⁻¹(y − Ax)/g:", Numbers: "rₙ = " + format.Polar(v.looks.At(b, n))},
			{Symbols: "η = 1/g − v", Numbers: fmt.Sprintf("= %s − %s = %s", format.Number(v.noise[b]+v.messageNoise[b]), format.Number(v.messageNoise[b]), format.Number(v.noise[b]))},
		}
	case denoising.Name:
		return v.denoiserEquations(k, n, m, v.noise[b], method.Equation{
			Symbols: fmt.Sprintf("x ← (μ − αr)/(1 − α), α = mean τ/η, damped by %g:", vampDamping), Numbers: "xₙ = " + format.Polar(v.message.At(b, n)),
		})
	}
	return v.priorEquations(m)
}

func vampMemory(s footprint.Size) footprint.Need {
	return memory(s, s.PerBlock(8), s.Mean()+s.PerBlock(16))
}
