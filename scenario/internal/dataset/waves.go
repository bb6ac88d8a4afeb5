package dataset

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// waveCount grows with the number of plane waves that the rows of the matrices consist of, on an array of the given
// shape. Unlike a spread it does not depend on a grid: the covariance of a window that slides over the array
// has one large eigenvalue for each wave. few is false if there are too many for the window to tell.
func waveCount(all []*mat.CDense, shape model.Shape) (count float64, few bool) {
	const smallestArray, largestWindow, mostPositions, floor = 16, 24, 256, 0.01
	if shape.Size() < smallestArray {
		return 1, false
	}
	window := windowFor(shape, min(shape.Size()/3, largestWindow))
	size, across := window.Size(), shape.Cols-window.Cols+1
	positions := (shape.Rows - window.Rows + 1) * across
	for _, x := range all {
		rows, _ := x.Dims()
		covariance, seen := make([]complex128, size*size), make([]complex128, size)
		for at := 0; at < rows*positions; at += 1 + rows*positions/mostPositions {
			corner := at%positions/across*shape.Cols + at%positions%across
			for i := range seen {
				seen[i] = x.At(at/positions, corner+i/window.Cols*shape.Cols+i%window.Cols)
			}
			for i, a := range seen {
				for j, b := range seen[:i+1] {
					covariance[i*size+j] += a * cmplx.Conj(b)
				}
			}
		}
		count += logDeterminant(covariance, size, floor) / float64(len(all))
	}
	return count, count < 0.6*float64(size)*math.Log(1/floor)
}

// windowFor returns a part of the array with about the given size, which has room to slide along each side.
func windowFor(shape model.Shape, size int) (window model.Shape) {
	short, long := min(shape.Rows, shape.Cols), max(shape.Rows, shape.Cols)
	cols := min((2*short+2)/3, int(math.Round(math.Sqrt(float64(size)))))
	window = model.Shape{Rows: min((size+cols/2)/cols, long-1), Cols: cols}
	if shape.Rows < shape.Cols {
		return swapped(window)
	}
	return window
}

// logDeterminant returns that of I + R/ε, where ε is a share of R's mean eigenvalue. It overwrites R's lower triangle.
func logDeterminant(r []complex128, size int, share float64) (sum float64) {
	var epsilon float64
	for i := range size {
		epsilon += share * real(r[i*size+i]) / float64(size)
	}
	for j := range size {
		pivot := real(r[j*size+j]) + epsilon
		sum += math.Log(pivot / epsilon)
		for i := j + 1; i < size; i++ {
			for k := j + 1; k <= i; k++ {
				r[i*size+k] -= r[i*size+j] * cmplx.Conj(r[k*size+j]) / complex(pivot, 0)
			}
		}
	}
	return sum
}

// excessWaves returns a function for how many times more waves the vectors need under a shape than under the best
// of all. It is 1 where the difference is small, or no shape makes them few.
func excessWaves(vectors []*mat.CDense, shapes []model.Shape) func(model.Shape) float64 {
	const alike = 1.2 // the windows of two shapes differ a little in size
	counts, least := map[model.Shape]float64{}, math.Inf(1)
	for i := 0; i < len(shapes) && len(shapes) > 1 && vectors != nil; i++ {
		count, few := waveCount(vectors, shapes[i])
		if counts[shapes[i]] = count; few {
			least = min(least, count)
		}
	}
	return func(s model.Shape) float64 {
		if excess := counts[s] / least; excess > alike {
			return excess
		}
		return 1
	}
}

// wavesByChance is the ratio of waves up to which two orders of elements count as alike. Both
// have a window of one size, so a smaller difference counts than between two shapes.
const wavesByChance = 1.1

// wavesIfSwapped returns the waves that the vectors need in the other order of elements, over those in this one.
func wavesIfSwapped(vectors []*mat.CDense, shape model.Shape) float64 {
	now, _ := waveCount(vectors, shape)
	other, _ := waveCount(vectors, swapped(shape))
	return other / now
}
