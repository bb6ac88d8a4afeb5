//go:build (amd64 || arm64) && !purego

package cmat

import "math"

const (
	// largePanel is the number of rows that share one pass over the finished rows, when those outgrow the second cache.
	largePanel = 8 * bandRows
)

func eliminate(m Matrix, endsInIdentity bool) float64 {
	if lanes == 0 || m.Rows == 0 {
		return eliminateByProducts(m, endsInIdentity)
	}
	dense := m.Cols
	if endsInIdentity {
		dense -= m.Rows
	}
	if dense < m.Rows {
		panic("cmat: a system has too few columns")
	}
	last := (m.Rows-1)*m.Stride + m.Cols - 1
	_, _ = m.Re[last], m.Im[last] // the kernels check no bounds

	height := m.Rows
	if m.Rows*m.Cols > largeOperand {
		height = largePanel
	}
	var logDet LogSum
	for from := 0; from < m.Rows; from += height {
		to := min(from+height, m.Rows)
		if from > 0 {
			updatePanel(&m, from, to, dense)
		}
		finishPanel(&m, from, to, dense, &logDet)
	}
	return logDet.Value()
}

// updatePanel takes the rows above it out of rows from ≤ i < to. The columns from dense on are the identity's.
func updatePanel(m *Matrix, from, to, dense int) {
	update := func(first, column, columns int) {
		AddMulH(m.View(from, column, to-from, columns), -1, m.View(first, from, from-first, to-from), m.View(first, column, from-first, columns))
	}
	update(0, from, dense-from)
	if dense < m.Cols {
		m.View(from, dense, to-from, from).Zero()
		for j := 0; j < from; j += largePanel {
			update(j, dense+j, largePanel)
		}
	}
}

// finishPanel eliminates rows from ≤ i < to, a band at a time. It factorises the band's diagonal block,
// and then one kernel both takes the panel's finished rows out of the other columns and solves for them.
func finishPanel(m *Matrix, from, to, dense int, logDet *LogSum) {
	t := band{aRowStep: 8, aColStep: 8 * m.Stride, bStride: 8 * m.Stride, cStride: 8 * m.Stride, scale: -1}
	identityStrip := max(4, lanes) // these columns of R⁻ᴴI skip the same zeros
	// The low band comes first, where no finished rows are to be taken out.
	for top, rows := from, (to-from-1)%bandRows+1; top < to; top, rows = top+rows, bandRows {
		if top > from {
			t.aim(m, top, from, top, rows)
			t.run(rows, conjugateProduct)
		}
		t.factorise(m, top, rows, logDet)
		if right := top + rows; right < dense {
			t.aim(m, top, from, right, dense-right)
			t.run(rows, substitution)
		}
		if dense < m.Cols {
			writeIdentity(m, top, rows, from)
			// The first strip is narrower, so that the others are aligned.
			for j, width := 0, identityStrip-dense%identityStrip; j < top+rows; j, width = j+width, identityStrip {
				t.aim(m, top, min(max(j, from), top), dense+j, min(width, m.Rows-j))
				t.run(rows, substitution)
			}
		}
	}
}

// aim points t at some columns of the band at top, and at the finished rows from the first on.
func (t *band) aim(m *Matrix, top, first, column, columns int) {
	a, b, c := first*m.Stride+top, first*m.Stride+column, top*m.Stride+column
	t.aRe, t.aIm, t.bRe, t.bIm, t.cRe, t.cIm = &m.Re[a], &m.Im[a], &m.Re[b], &m.Im[b], &m.Re[c], &m.Im[c]
	t.depth, t.columns = top-first, columns
}

// factorise replaces the diagonal block at top by its Cholesky factor, and keeps the reciprocals of that factor's diagonal.
func (t *band) factorise(m *Matrix, top, rows int, logDet *LogSum) {
	corner := top*m.Stride + top
	for i := range rows {
		re, im := m.Re[corner+i*m.Stride:][:rows], m.Im[corner+i*m.Stride:][:rows]
		logDet.Add(re[i])
		reciprocal := 1 / math.Sqrt(re[i])
		t.reciprocals[i] = reciprocal
		for j := i; j < rows; j++ {
			re[j], im[j] = reciprocal*re[j], reciprocal*im[j]
		}
		for k := i + 1; k < rows; k++ {
			belowRe, belowIm := m.Re[corner+k*m.Stride:][:rows], m.Im[corner+k*m.Stride:][:rows]
			x, y := re[k], im[k]
			for j := k; j < rows; j++ {
				belowRe[j] -= x*re[j] + y*im[j]
				belowIm[j] -= x*im[j] - y*re[j]
			}
		}
	}
}
