package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/model"
	"rislab/scenario/internal/arrayfile"
)

// readFile lists a file's arrays, with the values of those that are wanted.
func readFile(path string, want func(name string) bool) (arrayfile.File, error) {
	f, err := os.Open(path)
	if err != nil {
		return arrayfile.File{}, errors.Unwrap(err)
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil || !info.Mode().IsRegular() {
		return arrayfile.File{}, cmp.Or(err, errors.New("it is neither a file, nor a folder with the path lists Info_BR.txt and Info_RM.txt"))
	}
	return arrayfile.Read(f, info.Size(), want)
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
func (s *Set) readRecording(path string, v variables, h hints) (used []string) {
	r := stepReader{dims: s.Dims, users: h.users, order: cmp.Or(h.stepAxes, s.estimateOrder), antenna: s.Kind == Antenna, name: h.theirName(meanSteps)}
	if r.users == nil {
		r.users = everyUser(s.Dims.K)
	} else if slices.Max(r.users) > s.Dims.K {
		return nil // choosing them fails
	}
	final := pick(s.hHat, r.users)
	if r.name != meanSteps || slices.ContainsFunc(v.arrays, func(a arrayfile.Array) bool { return closeness(a.Name, r.name) > 0 }) {
		file, err := readFile(path, func(name string) bool { return isRecorded(name) || closeness(name, r.name) > 0 })
		if r.arrays = file.Arrays; err == nil && r.parts(r.name) == nil {
			err = fmt.Errorf("there is no variable %.40q", r.name)
		}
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
	if s.recording == nil || s.Kind == Angular {
		return s.recording
	}
	r := *s.recording
	r.Steps = slices.Clone(r.Steps)
	for t := range r.Steps {
		r.Steps[t].Mean = transformEach(r.Steps[t].Mean, func(h *mat.CDense) *mat.CDense { return model.Angular(h, bs, ris) })
	}
	return &r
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
		return nil, fmt.Errorf("H_hat has %d items, and must have one for each of the %d users", len(final), users)
	}
	return final, err
}
