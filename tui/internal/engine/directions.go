package engine

import (
	"cmp"
	"math"
	"slices"

	"rislab/algos"
	"rislab/model"
)

// Plane is the directions of some paths at one array.
type Plane struct {
	Shape       model.Shape
	Cursor      model.Direction // the grid point of the cursor's column or row
	True, Found []model.Direction
	// Chosen is the base station's path whose cascade the surface's plane shows, or nil.
	Chosen *model.Direction
}

// sameBeam is the distance, in bins, within which a found path counts as a true one.
const sameBeam = 0.5

// distance is in bins, on a plane that wraps around. A side of one element adds nothing.
func (p Plane) distance(a, b model.Direction) float64 {
	along := func(gap float64, size int) float64 {
		if size == 1 {
			return 0
		}
		return math.Remainder(gap, float64(size))
	}
	return math.Hypot(along(a.Row-b.Row, p.Shape.Rows), along(a.Col-b.Col, p.Shape.Cols))
}

// nearest returns the index of the direction that is nearest to another, or −1 if none is within reach.
func (p Plane) nearest(among []model.Direction, to model.Direction, reach float64) int {
	best := -1
	for i, d := range among {
		if distance := p.distance(d, to); distance < reach {
			best, reach = i, distance
		}
	}
	return best
}

// Match pairs true paths with found ones, the closest pairs first, and returns the number of pairs and their mean distance.
func (p Plane) Match() (pairs int, distance float64) {
	type pair struct {
		truth, found int
		distance     float64
	}
	var near []pair
	for i, truth := range p.True {
		for j, found := range p.Found {
			if d := p.distance(truth, found); d < sameBeam {
				near = append(near, pair{i, j, d})
			}
		}
	}
	for ; len(near) > 0; pairs++ {
		best := slices.MinFunc(near, func(a, b pair) int { return cmp.Compare(a.distance, b.distance) })
		near = slices.DeleteFunc(near, func(c pair) bool { return c.truth == best.truth || c.found == best.found })
		distance += best.distance
	}
	return pairs, distance / float64(pairs)
}

// PathFinder returns the pane whose paths are shown: the active one if it has any, else the first that has, else −1.
func (f *Frame) PathFinder() int {
	if f.Active().FindsPaths() {
		return f.For.Active
	}
	return slices.IndexFunc(f.Runs, Run.FindsPaths)
}

// FindsPaths reports whether the run estimates the paths of the two links at this step.
func (r Run) FindsPaths() bool { return r.Err == nil && r.State.Links() != nil }

// Directions returns the directions that the data can identify, true and as found in a pane, which may be −1. At the base station they
// are those of its paths. At the surface they are the sums of each of the user's paths with the base station's path nearest to the column.
func (f *Frame) Directions(pane int, at Entry) (atBS, atSurface Plane) {
	gridPoint := func(s model.Shape, index int) Plane {
		return Plane{Shape: s, Cursor: model.Direction{Row: float64(index / max(s.Cols, 1)), Col: float64(index % max(s.Cols, 1))}}
	}
	atBS, atSurface = gridPoint(f.Instance.Problem.BS, at.M), gridPoint(f.Instance.Problem.RIS, at.N)
	wanted, reach := atBS.Cursor, math.Inf(1)
	describe := func(bs, user []model.Path) (ofBS, ofCascade []model.Direction) {
		for _, path := range bs {
			ofBS = append(ofBS, path.AtBS)
		}
		if l := atBS.nearest(ofBS, wanted, reach); l >= 0 {
			wanted, reach = ofBS[l], sameBeam // the found path must be the same one as the true
			atBS.Chosen = cmp.Or(atBS.Chosen, &ofBS[l])
			for _, path := range user {
				ofCascade = append(ofCascade, model.Direction{Row: bs[l].AtRIS.Row + path.AtRIS.Row, Col: bs[l].AtRIS.Col + path.AtRIS.Col})
			}
		}
		return ofBS, ofCascade
	}
	if c := f.Instance.Channel; c != nil && c.Geometry.Scatter < 1 {
		atBS.True, atSurface.True = describe(c.BSPaths, c.UserPaths[at.K])
	}
	var links *algos.Links
	if pane >= 0 {
		links = f.Runs[pane].State.Links()
	}
	if links != nil && at.K < len(links.Users) {
		atBS.Found, atSurface.Found = describe(links.BS.Paths, links.Users[at.K].Paths)
	}
	return atBS, atSurface
}
