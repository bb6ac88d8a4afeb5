package dataset

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"math"
	"slices"
	"strings"
)

// mostWeighed bounds the readings whose sparsity is measured.
const mostWeighed = 400

// mostRivals bounds the other readings that a warning offers.
const mostRivals = 3

// LargestArray is the most elements that a base station or a surface may have.
const LargestArray = 4096

// longAxis is more than there are users beside an axis of realisations, and than most arrays have elements.
const longAxis = 512

// reading is a layout in one domain, and what the data says of it.
type reading struct {
	layout
	bs, ris    []rankedShape
	spreads    spreads
	overlap    float64
	otherLinks bool // whether the users' true channels can't have one G
	silentUser bool
	usual      bool   // whether the pilots and the order of axes do not speak against its domain
	domainNote string // says how those tell the domain
	// domainDisputed is whether one of those signs speaks for the other domain.
	domainDisputed bool
	fingerprint    uint64 // of the values
	documented     bool
}

// verdict is the outcome of testing a file's layouts.
type verdict struct {
	// open are the readings that the data leaves, the likely one first, and rejected are the others.
	open     []reading
	rejected []layout
	chosen   *reading // nil if the user must choose
	reasons  []string
	doubts   []doubt
}

// doubt is a reading that is not taken, though it suits the data as well or better, and the sentence that says so.
type doubt struct {
	layout
	why string
}

func (v *verdict) doubt(x reading, why string) { v.doubts = append(v.doubts, doubt{x.layout, why}) }

// decide tests the layouts: by the sizes that are known, by Y against Theta·H, and by sparsity.
// Taking a long axis of realisations for an array reads much of the file, so that is tried last.
func (r *reader) decide(all []layout, ownNames bool) (verdict, error) {
	all = r.preferKnownSizes(all)
	short := prefer(all, func(l layout) bool { return l.sizes['D'] == 0 || max(l.sizes['M'], l.sizes['N']) <= longAxis })
	if len(short) < len(all) {
		v, err := r.decideAmong(short, ownNames)
		if err != nil || v.open != nil && max(v.open[0].spreads[0], v.open[0].spreads[1]) < denseSpread {
			return v, err
		}
	}
	return r.decideAmong(all, ownNames)
}

func (r *reader) decideAmong(all []layout, ownNames bool) (v verdict, err error) {
	var documented layout
	if ownNames {
		documented, ownNames = r.documentedLayout(all)
	}
	if ownNames {
		all = slices.Insert(all, 0, documented)
	}
	all = distinct(all, func(l layout) string { return l.places(allLetters) })
	fitting, why, err := r.bestFitting(preferSharedExtras(all))
	if err != nil || len(fitting) == 0 {
		return v, err
	}
	readings, err := r.weigh(fitting)
	if err != nil {
		return v, err
	}
	for i, x := range readings {
		readings[i].documented = ownNames && x.angular == documented.angular && x.places(allLetters) == documented.places(allLetters)
	}
	readings = v.settleParts(readings)
	if !slices.ContainsFunc(readings, isDocumented) && why != "" {
		v.reasons = append(v.reasons, why)
	}
	beaten := v.dropBeaten(readings)
	if err := r.questionUsers(&v); err != nil {
		return v, err
	}
	v.open = prefer(v.open, func(x reading) bool { return x.size('D') >= r.draw && x.size('S') >= r.subcarrier })
	v.choose(beaten)
	v.rejected = slices.DeleteFunc(all, func(l layout) bool {
		return slices.ContainsFunc(v.open, func(x reading) bool { return x.places(allLetters) == l.places(allLetters) })
	})
	return v, nil
}

func isDocumented(x reading) bool { return x.documented }

func (r *reader) preferKnownSizes(all []layout) []layout {
	for _, letter := range "MN" {
		all = prefer(all, func(l layout) bool { return l.sizes[letter] == r.given[letter] })
	}
	all = prefer(all, func(l layout) bool {
		return l.sizes['M'] == cmp.Or(r.counted['M'], l.sizes['M']) && l.sizes['N'] == cmp.Or(r.counted['N'], l.sizes['N'])
	})
	all = prefer(all, func(l layout) bool {
		return !l.roles.measured() || r.paths.BS <= l.sizes['M'] && r.paths.User <= l.sizes['N']
	})
	// What a layout calls users may yet turn out to be the realisations of one.
	all = prefer(all, func(l layout) bool {
		return cmp.Or(l.sizes['D'], l.size('K')) >= r.draw && cmp.Or(l.sizes['S'], l.size('K')) >= r.subcarrier
	})
	all = prefer(all, func(l layout) bool { return max(l.sizes['M'], l.sizes['N']) <= LargestArray })
	return prefer(all, func(l layout) bool { return l.sizes['D'] == 0 || l.sizes['K'] <= longAxis })
}

// preferSharedExtras takes an axis of G's realisations or subcarriers to be one of h_r too, where it can be.
func preferSharedExtras(all []layout) []layout {
	for _, letter := range "DS" {
		all = prefer(all, func(l layout) bool { return l.axis("G", letter) < 0 || l.axis("h_r", letter) >= 0 })
	}
	return all
}

// weigh measures each layout in each domain that it may be in.
func (r *reader) weigh(all []layout) (readings []reading, err error) {
	if len(all) > mostWeighed {
		return nil, errTooManyLayouts
	}
	seed := maphash.MakeSeed()
	for _, l := range all {
		c, err := r.content(l, r.testedUsers(l), false)
		if err != nil {
			return nil, err
		}
		usual, note, sure := r.usualDomain(l, c)
		domains, fingerprint := []bool{usual, !usual}, c.fingerprint(seed)
		if r.domain != "" || c.g != nil {
			domains = domains[:1]
		}
		if bs, ris := r.shapesFor(l); bs.Size() == 0 && l.size('M') > LargestArray || ris.Size() == 0 && l.size('N') > LargestArray {
			// No shape can be given for so large an array, and only angular data needs none.
			if domains = slices.DeleteFunc(domains, func(angular bool) bool { return !angular }); len(domains) == 0 {
				return nil, fmt.Errorf("an array may have %d elements at most, and %s.\nIf an axis holds realisations, call it D, as in --read G:DN", LargestArray, l.summary())
			}
		}
		for _, angular := range domains {
			l.angular, c.angular = angular, angular
			x := reading{layout: l, usual: !sure || angular == usual, domainNote: note, domainDisputed: speaksForOtherDomain(l, c), fingerprint: fingerprint}
			readings = append(readings, r.measure(x, c))
		}
	}
	return readings, nil
}

func (r *reader) measure(x reading, c content) reading {
	x.bs, x.ris, x.spreads = c.rankShapes(possibleShapes(r.bs, x.size('M')), possibleShapes(r.ris, x.size('N')))
	x.overlap, x.silentUser, x.otherLinks = c.overlap(x.bs[0].Shape), c.hasSilentUser(), c.hasOtherLinks()
	return x
}

// settleParts takes an axis of length 2 in real arrays for the parts of complex numbers, as signals and channels are complex.
func (v *verdict) settleParts(all []reading) []reading {
	stacked := slices.DeleteFunc(slices.Clone(all), func(x reading) bool { return !x.isStacked() })
	if len(stacked) == 0 || len(stacked) == len(all) {
		return all
	}
	others := slices.DeleteFunc(slices.Clone(all), func(x reading) bool { return x.isStacked() })
	if slices.ContainsFunc(stacked[0].roles.arrays(), func(role string) bool { return role != "Theta" && !stacked[0].roles[role].isReal }) {
		return others
	}
	if i := slices.IndexFunc(others, isDocumented); i >= 0 {
		// Some problems are real throughout. Two real users, taken as one complex user, have the paths of both.
		best := slices.MinFunc(stacked, func(a, b reading) int { return cmp.Compare(a.spreads.total(), b.spreads.total()) })
		if x := others[i]; best.spreads.total() > 1.4*x.spreads.total() {
			return others
		} else if x.angular && best.angular && x.roles["Theta"].isReal {
			v.doubt(best, "Every array is real, so the two users may be the real and imaginary parts of one")
			return others
		}
	}
	v.reasons = append(v.reasons, "the arrays are real, so the axis C holds the real and imaginary parts")
	return stacked
}

// rivalry compares the sparsity of two readings. a is sparser than b if the data
// speaks for it, and beats b if it does so in a way that chance or path loss could not.
func rivalry(a, b reading) (sparser, beats bool) {
	if a.places("") != b.places("") {
		return false, false
	}
	if a.places("QMNC") == b.places("QMNC") && a.angular == b.angular {
		// They differ only in which axis is the users'.
		beats = a.overlap > sharedOverlap && b.overlap < independentOverlap && a.spreads[0] < denseSpread
		return beats, beats
	}
	// The transpose of one user's cascade has as many paths. Only several users show which side they share.
	if a.orders["H"] != "" && a.axis("H", 'M') == b.axis("H", 'N') && a.angular == b.angular && !(a.overlap > sharedOverlap) {
		return false, false
	}
	ratio, otherColumns := b.spreads.total()/a.spreads.total(), a.places("M") != b.places("M")
	if a.angular && b.angular && otherColumns && b.silentUser && !a.silentUser && a.spreads[1] < denseSpread {
		return true, true
	}
	// One strong user among weak ones looks like one strong direction.
	byPower := a.angular && (otherColumns || a.places("N") != b.places("N") && a.places("K") != b.places("K"))
	if !(ratio >= muchSparser) || byPower && max(a.spreads[0], a.spreads[1]) >= denseSpread {
		return false, false
	}
	var dense bool
	for i, spread := range b.spreads {
		dense = dense || spread >= denseSpread && spread >= muchSparser*a.spreads[i]
	}
	sameValues := a.places("DS") == b.places("DS") && a.angular == b.angular && !byPower && (!a.roles.measured() || a.roles["H"] != nil)
	overrules := !byPower && max(a.spreads[0], a.spreads[1]) < denseSpread && (sameValues || ratio >= 2*muchSparser)
	// Path loss or fading can make the other domain look sparse, so that does not rule out the docs' layouts.
	if a.angular != b.angular && b.roles.measured() && b.usual && b.hasOrdersOfDomain() {
		return dense || !byPower, false
	}
	return dense || !byPower, (dense || sameValues) && (overrules || !b.documented)
}

// dropBeaten leaves open the readings that no other beats, and returns the rest.
func (v *verdict) dropBeaten(all []reading) (beaten []reading) {
	for _, b := range all {
		if slices.ContainsFunc(all, func(a reading) bool { _, beats := rivalry(a, b); return beats }) {
			beaten = append(beaten, b)
		} else {
			v.open = append(v.open, b)
		}
	}
	if v.open == nil { // each is beaten on another count
		v.open, beaten = all, nil
	}
	left := slices.Clone(v.open)
	v.open = slices.DeleteFunc(v.open, func(b reading) bool {
		return !b.usual && slices.ContainsFunc(left, func(a reading) bool {
			sparser, _ := rivalry(b, a)
			return a.usual && !sparser && a.places(allLetters) == b.places(allLetters)
		})
	})
	slices.SortStableFunc(v.open, func(a, b reading) int { return cmp.Compare(a.oddness(), b.oddness()) })
	return beaten
}

// choose takes the documented reading if it is still open, or else the only one.
func (v *verdict) choose(beaten []reading) {
	if i := slices.IndexFunc(v.open, isDocumented); i >= 0 {
		x := v.open[i]
		v.chosen, v.reasons = &x, nil
		for _, a := range v.open {
			if sparser, _ := rivalry(a, x); sparser && v.doubts == nil {
				v.doubt(a, fmt.Sprintf("The channels are %.1f times as sparse if %s", x.spreads.total()/a.spreads.total(), a.differences(x.layout)))
			}
		}
		// Stored runs also rely on some orders of axes that the docs do not give, so those are taken with a warning.
		if v.doubts == nil && x.roles.measured() && !x.hasOrdersOfDomain() {
			rivals := distinct(append([]reading{x}, v.open...), reading.identity)[1:]
			for _, a := range rivals[:min(len(rivals), mostRivals)] {
				v.doubt(a, "The data fits as well if "+a.differences(x.layout))
			}
		}
	} else if same := distinct(v.open, reading.identity); len(same) == 1 {
		v.chosen = &same[0]
		if why := v.chosen.advantage(beaten); why != "" {
			v.reasons = append(v.reasons, why)
		}
	}
	if v.chosen != nil {
		v.questionDomain(*v.chosen, beaten)
	}
}

// questionDomain says how the domain was told, unless the chosen reading is clearly sparser than in the other one.
func (v *verdict) questionDomain(x reading, beaten []reading) {
	if !x.usual || x.domainNote == "" || slices.ContainsFunc(beaten, func(b reading) bool {
		_, beats := rivalry(x, b)
		return beats && b.places(allLetters) == x.places(allLetters)
	}) {
		return
	}
	if v.reasons = append(v.reasons, x.domainNote); x.domainDisputed {
		x.angular = !x.angular
		v.doubt(x, "The pilots, the order of axes and the columns' energies disagree on the domain, and sparsity does not settle it. It may be the "+x.domain()+" domain")
	}
}

// identity is the same for readings that give the same problem, as both orders of a symmetric Theta do.
func (x reading) identity() string {
	return fmt.Sprint(x.fingerprint, x.angular, x.size('K'), x.size('M'), x.size('N'))
}

// advantage says why a reading has won over the nearest of those that sparsity rules out.
func (x reading) advantage(beaten []reading) string {
	beaten = slices.DeleteFunc(slices.Clone(beaten), func(b reading) bool { return !b.usual && x.usual })
	if len(beaten) == 0 {
		return ""
	}
	next := slices.MinFunc(beaten, func(a, b reading) int { return cmp.Compare(a.spreads.total(), b.spreads.total()) })
	if ratio := next.spreads.total() / x.spreads.total(); ratio >= muchSparser {
		return fmt.Sprintf("read so, the channels are %.1f times as sparse as in any other way", ratio)
	}
	return "only when read so do all users have the same paths to the base station"
}

// oddness orders readings that the data can't tell apart. Surfaces are usually larger than base stations,
// users fewer than either and than the realisations, and the realisations at one end of the axes.
func (x reading) oddness() float64 {
	oddness := 2 * math.Log2(x.spreads.total())
	k, m, n, d := x.size('K'), x.size('M'), x.size('N'), x.sizes['D']
	for _, odd := range []bool{k > manyUsers, k > m, k > n, m > n, d > 0 && k > d, x.sizes['S'] > 0, x.sizes['S'] > d && d > 0} {
		if odd {
			oddness++
		}
	}
	if d > 0 && x.orders["G"] == "" && x.overlap < sharedOverlap { // users share their paths to the base station
		oddness += 4
	}
	ends := map[bool]bool{}
	for _, role := range x.roles.arrays() {
		if axis := x.axis(role, 'D'); axis >= 0 {
			if ends[axis == 0] = true; axis > 0 && !strings.HasSuffix(strings.TrimRight(x.orders[role], "C"), "D") && k > 1 {
				oddness++
			}
		}
		if !slices.Contains([]string{letters[role], "MQK", "NQ", "MNK"}, withoutExtras(x.orders[role])) {
			oddness += 0.25
		}
	}
	return oddness + float64(len(ends))
}
