package cmat

import (
	"math"
	"sync"
)

const (
	// negligible is the exponent from which ExpMinus gives 0.
	negligible = 100
	// stepsPerUnit spaces expTable.
	stepsPerUnit = 16
)

var expTable = sync.OnceValue(func() *[negligible*stepsPerUnit + 1]float64 {
	table := new([negligible*stepsPerUnit + 1]float64)
	for i := range table {
		table[i] = math.Exp(-float64(i) / stepsPerUnit)
	}
	return table
})

// ExpMinus replaces each x by e⁻ˣ, to 10⁻¹³ of its value, if 0 ≤ x < 100, and else by 0.
// What no kernel takes comes from a table and a Taylor series, which is several times as fast as math.Exp.
func ExpMinus(all []float64) {
	if all = all[expMinusVectors(all):]; len(all) == 0 {
		return
	}
	table := expTable()
	for n, x := range all {
		if !(x >= 0 && x < negligible) {
			all[n] = 0
			continue
		}
		i := int(x*stepsPerUnit + 0.5)
		d := float64(i)/stepsPerUnit - x
		d2 := d * d
		all[n] = table[i] * (1 + d + d2*(1./2+d*(1./6)+d2*(1./24+d*(1./120)+d2*(1./720))))
	}
}
