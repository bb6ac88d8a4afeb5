package cmat

// combine sets dst = a·x + b·y.
func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

// multiply sets dst = x∘y.
func multiply(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

// addSquares adds x∘x + y∘y to dst.
func addSquares(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] += x[i]*x[i] + y[i]*y[i]
	}
}

// dot returns xᵀy.
func dot(x, y []float64) float64 {
	y = y[:len(x)]
	var sum float64
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}

// accumulate adds sign·a·b to c.
func accumulate(c Matrix, sign float64, a operand, b Matrix) {
	for i := range c.Rows {
		cr := c.Row(i).Re
		ci := c.Row(i).Im[:len(cr)]
		for p := range b.Rows {
			at := i*a.rowStep + p*a.colStep
			ar, ai := sign*a.re[at], sign*a.imSign*a.im[at]
			br, bi := b.Re[p*b.Stride:][:len(cr)], b.Im[p*b.Stride:][:len(cr)]
			for j := range cr {
				cr[j] += ar*br[j] - ai*bi[j]
				ci[j] += ar*bi[j] + ai*br[j]
			}
		}
	}
}
