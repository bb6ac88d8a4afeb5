package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// names are our variables, and letters the axes of those that have several.
var (
	names   = []string{"Y", "Theta", "H", "H_hat", "G", "h_r", "h_d", "sigma2", "L_C", "L_Rk", "L_R", "bs", "ris"}
	letters = map[string]string{"Y": "QMK", "Theta": "QN", "H": "NMK", "H_hat": "NMK", "G": "MN", "h_r": "NK", "h_d": "MK"}
)

// extraLetters are the axes that any array may have besides: realisations (draws),
// subcarriers, and the real and imaginary parts of a complex number.
const extraLetters = "DSC"

// The orders in which an array's elements may be numbered.
const rowMajor, columnMajor = "row-major", "column-major"

// leftOut, in place of a name, says that the file has no such variable.
const leftOut = "none"

// hints are what the user says of a file.
type hints struct {
	names            map[string]string // ours to theirs
	axes             map[string]string // ours to the order of its letters
	stepAxes         string            // of one step of H_steps, or ""
	domain           string
	users            []int
	draw, subcarrier int      // from 1, or 0 if none was chosen
	conjugate        []string // by our names or theirs
	order, bsOrder   string   // of the elements, or ""
	scale            float64  // of Theta, or 0
	phases           string   // the unit of the angles that Theta holds in place of its coefficients, or ""
	given            sizes    // by the user's shapes; 0 where there is none
}

// HintError is a hint that makes no sense, whatever the file.
type HintError string

func (e HintError) Error() string { return string(e) }

func parseHints(all []string) (hints, error) {
	h := hints{names: map[string]string{}, axes: map[string]string{}}
	for _, hint := range all {
		if !h.add(hint) {
			return h, HintError(fmt.Sprintf("--read %.60q must be one of these, one for each --read:\n"+
				"  a name, as in Y=rx or Y=/run/rx, for one of\n    %s\n"+
				"  an order of axes, as in Y:KQM; D is realisations, S subcarriers, C the two parts\n"+
				"  users=1,5,9, draw=I or subcarrier=I, all counted from 1; a sweep takes all draws\n"+
				"  domain=angular, domain=antenna, conjugate=NAME or scale=NUMBER\n"+
				"  phases=radians or phases=degrees, if Theta holds angles\n"+
				"  order= or bs_order=, with column-major or row-major", hint, strings.Join(names, ", ")+", "+meanSteps))
		}
	}
	if slices.Contains(h.users, 0) {
		return h, HintError("--read users=… counts from 1, and there is no user 0: add 1 to each")
	}
	return h, nil
}

func (h *hints) add(hint string) bool {
	at := strings.IndexAny(hint, "=:")
	if at < 0 || at == len(hint)-1 {
		return false
	}
	key, value := strings.TrimSpace(hint[:at]), strings.TrimSpace(hint[at+1:])
	switch i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, key) }); {
	case strings.EqualFold(key, meanSteps) && hint[at] == '=':
		h.names[meanSteps] = dotted(value)
		return !strings.Contains(value, "=")
	case strings.EqualFold(key, meanSteps):
		h.stepAxes = strings.Trim(strings.ReplaceAll(strings.ToUpper(value), "X", ""), "T")
		return slices.Contains(orders(letters["H"]), h.stepAxes)
	case i < 0:
		return h.addOption(strings.ToLower(key), value)
	case hint[at] == '=':
		h.names[names[i]] = dotted(value)
		return !strings.Contains(value, "=")
	default:
		order := strings.ReplaceAll(strings.ToUpper(value), "X", "")
		h.axes[names[i]] = order
		return order != "" && isOrder(order, letters[names[i]])
	}
}

// dotted turns the HDF5 path /run/Y into run.Y, which is how the listing names it.
func dotted(name string) string {
	return cmp.Or(strings.Join(strings.FieldsFunc(name, func(r rune) bool { return r == '/' }), "."), name)
}

func (h *hints) addOption(key, value string) bool {
	word := func(to *string, allowed ...string) bool {
		*to = strings.ToLower(value)
		return slices.Contains(allowed, *to)
	}
	var err error
	switch key {
	case "domain":
		return word(&h.domain, "angular", "antenna")
	case "phases":
		return word(&h.phases, inRadians, inDegrees)
	case "order":
		return word(&h.order, rowMajor, columnMajor)
	case "bs_order":
		return word(&h.bsOrder, rowMajor, columnMajor)
	case "draw":
		h.draw, err = strconv.Atoi(value)
		return err == nil && h.draw > 0
	case "subcarrier":
		h.subcarrier, err = strconv.Atoi(value)
		return err == nil && h.subcarrier > 0
	case "scale":
		h.scale, err = strconv.ParseFloat(value, 64)
		return err == nil && math.Abs(h.scale) >= 1e-30 && math.Abs(h.scale) <= 1e30
	case "conjugate":
		h.conjugate = append(h.conjugate, each(strings.Split(value, ","), dotted)...)
		return !slices.Contains(h.conjugate, "")
	case "users":
		for word := range strings.SplitSeq(value, ",") {
			k, err := strconv.Atoi(strings.TrimSpace(word))
			if err != nil || k < 0 {
				return false
			}
			h.users = append(h.users, k)
		}
		return true
	}
	return false
}

// isOrder reports whether the order names each of a variable's own axes once. It may
// leave out K and M, for one user or one antenna, and add the extra axes.
func isOrder(order, own string) bool {
	for _, letter := range order + own {
		count := strings.Count(order, string(letter))
		if count > 1 || !strings.ContainsRune(own+extraLetters, letter) || count == 0 && letter != 'K' && letter != 'M' {
			return false
		}
	}
	return own != ""
}

func (h hints) theirName(ours string) string { return cmp.Or(h.names[ours], ours) }

// conjugates reports whether a hint asks for the conjugate of the variable that plays a role.
func (h hints) conjugates(role string, v *variable) bool {
	return slices.ContainsFunc(h.conjugate, func(name string) bool { return refersTo(name, role, v) })
}

// refersTo reports whether a name is ours or the file's for a variable. G and g can be two variables, so ours wins.
func refersTo(name, role string, v *variable) bool {
	if slices.Contains(names, name) {
		return name == role || name == v.name && v.name != role
	}
	return strings.EqualFold(name, role) || closeness(v.name, name) > 0
}

// orders returns every order of the letters, their own first.
func orders(letters string) (all []string) {
	if len(letters) <= 1 {
		return []string{letters}
	}
	for i := range letters {
		for _, rest := range orders(letters[:i] + letters[i+1:]) {
			all = append(all, letters[i:i+1]+rest)
		}
	}
	return all
}
