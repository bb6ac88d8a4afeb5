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

func (t *band) run(rows int, j job) {
	if lanes == 8 {
		t.runAVX512(rows, j)
	} else {
		t.runAVX2(rows, j)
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
	if y = y[:len(x)]; lanes != 0 {
		return dotAVX2(x, y)
	}
	return dotGo(x, y)
}
