package sweep

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
)

// marker is an outline without a fill, so that markers at one place all show.
type marker struct {
	corners int       // of a polygon, or the number of spokes
	turn    float64   // of the first corner from the top, in degrees
	radius  vg.Length // in points
	inner   vg.Length // a star's radius between its corners
	spokes  bool
	round   bool
	dotted  bool // whether it has a dot in its centre
}

var (
	circle        = marker{round: true, radius: 3.1}
	cross         = marker{corners: 4, turn: 45, radius: 2.7, spokes: true}
	square        = marker{corners: 4, turn: 45, radius: 3.7}
	plus          = marker{corners: 4, radius: 3.3, spokes: true}
	triangle      = marker{corners: 3, radius: 3.2}
	triangleDown  = marker{corners: 3, turn: 180, radius: 3.2}
	triangleLeft  = marker{corners: 3, turn: 90, radius: 3.2}
	triangleRight = marker{corners: 3, turn: 270, radius: 3.2}
	diamond       = marker{corners: 4, radius: 3.4}
	star          = marker{corners: 5, radius: 3.8, inner: 1.5}
	asterisk      = marker{corners: 6, radius: 3.1, spokes: true}
	dot           = marker{round: true, radius: 1, dotted: true}

	markers = []marker{
		circle, cross, square, plus, triangle, diamond, triangleDown, asterisk, star, triangleLeft, triangleRight,
		{corners: 3, turn: 180, radius: 3.4, spokes: true}, {corners: 4, radius: 4, inner: 1.2}, {corners: 3, radius: 3.4, spokes: true},
		{corners: 5, radius: 3.1}, {corners: 4, turn: 45, radius: 4, inner: 1.2}, dot,
	}
	// usualMarkers stay the same from figure to figure. Curves that often coincide have one marker that fits inside the other.
	usualMarkers = map[string]marker{
		"sm-sbl": circle, "fm-sbl": cross, "sm-sbl rules=paper": square, "fm-sbl rules=paper": plus, "save": diamond, "save rules=paper": triangleDown,
		"sbl": triangle, "sbl max_iterations=50": triangle, "ds-omp": triangleDown, "oracle": dot, "shift-sbl": star,
		"vamp": diamond, "gamp": plus, "ts-omp": triangleRight, "omp": asterisk,
	}
)

// chooseMarkers returns a marker for each variant. They differ until the shapes, with and without a dot, run out.
func chooseMarkers(variants []string) []marker {
	chosen, free := make([]marker, len(variants)), slices.Clone(markers)
	for _, m := range markers {
		if !m.spokes && !m.dotted {
			m.dotted = true
			free = append(free, m)
		}
	}
	for i, variant := range variants {
		if at := slices.Index(free, usualMarkers[variant]); at >= 0 {
			chosen[i], free = usualMarkers[variant], slices.Delete(free, at, at+1)
		}
	}
	next := 0
	for i := range chosen {
		if chosen[i] == (marker{}) {
			chosen[i], next = free[next%len(free)], next+1
		}
	}
	return chosen
}

func (m marker) scaled(factor vg.Length) marker {
	m.radius, m.inner = factor*m.radius, factor*m.inner
	return m
}

// trace adds the marker's outline to a path.
func (m marker) trace(path *vg.Path, centre vg.Point) {
	at := func(corner float64, radius vg.Length) vg.Point {
		sin, cos := math.Sincos(m.turn*math.Pi/180 + 2*math.Pi*corner/float64(m.corners))
		return centre.Add(vg.Point{X: -radius * vg.Length(sin), Y: radius * vg.Length(cos)})
	}
	if m.dotted {
		marker{round: true, radius: 0.4}.trace(path, centre)
	}
	if m.spokes {
		for i := range m.corners {
			path.Move(centre)
			path.Line(at(float64(i), m.radius))
		}
		return
	}
	if m.round {
		path.Move(centre.Add(vg.Point{X: m.radius}))
		path.Arc(centre, m.radius, 0, 2*math.Pi)
		path.Close()
		return
	}
	path.Move(at(0, m.radius))
	for i := range m.corners {
		if m.inner > 0 {
			path.Line(at(float64(i)+0.5, m.inner))
		}
		if i+1 < m.corners {
			path.Line(at(float64(i+1), m.radius))
		}
	}
	path.Close()
}

// dashes returns the pattern of the curve with the given number. Only the first is solid, so a curve shows through those drawn over it.
func dashes(curve int) []vg.Length {
	patterns := [][]vg.Length{{3, 3}, {6, 2}, {1.5, 1.5}, {5, 1.5, 1, 1.5}, {8, 3}, {2.5, 1.2}, {4, 1.5, 1, 1.5, 1, 1.5}}
	if curve == 0 {
		return nil
	}
	return patterns[(curve-1)%len(patterns)]
}
