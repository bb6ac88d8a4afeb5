package path

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"rislab/algos/internal/cmat"
	"rislab/algos/internal/parallel"
	"rislab/model"
)

// problem is the measurements in the antenna domain, Zₖ = Ỹᵏ·U_Mᴴ and Φ = A·U_Nᵀ, reduced to the sums that
// the updates need. Z has a mean power of 1 and Φ's rows a mean norm of 1, so no result depends on the unit.
type problem struct {
	model.Dims
	station, user ends
	gram          cmat.Matrix   // ΦᴴΦ
	matched       []cmat.Matrix // ΦᴴZₖ
	energy        float64       // Σₖ‖Zₖ‖²
	beamPower     []float64     // the mean power of Z in each beam of the base station's search grid
	noise         float64       // the given σ², or 0
	dataUnit      float64       // what Z was divided by
	pilotUnit     float64       // what Φ was divided by
}

// newProblem prepares a problem that knows the shapes of both arrays. A Sigma2 of 0 is estimated.
func newProblem(ctx context.Context, in *model.Problem) (*problem, error) {
	surface := newArray(in.RIS, 0)
	p := &problem{Dims: in.Dims(), station: ends{surface, newArray(in.BS, 2)}, user: ends{surface, newArray(model.Shape{Rows: 1, Cols: 1}, 2)}}
	p.dataUnit, p.pilotUnit = unitOf(in.Y...), unitOf(in.A)*math.Sqrt(float64(p.N))
	p.noise = in.Sigma2 / p.dataUnit / p.dataUnit
	phi := surface.toBins.apply(split(in.A, p.pilotUnit*math.Sqrt(float64(p.N))).Transpose()).Transpose()
	p.gram, p.matched = gram(phi), make([]cmat.Matrix, p.K)
	energies, beams := make([]float64, p.K), make([][]float64, p.K)
	err := parallel.For(ctx, p.K, func(k int) {
		bs := p.station.far
		transposed := conjugate(bs.toBins.apply(adjoint(split(in.Y[k], p.dataUnit*math.Sqrt(float64(p.M))))))
		p.matched[k], energies[k] = mulH(phi, transposed.Transpose()), transposed.Norm2()
		heard := bs.toFine.apply(transposed)
		beams[k] = make([]float64, heard.Rows)
		for j := range beams[k] {
			beams[k][j] = heard.Row(j).Norm2()
		}
	})
	if err != nil {
		return nil, err
	}
	p.beamPower = make([]float64, len(beams[0]))
	for k := range p.K {
		p.energy += energies[k]
		cmat.Combine(p.beamPower, 1, p.beamPower, 1/p.measurements(), beams[k])
	}
	return p, nil
}

// measurements returns K·Q·M.
func (p *problem) measurements() float64 { return float64(p.K) * float64(p.Q) * float64(p.M) }

// unitOf returns the root mean square of the entries, or 1 if they are all zero.
func unitOf(all ...*mat.CDense) float64 {
	if power := model.MeanPower(all...); power > 0 {
		return math.Sqrt(power)
	}
	return 1
}

// split returns x/unit.
func split(x *mat.CDense, unit float64) cmat.Matrix {
	m := cmat.New(x.Dims())
	for i := range m.Rows {
		for j := range m.Cols {
			z := x.At(i, j)
			m.Set(i, j, complex(real(z)/unit, imag(z)/unit))
		}
	}
	return m
}

// angularScale is the factor that makes the DFTs at both ends unitary, and restores the data's units.
func (p *problem) angularScale() float64 {
	return p.dataUnit / p.pilotUnit / math.Sqrt(p.station.entries())
}

// writeChannel sets the mean of a linear.Posterior to Ĥᵏ = U_Nᵀ·diag(E[xₖ])·E[F]·U_M.
func (s *em) writeChannel(ctx context.Context, mean cmat.Matrix) error {
	shared := borrow()
	defer shared.Release()
	byColumn := shared.transpose(shared.transform(s.station.far.toBins, shared.transpose(s.bs.mean)))
	scale := complex(s.angularScale(), 0)
	return parallel.For(ctx, s.K, func(k int) {
		w := borrow()
		defer w.Release()
		cascade := w.Matrix(s.N, s.M)
		for n := range s.N {
			times(cascade.Row(n), scale*s.users[k].mean.At(n, 0), byColumn.Row(n))
		}
		blocks := mean.Band(k, mean.Rows-k)
		blocks.Rows, blocks.Stride = s.M, s.K*mean.Stride
		transpose(blocks, w.transform(s.station.surface.toBins, cascade))
	})
}
