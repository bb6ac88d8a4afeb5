package dataset

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// repair is a change under which Y may agree with Theta·H.
type repair struct {
	causes []string // each with its cure
	left   float64  // the mean power of the residual after it
}

// Reconcile names what would make Y agree with Theta·H: a conjugate, a transpose, a scale, a constant
// term, or several. It returns "" if they agree as they are, or if none of those brings them together.
func (s *Set) Reconcile() string {
	if s.theta == nil || s.truth == nil || s.phaseDoubt() != "" {
		return ""
	}
	const clearly = 1.1 // so that a very large file is not doubted for a trifle
	pilots := max(leastPilots, 4*fitWork/(s.Dims.N*s.Dims.M*s.Dims.K))
	count, rounding := float64(min(pilots, s.Dims.Q)*s.Dims.M*s.Dims.K), 1e-9*model.MeanPower(s.y...)
	var all []repair
	for _, variant := range s.variants() {
		c := variant.change(s.content)
		y, theta := each(c.y, func(y *mat.CDense) *mat.CDense { return firstRows(y, pilots) }), firstRows(c.theta, pilots)
		all = append(all, s.regress(variant.causes, y, each(c.truth, func(h *mat.CDense) *mat.CDense { return product(theta, h) }))...)
	}
	// Each further cause must earn its place.
	slices.SortStableFunc(all, func(a, b repair) int { return len(a.causes) - len(b.causes) })
	best := all[0]
	for _, r := range all {
		ratio := (best.left + rounding) / (r.left + rounding)
		if len(r.causes) == len(best.causes) && ratio > 1.001 || ratio > clearly && count*math.Log(ratio) > significant {
			best = r
		}
	}
	return strings.Join(best.causes, " ")
}

// variant is the content with one array conjugated or transposed.
type variant struct {
	causes []string
	change func(content) content
}

func (s *Set) variants() []variant {
	changing := func(role string, change func(*mat.CDense) *mat.CDense) func(content) content {
		return func(c content) content {
			switch role {
			case "Y":
				c.y = each(c.y, change)
			case "Theta":
				c.theta = change(c.theta)
			default:
				c.truth = each(c.truth, change)
			}
			return c
		}
	}
	conjugates := []variant{{nil, func(c content) content { return c }}}
	for _, role := range []string{"Theta", "H", "Y"} {
		conjugates = append(conjugates, variant{[]string{fmt.Sprintf("They agree with the conjugate of %s: %s.", role, s.conjugateCure(role))}, changing(role, conjugated)})
	}
	all, d := slices.Clone(conjugates), s.Dims
	for _, square := range []struct {
		role, a, b string
		is         bool
	}{{"Theta", "Q", "N", d.Q == d.N}, {"H", "N", "M", d.N == d.M}, {"Y", "Q", "M", d.Q == d.M}} {
		order := strings.NewReplacer(square.a, square.b, square.b, square.a).Replace(s.orders[square.role])
		cause := fmt.Sprintf("They agree with the transpose of %s: use --read %[1]s:%s.", square.role, order)
		for i := 0; square.is && i < len(conjugates); i++ {
			all = append(all, variant{append([]string{cause}, conjugates[i].causes...), func(c content) content {
				return changing(square.role, transposed)(conjugates[i].change(c))
			}})
		}
	}
	return all
}

func (s *Set) conjugateCure(role string) string {
	if slices.Contains(s.conjugated, role) {
		return "leave out --read conjugate=" + role
	}
	return "add --read conjugate=" + role
}

// regress returns what is left of y with and without a scale of the prediction, and with and without a constant term.
func (s *Set) regress(causes []string, y, predicted []*mat.CDense) (all []repair) {
	pilots, _ := y[0].Dims()
	const fewestPilots = 3 // with fewer, a constant term explains too much
	for _, constant := range []bool{false, true} {
		kept := 1.0
		if constant && pilots < fewestPilots {
			break
		} else if constant {
			y, predicted, kept = each(y, centred), each(predicted, centred), 1-1/float64(pilots)
			causes = append(slices.Clip(causes), "Y has a term that is the same for every pilot, as a direct link is: subtract it, or save it as h_d (MxK).")
		}
		ys, xs := flat(y), flat(predicted)
		count := float64(len(ys)) * kept
		power := energy(ys) / count
		residual := cmplxs.SubTo(make([]complex128, len(ys)), ys, xs)
		// A change that leaves more than Y itself has reconciled nothing.
		if left := energy(residual) / count; causes == nil || left < power && (fit{unexplained: left / power, count: int(count)}).isSignificant() {
			all = append(all, repair{causes, left})
		}
		// Each fitted factor takes one degree of freedom: a single value is always some multiple of another.
		scale, common := cmplxs.Dot(xs, ys)/complex(energy(xs), 0), fit{unexplained: unexplained(ys, xs), count: int(count) - 1}
		var apart float64
		var scales []string
		for k := range y {
			own, x := y[k].RawCMatrix().Data, predicted[k].RawCMatrix().Data
			apart, scales = apart+unexplained(own, x)*energy(own)/energy(ys), append(scales, factor(cmplxs.Dot(x, own)/complex(energy(x), 0)))
		}
		byUser := fit{unexplained: apart, count: int(count) - len(y)}
		differ := byUser.evidence(common.unexplained) > significant+2*float64(len(y)) && common.unexplained > 1.1*apart
		// Arrays that have little to do with each other are not reconciled by shrinking one of them.
		reconciles := common.unexplained < 0.8 || power*common.unexplained < 1.4*s.Sigma2
		switch {
		case differ && apart < 0.5:
			all = append(all, repair{append(slices.Clip(causes), fmt.Sprintf("Each user's Y is Theta·H times a factor of its own (%s), as under power control: multiply H by those.", firstFew(scales))), power * apart})
		case !differ && common.isSignificant() && reconciles:
			cause := s.scaleCause(rounded(scale, math.Sqrt(power*common.unexplained/energy(xs))))
			if common.unexplained > 0.3 && power*common.unexplained > 1.4*s.Sigma2 {
				cause += fmt.Sprintf(" But that leaves %.0f%% of Y unexplained, so unless that is noise, the fault lies elsewhere.", 100*common.unexplained)
			}
			all = append(all, repair{append(slices.Clip(causes), cause), power * common.unexplained})
		}
	}
	return all
}

// rounded returns the real number of fewest digits that an estimate's standard deviation allows, if there is one.
func rounded(z complex128, deviation float64) complex128 {
	for digits := 1; digits <= 6; digits++ {
		x, _ := strconv.ParseFloat(strconv.FormatFloat(real(z), 'g', digits, 64), 64) // it parses what it formats
		if cmplx.Abs(z-complex(x, 0)) < 3*deviation+1e-6*math.Abs(x) {
			return complex(x, 0)
		}
	}
	return z
}

func isNearlyReal(z complex128) bool { return math.Abs(imag(z)) < 0.05*math.Abs(real(z)) }

func factor(z complex128) string {
	if isNearlyReal(z) {
		return fmt.Sprintf("%.3g", real(z))
	}
	return fmt.Sprintf("%.3g at %.0f degrees", cmplx.Abs(z), cmplx.Phase(z)*180/math.Pi)
}

func (s *Set) scaleCause(scale complex128) string {
	if !isNearlyReal(scale) {
		return fmt.Sprintf("Y is Theta·H times a factor of %s, as when it includes a pilot symbol: divide Y by it.", factor(scale))
	}
	return fmt.Sprintf("Y is Theta·H times a factor of %s, as when it includes the transmit amplitude: add --read scale=%.6g.", factor(scale), real(scale)*cmp.Or(s.hints.scale, 1))
}
