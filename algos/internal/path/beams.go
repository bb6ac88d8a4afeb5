package path

import (
	"cmp"
	"math"
	"slices"

	"rislab/algos/internal/cmat"
)

// A direction φ at the base station can be found without knowing the users. So can what each path sends there:
//
//	yₖₗ = αₗ·Φ·diag(a(ωₗ))·xₖ + noise,   the least squares solution of Zₖ = Σₗ yₖₗ·b(φₗ)ᵀ.

const (
	// mostBeams bounds the time that an alignment takes. The search finds any other paths afterwards.
	mostBeams = 32
	// faintBeam is the share of the loudest beam's power under which a beam may be only what leaks from others.
	faintBeam = 0.05
	// impurity is the share of a beam's power that is taken as noise, for other paths in it and errors in the directions.
	impurity = 0.1
)

// beam is one path of F with its own part of the data. Both are divided by that part's noise deviation.
type beam struct {
	direction
	matched   cmat.Matrix // Φᴴyₖ, a row for each user
	gain      complex128  // α, over the deviation
	deviation float64
}

// beams returns this start's beams and the loud ones that it missed, loudest first. The users
// are taken to have a power of 1, which gives each |α|. Each ω and the phase of each α are 0.
func (s *em) beams() []beam {
	directions := s.strongestOfEachBeam()
	for range mostBSJoins {
		d, found := s.missedBeam(directions)
		if !found {
			break
		}
		directions = append(directions, d)
	}
	if len(directions) == 0 {
		return nil
	}
	w := borrow()
	defer w.Release()
	filters, all := s.separators(w, directions), make([]beam, len(directions))
	for l, d := range directions {
		all[l] = beam{direction: direction{2: d[2], 3: d[3]}, matched: cmat.New(s.K, s.N)}
	}
	for k, matched := range s.matched {
		separated := mul(matched, filters).Transpose()
		for l := range all {
			all[l].matched.Row(k).Copy(separated.Row(l))
		}
	}
	for l, noiseGain := range columnDots(filters, filters) {
		b := &all[l]
		power := max(b.matched.Norm2()/float64(s.K)/max(s.gram.Norm2(), leastPower), leastPower)
		b.deviation = math.Sqrt(s.noise*real(noiseGain) + impurity*power)
		b.gain = complex(math.Sqrt(power)/b.deviation, 0)
		combine(b.matched, 1/b.deviation, b.matched, 0, b.matched)
	}
	slices.SortStableFunc(all, func(a, b beam) int { return cmp.Compare(real(b.gain)*b.deviation, real(a.gain)*a.deviation) })
	return all[:min(len(all), mostBeams)]
}

// separators returns the columns conj(B)·(Bᵀ·conj(B))⁻¹ that take Zₖ to the yₖₗ. A ridge keeps close beams' noise finite.
func (p *problem) separators(w workspace, beams []direction) cmat.Matrix {
	b := conjugate(p.station.far.steer(beams))
	root, _ := w.inverseRoot(1, w.gram(b), 0.01*float64(p.M))
	return w.mul(b, w.triangleGram(root))
}

// missedBeam returns the loudest beam in what the known ones leave of the data, if it is neither faint nor noise.
// Beams can be told apart only while they are few beside the antennas.
func (p *problem) missedBeam(known []direction) (direction, bool) {
	if len(known) >= min(p.M/2, mostBeams) {
		return direction{}, false
	}
	far := p.station.far
	power, total := make([]float64, far.fine.Size()), leastPower
	for _, matched := range p.matched {
		w := borrow()
		rest := w.transpose(matched)
		if len(known) > 0 {
			cmat.AddMul(rest, -1, far.steer(known), w.transpose(w.mul(matched, p.separators(w, known))))
		}
		heard := w.transform(far.toFine, rest)
		for j := range power {
			power[j] += heard.Row(j).Norm2()
		}
		total += matched.Norm2()
		w.Release()
	}
	grid := scores{size: [4]int{1, 1, far.fine.Rows, far.fine.Cols}, values: make([]float32, len(power))}
	for j := range power {
		grid.values[j] = float32(power[j] / total)
	}
	loudest := slices.Max(grid.values)
	if !(float64(loudest) > 1.5*p.noise+faintBeam*slices.Max(p.beamPower)) {
		return direction{}, false
	}
	return grid.peak(slices.Index(grid.values, loudest))
}
