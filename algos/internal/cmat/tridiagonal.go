package cmat

import "math"

// diagonalize applies the implicit QL iteration to the real symmetric tridiagonal
// matrix T with diagonal d and off-diagonal e, and the same rotations to the real
// part of the rows of v. If v was the identity, its rows become T's eigenvectors.
// It reports whether it converged. (gonum's Dsteqr rotates columns, which with
// 512 pilots takes longer than the estimators do.)
func diagonalize(d, e []float64, v Matrix) bool {
	n, spare := len(d), make([]float64, len(d))
	var norm float64
	for i := range d {
		norm = max(norm, math.Abs(d[i])+math.Abs(e[i]))
	}
	for top, sweeps := 0, 0; top < n; sweeps++ {
		end := top
		for end < n-1 && math.Abs(e[end]) > 0x1p-53*norm {
			end++
		}
		if end == top {
			top, sweeps = top+1, 0
			continue
		}
		if sweeps > 60 {
			return false
		}
		// Wilkinson's shift starts a bulge at the bottom, and rotations chase it to the top.
		ratio := (d[top+1] - d[top]) / (2 * e[top])
		g := d[end] - d[top] + e[top]/(ratio+math.Copysign(math.Hypot(ratio, 1), ratio))
		sin, cos, moved := 1.0, 1.0, 0.0
		for i := end - 1; i >= top; i-- {
			bulge, side := sin*e[i], cos*e[i]
			if e[i+1] = math.Hypot(bulge, g); e[i+1] > 0 {
				sin, cos = bulge/e[i+1], g/e[i+1]
			} else {
				sin, cos = 0, 1
			}
			g = d[i+1] - moved
			r := (d[i]-g)*sin + 2*cos*side
			moved = sin * r
			d[i+1], g = g+moved, cos*r-side

			upper, lower := v.Row(i).Re, v.Row(i+1).Re
			copy(spare, lower)
			combine(lower, sin, upper, cos, lower)
			combine(upper, cos, upper, -sin, spare)
		}
		d[top], e[top], e[end] = d[top]-moved, g, 0
	}
	return true
}
