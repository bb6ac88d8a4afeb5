package amp

import "math"

const (
	// negligible is the exponent beyond which a part's odds are taken as 0.
	negligible = 100
	// stepsPerUnit spaces the table of expMinus.
	stepsPerUnit = 16
)

var expTable = func() (table [negligible*stepsPerUnit + 1]float64) {
	for i := range table {
		table[i] = math.Exp(-float64(i) / stepsPerUnit)
	}
	return table
}()

// expMinus returns e⁻ˣ for 0 ≤ x < negligible, to 10⁻¹¹ of its value, from a table and a Taylor series.
// The denoiser takes three for each entry, and math.Exp would be over half of its time.
func expMinus(x float64) float64 {
	i := int(x*stepsPerUnit + 0.5)
	d := float64(i)/stepsPerUnit - x
	d2 := d * d
	return expTable[i] * (1 + d + d2*(1./2+d*(1./6)+d2*(1./24+d*(1./120))))
}

// expMinusAll replaces each x by e⁻ˣ, or by 0 outside the range of expMinus.
func expMinusAll(all []float64) {
	for i, x := range all {
		if x >= 0 && x < negligible {
			all[i] = expMinus(x)
		} else {
			all[i] = 0
		}
	}
}
