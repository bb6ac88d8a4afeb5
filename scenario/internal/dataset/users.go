package dataset

import "slices"

// manyUsers is more than most studies have, and fewer than most have realisations.
const manyUsers = 16

// questionUsers tests whether what each open reading calls users are the realisations or subcarriers of one user.
// Users share their paths to the base station, and realisations do not.
func (r *reader) questionUsers(v *verdict) error {
	const why = "share no paths to the base station"
	var open []reading
	for _, x := range v.open {
		apart := x.overlap < independentOverlap && !x.silentUser
		// Realisations can have the same paths by chance. Some channel models give each user other gains, so the docs' layout stands.
		otherLinks := x.otherLinks && (!x.documented || !x.hasOrdersOfDomain())
		// An axis of length 1 to spare may be that of the users.
		unsure := x.overlap < sharedOverlap && !x.documented || otherLinks || x.hasSpareAxis() && !(x.documented && x.overlap > 0.95)
		asked := r.draw > x.size('D') && (unsure || x.overlap < sharedOverlap) || r.subcarrier > x.size('S')
		tooMany := checkSize(x.layout, x.size('K')) != nil && x.size('K') > longAxis
		if x.orders["G"] != "" || x.size('K') == 1 || !apart && !unsure && !asked && !tooMany {
			open = append(open, x)
			continue
		}
		lone, ok, err := r.asOneUser(x)
		switch {
		case err != nil:
			return err
		case !ok:
			open = append(open, x)
		case asked:
			open = append(open, lone)
		case tooMany && r.users == nil:
			open, v.reasons = append(open, lone), append(v.reasons, "the items along D are too many to be users")
		case apart && x.size('K') > manyUsers && r.users == nil:
			open, v.reasons = append(open, lone), append(v.reasons, "the items along D "+why+", so they are not users")
		case x.documented:
			sign := "Y has an axis of length 1, so the users"
			if apart {
				sign = "The users " + why + ", so they"
			} else if otherLinks {
				sign = "The users' channels do not have one G, so they"
			}
			open = append(open, x, lone)
			v.doubt(lone, sign+" may be realisations of one user")
		case apart:
			open = append(open, lone, x)
		default:
			open = append(open, x, lone)
		}
	}
	v.open, v.reasons = open, slices.Compact(v.reasons)
	return nil
}

func (l layout) hasSpareAxis() bool {
	return slices.ContainsFunc(l.roles.arrays(), func(role string) bool {
		return role != "Theta" && len(l.roles[role].shape) > len(l.orders[role])
	})
}

// asOneUser returns the reading in which the users' axis holds realisations, or subcarriers, if the hints allow it.
func (r *reader) asOneUser(x reading) (lone reading, ok bool, err error) {
	extras, letter := "DS", 'S'
	switch draws, subcarriers := x.sizes['D'] > 0, x.sizes['S'] > 0; {
	case draws && subcarriers:
		return lone, false, nil
	case subcarriers:
		letter = 'D'
	case !draws && r.subcarrier > 1:
		extras = "S"
	case !draws:
		extras, letter = "D", 'D'
	}
	all, _ := r.layoutsWith(x.roles, extras) // with none, there is no such reading
	kept := "QMNC" + map[rune]string{'D': "S", 'S': "D"}[letter]
	i := slices.IndexFunc(all, func(l layout) bool {
		return l.places(kept) == x.places(kept) && l.places(string(letter)) == x.places("K")
	})
	if i < 0 {
		return lone, false, nil
	}
	all[i].angular = x.angular
	c, err := r.content(all[i], 1, false)
	if err != nil {
		return lone, false, err
	}
	x.layout, x.documented = all[i], false
	return r.measure(x, c), true, nil
}
