package cmat

// combineGo sets dst = a·x + b·y.
func combineGo(dst []float64, a float64, x []float64, b float64, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = a*x[i] + b*y[i]
	}
}

// multiplyGo sets dst = x∘y.
func multiplyGo(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] * y[i]
	}
}

// addSquaresGo adds x∘x + y∘y to dst.
func addSquaresGo(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] += x[i]*x[i] + y[i]*y[i]
	}
}

// dotGo returns xᵀy.
func dotGo(x, y []float64) float64 {
	y = y[:len(x)]
	var sum float64
	for i := range x {
		sum += x[i] * y[i]
	}
	return sum
}

// divideGo sets dst = x/y.
func divideGo(dst, x, y []float64) {
	x, y = x[:len(dst)], y[:len(dst)]
	for i := range dst {
		dst[i] = x[i] / y[i]
	}
}

// productGo adds scale·a·b to c, or sets c = a·b if overwrite is true.
func productGo(c Matrix, scale float64, a operand, b Matrix, overwrite bool) {
	if overwrite {
		c.Zero()
	}
	for i := range c.Rows {
		cr := c.Row(i).Re
		ci := c.Row(i).Im[:len(cr)]
		for p := range b.Rows {
			at := i*a.rowStep + p*a.colStep
			ar, ai := scale*a.re[at], scale*a.imSign*a.im[at]
			br, bi := b.Re[p*b.Stride:][:len(cr)], b.Im[p*b.Stride:][:len(cr)]
			for j := range cr {
				cr[j] += ar*br[j] - ai*bi[j]
				ci[j] += ar*bi[j] + ai*br[j]
			}
		}
	}
}
