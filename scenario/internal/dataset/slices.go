package dataset

import (
	"errors"
	"fmt"
)

// The limits count values. Each slice has a limit in its file's reader, and these bound their sum.
const (
	mostTaken  = 1 << 27 // real or imaginary parts of one realisation, which make 1 GiB
	mostKept   = 1 << 22 // in the slices that are kept for the next layout
	mostTested = 1 << 28 // read from disk to decide on a layout
)

var errTooMuchTesting = errors.New("telling its axes apart would read too much of it: give them, as in --read Y:DMQK --read H:DMNK, with D for the realisations")

// sliceCache holds the latest slices of a file's variables.
type sliceCache struct {
	parts          map[string][]complex128
	kept, fromDisk int
}

// slice reads a part of a variable, which several layouts may need.
func (c *sliceCache) slice(v *variable, fixed map[int]int) ([]complex128, error) {
	key := fmt.Sprintf("%p %v", v, fixed)
	if values, ok := c.parts[key]; ok {
		return values, nil
	}
	if c.fromDisk > mostTested {
		return nil, errTooMuchTesting
	}
	if c.parts == nil || c.kept > mostKept {
		c.parts, c.kept = map[string][]complex128{}, 0
	}
	values, err := v.values(fixed)
	if err != nil {
		return nil, err
	}
	if c.parts[key], c.kept = values, c.kept+len(values); v.isOnDisk() {
		c.fromDisk += len(values)
	}
	return values, nil
}

// checkSize refuses a layout under which the first users of one realisation are too much to read.
func checkSize(l layout, users int) error {
	var parts float64
	for role := range l.orders {
		v := l.roles[role]
		count := v.count()
		for letter, taken := range map[rune]int{'D': 1, 'S': 1, 'K': min(users, l.size('K'))} {
			if l.axis(role, letter) >= 0 {
				count *= float64(taken) / float64(l.size(letter))
			}
		}
		if parts += count; count > mostKept && !v.isReal {
			parts += count
		}
	}
	if parts > mostTaken {
		return fmt.Errorf("one realisation takes %.3g GiB, over the limit of 1 GiB, if %s.\n"+
			"If an axis holds realisations, call it D, as in --read Y:MQD or --read h_r:DN; otherwise save fewer users", parts/mostTaken, l.summary())
	}
	return nil
}
