package scenario

import (
	"math"
	"path/filepath"
	"strconv"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"rislab/model"
)

// dataset is what a data file holds. It never changes once read.
type dataset struct {
	path    string
	dims    model.Dims
	problem model.Problem
	truth   []*mat.CDense // nil without H
	paths   model.PathCounts
	bs      model.Shape
	snrDB   string
}

func (d *dataset) name() string { return filepath.Base(d.path) }

func (d *dataset) noiseUnknown() bool { return d.problem.Sigma2 == 0 }

// attach makes the scenario describe the data, and forgets the preset's channel.
func (s *Scenario) attach(d *dataset) {
	s.data, s.pilots, s.estimateNoise = d, d.dims.Q, d.noiseUnknown()
	s.geometry = model.Geometry{BS: d.bs, RIS: d.problem.RIS, Users: d.dims.K, Paths: d.paths}
}

// value returns a parameter that the data fixes, which is "" if it can't be known.
func (d *dataset) value(key string) (value string, fixed bool) {
	if d == nil {
		return "", false
	}
	switch key {
	case "users":
		return strconv.Itoa(d.dims.K), true
	case "pilots":
		return strconv.Itoa(d.dims.Q), true
	case "snr_db":
		return d.snrDB, true
	case "seed", "grid", "gains":
		return "", true
	}
	return "", false
}

// gives reports whether the data has a say in a parameter.
func (d *dataset) gives(key string) bool {
	var s Scenario
	s.attach(d)
	switch key {
	case "bs", "ris", "bs_paths", "ue_paths", "common_paths":
		return s.Get(key) != ""
	case "noise":
		return d.noiseUnknown()
	}
	return s.Fixed(key) != ""
}

// measureSNR sets the SNR to the data's power over the noise: in the file's own
// unit, 1/σ² means nothing.
func (d *dataset) measureSNR() {
	var energy float64
	for _, y := range d.problem.Y {
		energy += math.Pow(cmplxs.Norm(y.RawCMatrix().Data, 2), 2)
	}
	if snr := energy/float64(d.dims.K*d.dims.M*d.dims.Q)/d.problem.Sigma2 - 1; snr > 0 && !math.IsInf(snr, 1) {
		d.snrDB = formatNumber(math.Round(10*model.DB(snr)) / 10)
	}
}

// DataFiles returns the files that the scenario's data was read from.
func (s Scenario) DataFiles() []string {
	if s.data == nil {
		return nil
	}
	return []string{s.data.path}
}
