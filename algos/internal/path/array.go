package path

import (
	"math"
	"math/cmplx"

	"rislab/algos/internal/cmat"
	"rislab/model"
)

// direction is a path's phase advance from one element to the next, in radians: along the
// rows and the columns of the surface (ω), then along those of the base station (φ).
type direction [4]float64

// array is a planar array at one end of a link. A user is an array of one element.
type array struct {
	model.Shape
	firstAxis int   // where its two angles are in a direction
	axes      []int // those along which it can tell directions apart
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
	a := &array{shape, firstAxis, nil, fine, newDFT(shape, shape), newDFT(shape, fine), newDFT(fine, fine)}
	for axis := range 2 {
		if a.length(axis) > 1 {
			a.axes = append(a.axes, axis)
		}
	}
	return a
}

// length returns the number of elements along the rows (axis 0) or the columns (axis 1).
func (a *array) length(axis int) int { return [2]int{a.Rows, a.Cols}[axis] }

// position returns an element's coordinate about the array's centre. With that origin,
// turning a path does not turn the phase of its gain.
func (a *array) position(element, axis int) float64 {
	return float64([2]int{element / a.Cols, element % a.Cols}[axis]) - float64(a.length(axis)-1)/2
}

// steer returns the steering vectors e^(j·position·angle) as columns.
func (a *array) steer(paths []direction) cmat.Matrix {
	w := borrow()
	defer w.Release()
	var along [2]cmat.Matrix
	for axis := range along {
		n := a.length(axis)
		along[axis] = w.Matrix(n, len(paths))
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
	for n := range vectors.Rows {
		multiply(vectors.Row(n), 1, along[0].Row(n/a.Cols), along[1].Row(n%a.Cols))
	}
	return vectors
}

// withSlopes returns [V | p₁∘V | p₂∘V] for the positions p along each of the array's axes.
// The derivative of a steering vector v by its angle is j·p∘v.
func (a *array) withSlopes(vectors cmat.Matrix, newMatrix func(rows, cols int) cmat.Matrix) cmat.Matrix {
	axes, count := a.axes, vectors.Cols
	all := newMatrix(vectors.Rows, count*(1+len(axes)))
	for n := range vectors.Rows {
		row, v := all.Row(n), vectors.Row(n)
		row.Slice(0, count).Copy(v)
		for i, axis := range axes {
			p, re, im := a.position(n, axis), row.Re[(i+1)*count:][:count], row.Im[(i+1)*count:][:count]
			for l := range re {
				re[l], im[l] = p*v.Re[l], p*v.Im[l]
			}
		}
	}
	return all
}

// overlap returns |vᴴw|²/(‖v‖²‖w‖²) for the steering vectors of two directions.
func (a *array) overlap(d, e direction) float64 {
	product := 1.0
	for _, axis := range a.axes {
		n, half := float64(a.length(axis)), (d[a.firstAxis+axis]-e[a.firstAxis+axis])/2
		if below := n * math.Sin(half); math.Abs(below) > 1e-9 {
			product *= math.Sin(n*half) / below
		}
	}
	return product * product
}

// quadratic returns vᴴ·w·v for the steering vector v of each direction of the search grid.
// That is the DFT of w's sums over the pairs of elements that are the same distance apart.
func (a *array) quadratic(weight cmat.Matrix) []float64 {
	w := borrow()
	defer w.Release()
	lags, sums := w.Matrix(a.fine.Size(), 1), w.Vector((2*a.Rows-1)*a.Cols)
	lags.Zero()
	for k := range a.Cols {
		// The rows for column k of the array are added up, each shifted so that equal lags along axis 0 meet.
		sums.Zero()
		for i := range a.Rows {
			part := sums.Slice((a.Rows-1-i)*a.Cols, (2*a.Rows-1-i)*a.Cols)
			part.Combine(1, part, 1, weight.Row(i*a.Cols+k))
		}
		for i := range 2*a.Rows - 1 {
			first := (a.Rows - 1 - i + a.fine.Rows) % a.fine.Rows * a.fine.Cols
			for other, lag := 0, k; other < a.Cols; other, lag = other+1, lag-1 {
				if lag < 0 {
					lag += a.fine.Cols
				}
				lags.Set(first+lag, 0, lags.At(first+lag, 0)+sums.At(i*a.Cols+other))
			}
		}
	}
	return w.transform(a.lagsToFine, lags).Transpose().Row(0).Re
}
