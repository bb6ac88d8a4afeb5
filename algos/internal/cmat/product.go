package cmat

// operand is the left factor of a product: entry (i, p) is at
// i·rowStep + p·colStep, and imSign = −1 conjugates it.
type operand struct {
	re, im           []float64
	rowStep, colStep int
	imSign           float64
}

func plain(a *Matrix) *operand   { return &operand{a.Re, a.Im, a.Stride, 1, 1} }
func adjoint(a *Matrix) *operand { return &operand{a.Re, a.Im, 1, a.Stride, -1} }

// Mul sets c = a·b.
func Mul(c, a, b Matrix) { multiplyInto(&c, 1, plain(&a), a.Rows, a.Cols, &b, true) }

// MulH sets c = aᴴ·b.
func MulH(c, a, b Matrix) { multiplyInto(&c, 1, adjoint(&a), a.Cols, a.Rows, &b, true) }

// AddMul sets c = c + scale·a·b.
func AddMul(c Matrix, scale float64, a, b Matrix) {
	multiplyInto(&c, scale, plain(&a), a.Rows, a.Cols, &b, false)
}

// AddConjMul sets c = c + scale·conj(a)·b.
func AddConjMul(c Matrix, scale float64, a, b Matrix) {
	multiplyInto(&c, scale, &operand{a.Re, a.Im, a.Stride, 1, -1}, a.Rows, a.Cols, &b, false)
}

// AddMulH sets c = c + scale·aᴴ·b.
func AddMulH(c Matrix, scale float64, a, b Matrix) {
	multiplyInto(&c, scale, adjoint(&a), a.Cols, a.Rows, &b, false)
}

func multiplyInto(c *Matrix, scale float64, a *operand, rows, inner int, b *Matrix, overwrite bool) {
	switch {
	case c.Rows != rows || c.Cols != b.Cols || inner != b.Rows:
		panic("cmat: the sizes of a product disagree")
	case rows == 0 || c.Cols == 0:
	case inner > 0:
		product(c, scale, a, b, overwrite)
	case overwrite:
		c.Zero()
	}
}

// bandRows is the most rows of a product that a band kernel computes.
const bandRows = 6

// UpperGram sets the upper triangle of c to that of aᴴ·a. It leaves the lower
// triangle undefined.
func UpperGram(c, a Matrix) {
	for i := 0; i < c.Rows; i += bandRows {
		rows, j := min(bandRows, c.Rows-i), i&^(max(lanes, 1)-1) // j keeps the vectors aligned
		MulH(c.View(i, j, rows, c.Cols-j), a.View(0, i, a.Rows, rows), a.View(0, j, a.Rows, a.Cols-j))
	}
}

// Gram sets c = aᴴ·a.
func Gram(c, a Matrix) {
	UpperGram(c, a)
	for i := range c.Rows {
		row := c.Row(i)
		row.Im[i] = 0
		for j := range i {
			row.Re[j], row.Im[j] = c.Re[j*c.Stride+i], -c.Im[j*c.Stride+i]
		}
	}
}
