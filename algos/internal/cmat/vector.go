package cmat

// Vector is a complex vector, often a row of a Matrix.
type Vector struct{ Re, Im []float64 }

// At returns entry i.
func (v Vector) At(i int) complex128 { return complex(v.Re[i], v.Im[i]) }

// Set sets entry i.
func (v Vector) Set(i int, z complex128) { v.Re[i], v.Im[i] = real(z), imag(z) }

// Abs2 returns |vᵢ|².
func (v Vector) Abs2(i int) float64 { return v.Re[i]*v.Re[i] + v.Im[i]*v.Im[i] }

// Slice returns a view of entries from ≤ i < to.
func (v Vector) Slice(from, to int) Vector { return Vector{v.Re[from:to], v.Im[from:to]} }

// Matrix returns v as a matrix of one row.
func (v Vector) Matrix() Matrix { return Matrix{1, len(v.Re), len(v.Re), v.Re, v.Im} }

// Copy overwrites v with x.
func (v Vector) Copy(x Vector) {
	copy(v.Re, x.Re)
	copy(v.Im, x.Im)
}

// Zero clears v.
func (v Vector) Zero() {
	clear(v.Re)
	clear(v.Im)
}

// Combine sets v = a·x + b·y. v may be x or y.
func (v Vector) Combine(a float64, x Vector, b float64, y Vector) {
	combine(v.Re, a, x.Re, b, y.Re)
	combine(v.Im, a, x.Im, b, y.Im)
}

// Scale sets v = a·x.
func (v Vector) Scale(a float64, x Vector) { v.Combine(a, x, 0, x) }

// Weigh sets vᵢ = wᵢ·xᵢ.
func (v Vector) Weigh(w []float64, x Vector) {
	multiply(v.Re, w, x.Re)
	multiply(v.Im, w, x.Im)
}

// AddScaled sets v = v + z·x. v must not be x.
func (v Vector) AddScaled(z complex128, x Vector) {
	v.Combine(1, v, real(z), x)
	combine(v.Re, 1, v.Re, -imag(z), x.Im)
	combine(v.Im, 1, v.Im, imag(z), x.Re)
}

// RealDot returns the real part of vᴴx.
func (v Vector) RealDot(x Vector) float64 { return dot(v.Re, x.Re) + dot(v.Im, x.Im) }

// Dot returns vᴴx.
func (v Vector) Dot(x Vector) complex128 {
	return complex(v.RealDot(x), dot(v.Re, x.Im)-dot(v.Im, x.Re))
}

// Norm2 returns ‖v‖².
func (v Vector) Norm2() float64 { return v.RealDot(v) }

// AddAbs2 sets sumᵢ = sumᵢ + |vᵢ|².
func (v Vector) AddAbs2(sum []float64) { addSquares(sum, v.Re, v.Im) }

// The rest are the same kernels for real vectors. dst may be x or y.

// Combine sets dst = a·x + b·y.
func Combine(dst []float64, a float64, x []float64, b float64, y []float64) { combine(dst, a, x, b, y) }

// Multiply sets dstᵢ = xᵢ·yᵢ.
func Multiply(dst, x, y []float64) { multiply(dst, x, y) }

// Divide sets dstᵢ = xᵢ/yᵢ.
func Divide(dst, x, y []float64) { divide(dst, x, y) }

// Dot returns xᵀy.
func Dot(x, y []float64) float64 { return dot(x, y) }
