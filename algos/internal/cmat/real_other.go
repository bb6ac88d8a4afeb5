//go:build !amd64 || purego

package cmat

func hasRealKernel() bool { return false }

func realProduct(_, _ []float64, _ int, _ []float64, _ int, _ []float64, _, _, _ int) {
	panic("cmat: nothing is packed on this path")
}

func expMinusVectors([]float64) int { return 0 }
