package cmat

import "math"

// panel is the number of rows that eliminateByProducts finishes between two products.
const panel = 4

// strip is the number of columns of a triangle that share one product.
const strip = 24

// Eliminate factorises and solves in one sweep. On entry m = [H | B], where H
// is square and Hermitian and only its upper triangle is read. On return
//
//	m = [R | R⁻ᴴB],   H = RᴴR,
//
// with R upper triangular and its lower triangle undefined. It returns ln det H,
// which is not finite if H is not positive definite.
func Eliminate(m Matrix) float64 { return eliminate(m, false) }

// Invert is Eliminate for m = [H | B | I], and spends no work on the zeros of
// R⁻ᴴI, which is lower triangular. It writes the identity itself.
func Invert(m Matrix) float64 { return eliminate(m, true) }

// writeIdentity writes some rows of the identity that ends m, from one of its columns on.
func writeIdentity(m *Matrix, top, rows, from int) {
	for i := top; i < top+rows; i++ {
		row := m.Row(i).Slice(m.Cols-m.Rows, m.Cols)
		row.Slice(from, m.Rows).Zero()
		row.Re[i] = 1
	}
}

// eliminateByProducts serves the portable path, which has no kernel for substitution.
func eliminateByProducts(m Matrix, endsInIdentity bool) float64 {
	var logDet LogSum
	for top := 0; top < m.Rows; top += panel {
		rows, end := min(panel, m.Rows-top), m.Cols
		if endsInIdentity {
			writeIdentity(&m, top, rows, 0)
			end -= m.Rows - top - rows
		}
		band := m.View(top, top, rows, end-top)
		// update takes the finished rows, from the first on, out of some of the band's columns.
		update := func(first, from, to int) {
			AddMulH(m.View(top, from, rows, to-from), -1, m.View(first, top, top-first, rows), m.View(first, from, top-first, to-from))
		}
		if identity := m.Cols - m.Rows; endsInIdentity {
			update(0, top, identity)
			for j := 0; j < top; j += strip {
				update(j, identity+j, identity+min(j+strip, top))
			}
		} else {
			update(0, top, end)
		}
		for i := range rows {
			row := band.View(i, i, 1, band.Cols-i)
			AddMulH(row, -1, band.View(0, i, i, 1), band.View(0, i, i, row.Cols))
			pivot := row.Re[0]
			logDet.Add(pivot)
			row.Row(0).Scale(1/math.Sqrt(pivot), row.Row(0))
		}
	}
	return logDet.Value()
}

// BackSubstitute sets x = R⁻¹x for the factor R that Eliminate left in m.
func BackSubstitute(m Matrix, x Vector) {
	for i := m.Rows - 1; i >= 0; i-- {
		r, known := m.Row(i).Slice(i+1, m.Rows), x.Slice(i+1, m.Rows)
		re := x.Re[i] - dot(r.Re, known.Re) + dot(r.Im, known.Im)
		im := x.Im[i] - dot(r.Re, known.Im) - dot(r.Im, known.Re)
		pivot := m.Re[i*m.Stride+i]
		x.Re[i], x.Im[i] = re/pivot, im/pivot
	}
}
