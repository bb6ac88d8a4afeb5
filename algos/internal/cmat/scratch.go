package cmat

import "sync"

// Scratch lends temporary storage, so that a step allocates only what it returns.
type Scratch struct {
	data    []float64
	used    int
	indices []int
}

var scratches = sync.Pool{New: func() any { return new(Scratch) }}

// A Scratch keeps between leastPooled and mostPooled numbers. A loan beyond those is
// allocated by itself, or else every Scratch in the pool would grow to twice the largest.
const leastPooled, mostPooled = 1 << 12, 1 << 19

// IdleBytes returns the memory that a Scratch may keep after loans of the given bytes in all.
func IdleBytes(lent int64) int64 { return min(max(2*lent, 8*leastPooled), 8*mostPooled) }

// Borrow returns an empty Scratch. Release it when done.
func Borrow() *Scratch { return scratches.Get().(*Scratch) }

// Release gives back the Scratch and everything taken from it.
func (s *Scratch) Release() {
	s.used = 0
	scratches.Put(s)
}

// Floats returns n numbers with arbitrary values.
func (s *Scratch) Floats(n int) []float64 {
	padded := roundUp(n, cacheLine)
	if s.used+padded > len(s.data) {
		if s.used+padded > mostPooled {
			return make([]float64, padded)[:n:n]
		}
		// Earlier loans keep the old array alive for as long as they need it.
		s.data = make([]float64, min(max(2*(s.used+padded), leastPooled), mostPooled))
	}
	s.used += padded
	return s.data[s.used-padded:][:n:n]
}

// Zeros returns n zeros.
func (s *Scratch) Zeros(n int) []float64 {
	x := s.Floats(n)
	clear(x)
	return x
}

// Indices returns n zeros, which hold until the next call.
func (s *Scratch) Indices(n int) []int {
	s.indices = append(s.indices[:0], make([]int, n)...)
	return s.indices
}

// Vector returns a vector with arbitrary values.
func (s *Scratch) Vector(n int) Vector { return Vector{s.Floats(n), s.Floats(n)} }

// Matrix returns a matrix with arbitrary values.
func (s *Scratch) Matrix(rows, cols int) Matrix {
	stride := strideFor(cols)
	return Matrix{rows, cols, stride, s.Floats(rows * stride), s.Floats(rows * stride)}
}

// cacheLine is the number of float64 values in a cache line.
const cacheLine = 8

func roundUp(n, multiple int) int { return (n + multiple - 1) / multiple * multiple }
