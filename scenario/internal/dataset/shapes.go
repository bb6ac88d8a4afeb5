package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// rankedShape is a shape of an array, and the data's spread under it, which is raised if the paths are not plane waves under it.
type rankedShape struct {
	model.Shape
	spread float64
}

// shapesOf returns the shapes of an array of n elements: the squarest first, then the linear one, then the rest.
func shapesOf(n int) (all []model.Shape) {
	for cols := 1; cols*cols <= n; cols++ {
		if n%cols == 0 {
			all = slices.Insert(all, 0, model.Shape{Rows: n / cols, Cols: cols})
		}
	}
	if len(all) > 2 {
		all = slices.Insert(all[:len(all)-1], 1, all[len(all)-1])
	}
	for _, s := range all {
		if s.Cols > 1 && s.Cols != s.Rows {
			all = append(all, swapped(s))
		}
	}
	return all
}

// swapped returns the shape under which row-major order numbers the elements as column-major order does under s.
func swapped(s model.Shape) model.Shape { return model.Shape{Rows: s.Cols, Cols: s.Rows} }

// hasTwoOrders reports whether the order of elements changes the paths, which it does not in a square or linear array.
func hasTwoOrders(s model.Shape) bool { return s.Rows != s.Cols && min(s.Rows, s.Cols) > 1 }

// rank orders shapes by the spread. One that is barely sparser does not overtake a more usual one.
func rank(shapes []model.Shape, spread func(model.Shape) float64) []rankedShape {
	const barely = 1.15
	all := each(shapes, func(s model.Shape) rankedShape { return rankedShape{s, spread(s)} })
	least := slices.MinFunc(all, func(a, b rankedShape) int { return cmp.Compare(a.spread, b.spread) }).spread
	slices.SortStableFunc(all, func(a, b rankedShape) int {
		return cmp.Compare(max(a.spread, barely*least), max(b.spread, barely*least))
	})
	return all
}

// rankShapes orders the given shapes of both arrays, and returns the spreads under the best.
func (c content) rankShapes(bsShapes, risShapes []model.Shape) (bs, ris []rankedShape, best spreads) {
	if c.angular {
		bsShapes, risShapes = []model.Shape{{}}, []model.Shape{{}}
	}
	// Between the bins, the right shape can leak as much as a wrong one, but only under it are the paths plane waves.
	excess := excessWaves([]*mat.CDense{strongestRows(c.atBase()...)}, bsShapes)
	bs = rank(bsShapes, func(s model.Shape) float64 { return c.baseSpread(s) * math.Pow(excess(s), 2) })
	excess = excessWaves(c.atSurface(bs[0].Shape), risShapes)
	surface, parts := c.surfaceSpreads(bs[0].Shape), map[model.Shape]spreads{}
	ris = rank(risShapes, func(s model.Shape) float64 {
		shared, own := surface(s)
		parts[s] = spreads{bs[0].spread, shared, own}
		return shared * own * math.Pow(excess(s), 2)
	})
	return bs, ris, parts[ris[0].Shape]
}

// possibleShapes returns the shapes of an array of n elements, in either order of elements if one is known.
func possibleShapes(known model.Shape, n int) []model.Shape {
	switch {
	case known.Size() != n:
		return shapesOf(n)
	case !hasTwoOrders(known):
		return []model.Shape{known}
	}
	return []model.Shape{known, swapped(known)}
}

// likely returns the best shape, and the next if that is nearly as sparse.
func likely(all []rankedShape) []rankedShape {
	const nearly = 1.5
	if len(all) > 1 && all[1].spread < nearly*all[0].spread {
		return all[:2]
	}
	return all[:1]
}

// renumber returns where a file in column-major order has each element of the array, or nil for our own order.
func renumber(s model.Shape, isColumnMajor bool) (places []int) {
	for n := 0; isColumnMajor && n < s.Size(); n++ {
		places = append(places, n%s.Cols*s.Rows+n/s.Cols)
	}
	return places
}

// columnMajor reports in which order the file has the elements of each array. The order
// of a square base station only renames its directions, so it changes only on request.
func (h hints) columnMajor(bs model.Shape) (atBase, atSurface bool) {
	return h.bsOrder == columnMajor || h.bsOrder == "" && h.order == columnMajor && bs.Rows != bs.Cols, h.order == columnMajor
}

func placeOf(places []int, i int) int {
	if places == nil {
		return i
	}
	return places[i]
}

func permuted(x *mat.CDense, rowPlaces, colPlaces []int) *mat.CDense {
	if x == nil || rowPlaces == nil && colPlaces == nil {
		return x
	}
	rows, cols := x.Dims()
	out := mat.NewCDense(rows, cols, nil)
	for i := range rows * cols {
		out.Set(i/cols, i%cols, x.At(placeOf(rowPlaces, i/cols), placeOf(colPlaces, i%cols)))
	}
	return out
}

// inOurOrder returns the content with the elements numbered along the rows.
func (s *Set) inOurOrder(c content, bs, ris model.Shape) content {
	atBase, atSurface := s.hints.columnMajor(bs)
	m, n := renumber(bs, atBase), renumber(ris, atSurface)
	all := func(all []*mat.CDense, rows, cols []int) []*mat.CDense {
		return each(all, func(x *mat.CDense) *mat.CDense { return permuted(x, rows, cols) })
	}
	return content{c.angular, permuted(c.theta, nil, n), all(c.y, nil, m), all(c.truth, n, m), all(c.hHat, n, m), permuted(c.g, m, n), all(c.users, nil, n)}
}

// Doubts returns a sentence for each reading, order of elements or shape that suits the data much better than the
// one in force, or that the data fails to rule out.
func (s *Set) Doubts(bs, ris model.Shape) []string {
	doubts := slices.Clone(s.doubts)
	if s.Kind == Rays {
		return doubts
	}
	if doubt := s.phaseDoubt(); doubt != "" { // every other test would then be of the wrong Theta
		return []string{doubt}
	}
	c := s.inOurOrder(s.content, bs, ris)
	if c.angular {
		bs, ris = model.Shape{}, model.Shape{}
	} else if more := s.shapeDoubts(c, bs, ris); more != nil {
		return append(doubts, more...)
	}
	if c.theta != nil && c.truth == nil {
		now, _ := c.surfaceSpreads(bs)(ris)
		c.theta = conjugated(c.theta)
		if other, _ := c.surfaceSpreads(bs)(ris); now > denseSpread && now > 2*muchSparser*other {
			doubts = append(doubts, "A few paths explain Y far better with the conjugate of Theta: "+s.conjugateCure("Theta")+".")
		}
	}
	return doubts
}

// clearlySparser is the ratio of spreads that settles an order of elements.
const clearlySparser = 1.5

// shapeDoubts offers the shapes and orders of elements that suit the data better than those in force, or as well.
func (s *Set) shapeDoubts(c content, bs, ris model.Shape) []string {
	// A wrong order is far more common than a wrong shape, and at most doubles the spread of an array
	// such as 16x8. The base station's few paths, or noise in place of a truth, give less to judge by.
	atLeast, blind := 1.2, c.theta != nil && c.truth == nil
	if blind {
		atLeast = clearlySparser
	}
	atBase, atSurface := c.rankAround(bs, ris)
	better := func(all []rankedShape, now model.Shape, sparserOrder float64) model.Shape {
		ratio := spreadUnder(now, all) / all[0].spread
		if ratio >= muchSparser || ratio >= sparserOrder && all[0].Shape == swapped(now) && all[0].spread < denseSpread {
			return all[0].Shape
		}
		return now
	}
	newBS, newRIS := better(atBase, bs, clearlySparser), better(atSurface, ris, atLeast)
	var undecided bool
	if newRIS == ris && hasTwoOrders(ris) && !blind {
		waves := wavesIfSwapped(c.atSurface(atBase[0].Shape), ris)
		fewer := waves < 1/wavesByChance
		refuted := waves > wavesByChance && spreadUnder(swapped(ris), atSurface) > spreadUnder(ris, atSurface)
		undecided = !fewer && !refuted && c.isSparseIfSwapped(ris, atSurface) && s.hints.order == "" && newBS == bs
		if fewer || undecided {
			newRIS = swapped(ris)
		}
	}
	cure, other := s.shapeCures(c, bs, ris, newBS, newRIS)
	var doubt string
	switch {
	case cure.Flags() == "":
		return nil
	case cure.Set != nil:
		doubt = "The channels have far fewer paths under other shapes of the arrays:"
	case undecided:
		doubt = "The elements are taken to be numbered along the rows (order=row-major), and the data does not confirm it. If they are numbered down the columns, as MATLAB does,"
	case strings.Contains(cure.Read[0], columnMajor):
		doubt = "The channels have far fewer paths if the elements are numbered down the columns, as MATLAB does:"
	default:
		doubt = "The channels have far fewer paths if the elements are numbered along the rows:"
	}
	doubts := []string{fmt.Sprintf("%s add %s.", doubt, cure.Flags())}
	if other.Read != nil {
		doubts = append(doubts, fmt.Sprintf("The base station's order is not clear from the data; for its other order, add %s.", other.Flags()))
	}
	return doubts
}

// shapeCures returns the flags that change the shapes to the new ones, where a swapped shape stands for the other order
// of elements. If they leave the base station's order to a guess, other is the flags with the opposite guess.
func (s *Set) shapeCures(c content, bs, ris, newBS, newRIS model.Shape) (cure, other Choice) {
	bsByColumn, risByColumn := s.hints.columnMajor(bs)
	bsTurns, risTurns := newBS != bs && newBS == swapped(bs), newRIS != ris && newRIS == swapped(ris)
	if risTurns {
		cure.Read = []string{"order=" + orderName(!risByColumn)}
	} else if newRIS != ris {
		cure.Set = []string{"ris=" + newRIS.String()}
	}
	// The hint for the surface turns the base station too, unless that has a hint of its own.
	follows := risTurns && s.hints.bsOrder == "" && hasTwoOrders(bs)
	switch {
	case bsTurns && !follows:
		cure.Read = append(cure.Read, "bs_order="+orderName(!bsByColumn))
	case newBS != bs && !bsTurns:
		cure.Set = append(cure.Set, "bs="+newBS.String())
	}
	if !follows || bsTurns {
		return cure, other
	}
	stays := Choice{Read: append(slices.Clip(cure.Read), "bs_order="+orderName(bsByColumn)), Set: cure.Set}
	switch ratio := c.baseSpread(swapped(bs)) / c.baseSpread(bs); {
	case ratio >= clearlySparser:
		return stays, other
	case ratio > 1.1:
		return stays, cure
	}
	return cure, stays
}

func spreadUnder(shape model.Shape, all []rankedShape) float64 {
	return all[slices.IndexFunc(all, func(s rankedShape) bool { return s.Shape == shape })].spread
}

// isSparseIfSwapped reports whether the channel has structure at the surface in the other order of elements too,
// and not clearly less. A few paths can be nearly plane waves in both orders, above all on a small array.
func (c content) isSparseIfSwapped(ris model.Shape, ranked []rankedShape) bool {
	unstructured := 0.75 // few channels of independent entries have a smaller spread
	if c.g != nil {
		unstructured *= unstructured // the spread is a product over both links
	}
	return spreadUnder(swapped(ris), ranked) < min(unstructured, clearlySparser*spreadUnder(ris, ranked))
}

// rankAround orders every shape of both arrays, with those in force and their other order of elements first.
func (c content) rankAround(bs, ris model.Shape) (atBase, atSurface []rankedShape) {
	around := func(s model.Shape) []model.Shape {
		return distinct(append(possibleShapes(s, s.Size()), shapesOf(s.Size())...), func(s model.Shape) model.Shape { return s })
	}
	atBase, atSurface, _ = c.rankShapes(around(bs), around(ris))
	return atBase, atSurface
}

func orderName(isColumnMajor bool) string {
	if isColumnMajor {
		return columnMajor
	}
	return rowMajor
}

// Suits reports whether the data is about as sparse under the shapes as under the set's own.
func (s *Set) Suits(bs, ris model.Shape) bool {
	if s.angular {
		return false
	}
	total := func(bs, ris model.Shape) float64 {
		_, _, best := s.rankShapes(possibleShapes(bs, s.Dims.M), possibleShapes(ris, s.Dims.N))
		return best.total()
	}
	return total(bs, ris) < 1.05*total(s.BS, s.RIS)
}
