package model

import (
	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/cblas128"
	"gonum.org/v1/gonum/mat"
)

// rowOf returns row i of x, sharing its storage.
func rowOf(x *mat.CDense, i int) []complex128 {
	raw := x.RawCMatrix()
	return raw.Data[i*raw.Stride:][:raw.Cols]
}

// clone returns a dense copy of x, which may be a transposed view.
func clone(x mat.CMatrix) *mat.CDense {
	rows, cols := x.Dims()
	c := mat.NewCDense(rows, cols, nil)
	c.Copy(x)
	return c
}

// product returns a·b.
func product(a, b *mat.CDense) *mat.CDense {
	rows, _ := a.Dims()
	_, cols := b.Dims()
	c := mat.NewCDense(rows, cols, nil)
	cblas128.Gemm(blas.NoTrans, blas.NoTrans, 1, a.RawCMatrix(), b.RawCMatrix(), 0, c.RawCMatrix())
	return c
}
