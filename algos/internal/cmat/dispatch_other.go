//go:build !(amd64 || arm64) || purego

package cmat

const lanes = 0

func eliminate(m Matrix, endsInIdentity bool) float64 { return eliminateByProducts(m, endsInIdentity) }

func product(c *Matrix, scale float64, a *operand, b *Matrix, overwrite bool) {
	productGo(*c, scale, *a, *b, overwrite)
}
func combine(dst []float64, a float64, x []float64, b float64, y []float64) {
	combineGo(dst, a, x, b, y)
}
func multiply(dst, x, y []float64)   { multiplyGo(dst, x, y) }
func divide(dst, x, y []float64)     { divideGo(dst, x, y) }
func addSquares(dst, x, y []float64) { addSquaresGo(dst, x, y) }
func dot(x, y []float64) float64     { return dotGo(x, y) }
