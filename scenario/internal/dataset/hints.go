package dataset

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// names are our variables, and letters the axes of those that have several.
var (
	names   = []string{"Y", "Theta", "H", "H_hat", "G", "h_r", "sigma2", "L_C", "L_Rk", "L_R", "bs", "ris"}
	letters = map[string]string{"Y": "QMK", "Theta": "QN", "H": "NMK", "H_hat": "NMK", "G": "MN", "h_r": "NK"}
)

// hints are what the user says of a file.
type hints struct {
	names map[string]string // ours to theirs
	axes  map[string]string // ours to the order of its letters
	// stepAxes is the order of the axes of one step of H_steps, or "".
	stepAxes string
	domain   string
	users    []int
	given    sizes // by the user's shapes; 0 where there is none
}

// HintError is a hint that makes no sense, whatever the file.
type HintError string

func (e HintError) Error() string { return string(e) }

func parseHints(all []string) (hints, error) {
	h := hints{names: map[string]string{}, axes: map[string]string{}}
	for _, hint := range all {
		if !h.add(hint) {
			return h, HintError(fmt.Sprintf("--read %.60q must be domain=angular, domain=antenna, users=1,5,9, a name such as Y=rx, "+
				"or an order of axes such as Y:KQM, one for each --read; the names are %s, %s", hint, strings.Join(names, ", "), meanSteps))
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
	case strings.EqualFold(key, "domain"):
		h.domain = strings.ToLower(value)
		return h.domain == "angular" || h.domain == "antenna"
	case strings.EqualFold(key, "users"):
		for word := range strings.SplitSeq(value, ",") {
			k, err := strconv.Atoi(strings.TrimSpace(word))
			if err != nil || k < 0 {
				return false
			}
			h.users = append(h.users, k)
		}
	case strings.EqualFold(key, meanSteps) && hint[at] == '=':
		h.names[meanSteps] = value
		return !strings.Contains(value, "=")
	case strings.EqualFold(key, meanSteps):
		h.stepAxes = strings.Trim(strings.ReplaceAll(strings.ToUpper(value), "X", ""), "T")
		return slices.Contains(orders(letters["H"]), h.stepAxes)
	case i < 0:
		return false
	case hint[at] == '=':
		h.names[names[i]] = value
		return !strings.Contains(value, "=")
	default:
		order := strings.ReplaceAll(strings.ToUpper(value), "X", "")
		h.axes[names[i]] = order
		return order != "" && (slices.Contains(orders(letters[names[i]]), order) || slices.Contains(orders(strings.TrimSuffix(letters[names[i]], "K")), order))
	}
	return true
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
