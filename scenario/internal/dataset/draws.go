package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
)

// origin is what it takes to read a file's other realisations in the same way as the first.
type origin struct {
	reader
	layout  layout
	reasons []string
	direct  string
	pins    []string // the hints that select the layout, whatever another realisation's values say
	onDisk  bool     // whether the file is still open; it closes when the set is collected
	bytes   int64    // of the arrays in memory
}

func newOrigin(r *reader, l layout, reasons []string, direct string, pins []string) *origin {
	o := &origin{reader: *r, layout: l, reasons: reasons, direct: direct, pins: pins}
	o.sliceCache = sliceCache{}
	if v := l.roles["h_d"]; l.orders["h_d"] != "" {
		o.pins = append(slices.Clip(pins), "h_d="+v.name, "h_d:"+l.orders["h_d"])
	} else if v != nil && l.roles.measured() {
		o.pins = append(slices.Clip(pins), "h_d="+leftOut)
	}
	for role := range l.orders {
		o.onDisk = o.onDisk || l.roles[role].isOnDisk()
	}
	for _, v := range r.variables {
		for _, a := range slices.Concat(v.items, v.imaginary) {
			o.bytes += 8 * int64(len(a.Re)+len(a.Im))
		}
	}
	return o
}

// Draws returns the number of realisations to choose from. It is 1 if a hint has chosen.
func (s *Set) Draws() int {
	if s.origin == nil || s.origin.draw > 0 {
		return 1
	}
	return s.origin.layout.size('D')
}

// HeldBytes returns the memory that the file's other realisations take.
func (s *Set) HeldBytes() int64 {
	if s.origin == nil {
		return 0
	}
	return s.origin.bytes
}

// Draw reads a realisation, counted from 1, and returns the further hints under which Read gives the same.
// It may be called from several goroutines at once.
func (s *Set) Draw(index int) (drawn *Set, hints []string, err error) {
	if index < 1 || index > s.Draws() || s.origin == nil {
		return nil, nil, fmt.Errorf("there is no realisation %d: choose from 1 to %d", index, s.Draws())
	}
	o := s.origin
	if o.onDisk {
		if err := o.checkUnchanged(); err != nil {
			return nil, nil, err
		}
	}
	r := o.reader
	r.draw = index
	drawn = &Set{Choices: s.Choices, Others: s.Others, hints: s.hints, doubts: s.doubts, origin: o}
	if err = drawn.fill(&r, o.layout, o.reasons, o.direct); err == nil && s.hints.users != nil {
		err = drawn.choose(s.hints.users)
	}
	if o.onDisk { // it may have changed during the reading
		err = cmp.Or(o.checkUnchanged(), err)
	}
	if err != nil {
		return nil, nil, fmt.Errorf("in realisation %d, %w", index, err)
	}
	return drawn, append(slices.Clip(o.pins), "draw="+strconv.Itoa(index)), nil
}
