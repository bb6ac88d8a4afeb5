package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/model"
	"rislab/scenario/internal/arrayfile"
)

// readFile lists a file's arrays, with the values of those that are wanted.
func readFile(path string, want func(name string) bool) (arrayfile.File, error) {
	f, err := open(path)
	if err != nil {
		return arrayfile.File{}, err
	}
	defer f.close()
	return f.read(want)
}

func everyUser(count int) []int {
	users := make([]int, count)
	for k := range users {
		users[k] = k + 1
	}
	return users
}

// readRecording reads the steps of the file's own run, if it has any, and returns the variables that it used.
// Steps that can't be read are left out with the reason: the measurements are of use without them.
func (s *Set) readRecording(from *reader, l layout) (used []string) {
	order := cmp.Or(from.stepAxes, l.orders["H_hat"], l.orders["H"], strings.Replace(l.orders["Y"], "Q", "N", 1))
	r := stepReader{
		dims: s.Dims, users: from.users, order: withoutExtras(order), antenna: s.Kind == Antenna, name: from.theirName(meanSteps),
		conjugate: slices.ContainsFunc(from.conjugate, from.refersToSteps),
	}
	if r.users == nil {
		r.users = everyUser(s.Dims.K)
	} else if slices.Max(r.users) > s.Dims.K {
		return nil // choosing them fails
	}
	final := pick(s.hHat, r.users)
	if r.name != meanSteps || slices.ContainsFunc(from.arrays, func(a arrayfile.Array) bool { return closeness(a.Name, r.name) > 0 }) {
		err := r.load(from.file, l)
		if err == nil {
			s.recording, err = r.read(final)
		}
		if err == nil {
			s.note("%s has %s", meanSteps, describe(s.recording))
			return r.used
		}
		s.note("%s is left out: %v", meanSteps, err)
	}
	if fault := r.meanFault(final, "H_hat"); fault != "" {
		s.recording = &algos.Recording{Steps: []algos.RecordedStep{{Mean: final, Fault: fault}}}
	}
	return nil
}

// load reads the variables of a run, unless the layout leaves a doubt of what they are.
func (r *stepReader) load(f *file, l layout) error {
	if l.size('D')*l.size('S') > 1 {
		return errors.New("the file has several realisations or subcarriers; save the steps in a file with their own Y alone")
	}
	read, err := f.read(func(name string) bool { return isRecorded(name) || closeness(name, r.name) > 0 })
	r.arrays = read.Arrays
	switch steps := r.parts(r.name); {
	case err != nil:
		return err
	case steps == nil:
		return fmt.Errorf("there is no variable %.40q", r.name)
	case l.isStacked() && steps[0].Im == nil:
		return errors.New("it is real, and its parts can't be stacked as Y's are; save it as complex numbers")
	}
	return nil
}

// refersToSteps reports whether a name is ours or the file's for H_steps.
func (r *reader) refersToSteps(name string) bool {
	return slices.ContainsFunc(r.variables, func(v *variable) bool {
		return closeness(v.name, r.theirName(meanSteps)) > 0 && refersTo(name, meanSteps, v)
	})
}

func describe(r *algos.Recording) string {
	first := r.Steps[0]
	var with []string
	if len(r.Phases) > 0 {
		with = append(with, fmt.Sprint(len(r.Phases), " in an iteration"))
	}
	if first.Support != nil {
		with = append(with, "a support")
	}
	if first.Variance != nil {
		with = append(with, "variances")
	}
	for _, number := range first.Numbers {
		with = append(with, "own."+number.Name)
	}
	if with == nil {
		return fmt.Sprint("T = ", len(r.Steps))
	}
	return fmt.Sprintf("T = %d, with %s", len(r.Steps), strings.Join(with, ", "))
}

// HasSteps reports whether the file holds a recorded run.
func (s *Set) HasSteps() bool { return s.recording != nil }

// StepBytes returns the memory of the recorded run.
func (s *Set) StepBytes() int64 { return s.recording.Bytes() }

// Recording returns the file's own run in the angular domain, or nil. The antenna domain needs both shapes.
func (s *Set) Recording(bs, ris model.Shape) *algos.Recording {
	atBase, atSurface := s.hints.columnMajor(bs)
	if s.recording == nil || s.Kind == Angular && !atBase && !atSurface {
		return s.recording
	}
	r := *s.recording
	r.Steps = slices.Clone(r.Steps)
	for t := range r.Steps {
		step := &r.Steps[t]
		if step.Mean = s.inOurOrder(content{hHat: step.Mean}, bs, ris).hHat; s.Kind != Angular {
			step.Mean = angularChannels(step.Mean, bs, ris)
			continue
		}
		rows, cols := renumber(ris, atSurface), renumber(bs, atBase)
		step.Support, step.Variance = permutedEntries(step.Support, s.Dims, rows, cols), permutedEntries(step.Variance, s.Dims, rows, cols)
	}
	return &r
}

// permutedEntries is permuted for a list with a value for each entry of every user's channel.
func permutedEntries[S ~[]T, T any](values S, d model.Dims, rowPlaces, colPlaces []int) S {
	out := slices.Clone(values)
	for i := range out {
		k, n, m := d.Entry(i)
		out[i] = values[d.Index(k, placeOf(rowPlaces, n), placeOf(colPlaces, m))]
	}
	return out
}

// ReadResult reads the file in which a program has answered a problem of the given size.
func ReadResult(path string, d model.Dims) (*algos.Recording, error) {
	file, err := readFile(path, func(name string) bool { return isRecorded(name) || closeness(name, "H_hat") > 0 })
	if err != nil {
		return nil, err
	}
	r := stepReader{arrays: file.Arrays, dims: d, users: everyUser(d.K), order: letters["H"], name: meanSteps}
	final, err := r.readFinal()
	if err != nil {
		return nil, err
	}
	if final == nil && r.parts(meanSteps) == nil {
		return nil, fmt.Errorf("it has neither H_hat nor %s. %s", meanSteps, listing(file.Arrays))
	}
	return r.read(final)
}

// readFinal returns H_hat, which is one array or a cell with an item for each user, or nil.
func (r stepReader) readFinal() (final []*mat.CDense, err error) {
	users := r.dims.K
	if len(r.parts("H_hat")) > 1 {
		r.dims.K, r.users, r.order = 1, []int{1}, "NM"
	}
	pages, err := r.pages("H_hat", r.order, false)
	for _, p := range pages {
		final = append(final, r.matrices(p)...)
	}
	if final != nil && len(final) != users {
		return nil, fmt.Errorf("the cell H_hat has %d items, and must have one for each of the %d users", len(final), users)
	}
	return final, err
}
