package dataset

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// sizes gives a size to each letter that has one so far.
type sizes map[rune]int

// layout is one way to read a file: a variable for each role, and an order of axes for each of those.
type layout struct {
	roles   roles
	orders  map[string]string
	sizes   sizes
	angular bool
}

// mostLayouts bounds the work on a file whose many axes all have one length.
const mostLayouts = 20_000

var errTooManyLayouts = errors.New("its axes have too many possible orders: give them, as in --read Y:MQKD --read H:MNKD")

// axesFor returns the variable's axis for each letter of the order, or nil if their numbers
// disagree. An axis of length 1 that the file leaves out is −1; spare says which may be.
func (v *variable) axesFor(order, spare string) []int {
	axes := make([]int, len(v.shape))
	for i := range axes {
		axes[i] = i
	}
	// A cell's vector has an axis of length 1 to spare, and MATLAB drops those at the end.
	for i := len(axes) - 1; i >= 0 && len(axes) > len(order); i-- {
		if v.shape[i] == 1 {
			axes = slices.Delete(axes, i, i+1)
		}
	}
	if len(axes) > len(order) || v.cells && !strings.ContainsAny(order[len(axes)-1:len(axes)], "KDS") {
		return nil
	}
	for len(axes) < len(order) && (len(axes) < 2 && len(v.shape) < 2 || strings.IndexByte(spare, order[len(axes)]) >= 0) {
		axes = append(axes, -1)
	}
	if len(axes) != len(order) {
		return nil
	}
	return axes
}

// lengths returns the length of each axis in the order, which must be one that the variable can have.
func (v *variable) lengths(order string) []int {
	lengths := v.axesFor(order, order)
	for i, axis := range lengths {
		if lengths[i] = 1; axis >= 0 {
			lengths[i] = v.shape[axis]
		}
	}
	return lengths
}

// axis returns where a role's variable has a letter, or −1 if it lacks it or has it with length 1.
func (l layout) axis(role string, letter rune) int {
	order := l.orders[role]
	if i := strings.IndexRune(order, letter); i >= 0 && l.sizes[letter] > 1 {
		return l.roles[role].axesFor(order, order)[i]
	}
	return -1
}

func (l layout) size(letter rune) int { return max(1, l.sizes[letter]) }

// places identifies where the variables have the letters. Layouts that differ only in axes of length 1 have the same.
func (l layout) places(letters string) string {
	var text strings.Builder
	for _, role := range l.roles.arrays() {
		text.WriteString(role + "=" + l.roles[role].name)
		for _, letter := range letters {
			text.WriteByte(byte('b' + l.axis(role, letter)))
		}
	}
	return text.String()
}

const allLetters = "QMNK" + extraLetters

// ordersOf returns the orders that a variable can have by its own shape, given the extra axes that it may have.
func (r *reader) ordersOf(role string, v *variable, extras string) (all []string) {
	if order := r.axes[role]; order != "" {
		return v.completeOrder(order, letters[role])
	}
	spare := "K"
	if r.known['M'] == 1 || r.given['M'] == 1 || r.counted['M'] == 1 {
		spare = "KM"
	}
	if slices.Contains(v.shape, 2) && v.isReal {
		extras += "C"
	}
	seen := map[string]bool{}
	for _, added := range subsets(extras) {
		for _, order := range orders(letters[role] + added) {
			if v.axesFor(order, spare) == nil {
				continue
			}
			long, fits := "", true
			for i, length := range v.lengths(order) {
				fits = fits && (order[i] != 'C' || length == 2) && (length > 1 || strings.IndexByte(added, order[i]) < 0)
				if length > 1 {
					long += order[i : i+1]
				}
			}
			// Without extra axes, even the place of an axis of length 1 tells the two documented layouts apart.
			if fits && (added == "" || !seen[long]) {
				all, seen[long] = append(all, order), true
			}
		}
	}
	return all
}

// completeOrder adds to the user's order the letters that it leaves out. It returns nil if the variable can't have it.
func (v *variable) completeOrder(given, own string) []string {
	var missing string
	for _, letter := range own {
		if !strings.ContainsRune(given, letter) {
			missing += string(letter)
		}
	}
	all := slices.DeleteFunc(orders(given+missing), func(order string) bool {
		kept, part := strings.Map(func(letter rune) rune {
			if strings.ContainsRune(missing, letter) {
				return -1
			}
			return letter
		}, order), strings.IndexByte(order, 'C')
		return kept != given || v.axesFor(order, order) == nil || part >= 0 && (!v.isReal || v.lengths(order)[part] != 2)
	})
	// They belong on axes of length 1, and else at the end.
	for _, order := range all {
		if !slices.ContainsFunc([]rune(missing), func(letter rune) bool { return v.lengths(order)[strings.IndexRune(order, letter)] > 1 }) {
			return []string{order}
		}
	}
	return slices.DeleteFunc(all, func(order string) bool { return order != given+missing })
}

func subsets(letters string) []string {
	all := []string{""}
	for _, letter := range letters {
		for _, some := range all {
			all = append(all, some+string(letter))
		}
	}
	return all
}

// extend returns the layout with one more variable in each of the orders that agree with it.
func (l layout) extend(role string, orders []string) (all []layout) {
	for _, order := range orders {
		lengths, fits := l.roles[role].lengths(order), true
		for i, letter := range order {
			known, ok := l.sizes[letter]
			fits = fits && (!ok || known == lengths[i])
		}
		if fits {
			next := layout{l.roles, maps.Clone(l.orders), maps.Clone(l.sizes), l.angular}
			for i, letter := range order {
				next.sizes[letter] = lengths[i]
			}
			next.orders[role], all = order, append(all, next)
		}
	}
	// Where an estimate's sizes leave a choice, its axes follow the truth's or Y's.
	if role == "H_hat" {
		for _, order := range []string{l.orders["H"], strings.Replace(l.orders["Y"], "Q", "N", 1), letters[role]} {
			all = prefer(all, func(l layout) bool { return l.orders[role] == order })
		}
	}
	return all
}

// layoutsWith returns every layout whose sizes agree. If there is none, it names the first variable that fits no order of axes.
func (r *reader) layoutsWith(found roles, extras string) ([]layout, error) {
	all := []layout{{roles: found, orders: map[string]string{}, sizes: r.known}}
	for _, role := range found.arrays() {
		var longer []layout
		orders := r.ordersOf(role, found[role], extras)
		for _, l := range all {
			if longer = append(longer, l.extend(role, orders)...); len(longer) > mostLayouts {
				return nil, errTooManyLayouts
			}
		}
		if longer == nil {
			return nil, r.misfit(role, all[0])
		}
		all = longer
	}
	// Pilots or a truth that vary make Y vary too, and nobody stacks the parts of only some real channels.
	some := slices.DeleteFunc(slices.Clone(all), func(l layout) bool {
		return found.measured() && slices.ContainsFunc([]rune(extras), func(letter rune) bool { return l.sizes[letter] > 1 && l.axis("Y", letter) < 0 }) ||
			l.isStacked() && slices.ContainsFunc(found.arrays(), func(role string) bool {
				return role != "Theta" && role != "H_hat" && r.axes[role] == "" && l.axis(role, 'C') < 0 && found[role].isReal
			})
	})
	if len(some) == 0 {
		return nil, r.misfit(found.arrays()[0], all[0])
	}
	return some, nil
}

// layouts returns the layouts with the fewest axes of realisations and subcarriers that the sizes allow.
func (r *reader) layouts(found roles) (all []layout, err error) {
	hinted := strings.Join(slices.Collect(maps.Values(r.axes)), "")
	levels := []string{"", "D", "DS"}
	switch draws, subcarriers := strings.Contains(hinted, "D"), strings.Contains(hinted, "S"); {
	case draws && subcarriers:
		levels = []string{"DS"}
	case draws:
		levels = []string{"D", "DS"}
	case subcarriers:
		levels = []string{"S", "DS"}
	case r.subcarrier > 0 && r.draw == 0:
		levels = []string{"", "S", "DS"}
	}
	for _, extras := range levels {
		more, misfit := r.layoutsWith(found, extras)
		if err == nil || errors.Is(misfit, errTooManyLayouts) {
			err = misfit
		}
		switch {
		case !slices.ContainsFunc(all, r.hasGivenSizes):
			if all == nil || slices.ContainsFunc(more, r.hasGivenSizes) {
				all = more
			}
		case all[0].axis("Theta", 'C') >= 0:
			// Two real settings may be the parts of one, or belong to two realisations.
			return append(all, slices.DeleteFunc(more, func(l layout) bool { return l.axis("Theta", 'C') >= 0 })...), nil
		}
		if slices.ContainsFunc(all, r.hasGivenSizes) && all[0].axis("Theta", 'C') < 0 {
			break
		}
	}
	if all == nil {
		return nil, err
	}
	return all, nil
}

// hasGivenSizes reports whether a layout agrees with the user's shapes, and with a file that says it has one antenna.
func (r *reader) hasGivenSizes(l layout) bool {
	antennas := r.given['M']
	if antennas == 0 && r.counted['M'] == 1 {
		antennas = 1
	}
	return (antennas == 0 || l.sizes['M'] == antennas) && (r.given['N'] == 0 || l.sizes['N'] == r.given['N'])
}

// isStacked reports whether a channel or a signal has its real and imaginary parts along an axis.
func (l layout) isStacked() bool {
	return slices.ContainsFunc(l.roles.arrays(), func(role string) bool { return role != "Theta" && role != "H_hat" && l.axis(role, 'C') >= 0 })
}

func (r *reader) misfit(role string, l layout) error {
	want := strings.Join(strings.Split(letters[role], ""), "x")
	for _, letter := range letters[role] {
		if size, ok := l.sizes[letter]; ok {
			want += fmt.Sprintf(", %c = %d", letter, size)
		}
	}
	how := "in every order of axes"
	if len(r.axes) > 0 {
		how = "in the orders of axes that --read allows"
	}
	return fmt.Errorf("the sizes disagree %[5]s: %[1]s is %[2]s, and the rest of the file asks for %[3]s.\n%[4]s.\n--read %[1]s=NAME takes another variable",
		role, join(l.roles[role].shape, "x"), want, listing(r.arrays), how)
}

// prefer narrows a list to the items that pass a test, if any does.
func prefer[T any](all []T, test func(T) bool) []T {
	if some := slices.DeleteFunc(slices.Clone(all), func(item T) bool { return !test(item) }); len(some) > 0 {
		return some
	}
	return all
}

// distinct keeps the first item for each key.
func distinct[T any, K comparable](all []T, key func(T) K) (some []T) {
	seen := map[K]bool{}
	for _, item := range all {
		if k := key(item); !seen[k] {
			some, seen[k] = append(some, item), true
		}
	}
	return some
}

// describe returns, for instance, "Y (rx) is QxMxK = 100x64x4".
func (l layout) describe(role string) string {
	v, name := l.roles[role], role
	if v.source() != role {
		name = fmt.Sprintf("%s (%.60s)", role, v.source())
	}
	return fmt.Sprintf("%s is %s = %s", name, strings.Join(strings.Split(l.orders[role], ""), "x"), join(v.lengths(l.orders[role]), "x"))
}
