package path

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"rislab/algos/internal/cmat"
	"rislab/model"
)

// admission says which new paths may join a link. A path's score is the log likelihood that it adds.
type admission struct {
	most int     // the number that may join
	bar  float64 // the least score
	// contrast is the least ratio of a score to the mean score in its beam at the far end. A beam
	// with an unexplained path in it scores well in every direction at the surface, but best in one.
	contrast float64
	// apart is whether a path must differ at the surface from all that are in. While the users are
	// uncertain, a beam resembles them more through what leaks between beams than through its own path.
	apart bool
}

// candidate is a peak of the score.
type candidate struct {
	direction
	score, bar float64
}

// beamsAtOnce is the number of far-end beams whose transforms are held at a time.
const beamsAtOnce = 32

// scores holds |a(ω)ᴴ·r·conj(b(φ))|²/(M·aᴴ·TW·a) for every pair of directions of the search grids.
type scores struct {
	size   [4]int
	values []float32 // ω is the slower index
	mean   []float64 // over ω, for each φ
}

func (f *fit) scores(r cmat.Matrix) scores {
	near, far := f.surface.fine, f.far.fine
	s := scores{[4]int{near.Rows, near.Cols, far.Rows, far.Cols}, make([]float32, near.Size()*far.Size()), make([]float64, far.Size())}
	w := borrow()
	defer w.Release()
	weights, beams := f.surface.quadratic(f.tw), w.transform(f.far.toFine, w.transpose(r))
	for i, energy := range weights {
		weights[i] = 1 / (max(energy, 0)*float64(f.far.Size()) + 1/f.gainVariance)
	}
	most := min(beamsAtOnce, beams.Rows)
	some, matched := w.Matrix(r.Rows, most), w.Matrix(len(weights), most)
	for first := 0; first < beams.Rows; first += most {
		count := min(most, beams.Rows-first)
		some.Cols, matched.Cols = count, count
		transpose(some, beams.Band(first, count))
		f.surface.toFine.into(matched, some)
		for i, weight := range weights {
			row := matched.Row(i)
			re, im, values, mean := row.Re[:count], row.Im[:count], s.values[i*beams.Rows+first:][:count], s.mean[first:][:count]
			for j := range re {
				score := weight * (re[j]*re[j] + im[j]*im[j])
				values[j], mean[j] = float32(score), mean[j]+score
			}
		}
	}
	cmat.Combine(s.mean, 1/float64(near.Size()), s.mean, 0, s.mean)
	return s
}

// peak reports whether no neighbour along any axis scores more than a grid point. If so,
// it places the peak between the grid points by a parabola through the logarithms.
func (s scores) peak(index int) (d direction, ok bool) {
	var below, above [4]float32
	here := s.values[index]
	for axis, stride := 3, 1; axis >= 0; axis, stride = axis-1, stride*s.size[axis] {
		n := s.size[axis]
		at := index / stride % n
		below[axis], above[axis] = s.values[index+((at+n-1)%n-at)*stride], s.values[index+((at+1)%n-at)*stride]
		if below[axis] > here || above[axis] > here {
			return d, false
		}
		d[axis] = float64(at)
	}
	for axis, n := range s.size {
		down, up := math.Log(max(float64(below[axis]/here), 1e-3)), math.Log(max(float64(above[axis]/here), 1e-3))
		if down+up < 0 {
			d[axis] += (down - up) / (2 * (down + up))
		}
		d[axis] *= 2 * math.Pi / float64(n)
	}
	return d, true
}

// candidates returns the peaks, highest first. A score on the grid understates that of the path, which
// may lie between its points and close to other paths, so a peak need reach only part of the bar.
func (s scores) candidates(rule admission) []candidate {
	var all []candidate
	beams := len(s.mean)
	least := make([]float32, beams)
	for j, mean := range s.mean {
		least[j] = float32(max(0.3*rule.bar, 0.7*rule.contrast*mean))
	}
	for first := 0; first < len(s.values); first += beams {
		for j, score := range s.values[first : first+beams] {
			if score > least[j] {
				if d, ok := s.peak(first + j); ok {
					all = append(all, candidate{d, float64(score), max(rule.bar, rule.contrast*s.mean[j])})
				}
			}
		}
	}
	slices.SortStableFunc(all, func(a, b candidate) int { return cmp.Compare(b.score, a.score) })
	return all
}

// search returns the fit with the new paths that the rule admits. They join one at a time, each scored
// beside all that are already in, so that the side lobes of one path do not join as others.
func (f *fit) search(rule admission) *fit {
	room := min(mostFreedom/f.freedom(1), float64(mostPaths(f.surface.Size(), f.far.Size())))
	if math.IsNaN(room) {
		return f // the other link is silent, so the data says nothing
	}
	if rule.most = min(rule.most, max(int(room), 1)-len(f.paths)); rule.most <= 0 {
		return f
	}
	w := borrow()
	defer w.Release()
	r := f.residual(w)
	found := f.scores(r).candidates(rule)
	if rule.apart {
		found = slices.DeleteFunc(found, func(c candidate) bool {
			return slices.ContainsFunc(f.paths, func(d direction) bool { return f.surface.overlap(d, c.direction) > 0.3 })
		})
	}
	found = found[:min(len(found), 3*rule.most+8)]
	if len(found) == 0 {
		return f
	}
	directions := make([]direction, len(found))
	for i, c := range found {
		directions[i] = c.direction
	}
	a, b := f.surface.steer(directions), f.far.steer(directions)
	precision, pull := f.precisionBeside(w, a, b), correlate(a, r, b)
	paths := slices.Clone(f.paths)
	for range rule.most {
		best, bestScore := -1, 0.0
		for i, c := range found {
			if score := model.Power(pull[i]) / real(precision.At(i, i)); score > c.bar && score > bestScore {
				best, bestScore = i, score
			}
		}
		if best < 0 {
			break
		}
		paths, found[best].bar = append(paths, directions[best]), math.Inf(1)
		// One step of Gaussian elimination conditions the other candidates on this one.
		for i := range found {
			if ratio := cmplx.Conj(precision.At(best, i)) / precision.At(best, best); i != best {
				pull[i] -= ratio * pull[best]
				precision.Row(i).AddScaled(-ratio, precision.Row(best))
			}
		}
	}
	if len(paths) == len(f.paths) {
		return f
	}
	return f.solve(paths)
}

// precisionBeside returns the precision of the gains of new paths, with the present gains integrated out.
func (f *fit) precisionBeside(w workspace, a, b cmat.Matrix) cmat.Matrix {
	precision := w.Matrix(a.Cols, a.Cols)
	hermitianProduct(precision, a, w.mul(f.tw, a))
	hadamard(precision, 1, precision, w.gram(b))
	addToDiagonal(precision, 1/f.gainVariance+1e-13*trace(precision))
	if len(f.paths) > 0 {
		cross := w.mulH(f.twa, a)
		hadamard(cross, 1, cross, w.mulH(f.b, b))
		combine(precision, 1, precision, -1, w.gram(w.mul(f.root, cross)))
	}
	return precision
}
