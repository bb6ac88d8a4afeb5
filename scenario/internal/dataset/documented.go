package dataset

import (
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// documentedLayout returns the reading of a file with our own names that its sizes and the
// documented orders of axes lead to. Stored runs rely on it, so only clear evidence overrules it.
func (r *reader) documentedLayout(all []layout) (chosen layout, ok bool) {
	all = slices.DeleteFunc(slices.Clone(all), func(l layout) bool { return l.sizes['D']+l.sizes['S']+l.sizes['C'] > 0 })
	if len(all) == 0 {
		return chosen, false
	}
	bothFit := slices.ContainsFunc(all, func(l layout) bool { return l.measuredOrders() == antennaOrders })
	if all[0].roles.measured() {
		all = r.preferDocumentedMeasurements(all)
	} else {
		all = prefer(all, func(l layout) bool { return l.orders["G"] == "MN" && l.orders["h_r"] == "NK" })
	}
	if chosen = all[0]; len(all) > 1 || !chosen.roles.measured() {
		return chosen, len(all) == 1
	}
	c, err := r.content(chosen, r.testedUsers(chosen), false)
	if err != nil {
		return chosen, false
	}
	chosen.angular, _, ok = r.usualDomain(chosen, c)
	// Antenna data in the angular order of axes is no more documented than in its own.
	return chosen, ok && (chosen.angular || !bothFit || chosen.measuredOrders() != angularOrders)
}

const angularOrders, antennaOrders = "QMK QN", "MQK NQ"

// measuredOrders returns the orders of Y and Theta without the extra axes.
func (l layout) measuredOrders() string {
	return withoutExtras(l.orders["Y"] + " " + l.orders["Theta"])
}

// hasOrdersOfDomain reports whether Y and Theta have the orders that the docs give for the layout's domain.
func (l layout) hasOrdersOfDomain() bool {
	return l.angular && l.measuredOrders() == angularOrders || !l.angular && l.measuredOrders() == antennaOrders
}

var withoutExtras = strings.NewReplacer("D", "", "S", "", "C", "").Replace

func (r *reader) preferDocumentedMeasurements(all []layout) []layout {
	documented, y, theta := []string{angularOrders, antennaOrders}, all[0].roles["Y"], all[0].roles["Theta"]
	settings, _ := r.slice(theta, nil) // an error comes again when the values are read
	if r.domain == "antenna" || r.domain == "" && constantModulus(settings) && y.axesFor("QMK", "K") != nil && len(y.shape) > 0 && y.shape[0] != theta.lengths("QN")[0] {
		slices.Reverse(documented)
	}
	for _, orders := range documented {
		all = prefer(all, func(l layout) bool { return l.measuredOrders() == orders })
	}
	all = prefer(all, func(l layout) bool {
		return l.orders["Theta"] == "QN" == (strings.Index(l.orders["Y"], "Q") < strings.Index(l.orders["Y"], "M")) && l.sizes['Q'] == l.sizes['N']
	})
	// Where the truth's sizes leave a choice, its axes follow Y's.
	all = prefer(all, func(l layout) bool { return l.orders["H"] == strings.Replace(l.orders["Y"], "Q", "N", 1) })
	return prefer(all, func(l layout) bool { return l.orders["H"] == letters["H"] })
}

// usualDomain tells the two domains apart by the pilots, the columns' energies and the order
// of axes. Their arrays are each other's transposes in size. ok is false if that leaves a doubt.
func (r *reader) usualDomain(l layout, c content) (angular bool, why string, ok bool) {
	if r.domain != "" || c.theta == nil {
		return r.domain == "angular" && c.g == nil, "", r.domain != "" || c.g != nil
	}
	settings, peaked := constantModulus(c.theta.RawCMatrix().Data), peakedColumns(c.y)
	switch orders := l.measuredOrders(); {
	case orders == angularOrders && (!settings || peaked || l.sizes['M'] < 4):
		return true, "", true
	case settings && !peaked:
		return false, "Theta's entries have one size, as settings do (if not: --read domain=angular)", true
	case peaked || orders != antennaOrders && len(r.known) < 2:
		return true, "it is taken to be angular (if not: --read domain=antenna)", true
	}
	return false, "", false
}

// speaksForOtherDomain reports whether measurements have the order of axes, or the pilots, of the domain that they are not read in.
func speaksForOtherDomain(l layout, c content) bool {
	if l.angular && c.theta != nil {
		return l.measuredOrders() == antennaOrders || constantModulus(c.theta.RawCMatrix().Data)
	}
	return l.measuredOrders() == angularOrders
}

func constantModulus(values []complex128) bool {
	return !slices.ContainsFunc(values, func(z complex128) bool {
		first := cmplx.Abs(values[0])
		return cmplx.Abs(z) > 1.0001*first || cmplx.Abs(z) < 0.9999*first
	})
}

// peakedColumns reports whether a few columns hold most of the energy. Directions do that, and antennas do not.
func peakedColumns(y []*mat.CDense) bool {
	energies := columnEnergies(y...)
	slices.Sort(energies)
	return energies[len(energies)-1] > 8*energies[len(energies)/2]
}

func columnEnergies(all ...*mat.CDense) []float64 {
	_, cols := all[0].Dims()
	energies := make([]float64, cols)
	for _, values := range valuesOf(all...) {
		for i, z := range values {
			energies[i%cols] += model.Power(z)
		}
	}
	return energies
}
