package dataset

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/cmplxs"
)

// settleDirectLink adds h_d to the layout if Y includes it, and says what was found.
// Some code saves Y with the direct link, and some has subtracted it already.
func (r *reader) settleDirectLink(l layout) (with layout, note string, err error) {
	v := l.roles["h_d"]
	if v == nil || !l.roles.measured() {
		return l, "", nil
	}
	extras := ""
	for _, letter := range "DS" {
		if l.sizes[letter] > 1 {
			extras += string(letter)
		}
	}
	asked := r.names["h_d"] != "" || r.axes["h_d"] != ""
	candidates := l.extend("h_d", r.ordersOf("h_d", v, extras))
	if candidates == nil && asked {
		return l, "", r.misfit("h_d", l)
	} else if candidates == nil {
		return l, fmt.Sprintf("%.40s is %s and not MxK, so it is not subtracted from Y", v.name, join(v.shape, "x")), nil
	}
	c, err := r.content(l, l.size('K'), false)
	if err != nil {
		return l, "", err
	}
	residual := flat(c.y)
	for k := 0; c.truth != nil && k < len(c.y); k++ {
		predicted := product(c.theta, c.truth[k]).RawCMatrix().Data
		cmplxs.Sub(residual[k*len(predicted):][:len(predicted)], predicted)
	}
	with, gain, size := candidates[0], 0.0, 0.0
	for i, candidate := range candidates {
		direct, err := r.matrices(candidate, "h_d", noLetter, 'M', l.size('K'))
		if err != nil {
			return l, "", err
		}
		var repeated []complex128
		for k := range l.size('K') * l.size('Q') {
			repeated = append(repeated, rowOf(direct[k/l.size('Q')%len(direct)], 0)...)
		}
		if g := 2*real(cmplxs.Dot(repeated, residual)) - energy(repeated); i == 0 || g > gain {
			with, gain, size = candidate, g, energy(repeated)
		}
	}
	// Without the link in Y the gain is about −size, and with it about +size.
	if asked || gain > size/4 && gain > 9*energy(residual)/float64(len(residual)) {
		return with, strings.Replace(with.describe("h_d"), " is ", ", ", 1) + ", is subtracted from Y (--read h_d=none keeps it)", nil
	}
	return l, fmt.Sprintf("Y shows no sign of %.40s, so it is not subtracted (--read h_d=%[1]s does that)", v.name), nil
}
