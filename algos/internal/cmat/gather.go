package cmat

// Column copies column j to dst.
func (m Matrix) Column(j int, dst Vector) {
	im := dst.Im[:len(dst.Re)]
	for i := range dst.Re {
		dst.Re[i], im[i] = m.Re[j], m.Im[j]
		j += m.Stride
	}
}

// SetColumn overwrites column j with src.
func (m Matrix) SetColumn(j int, src Vector) {
	im := src.Im[:len(src.Re)]
	for i, re := range src.Re {
		m.Re[j], m.Im[j] = re, im[i]
		j += m.Stride
	}
}

// ZeroColumn clears column j.
func (m Matrix) ZeroColumn(j int) {
	for range m.Rows {
		m.Re[j], m.Im[j] = 0, 0
		j += m.Stride
	}
}

// MoveColumn copies one column over another, and then clears the first.
func (m Matrix) MoveColumn(to, from int) {
	for range m.Rows {
		m.Re[to], m.Im[to] = m.Re[from], m.Im[from]
		m.Re[from], m.Im[from] = 0, 0
		to, from = to+m.Stride, from+m.Stride
	}
}

// Gather sets vᵢ = a·xⱼ, with j = from[i]. v must not be x.
func (v Vector) Gather(a float64, x Vector, from []int) {
	re, im, xIm := v.Re[:len(from)], v.Im[:len(from)], x.Im[:len(x.Re)]
	for i, j := range from {
		re[i], im[i] = a*x.Re[j], a*xIm[j]
	}
}
