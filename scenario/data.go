package scenario

import (
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"

	"rislab/model"
	"rislab/scenario/internal/dataset"
)

// data is a data file, and how it was asked for.
type data struct {
	*dataset.Set
	path  string
	hints []string
	snrDB string // of measurements; in the file's own unit 1/σ² means nothing
	stamp string // of its files when they were read
	first *data  // the first realisation, if WithDraw chose this one

	reconcile func() string
	doubts    sync.Map // by the arrays' shapes
}

func readData(path string, hints []string, given model.Geometry) (*data, error) {
	hints = slices.Clone(hints)
	for i, hint := range hints {
		hints[i] = strings.Join(strings.Fields(hint), "") // a scenario file separates them by spaces
	}
	stamp := stampOf(path) // taken first, so that a change during the reading shows
	set, err := dataset.Read(path, hints, given.BS, given.RIS)
	if _, ok := errors.AsType[dataset.HintError](err); ok {
		return nil, refuse("", "%v", err)
	} else if open, ok := errors.AsType[*dataset.Question](err); ok {
		return nil, newQuestion(path+" can be read in more than one way, and its values do not tell which", open.Choices, nil)
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if !slices.Equal(set.Files, []string{path}) {
		stamp = stampOf(set.Files...)
	}
	return newData(set, path, hints, stamp), nil
}

func newData(set *dataset.Set, path string, hints []string, stamp string) *data {
	d := &data{Set: set, path: path, hints: hints, stamp: stamp, reconcile: sync.OnceValue(set.Reconcile)}
	if snr := set.SNR(); snr > 0 {
		d.snrDB = formatNumber(math.Round(10*model.DB(snr)) / 10)
	}
	return d
}

// mostUsersByDefault is the most users that are all taken from a file of channels. Of more, the first few are.
const mostUsersByDefault, fewUsers = 16, 4

// attach makes the scenario describe the data, and forgets the preset's channel.
// Channels without shapes of their own take the preset's, if those fit.
func (s *Scenario) attach(d *data) {
	preset := s.geometry
	s.data, s.geometry = d, model.Geometry{BS: d.BS, RIS: d.RIS, Users: d.Dims.K, Paths: d.Paths}
	if d.Measured() {
		// The seed is left only the sum-SE's random settings to draw, which must not depend on the preset.
		s.pilots, s.estimateNoise, s.seed = d.Dims.Q, d.Sigma2 == 0, 1
		return
	}
	fits := preset.BS.Size() == d.Dims.M && preset.RIS.Size() == d.Dims.N
	// A number of elements may also be that of a planar array.
	if d.Kind == dataset.Rays || fits && (d.BS.Size()+d.RIS.Size() == 0 || d.Counted && d.firstDraw().Suits(preset.BS, preset.RIS)) {
		s.geometry.BS, s.geometry.RIS = preset.BS, preset.RIS
	}
	if d.Dims.K > mostUsersByDefault && !d.Chosen {
		s.geometry.Users = fewUsers
	}
}

// value returns a parameter that the data fixes, which is "" if it can't be known.
func (d *data) value(key string) (value string, fixed bool) {
	switch {
	case d == nil:
	case key == "grid", key == "gains", key == "scatter":
		return "", true
	case !d.Measured():
	case key == "users":
		return strconv.Itoa(d.Dims.K), true
	case key == "pilots":
		return strconv.Itoa(d.Dims.Q), true
	case key == "snr_db":
		return d.snrDB, true
	case key == "seed", key == "patterns":
		return "", true
	}
	return "", false
}

// gives reports whether the data has a say in a parameter.
func (d *data) gives(key string) bool {
	var s Scenario
	s.attach(d)
	if slices.Contains([]string{"bs", "ris", "bs_paths", "ue_paths", "common_paths"}, key) {
		return s.Get(key) != ""
	}
	return s.Fixed(key) != "" || key == "noise" && s.estimateNoise || key == "users" && d.Chosen
}

// checkData returns what the data needs of the scenario and does not get.
func (s *Scenario) checkData() error {
	switch d, g := s.data, s.geometry; {
	case d == nil:
	case d.Kind != dataset.Angular && g.BS.Size()*g.RIS.Size() == 0:
		return d.askForShapes()
	case g.Users > d.Dims.K:
		return refuse("users", "users = %d is not allowed: the data has %d", g.Users, d.Dims.K)
	case d.Measured() && d.Sigma2 == 0 && !s.estimateNoise:
		return refuse("noise", "noise = known needs sigma2 in the data file: add it, or use noise=estimate")
	}
	return nil
}

// Reading says in a few lines how the data file was read, or is "" if there is none.
func (s Scenario) Reading() string {
	d := s.data
	if d == nil {
		return ""
	}
	notes := slices.Clone(d.Notes)
	if d.Kind == dataset.Rays {
		notes = append(notes, fmt.Sprintf("the lists fix no arrays, so they are bs=%s and ris=%s (--set changes them)", s.geometry.BS, s.geometry.RIS))
	} else if d.Kind != dataset.Angular {
		notes = append(notes, fmt.Sprintf("the arrays are bs=%s and ris=%s", s.geometry.BS, s.geometry.RIS))
	}
	if s.geometry.Users < d.Dims.K {
		notes = append(notes, fmt.Sprintf("the first %d users are taken (--read users=1,5,9 chooses)", s.geometry.Users))
	}
	if !d.Measured() {
		notes = append(notes, fmt.Sprintf("%d pilots (--set pilots=Q) and noise are drawn; the SNR is of the mean power", s.pilots))
	}
	return fmt.Sprintf("Read %s as %s:\n  %s", filepath.Base(d.path), notes[0], strings.Join(notes[1:], "\n  "))
}

// DataFiles returns the files that the scenario's data was read from.
func (s Scenario) DataFiles() []string {
	if s.data == nil {
		return nil
	}
	return slices.Clone(s.data.Files)
}

// HasEstimate reports whether the data file brings an estimate, for the algorithm algos.Given.
func (s Scenario) HasEstimate() bool { return s.data != nil && s.data.HasEstimate() }

// HasSteps reports whether that estimate comes with its steps.
func (s Scenario) HasSteps() bool { return s.data != nil && s.data.HasSteps() }

// HasTruth reports whether the true channel is known, as it is unless measurements come without it.
func (s Scenario) HasTruth() bool { return s.data == nil || s.data.HasTruth() }
