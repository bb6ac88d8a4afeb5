package algos

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/footprint"
	"rislab/model"
)

// system is a problem turned by the unitary V that diagonalises A·Aᴴ:
// W = VᴴA has orthogonal rows, and z = Vᴴy. The turn changes no inner product,
// and makes σ²I + γAAᴴ diagonal for every γ.
//
// Block b = m·K + k is column m of user k. Blocks are the rows of a matrix,
// so that one product serves many.
type system struct {
	model.Dims
	sigma2 float64 // 0 if unknown

	w, wT, wH, wConj cmat.Matrix // W has min(Q, N) rows
	lambda           []float64   // the eigenvalues of W·Wᴴ
	lambdaMax        float64
	atom             []float64   // aₙ = ‖Aₙ‖²
	ones             []float64   // N of them
	inverseAtom      []float64   // 1/aₙ, or 0 for a direction that the pilots miss
	z                cmat.Matrix // a row for each block
	beyond           []float64   // each block's energy outside the range of A
	correlation      cmat.Matrix // Aᴴy, a row for each block
	columnEnergy     []float64   // Σₖ ‖y‖² of each column
	energy           float64     // ‖Y‖²

	spare atomic.Pointer[posterior] // one whose arrays are free, or nil

	gramT  func() cmat.Matrix // (AᴴA)ᵀ, made on first use
	wPower func() cmat.Matrix // |Wᵢₙ|², made on first use
}

func newSystem(ctx context.Context, p *model.Problem) (*system, error) {
	if err := checkSizes(p); err != nil {
		return nil, err
	}
	s := &system{Dims: p.Dims(), sigma2: p.Sigma2}
	joint := cmat.New(s.Q, s.N+s.blocks())
	for q := range s.Q {
		for n := range s.N {
			joint.Set(q, n, p.A.At(q, n))
		}
		for b := range s.blocks() {
			joint.Set(q, s.N+b, p.Y[b%s.K].At(q, b/s.K))
		}
	}
	pilotEnergy := joint.View(0, 0, s.Q, s.N).Norm2()
	s.energy = joint.View(0, s.N, s.Q, s.blocks()).Norm2()
	if !(pilotEnergy > 0 && s.energy > 0 && s.sigma2 >= 0 && finite(pilotEnergy+s.energy+s.sigma2)) {
		return nil, errors.New("the pilots and the measurements must be finite and not all zero")
	}
	if err := cmat.Orthogonalize(ctx, joint, s.N); err != nil {
		return nil, err
	}
	rank := min(s.Q, s.N)
	s.setPilots(joint.View(0, 0, rank, s.N), pilotEnergy)
	s.setMeasurements(joint.View(0, s.N, s.Q, s.blocks()).Transpose())
	return s, nil
}

// systemMemory returns what a system holds, and what newSystem needs besides.
func systemMemory(s footprint.Size) (held, setUp int64) {
	rank, wide := s.Rank(), s.N+s.Blocks()
	held = 3*cmat.Bytes(rank, s.N) + 2*cmat.Bytes(s.N, rank) + cmat.Bytes(s.Blocks(), s.Q) + s.Mean() + s.PerBlock(16) + cmat.Bytes(2, s.N)
	return held, cmat.Bytes(s.Q, wide) + cmat.Bytes(8, s.Q) + cmat.Bytes(rank, wide) + 3*cmat.Bytes(rank, rank)
}

func checkSizes(p *model.Problem) error {
	if p == nil || p.A == nil || len(p.Y) == 0 || slices.Contains(p.Y, nil) {
		return errors.New("the problem needs pilots A and measurements Y")
	}
	d := p.Dims()
	for _, y := range p.Y {
		if q, m := y.Dims(); q != d.Q || m != d.M {
			return errors.New("every Y must be Q×M, with Q the number of rows of A")
		}
	}
	return nil
}

func (s *system) checkChannel(channel []*mat.CDense) error {
	fits := len(channel) == s.K
	for _, h := range channel {
		n, m := h.Dims()
		fits = fits && n == s.N && m == s.M
	}
	if !fits {
		return errors.New("needs a channel of size N×M for each user")
	}
	return nil
}

func (s *system) setPilots(w cmat.Matrix, energy float64) {
	s.wT = w.Transpose()
	s.atom, s.inverseAtom, s.ones = make([]float64, s.N), make([]float64, s.N), slices.Repeat([]float64{1}, s.N)
	for n := range s.atom {
		// A few ±1 pilots can miss a direction, which leaves only rounding errors.
		if s.atom[n] = s.wT.Row(n).Norm2(); s.atom[n] < 1e-24*energy {
			s.atom[n] = 0
			s.wT.Row(n).Zero()
		} else {
			s.inverseAtom[n] = 1 / s.atom[n]
		}
	}
	s.w, s.wH = s.wT.Transpose(), s.wT.Conj()
	s.wConj = s.w.Conj()
	s.lambda = make([]float64, w.Rows)
	for i := range s.lambda {
		s.lambda[i] = s.w.Row(i).Norm2()
	}
	s.lambdaMax = floats.Max(s.lambda)
	s.gramT = sync.OnceValue(func() cmat.Matrix {
		g := cmat.New(s.N, s.N)
		cmat.Gram(g, s.wConj)
		return g
	})
	s.wPower = sync.OnceValue(func() cmat.Matrix {
		power := cmat.New(w.Rows, s.N)
		for i := range w.Rows {
			s.w.Row(i).AddAbs2(power.Row(i).Re)
		}
		return power
	})
}

func (s *system) setMeasurements(turned cmat.Matrix) {
	rank := s.w.Rows
	s.z = turned.View(0, 0, s.blocks(), rank)
	s.beyond, s.columnEnergy = make([]float64, s.blocks()), make([]float64, s.M)
	for b := range s.beyond {
		s.beyond[b] = turned.Row(b).Slice(rank, s.Q).Norm2()
		s.columnEnergy[b/s.K] += turned.Row(b).Norm2()
	}
	s.correlation = cmat.New(s.blocks(), s.N)
	cmat.Mul(s.correlation, s.z, s.wConj)
}

func (s *system) blocks() int  { return s.K * s.M }
func (s *system) entries() int { return s.K * s.M * s.N }

// applyGram sets each row of dst to AᴴA times that row of x, by the cheaper route.
func (s *system) applyGram(dst, x, spare cmat.Matrix) {
	if gramIsCheaper(s.Dims) {
		cmat.Mul(dst, x, s.gramT())
		return
	}
	spare = spare.View(0, 0, x.Rows, s.w.Rows)
	cmat.Mul(spare, x, s.wT)
	cmat.Mul(dst, spare, s.wConj)
}

func gramIsCheaper(d model.Dims) bool { return d.N <= 2*d.Q }

// pull returns Aᴴ(y − Aμ) for the blocks of column m.
func (s *system) pull(q *posterior, m int, scratch *cmat.Scratch) cmat.Matrix {
	pull, mean := scratch.Matrix(s.K, s.N), q.mean.Band(m*s.K, s.K)
	s.applyGram(pull, mean, scratch.Matrix(s.K, s.w.Rows))
	for k := range s.K {
		pull.Row(k).Combine(1, s.correlation.Row(m*s.K+k), -1, pull.Row(k))
	}
	return pull
}

// columnPower returns mean |Y_m|².
func (s *system) columnPower(m int) float64 { return s.columnEnergy[m] / float64(s.K*s.Q) }

// gain returns ‖A‖²_F/Q, the power that entries of unit variance put into a measurement.
func (s *system) gain() float64 { return floats.Sum(s.atom) / float64(s.Q) }

// unit returns the variance of entries that would explain the data's mean power.
func (s *system) unit() float64 { return s.energy / float64(s.blocks()*s.Q) / s.gain() }

// startNoise returns σ² if it is known, and else the lower quartile of the
// columns' powers: most columns hold only noise.
func (s *system) startNoise() float64 {
	if s.sigma2 > 0 {
		return s.sigma2
	}
	energies := slices.Sorted(slices.Values(s.columnEnergy))
	return math.Max(energies[(s.M-1)/4]/float64(s.K*s.Q), s.leastNoise())
}

// leastNoise bounds an estimate of σ² 100 dB below the data, so that data with
// no noise at all keeps a finite precision.
func (s *system) leastNoise() float64 { return 1e-10 * s.energy / float64(s.blocks()*s.Q) }
