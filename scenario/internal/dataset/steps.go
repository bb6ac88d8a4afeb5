package dataset

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/model"
	"rislab/scenario/internal/arrayfile"
)

// The variables of a recorded run. Any other name that ends as theirs do is a number by step.
const (
	meanSteps, supportSteps, varianceSteps = "H_steps", "support_steps", "variance_steps"
	phaseNames                             = "phase_names"
	stepsEnding                            = "_steps"
)

// largestValue leaves room for the sums of squares that score an estimate.
const largestValue = 1e100

// stepReader makes a recording of a file's arrays.
type stepReader struct {
	arrays []arrayfile.Array
	dims   model.Dims // with all the file's users
	users  []int      // those that are taken, from 1
	// order is that of the axes of one estimate, and antenna whether it is in that domain.
	order     string
	antenna   bool
	name      string // the file's name for H_steps
	conjugate bool   // whether the steps' means are to be conjugated

	used  []string // the variables that the recording holds
	notes []string
}

// isRecorded reports whether an array may be part of a recording.
func isRecorded(name string) bool {
	name = strings.ToLower(field(stem(name)))
	return strings.HasSuffix(name, stepsEnding) || name == phaseNames
}

// parts returns the arrays whose name is closest to the wanted one: one, or a cell's items.
func (r *stepReader) parts(wanted string) (best []arrayfile.Array) {
	rank := 1
	for _, a := range r.arrays {
		if c := closeness(a.Name, wanted); c > rank {
			best, rank = []arrayfile.Array{a}, c
		} else if c == rank && stem(a.Name) == stem(append(best, a)[0].Name) {
			best = append(best, a)
		}
	}
	// A cell that was made for the iteration limit ends in empty items.
	for len(best) > 1 && slices.Contains(best[len(best)-1].Shape, 0) {
		best = best[:len(best)-1]
	}
	return best
}

// page is the values of one step within an array.
type page struct {
	arrayfile.Array
	first   int
	strides [3]int // of K, N and M
}

func (p page) at(k, n, m int) complex128 {
	i := p.first + k*p.strides[0] + n*p.strides[1] + m*p.strides[2]
	if p.Im == nil {
		return complex(p.Re[i], 0)
	}
	return complex(p.Re[i], p.Im[i])
}

// pagesOf splits an array into steps, if its axes can have the order, in which T stands for the steps.
func (r *stepReader) pagesOf(a arrayfile.Array, order string) (pages []page) {
	long := slices.DeleteFunc(slices.Clone(a.Shape), func(length int) bool { return length == 1 })
	d := r.dims
	known := sizes{'K': d.K, 'N': d.N, 'M': d.M, 'T': 1}
	if strings.Contains(order, "T") {
		known['T'] = len(a.Re) / (d.K * d.N * d.M)
	}
	// MATLAB and NumPy each drop some axes of length 1, so only the others are compared.
	var wanted []int
	strides, stride := sizes{}, 1
	for _, letter := range order {
		if strides[letter], stride = stride, stride*known[letter]; known[letter] != 1 {
			wanted = append(wanted, known[letter])
		}
	}
	for t := 0; t < known['T'] && slices.Equal(long, wanted); t++ {
		pages = append(pages, page{a, t * strides['T'], [3]int{strides['K'], strides['N'], strides['M']}})
	}
	return pages
}

// pages returns a variable's steps, or nil if the file lacks it. They lie along the last
// axis, or along the first, where NumPy puts the items of a list, or in a cell.
func (r *stepReader) pages(name, order string, stepped bool) (pages []page, err error) {
	parts := r.parts(name)
	for _, a := range parts {
		if a.Unread != "" {
			return nil, fmt.Errorf("%s is not an array of numbers (%s): save it as one", a.Name, a.Unread)
		}
		orders := []string{order}
		if stepped && len(parts) == 1 {
			orders = []string{order + "T", "T" + order}
		}
		var some []page
		for i := 0; i < len(orders) && some == nil; i++ {
			some = r.pagesOf(a, orders[i])
		}
		if some == nil {
			return nil, r.misfit(a, orders[0])
		}
		pages = append(pages, some...)
	}
	if parts != nil {
		r.used = append(r.used, stem(parts[0].Name))
	}
	return pages, nil
}

func (r *stepReader) misfit(a arrayfile.Array, order string) error {
	lengths := strings.NewReplacer("K", fmt.Sprint(r.dims.K), "N", fmt.Sprint(r.dims.N), "M", fmt.Sprint(r.dims.M))
	axes, others := strings.Join(strings.Split(order, ""), "x"), ""
	if strings.Contains(order, "T") {
		others = ", or a cell or list of T steps"
	}
	return fmt.Errorf("%s is %s, and must be %s = %s%s", a.Name, shapeOf(a), axes, lengths.Replace(axes), others)
}

func shapeOf(a arrayfile.Array) string {
	if len(a.Shape) == 0 {
		return "one number"
	}
	return join(a.Shape, "x")
}

// read returns the recording of H_steps, or of the final estimate alone if the file has only that.
func (r *stepReader) read(final []*mat.CDense) (*algos.Recording, error) {
	means, err := r.pages(r.name, r.order, true)
	if err != nil {
		return nil, err
	}
	recording := &algos.Recording{Steps: make([]algos.RecordedStep, len(means))}
	for t, p := range means {
		s := &recording.Steps[t]
		if s.Mean = r.matrices(p); r.conjugate {
			s.Mean = each(s.Mean, conjugated)
		}
		s.Fault = r.meanFault(s.Mean, fmt.Sprintf("step %d of %s", t+1, meanSteps))
	}
	if means != nil {
		for _, add := range []func(*algos.Recording) error{r.addSupports, r.addVariances, r.addPhases, r.addNumbers} {
			if err := add(recording); err != nil {
				return nil, err
			}
		}
		r.noteZeros(recording)
	} else {
		r.omitWithoutSteps(recording)
	}
	r.omitContainers(recording)
	if final != nil {
		r.addFinal(recording, final)
	}
	recording.Note = strings.Join(r.notes, "; ")
	return recording, nil
}

func (r *stepReader) matrices(p page) []*mat.CDense {
	all := make([]*mat.CDense, len(r.users))
	for k, user := range r.users {
		data := make([]complex128, r.dims.N*r.dims.M)
		for i := range data {
			data[i] = p.at(user-1, i/r.dims.M, i%r.dims.M)
		}
		all[k] = mat.NewCDense(r.dims.N, r.dims.M, data)
	}
	return all
}

// meanFault names the first value that no run can go on from, or returns "".
func (r *stepReader) meanFault(mean []*mat.CDense, where string) string {
	entry := "k=%d n=%d m=%d"
	if r.antenna {
		entry = "user %d, element %d, antenna %d"
	}
	var first string
	var count int
	for k, h := range mean {
		for i, z := range h.RawCMatrix().Data {
			if what := unusable(max(math.Abs(real(z)), math.Abs(imag(z)))); what != "" {
				if count++; count == 1 {
					first = fmt.Sprintf("%s is %s at "+entry, where, what, k+1, i/r.dims.M+1, i%r.dims.M+1)
				}
			}
		}
	}
	if count > 1 {
		return fmt.Sprintf("%s, the first of %d such entries", first, count)
	}
	return first
}

// unusable says what is wrong with a size, or returns "".
func unusable(size float64) string {
	switch {
	case math.IsNaN(size):
		return "NaN"
	case math.IsInf(size, 0):
		return "infinite"
	case size > largestValue:
		return fmt.Sprintf("above %g", largestValue)
	}
	return ""
}

// addFinal makes the recording end in H_hat, so that the file has one score.
func (r *stepReader) addFinal(recording *algos.Recording, final []*mat.CDense) {
	var last algos.RecordedStep
	if count := len(recording.Steps); count > 0 {
		last = recording.Steps[count-1]
		if last.Fault != "" {
			return
		}
		// The steps may have been kept in single precision.
		if model.NMSE(last.Mean, final) < 1e-12 || slices.EqualFunc(last.Mean, final, func(a, b *mat.CDense) bool { return mat.CEqual(a, b) }) {
			recording.Steps[count-1].Mean = final
			return
		}
		r.notes = append(r.notes, "this step is H_hat, which differs from the last of "+meanSteps)
	}
	last.Mean, last.Fault, last.Numbers = final, r.meanFault(final, "H_hat"), slices.Clone(last.Numbers)
	for i := range last.Numbers {
		last.Numbers[i].Value = math.NaN()
	}
	recording.Steps = append(recording.Steps, last)
}

// noteZeros points out the unused end of an array that was made for the iteration limit.
func (r *stepReader) noteZeros(recording *algos.Recording) {
	filled := len(recording.Steps)
	for filled > 0 && model.MeanPower(recording.Steps[filled-1].Mean...) == 0 {
		filled--
	}
	if filled > 0 && filled < len(recording.Steps) {
		r.notes = append(r.notes, fmt.Sprintf("%s is all zeros after step %d; if the run ended there, save only those steps", meanSteps, filled))
	}
}

// eachEntry visits the values of a variable that has one for each entry and step.
func (r *stepReader) eachEntry(name string, steps int, visit func(t, index int, value float64)) error {
	order, d := r.order, r.dims
	if d.K = len(r.users); r.antenna {
		order = letters["H"] // a support and its variances have a meaning only in the angular domain
	}
	pages, err := r.pages(name, order, true)
	if err == nil && pages != nil && len(pages) != steps {
		err = fmt.Errorf("%s has %d steps, and %s has %d: save one for each", name, len(pages), meanSteps, steps)
	}
	for t := 0; t < len(pages) && err == nil; t++ {
		for i := range d.K * d.N * d.M {
			k, n, m := d.Entry(i)
			z := pages[t].at(r.users[k]-1, n, m)
			if cmplx.IsNaN(z) {
				z = cmplx.NaN()
			}
			visit(t, i, real(z))
		}
	}
	return err
}

// checkValue makes a value that is not finite the step's fault, unless it has one.
func (r *stepReader) checkValue(s *algos.RecordedStep, name string, t, index int, value float64) {
	if what := unusable(math.Abs(value)); what != "" && s.Fault == "" {
		k, n, m := model.Dims{K: len(r.users), N: r.dims.N, M: r.dims.M}.Entry(index)
		s.Fault = fmt.Sprintf("step %d of %s is %s at k=%d n=%d m=%d", t+1, name, what, k+1, n+1, m+1)
	}
}

func (r *stepReader) addSupports(recording *algos.Recording) error {
	return r.eachEntry(supportSteps, len(recording.Steps), func(t, i int, value float64) {
		s := &recording.Steps[t]
		if i == 0 {
			s.Support = make(model.Support, len(r.users)*r.dims.N*r.dims.M)
		}
		s.Support[i] = value >= 0.5 // so that a probability of being in the support can be given too
		r.checkValue(s, supportSteps, t, i, value)
	})
}

func (r *stepReader) addVariances(recording *algos.Recording) error {
	return r.eachEntry(varianceSteps, len(recording.Steps), func(t, i int, value float64) {
		s := &recording.Steps[t]
		if i == 0 {
			s.Variance = make([]float64, len(r.users)*r.dims.N*r.dims.M)
		}
		s.Variance[i] = value
		r.checkValue(s, varianceSteps, t, i, value)
	})
}
