package path

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"rislab/algos/internal/cmat"
	"rislab/model"
)

// dft is a two-dimensional DFT, not normalised, of an array that is padded with zeros to a grid.
type dft struct{ down, across axisDFT }

func newDFT(from, to model.Shape) dft {
	return dft{newAxisDFT(from.Rows, to.Rows), newAxisDFT(from.Cols, to.Cols)}
}

// size returns the number of points of the grid.
func (t dft) size() int { return t.down.to * t.across.to }

// apply returns the transform of each column of x.
func (t dft) apply(x cmat.Matrix) cmat.Matrix {
	result := cmat.New(t.size(), x.Cols)
	t.into(result, x)
	return result
}

// into sets each column of result to the transform of that column of x.
func (t dft) into(result, x cmat.Matrix) {
	if x.Cols == 1 {
		t.intoColumn(result, x)
		return
	}
	w := borrow()
	defer w.Release()
	width := t.across.to
	half := w.Matrix(t.down.from*width, x.Cols)
	for i := range t.down.from {
		t.across.apply(half.Band(i*width, width), x.Band(i*t.across.from, t.across.from))
	}
	everyNth := func(m cmat.Matrix, first int) cmat.Matrix {
		return cmat.Matrix{Rows: m.Rows / width, Cols: m.Cols, Stride: width * m.Stride, Re: m.Re[first*m.Stride:], Im: m.Im[first*m.Stride:]}
	}
	for k := range width {
		t.down.apply(everyNth(result, k), everyNth(half, k))
	}
}

// intoColumn transforms a single column. Laid out in the array's shape, it takes two products in all.
func (t dft) intoColumn(result, x cmat.Matrix) {
	w := borrow()
	defer w.Release()
	laid, half, grid := w.Matrix(t.across.from, t.down.from), w.Matrix(t.across.to, t.down.from), w.Matrix(t.down.to, t.across.to)
	for i := range laid.Cols {
		for k := range laid.Rows {
			laid.Set(k, i, x.At(i*laid.Rows+k, 0))
		}
	}
	t.across.apply(half, laid)
	t.down.apply(grid, w.transpose(half))
	for i := range grid.Rows {
		for k := range grid.Cols {
			result.Set(i*grid.Cols+k, 0, grid.At(i, k))
		}
	}
}

// longestDirectDFT is the longest transform that is faster as a matrix product than as an FFT.
const longestDirectDFT = 128

type axisDFT struct {
	from, to int
	matrix   cmat.Matrix // empty if the FFT is used
}

func newAxisDFT(from, to int) axisDFT {
	t := axisDFT{from: from, to: to}
	if to <= longestDirectDFT {
		t.matrix = cmat.New(to, from)
		for f := range to {
			for i := range from {
				t.matrix.Set(f, i, cmplx.Rect(1, -2*math.Pi*float64(f*i%to)/float64(to)))
			}
		}
	}
	return t
}

func (t axisDFT) apply(result, x cmat.Matrix) {
	if t.matrix.Rows > 0 {
		cmat.Mul(result, t.matrix, x)
		return
	}
	fft, line := fourier.NewCmplxFFT(t.to), make([]complex128, t.to)
	for j := range x.Cols {
		clear(line)
		for i := range t.from {
			line[i] = x.At(i, j)
		}
		for f, z := range fft.Coefficients(line, line) {
			result.Set(f, j, z)
		}
	}
}
