package path

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/dsp/fourier"

	"rislab/algos/internal/cmat"
	"rislab/model"
)

// direction is a path's phase advance from one element to the next, in radians: along the
// rows and the columns of the surface (ω), then along those of the base station (φ).
type direction [4]float64

// array is a planar array at one end of a link. A user is an array of one element.
type array struct {
	model.Shape
	firstAxis int // where its two angles are in a direction
	// The search grid is twice as fine as the DFT's.
	fine           model.Shape
	toBins, toFine dft
	lagsToFine     dft
}

func newArray(shape model.Shape, firstAxis int) *array {
	twice := func(n int) int {
		if n == 1 {
			return 1
		}
		return 2 * n
	}
	fine := model.Shape{Rows: twice(shape.Rows), Cols: twice(shape.Cols)}
	return &array{shape, firstAxis, fine, newDFT(shape, shape), newDFT(shape, fine), newDFT(fine, fine)}
}

// length returns the number of elements along the rows (axis 0) or the columns (axis 1).
func (a *array) length(axis int) int { return [2]int{a.Rows, a.Cols}[axis] }

// axes lists those along which the array can tell directions apart.
func (a *array) axes() (axes []int) {
	for axis := range 2 {
		if a.length(axis) > 1 {
			axes = append(axes, axis)
		}
	}
	return axes
}

// position returns an element's coordinate about the array's centre. With that origin,
// turning a path does not turn the phase of its gain.
func (a *array) position(element, axis int) float64 {
	return float64([2]int{element / a.Cols, element % a.Cols}[axis]) - float64(a.length(axis)-1)/2
}

// steer returns the steering vectors e^(j·position·angle) as columns.
func (a *array) steer(paths []direction) cmat.Matrix {
	var along [2]cmat.Matrix
	for axis := range along {
		n := a.length(axis)
		along[axis] = cmat.New(n, len(paths))
		for l, d := range paths {
			angle := d[a.firstAxis+axis]
			z, turn := cmplx.Rect(1, -angle*float64(n-1)/2), cmplx.Rect(1, angle)
			for i := range n {
				along[axis].Set(i, l, z)
				z *= turn
			}
		}
	}
	vectors := cmat.New(a.Size(), len(paths))
	for i := range a.Rows {
		repeated := along[0].Band(i, 1)
		repeated.Stride = 0
		hadamard(vectors.Band(i*a.Cols, a.Cols), 1, repeated, along[1])
	}
	return vectors
}

// withSlopes returns [V | p₁∘V | p₂∘V] for the positions p along each of the array's axes.
// The derivative of a steering vector v by its angle is j·p∘v.
func (a *array) withSlopes(vectors cmat.Matrix) cmat.Matrix {
	axes, count := a.axes(), vectors.Cols
	all := cmat.New(vectors.Rows, count*(1+len(axes)))
	for n := range vectors.Rows {
		row := all.Row(n)
		row.Slice(0, count).Copy(vectors.Row(n))
		for i, axis := range axes {
			row.Slice((i+1)*count, (i+2)*count).Scale(a.position(n, axis), vectors.Row(n))
		}
	}
	return all
}

// overlap returns |vᴴw|²/(‖v‖²‖w‖²) for the steering vectors of two directions.
func (a *array) overlap(d, e direction) float64 {
	product := 1.0
	for _, axis := range a.axes() {
		n, half := float64(a.length(axis)), (d[a.firstAxis+axis]-e[a.firstAxis+axis])/2
		if below := n * math.Sin(half); math.Abs(below) > 1e-9 {
			product *= math.Sin(n*half) / below
		}
	}
	return product * product
}

// quadratic returns vᴴ·w·v for the steering vector v of each direction of the search grid.
// That is the DFT of w's sums over the pairs of elements that are the same distance apart.
func (a *array) quadratic(w cmat.Matrix) []float64 {
	lags := cmat.New(a.fine.Size(), 1)
	for n := range w.Rows {
		row := w.Row(n)
		for i := range a.Rows {
			first := (n/a.Cols - i + a.fine.Rows) % a.fine.Rows * a.fine.Cols
			for k, lag := 0, n%a.Cols; k < a.Cols; k, lag = k+1, lag-1 {
				if lag < 0 {
					lag += a.fine.Cols
				}
				at := (first + lag) * lags.Stride
				lags.Re[at] += row.Re[i*a.Cols+k]
				lags.Im[at] += row.Im[i*a.Cols+k]
			}
		}
	}
	return a.lagsToFine.apply(lags).Transpose().Row(0).Re
}

// dft is a two-dimensional DFT, not normalised, of an array that is padded with zeros to a grid.
type dft struct{ down, across axisDFT }

func newDFT(from, to model.Shape) dft {
	return dft{newAxisDFT(from.Rows, to.Rows), newAxisDFT(from.Cols, to.Cols)}
}

// apply returns the transform of each column of x.
func (t dft) apply(x cmat.Matrix) cmat.Matrix {
	scratch := cmat.Borrow()
	defer scratch.Release()
	width := t.across.to
	half, result := scratch.Matrix(t.down.from*width, x.Cols), cmat.New(t.down.to*width, x.Cols)
	for i := range t.down.from {
		t.across.apply(half.Band(i*width, width), x.Band(i*t.across.from, t.across.from))
	}
	everyNth := func(m cmat.Matrix, first int) cmat.Matrix {
		return cmat.Matrix{Rows: m.Rows / width, Cols: m.Cols, Stride: width * m.Stride, Re: m.Re[first*m.Stride:], Im: m.Im[first*m.Stride:]}
	}
	for k := range width {
		t.down.apply(everyNth(result, k), everyNth(half, k))
	}
	return result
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
