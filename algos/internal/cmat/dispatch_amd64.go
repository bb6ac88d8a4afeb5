//go:build !purego

package cmat

import "golang.org/x/sys/cpu"

//go:generate go -C gen run . -out ../kernels_amd64.s -pkg cmat

// lanes is the number of float64 values in a vector register: 8 with AVX-512,
// 4 with AVX2, and 0 for the portable path. GODEBUG=cpu.avx512f=off, or
// cpu.avx2=off, hides an instruction set.
var lanes = func() int {
	switch x := cpu.X86; {
	case !x.HasAVX2 || !x.HasFMA:
		return 0
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512BW && x.HasAVX512VL && x.HasBMI2:
		return 8
	}
	return 4
}()

// laneMasks is read by the AVX2 kernels.
var laneMasks = [8]int64{-1, -1, -1, -1} //nolint:unused // used in assembly

// tile is an AVX-512 product kernel's arguments. Steps are in bytes. The generator lists the same fields.
type tile struct {
	aRe, aIm, bRe, bIm, cRe, cIm         *float64
	aRowStep, aColStep, bStride, cStride int
	depth, lastLanes                     int
	scale                                float64
	overwrite                            int
}

const tileRows = 4

// banded reports whether the band kernels are in use.
func banded() bool { return lanes == 4 }

func product(c *Matrix, scale float64, a *operand, b *Matrix, overwrite bool) {
	switch lanes {
	case 8:
		productInTiles(c, scale, a, b, overwrite)
	case 4:
		productInBands(c, scale, a, b, overwrite)
	default:
		productGo(*c, scale, *a, *b, overwrite)
	}
}

// productInTiles walks c with the AVX-512 kernels: down each strip of columns, whose part of b is then reused.
func productInTiles(c *Matrix, scale float64, a *operand, b *Matrix, overwrite bool) {
	checkBounds(c, a, b)
	t := tile{aRowStep: 8 * a.rowStep, aColStep: 8 * a.colStep, bStride: 8 * b.Stride, cStride: 8 * c.Stride, scale: scale}
	conjugate, shift, widest := 0, 3, widthsAVX512[min(c.Rows, tileRows)-1]
	if a.imSign < 0 {
		conjugate = 1
	}
	block := depthOfPass(c, b)
	for p := 0; p < b.Rows; p += block {
		if t.depth, t.overwrite = min(block, b.Rows-p), 0; overwrite && p == 0 {
			t.overwrite = 1
		}
		for j := 0; j < c.Cols; {
			vectors := (c.Cols - j + lanes - 1) >> shift
			if vectors == widest+1 && widest > 2 {
				vectors = 2 // two middling tiles beat a wide one and a single vector
			}
			vectors = min(vectors, widest)
			t.lastLanes = min(lanes, c.Cols-j-(vectors-1)<<shift)
			t.bRe, t.bIm = &b.Re[p*b.Stride+j], &b.Im[p*b.Stride+j]
			for i := 0; i < c.Rows; i += tileRows {
				at, to := i*a.rowStep+p*a.colStep, i*c.Stride+j
				t.aRe, t.aIm, t.cRe, t.cIm = &a.re[at], &a.im[at], &c.Re[to], &c.Im[to]
				tileAVX512(&t, min(tileRows, c.Rows-i), vectors, conjugate)
			}
			j += vectors << shift
		}
	}
}

func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	switch x, y = x[:len(dst)], y[:len(dst)]; lanes {
	case 8:
		combineAVX512(dst, a, x, b, y)
	case 4:
		combineAVX2(dst, a, x, b, y)
	default:
		combineGo(dst, a, x, b, y)
	}
}

// pick runs the kernel for this processor.
func pick(avx512, avx2, portable func(dst, x, y []float64), dst, x, y []float64) {
	switch x, y = x[:len(dst)], y[:len(dst)]; lanes {
	case 8:
		avx512(dst, x, y)
	case 4:
		avx2(dst, x, y)
	default:
		portable(dst, x, y)
	}
}

func multiply(dst, x, y []float64)   { pick(multiplyAVX512, multiplyAVX2, multiplyGo, dst, x, y) }
func divide(dst, x, y []float64)     { pick(divideAVX512, divideAVX2, divideGo, dst, x, y) }
func addSquares(dst, x, y []float64) { pick(addSquaresAVX512, addSquaresAVX2, addSquaresGo, dst, x, y) }

func dot(x, y []float64) float64 {
	switch y = y[:len(x)]; lanes {
	case 8:
		return dotAVX512(x, y)
	case 4:
		return dotAVX2(x, y)
	}
	return dotGo(x, y)
}
