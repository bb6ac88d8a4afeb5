package model

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"
)

// PathCounts says how sparse a channel is.
type PathCounts struct {
	BS     int // L_C, between the base station and the surface
	User   int // L_Rk, between the surface and each user
	Common int // L_R, the user paths whose direction all users share
}

// Geometry describes a family of random channels.
type Geometry struct {
	BS, RIS Shape
	Users   int
	Paths   PathCounts
	// OffGrid draws directions from a continuum, not from the DFT bins.
	OffGrid bool
	// IndependentGains gives each pair of a BS path and a user path a gain of
	// its own, so that a column's non-zero entries are independent Gaussians.
	IndependentGains bool
	// Scatter is the share of each link's mean power that is diffuse, from 0 to 1.
	// Above 0 the links are Rician, and at 1 they are Rayleigh.
	Scatter float64
}

// Path is one ray. A user's path has no direction at the base station.
type Path struct {
	Gain        complex128
	AtBS, AtRIS Direction
}

// Channel is one draw from a Geometry.
type Channel struct {
	Geometry  Geometry
	BSPaths   []Path
	UserPaths [][]Path      // for each user, the common paths first
	H         []*mat.CDense // H̃ᵏ, N×M
}

// Draw returns the channel of the given seed. It is built in the antenna domain,
//
//	G = √(MN/L_C) Σ α·b·aᵀ,   hₖ = √(N/L_Rk) Σ α·a,   α ~ CN(0, 1),
//
// and then transformed, so its sparsity is a result and not an input. With a
// Scatter of s, each link is √(1−s) times that, plus CN(0, s) in every entry.
func (g Geometry) Draw(seed uint64) (*Channel, error) {
	m, n, l := g.BS.Size(), g.RIS.Size(), g.Paths
	if min(g.BS.Rows, g.BS.Cols, g.RIS.Rows, g.RIS.Cols, g.Users, l.BS, l.User) < 1 {
		return nil, errors.New("model: sizes and numbers of paths must be at least 1")
	}
	if l.BS > min(m, n) || l.User > n || l.Common < 0 || l.Common > l.User {
		return nil, errors.New("model: paths must have L_C ≤ min(M, N) and 0 ≤ L_R ≤ L_Rk ≤ N")
	}
	if !(g.Scatter >= 0 && g.Scatter <= 1) {
		return nil, errors.New("model: the scatter must be a share from 0 to 1")
	}
	c := &Channel{Geometry: g, BSPaths: g.drawBSPaths(stream(seed, forBSLink, 0))}
	common := g.directions(stream(seed, forCommonPaths, 0), g.RIS)[:l.Common]
	for k := range g.Users {
		paths := g.drawUserPaths(stream(seed, forUserLink, k), common)
		c.UserPaths = append(c.UserPaths, paths)
		cascade := g.cascade(c.BSPaths, paths, stream(seed, forPairGains, k))
		if g.Scatter > 0 {
			c.addScatter(cascade, k, seed)
		}
		c.H = append(c.H, Angular(cascade, g.BS, g.RIS))
	}
	return c, nil
}

// directions returns one direction in each bin, in random order. Taking a
// longer prefix of it adds paths and keeps the earlier ones.
func (g Geometry) directions(r *rand.Rand, s Shape) []Direction {
	all := make([]Direction, s.Size())
	for i, bin := range r.Perm(s.Size()) {
		all[i] = s.bin(bin)
		// Always drawn, so that leaving the grid moves the same paths.
		dRow, dCol := r.Float64()-0.5, r.Float64()-0.5
		if g.OffGrid {
			all[i].Row += dRow
			all[i].Col += dCol
		}
	}
	return all
}

func (g Geometry) drawBSPaths(r *rand.Rand) []Path {
	atBS, atRIS := g.directions(r, g.BS), g.directions(r, g.RIS)
	paths := make([]Path, g.Paths.BS)
	for l := range paths {
		paths[l] = Path{Gain: gaussian(r), AtBS: atBS[l], AtRIS: atRIS[l]}
	}
	return paths
}

func (g Geometry) drawUserPaths(r *rand.Rand, common []Direction) []Path {
	taken := make([]bool, g.RIS.Size())
	for _, d := range common {
		taken[g.RIS.Nearest(d)] = true
	}
	own := slices.DeleteFunc(g.directions(r, g.RIS), func(d Direction) bool { return taken[g.RIS.Nearest(d)] })
	paths := make([]Path, g.Paths.User)
	for j, d := range slices.Concat(common, own)[:len(paths)] {
		paths[j] = Path{Gain: gaussian(r), AtRIS: d}
	}
	return paths
}

// cascade returns G·diag(hₖ) = √(MN/L_C) Σₗ αₗ·bₗ·(aₗ∘hₖ)ᵀ, of size M×N.
// With independent gains, hₖ has new gains for every l.
func (g Geometry) cascade(bsPaths, userPaths []Path, r *rand.Rand) *mat.CDense {
	m, n := g.BS.Size(), g.RIS.Size()
	steering := make([][]complex128, len(userPaths))
	for j, p := range userPaths {
		steering[j] = g.RIS.steer(p.AtRIS)
	}
	scale := math.Sqrt(float64(m*n) / float64(len(bsPaths)) * float64(n) / float64(len(userPaths)))
	cascade := mat.NewCDense(m, n, nil)
	h := make([]complex128, n)
	for l, p := range bsPaths {
		if l == 0 || g.IndependentGains {
			clear(h)
			for j, u := range userPaths {
				if g.IndependentGains {
					u.Gain = gaussian(r)
				}
				cmplxs.AddScaled(h, u.Gain, steering[j])
			}
		}
		reflected := g.RIS.steer(p.AtRIS)
		cmplxs.Mul(reflected, h)
		for i, b := range g.BS.steer(p.AtBS) {
			cmplxs.AddScaled(rowOf(cascade, i), complex(scale, 0)*p.Gain*b, reflected)
		}
	}
	return cascade
}

// addScatter turns user k's cascade of paths, G·diag(h), into
// (√(1−s)·G + √s·D)·diag(√(1−s)·h + √s·d), where all users have the same D.
func (c *Channel) addScatter(cascade *mat.CDense, k int, seed uint64) {
	g := c.Geometry
	m, n := cascade.Dims()
	direct, diffuse := complex(math.Sqrt(1-g.Scatter), 0), complex(math.Sqrt(g.Scatter), 0)
	link := mat.NewCDense(m, n, nil)
	for _, p := range c.BSPaths {
		atRIS, gain := g.RIS.steer(p.AtRIS), p.Gain*complex(math.Sqrt(float64(m*n)/float64(len(c.BSPaths))), 0)
		for i, b := range g.BS.steer(p.AtBS) {
			cmplxs.AddScaled(rowOf(link, i), gain*b, atRIS)
		}
	}
	h, d, forUser := make([]complex128, n), make([]complex128, n), stream(seed, forUserScatter, k)
	for _, p := range c.UserPaths[k] {
		cmplxs.AddScaled(h, p.Gain*complex(math.Sqrt(float64(n)/float64(len(c.UserPaths[k]))), 0), g.RIS.steer(p.AtRIS))
	}
	for j := range d {
		d[j] = diffuse * gaussian(forUser)
	}
	forBS := stream(seed, forBSScatter, 0)
	for i := range m {
		row := rowOf(cascade, i)
		for j := range row {
			row[j] = direct*direct*row[j] + direct*link.At(i, j)*d[j] + diffuse*gaussian(forBS)*(direct*h[j]+d[j])
		}
	}
}

// Angular returns H̃ = U_Nᵀ·Hᴴ·U_M (N×M) for a cascade H = G·diag(h) (M×N).
func Angular(cascade *mat.CDense, bs, ris Shape) *mat.CDense {
	x := clone(AngularMeasurements(cascade, bs).T())
	ris.transformRows(x)
	return clone(x.T())
}
