package plot

import (
	"cmp"
	"math"
	"slices"
)

// sample is the entry that each pixel of a map shows, column by column.
type sample struct {
	entries []int  // places in the grid
	kept    []bool // whether it is a strong entry that must not be replaced
}

const (
	// An entry in the upper half of the ramp is strong. It is lone if nothing within a quarter of the ramp of it is shown nearby.
	strongLevel, loneMargin = 0.5, 0.25
	// fewestShown is how many entries a sample has, if there are as many, so that rounding leaves their shares recognisable.
	fewestShown = 16
	// Entries are counted in classes: the blank ones, the others without a mark, and then each kind.
	classes = 6
)

func (e Entry) class() int {
	if e.Blank() {
		return 0
	}
	return min(int(e.Kind)+1, classes-1)
}

// summary builds a sample. Taking each pixel's largest entry would make a sparse matrix look solid, and
// taking its worst would make a good support look bad. So it starts from an entry picked without
// regard to its value, adds the lone strong entries, and then replaces as few as it takes to give
// each class its true share of the pixels.
type summary struct {
	Grid
	sample
	height int
	// strongest is each pixel's strongest entry of each class, or −1.
	strongest [][classes]int
	counts    [classes]int
}

func summarise(g Grid, rows axis, strips []strip, like sample) sample {
	pixels := rows.pixels * len(strips)
	s := summary{Grid: g, sample: sample{make([]int, pixels), make([]bool, pixels)}, height: rows.pixels}
	for pixel := range pixels {
		left, right := strips[pixel/rows.pixels].from, strips[pixel/rows.pixels].to
		top, bottom := rows.span(pixel % rows.pixels)
		pick := scatter(pixel) % ((right - left) * (bottom - top))
		s.entries[pixel] = (top+pick%(bottom-top))*g.Cols + left + pick/(bottom-top)
	}
	if pixels == rows.count*(strips[len(strips)-1].to-strips[0].from) {
		return s.sample
	}
	copy(s.entries, like.entries)
	copy(s.kept, like.kept)
	s.count(rows, strips)
	s.keepLoneEntries()
	s.balance(shareShown(rows, strips))
	return s.sample
}

// scatter is a fixed hash, so that the sample does not line up with a pattern in the matrix and does not flicker.
func scatter(i int) int {
	x := uint32(i+1) * 0x9e3779b1
	x = (x ^ x>>15) * 0x85ebca6b
	return int((x ^ x>>13) >> 1)
}

func (s *summary) count(rows axis, strips []strip) {
	s.strongest = make([][classes]int, len(s.entries))
	for pixel := range s.strongest {
		best := &s.strongest[pixel]
		for class := range best {
			best[class] = -1
		}
		left, right := strips[pixel/rows.pixels].from, strips[pixel/rows.pixels].to
		top, bottom := rows.span(pixel % rows.pixels)
		for row := top; row < bottom; row++ {
			for col := left; col < right; col++ {
				i := row*s.Cols + col
				class := s.Entries[i].class()
				if s.counts[class]++; best[class] < 0 || s.Entries[i].Level > s.Entries[best[class]].Level {
					best[class] = i
				}
			}
		}
	}
}

// keepLoneEntries shows, from the strongest down, each strong entry that has nothing like it beside it.
func (s *summary) keepLoneEntries() {
	type candidate struct{ pixel, entry int }
	var candidates []candidate
	for pixel, best := range s.strongest {
		for _, i := range best {
			if i >= 0 && s.Entries[i].Level >= strongLevel {
				candidates = append(candidates, candidate{pixel, i})
			}
		}
	}
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(s.Entries[b.entry].Level, s.Entries[a.entry].Level) })
	for rank, c := range candidates {
		if !s.kept[c.pixel] && (rank == 0 || s.strongestBeside(c.pixel) < s.Entries[c.entry].Level-loneMargin) {
			s.entries[c.pixel], s.kept[c.pixel] = c.entry, true
		}
	}
}

// strongestBeside returns the highest level that the eight pixels around one show.
func (s *summary) strongestBeside(pixel int) (level float32) {
	x, y := pixel/s.height, pixel%s.height
	for i := max(x-1, 0); i <= x+1 && i*s.height < len(s.entries); i++ {
		for j := max(y-1, 0); j <= min(y+1, s.height-1); j++ {
			if i != x || j != y {
				level = max(level, s.Entries[s.entries[i*s.height+j]].Level)
			}
		}
	}
	return level
}

// quotas returns the number of pixels for each class but the blank one, given the share of the entries that
// there is room for. Where more than that share of the entries must be shown, it is raised for all classes alike.
func (s *summary) quotas(share float64) (quota [classes]int) {
	var lit, kept int
	for _, count := range s.counts[1:] {
		lit += count
	}
	for pixel, i := range s.entries {
		if s.kept[pixel] && !s.Entries[i].Blank() {
			kept++
		}
	}
	var mostKept float64
	for class := 1; class < classes; class++ {
		if n := s.shownOf(class, true); n > 2 {
			mostKept = max(mostKept, float64(n)/float64(s.counts[class]))
		}
	}
	share = min(1, max(share, mostKept, float64(max(kept, min(fewestShown, len(s.entries)/4)))/float64(max(lit, 1))))
	for class := 1; class < classes; class++ {
		quota[class] = max(int(math.Round(share*float64(s.counts[class]))), min(s.counts[class], 1))
	}
	return quota
}

// shownOf counts the pixels that show a class, or only those of them that are kept.
func (s *summary) shownOf(class int, onlyKept bool) (n int) {
	for pixel, i := range s.entries {
		if s.Entries[i].class() == class && (s.kept[pixel] || !onlyKept) {
			n++
		}
	}
	return n
}

// balance replaces entries until each class has its quota, as far as the pixels that hold it allow.
func (s *summary) balance(share float64) {
	quota := s.quotas(share)
	var excess [classes]int
	for class := 1; class < classes; class++ {
		excess[class] = s.shownOf(class, false) - quota[class]
	}
	order := make([]int, len(s.entries))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(scatter(a+len(order)), scatter(b+len(order))) })
	// replace shows the class in pixels whose present class is one to take from, while more are wanted.
	replace := func(class int, takeFrom func(present int) bool) {
		for _, pixel := range order {
			present := s.Entries[s.entries[pixel]].class()
			if (class == 0 || excess[class] < 0) && !s.kept[pixel] && s.strongest[pixel][class] >= 0 && takeFrom(present) {
				s.entries[pixel] = s.strongest[pixel][class]
				excess[present]--
				excess[class]++
			}
		}
	}
	tooMany := func(class int) bool { return class > 0 && excess[class] > 0 }
	for class := classes - 1; class > 0; class-- {
		replace(class, tooMany)
		replace(class, func(present int) bool { return present == 0 })
		replace(class, func(present int) bool { return present < class })
	}
	replace(0, tooMany)
}
