// Package cmat is the complex linear algebra that the estimators need and
// gonum lacks. Real and imaginary parts are stored apart, so that vector
// instructions need no shuffles.
package cmat

// Matrix is a row-major view: entry (i, j) is at i·Stride + j of Re and Im.
type Matrix struct {
	Rows, Cols, Stride int
	Re, Im             []float64
}

// New returns a zero matrix.
func New(rows, cols int) Matrix {
	stride := strideFor(cols)
	data := make([]float64, 2*rows*stride)
	return Matrix{rows, cols, stride, data[: rows*stride : rows*stride], data[rows*stride:]}
}

// Zeros returns a zero matrix whose rows are all the same memory. It must not be written to.
func Zeros(rows, cols int) Matrix {
	m := New(1, cols)
	m.Rows, m.Stride = rows, 0
	return m
}

// Bytes returns the memory that a matrix of the given size takes.
func Bytes(rows, cols int) int64 { return 16 * int64(rows) * int64(strideFor(cols)) }

// strideFor puts rows an odd number of cache lines apart, so that they are
// aligned, and a column does not crowd into a few cache sets.
func strideFor(cols int) int { return roundUp(cols, cacheLine) | cacheLine }

// At returns entry (i, j).
func (m Matrix) At(i, j int) complex128 { return complex(m.Re[i*m.Stride+j], m.Im[i*m.Stride+j]) }

// Set sets entry (i, j).
func (m Matrix) Set(i, j int, z complex128) {
	m.Re[i*m.Stride+j], m.Im[i*m.Stride+j] = real(z), imag(z)
}

// Row returns a view of row i.
func (m Matrix) Row(i int) Vector {
	at := i * m.Stride
	return Vector{m.Re[at : at+m.Cols], m.Im[at : at+m.Cols]}
}

// View returns the block of the given size whose first entry is (i, j).
func (m Matrix) View(i, j, rows, cols int) Matrix {
	if rows == 0 || cols == 0 {
		return Matrix{Rows: rows, Cols: cols}
	}
	at := i*m.Stride + j
	return Matrix{rows, cols, m.Stride, m.Re[at:], m.Im[at:]}
}

// Band returns a view of count rows, from row i.
func (m Matrix) Band(i, count int) Matrix { return m.View(i, 0, count, m.Cols) }

// Copy overwrites m with src.
func (m Matrix) Copy(src Matrix) {
	for i := range m.Rows {
		m.Row(i).Copy(src.Row(i))
	}
}

// Clone returns a copy of m.
func (m Matrix) Clone() Matrix {
	c := New(m.Rows, m.Cols)
	c.Copy(m)
	return c
}

// Zero clears m.
func (m Matrix) Zero() {
	for i := range m.Rows {
		m.Row(i).Zero()
	}
}

// Conj returns a conjugated copy of m.
func (m Matrix) Conj() Matrix {
	c := m.Clone()
	for i := range c.Im {
		c.Im[i] = -c.Im[i]
	}
	return c
}

// Transpose returns a transposed copy of m.
func (m Matrix) Transpose() Matrix {
	t := New(m.Cols, m.Rows)
	for i := range m.Rows {
		row := m.Row(i)
		for j := range m.Cols {
			t.Re[j*t.Stride+i], t.Im[j*t.Stride+i] = row.Re[j], row.Im[j]
		}
	}
	return t
}

// Norm2 returns ‖m‖²_F.
func (m Matrix) Norm2() float64 {
	var sum float64
	for i := range m.Rows {
		sum += m.Row(i).Norm2()
	}
	return sum
}
