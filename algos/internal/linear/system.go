// Package linear holds what the estimators share: the problem in the basis in which AAᴴ is
// diagonal, Gaussian priors and posteriors, and their bounds.
package linear

import (
	"cmp"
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

// System is a problem rotated by the unitary V that diagonalises A·Aᴴ:
// W = VᴴA has orthogonal rows, and z = Vᴴy. The rotation changes no inner product,
// and makes σ²I + γAAᴴ diagonal for every γ.
//
// Block b = m·K + k is column m of user k. Blocks are the rows of a matrix,
// so that one product serves many.
type System struct {
	model.Dims
	Sigma2 float64 // 0 if unknown

	W, WT, WH, WConj cmat.Matrix // W has min(Q, N) rows
	Lambda           []float64   // the eigenvalues of W·Wᴴ
	LambdaMax        float64
	Atom             []float64   // aₙ = ‖Aₙ‖²
	Ones             []float64   // N of them
	InverseAtom      []float64   // 1/aₙ, or 0 for a direction that the pilots miss
	Z                cmat.Matrix // a row for each block
	beyond           []float64   // each block's energy outside the range of A
	Correlation      cmat.Matrix // Aᴴy, a row for each block
	ColumnEnergy     []float64   // Σₖ ‖y‖² of each column
	Energy           float64     // ‖Y‖²

	spare atomic.Pointer[Posterior] // one whose arrays are free, or nil

	GramT func() cmat.Matrix // (AᴴA)ᵀ, made on first use

	// The right factors of the products that every iteration takes, packed on first use.
	PackedWT, PackedWConj func() cmat.Packed
	packedW, packedGramT  func() cmat.Packed
	wPower                func() cmat.Packed // |Wᵢₙ|²
	mirror                mirror             // unless it is nil, packedGramT holds RᵀR
}

// NewSystem rotates a problem that Check has passed.
func NewSystem(ctx context.Context, p *model.Problem) (*System, error) {
	s := &System{Dims: p.Dims(), Sigma2: p.Sigma2}
	joint := cmat.New(s.Q, s.N+s.Blocks())
	for q := range s.Q {
		for n := range s.N {
			joint.Set(q, n, p.A.At(q, n))
		}
		for b := range s.Blocks() {
			joint.Set(q, s.N+b, p.Y[b%s.K].At(q, b/s.K))
		}
	}
	if GramIsCheaper(s.Dims) && cmat.Packs(s.N, s.N) {
		s.mirror = findMirror(joint.View(0, 0, s.Q, s.N), p.RIS)
	}
	pilotEnergy := joint.View(0, 0, s.Q, s.N).Norm2()
	s.Energy = joint.View(0, s.N, s.Q, s.Blocks()).Norm2()
	if err := cmat.Orthogonalize(ctx, joint, s.N); err != nil {
		return nil, err
	}
	rank := min(s.Q, s.N)
	s.setPilots(joint.View(0, 0, rank, s.N), pilotEnergy)
	s.setMeasurements(joint.View(0, s.N, s.Q, s.Blocks()).Transpose())
	return s, nil
}

// SystemMemory returns what a system holds, and what NewSystem needs besides.
func SystemMemory(s footprint.Size) (held, setUp int64) {
	rank, wide := s.Rank(), s.N+s.Blocks()
	held = 3*cmat.Bytes(rank, s.N) + 2*cmat.Bytes(s.N, rank) + cmat.Bytes(s.Blocks(), s.Q) + s.Mean() + s.PerBlock(16) + cmat.Bytes(3, s.N)
	held += 7*cmat.PackedBytes(rank, s.N)/3 + cmat.PackedBytes(s.N, rank) // |W|² has one plane of three
	return held, cmat.Bytes(s.Q, wide) + cmat.Bytes(8, s.Q) + cmat.Bytes(rank, wide) + 3*cmat.Bytes(rank, rank)
}

// Check says what is wrong with a problem, if anything.
func Check(p *model.Problem) error {
	if p == nil || p.A == nil || len(p.Y) == 0 || slices.Contains(p.Y, nil) {
		return errors.New("the problem needs pilots A and measurements Y")
	}
	d, energy := p.Dims(), 0.0
	for _, y := range p.Y {
		if q, m := y.Dims(); q != d.Q || m != d.M {
			return errors.New("every Y must be Q×M, with Q the number of rows of A")
		}
		energy += model.MeanPower(y) * float64(d.Q*d.M)
	}
	if pilotEnergy := model.MeanPower(p.A) * float64(d.Q*d.N); !(pilotEnergy > 0 && energy > 0 && p.Sigma2 >= 0 && Finite(pilotEnergy+energy+p.Sigma2)) {
		return errors.New("the pilots and the measurements must be finite and not all zero")
	}
	return nil
}

// CheckChannel returns an error unless the channel has the problem's sizes.
func (s *System) CheckChannel(channel []*mat.CDense) error {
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

func (s *System) setPilots(w cmat.Matrix, energy float64) {
	s.WT = w.Transpose()
	s.Atom, s.InverseAtom, s.Ones = make([]float64, s.N), make([]float64, s.N), slices.Repeat([]float64{1}, s.N)
	for n := range s.Atom {
		// A few ±1 pilots can miss a direction, which leaves only rounding errors.
		if s.Atom[n] = s.WT.Row(n).Norm2(); s.Atom[n] < 1e-24*energy {
			s.Atom[n] = 0
			s.WT.Row(n).Zero()
		} else {
			s.InverseAtom[n] = 1 / s.Atom[n]
		}
	}
	s.W, s.WH = s.WT.Transpose(), s.WT.Conj()
	s.WConj = s.W.Conj()
	s.Lambda = make([]float64, w.Rows)
	for i := range s.Lambda {
		s.Lambda[i] = s.W.Row(i).Norm2()
	}
	s.LambdaMax = floats.Max(s.Lambda)
	s.GramT = sync.OnceValue(func() cmat.Matrix {
		g := cmat.New(s.N, s.N)
		cmat.Gram(g, s.WConj)
		return g
	})
	packed := func(m cmat.Matrix) func() cmat.Packed {
		return sync.OnceValue(func() cmat.Packed { return cmat.Pack(m) })
	}
	s.packedW, s.PackedWT, s.PackedWConj = packed(s.W), packed(s.WT), packed(s.WConj)
	s.packedGramT = sync.OnceValue(func() cmat.Packed {
		if s.mirror != nil {
			return cmat.PackReal(s.mirror.realGram(s.GramT()))
		}
		return cmat.Pack(s.GramT())
	})
	s.wPower = sync.OnceValue(func() cmat.Packed {
		power := cmat.New(w.Rows, s.N)
		for i := range w.Rows {
			s.W.Row(i).AddAbs2(power.Row(i).Re)
		}
		return cmat.PackReal(power)
	})
}

func (s *System) setMeasurements(rotated cmat.Matrix) {
	rank := s.W.Rows
	s.Z = rotated.View(0, 0, s.Blocks(), rank)
	s.beyond, s.ColumnEnergy = make([]float64, s.Blocks()), make([]float64, s.M)
	for b := range s.beyond {
		s.beyond[b] = rotated.Row(b).Slice(rank, s.Q).Norm2()
		s.ColumnEnergy[b/s.K] += rotated.Row(b).Norm2()
	}
	s.Correlation = cmat.New(s.Blocks(), s.N)
	cmat.Mul(s.Correlation, s.Z, s.WConj)
}

// Blocks returns the number of columns of all users together.
func (s *System) Blocks() int { return s.K * s.M }

// Entries returns the number of entries of the channel.
func (s *System) Entries() int { return s.K * s.M * s.N }

// ApplyGram sets each row of dst to AᴴA times that row of x, by the cheapest route. spare is at least as large as x.
func (s *System) ApplyGram(dst, x, spare cmat.Matrix, scratch *cmat.Scratch) {
	switch {
	case s.mirror != nil:
		for i := range x.Rows {
			s.mirror.fold(dst.Row(i), x.Row(i))
		}
		cmat.MulPacked(spare.Band(0, x.Rows), dst, s.packedGramT(), scratch)
		for i := range x.Rows {
			s.mirror.unfold(dst.Row(i), spare.Row(i))
		}
	case GramIsCheaper(s.Dims):
		cmat.MulPacked(dst, x, s.packedGramT(), scratch)
	default:
		spare = spare.View(0, 0, x.Rows, s.W.Rows)
		cmat.MulPacked(spare, x, s.PackedWT(), scratch)
		cmat.MulPacked(dst, spare, s.PackedWConj(), scratch)
	}
}

// PackedGramMemory returns what ApplyGram keeps beside AᴴA itself. RᵀR with its one plane is more than three planes.
func PackedGramMemory(d model.Dims) int64 {
	planes := cmat.PackedBytes(d.N, d.N)
	if planes == 0 || !GramIsCheaper(d) {
		return 0
	}
	return cmat.Bytes(d.N, d.N) + planes/3
}

// GramIsCheaper reports whether one product with AᴴA costs less than one each with A and Aᴴ.
func GramIsCheaper(d model.Dims) bool { return d.N <= 2*d.Q }

// ResidualCorrelation returns Aᴴ(y − Aμ) for the blocks of column m.
func (s *System) ResidualCorrelation(q *Posterior, m int, scratch *cmat.Scratch) cmat.Matrix {
	result, mean := scratch.Matrix(s.K, s.N), q.Mean.Band(m*s.K, s.K)
	s.ApplyGram(result, mean, scratch.Matrix(s.K, s.N), scratch)
	for k := range s.K {
		result.Row(k).Combine(1, s.Correlation.Row(m*s.K+k), -1, result.Row(k))
	}
	return result
}

// BlockEnergy returns ‖y‖² of block b.
func (s *System) BlockEnergy(b int) float64 { return s.Z.Row(b).Norm2() + s.beyond[b] }

// Unreachable returns the part of ‖Y‖² that lies outside the range of A.
func (s *System) Unreachable() float64 { return floats.Sum(s.beyond) }

// ColumnPower returns mean |Y_m|².
func (s *System) ColumnPower(m int) float64 { return s.ColumnEnergy[m] / float64(s.K*s.Q) }

// gain returns ‖A‖²_F/Q, the power that entries of unit variance put into a measurement.
func (s *System) gain() float64 { return floats.Sum(s.Atom) / float64(s.Q) }

// Unit returns the variance of entries that would explain the data's mean power.
func (s *System) Unit() float64 { return s.Energy / float64(s.Blocks()*s.Q) / s.gain() }

// StartNoise returns σ² if it is known, and else the lower quartile of the
// columns' powers: most columns hold only noise.
func (s *System) StartNoise() float64 {
	if s.Sigma2 > 0 {
		return s.Sigma2
	}
	energies := slices.Sorted(slices.Values(s.ColumnEnergy))
	return math.Max(energies[(s.M-1)/4]/float64(s.K*s.Q), s.LeastNoise())
}

// LeastNoise bounds an estimate of σ² 100 dB below the data, so that data with
// no noise at all keeps a finite precision.
func (s *System) LeastNoise() float64 { return 1e-10 * s.Energy / float64(s.Blocks()*s.Q) }

// Largest returns the indices of the count largest values; ties go to the lower index.
func Largest[T cmp.Ordered](values []T, count int) []int {
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(values[b], values[a]) })
	return order[:count]
}
