package scenario

import (
	"io"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"rislab/algos"
	"rislab/model"
	"rislab/scenario/files"
	"rislab/scenario/internal/arrayfile"
)

var arrayWriters = map[string]func(io.Writer, []arrayfile.Array) error{".mat": arrayfile.WriteMAT, ".npz": arrayfile.WriteNPZ}

// CheckOutput returns an error if writing to the path would destroy the scenario's
// data, or if files.Check refuses the path whatever it holds.
func (s Scenario) CheckOutput(path string) error { return s.CheckOutputs("", files.File{Path: path}) }

// CheckOutputs is files.Check for a command whose inputs are the scenario's data
// and, unless it is "", the scenario file.
func (s Scenario) CheckOutputs(scenarioFile string, outputs ...files.File) error {
	inputs := []files.File{{Path: scenarioFile, Kind: "the scenario file"}}
	for _, path := range s.DataFiles() {
		inputs = append(inputs, files.File{Path: path, Kind: "the data file"})
	}
	if err := files.Check(inputs, outputs...); err != nil {
		return refuse("", "%v", err)
	}
	return nil
}

// ExportFile describes the output of Export for files.Check.
func ExportFile(path string) files.File {
	return files.File{Path: path, Kind: "a file of arrays", Ours: isExport}
}

var exportedName = regexp.MustCompile(`^(?:Y|Theta|H|sigma2|L_C|L_Rk|L_R|bs|ris|(H_hat|iteration|support|variance|prior_variance|statistic|threshold|alpha_nz|alpha_z|bs_path_table|user_path_table|scatter_share)(_\w+)?)$`)

// isExport reports whether our writer made the file, and no variable was appended since.
func isExport(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = f.Close() }()
	info, err := f.Stat()
	if err != nil {
		return false
	}
	names := arrayfile.WrittenNames(f, info.Size())
	return len(names) > 0 && !slices.ContainsFunc(names, func(name string) bool {
		// Our estimates come with their iteration, and a user's H_hat does not.
		match := exportedName.FindStringSubmatch(name)
		return match == nil || match[1] != "" && !slices.Contains(names, "iteration"+match[2])
	})
}

// CheckExport returns the error that Export would give for the path's name.
func (s Scenario) CheckExport(path string) error {
	if arrayWriters[strings.ToLower(filepath.Ext(path))] == nil {
		return refuse("", "%s must end in .mat or .npz, which says how to write it", path)
	}
	return s.CheckOutput(path)
}

// Export writes the problem as a data file, MAT or npz by the path's ending,
// with the arrays of each result's Last state. If there are several results,
// their variables end in the algorithm's name: H_hat_sm_sbl.
func (in *Instance) Export(path string, results ...Result) error {
	if err := in.Scenario.CheckExport(path); err != nil {
		return err
	}
	arrays := problemArrays(in.Problem, in.Truth.H, in.Scenario.geometry)
	for _, r := range results {
		for _, a := range stateArrays(r.Last) {
			if len(results) > 1 {
				a.Name += "_" + strings.ReplaceAll(r.Algorithm, "-", "_")
			}
			arrays = append(arrays, a)
		}
	}
	return files.Write(path, func(w io.Writer) error { return arrayWriters[strings.ToLower(filepath.Ext(path))](w, arrays) })
}

func problemArrays(p *model.Problem, truth []*mat.CDense, g model.Geometry) []arrayfile.Array {
	theta := stack("Theta", p.A)
	theta.Shape = theta.Shape[:2]
	arrays := []arrayfile.Array{stack("Y", p.Y...), theta}
	if truth != nil {
		arrays = append(arrays, stack("H", truth...))
	}
	if p.Sigma2 > 0 {
		arrays = append(arrays, row("sigma2", p.Sigma2))
	}
	for i, count := range []int{g.Paths.BS, g.Paths.User, g.Paths.Common} {
		if count != unknown {
			arrays = append(arrays, row([]string{"L_C", "L_Rk", "L_R"}[i], float64(count)))
		}
	}
	for i, shape := range []model.Shape{g.BS, g.RIS} {
		if shape.Size() > 0 {
			arrays = append(arrays, row([]string{"bs", "ris"}[i], float64(shape.Rows), float64(shape.Cols)))
		}
	}
	return arrays
}

// stateArrays returns what a state holds, less what its algorithm does not have.
func stateArrays(s *algos.State) []arrayfile.Array {
	d := s.Dims()
	perEntry := func(name string, value func(algos.Entry) float64) arrayfile.Array {
		a := arrayfile.Array{Name: name, Shape: []int{d.N, d.M, d.K}, Re: make([]float64, d.N*d.M*d.K)}
		for i := range a.Re {
			a.Re[i] = value(s.Entry(i/(d.N*d.M), i%d.N, i/d.N%d.M))
		}
		return a
	}
	threshold, nonZero, zero := make([]float64, d.M), make([]float64, d.M), make([]float64, d.M)
	for m := range d.M {
		threshold[m] = s.Entry(0, 0, m).Threshold
		nonZero[m], zero[m] = s.Precisions(m)
	}
	arrays := []arrayfile.Array{stack("H_hat", s.Estimate()...), row("iteration", float64(s.Iteration))}
	if links := s.Links(); links != nil {
		arrays = append(arrays, linkArrays(links)...)
	}
	if s.Support() != nil {
		arrays = append(arrays, perEntry("support", func(e algos.Entry) float64 {
			if e.InSupport {
				return 1
			}
			return 0
		}))
	}
	return append(arrays, slices.DeleteFunc([]arrayfile.Array{
		perEntry("variance", func(e algos.Entry) float64 { return e.Variance }),
		perEntry("prior_variance", func(e algos.Entry) float64 { return e.PriorVariance }),
		perEntry("statistic", func(e algos.Entry) float64 { return e.Statistic }),
		row("threshold", threshold...), row("alpha_nz", nonZero...), row("alpha_z", zero...),
	}, func(a arrayfile.Array) bool {
		return !slices.ContainsFunc(a.Re, func(v float64) bool { return !math.IsNaN(v) })
	})...)
}

// linkArrays returns a table of the base station's paths, one of all users' paths, and each link's scatter.
// A table without paths is left out.
func linkArrays(links *algos.Links) []arrayfile.Array {
	var bs, users [][]float64
	for _, p := range links.BS.Paths {
		bs = append(bs, []float64{real(p.Gain), imag(p.Gain), p.AtRIS.Row, p.AtRIS.Col, p.AtBS.Row, p.AtBS.Col})
	}
	scatter := []float64{links.BS.Scatter}
	for k, user := range links.Users {
		for _, p := range user.Paths {
			users = append(users, []float64{real(p.Gain), imag(p.Gain), p.AtRIS.Row, p.AtRIS.Col, float64(k + 1)})
		}
		scatter = append(scatter, user.Scatter)
	}
	return slices.DeleteFunc([]arrayfile.Array{table("bs_path_table", bs), table("user_path_table", users), row("scatter_share", scatter...)},
		func(a arrayfile.Array) bool { return len(a.Re) == 0 })
}

// table returns the rows as a column-major array.
func table(name string, rows [][]float64) arrayfile.Array {
	if len(rows) == 0 {
		return arrayfile.Array{Name: name}
	}
	a := arrayfile.Array{Name: name, Shape: []int{len(rows), len(rows[0])}}
	for j := range rows[0] {
		for _, r := range rows {
			a.Re = append(a.Re, r[j])
		}
	}
	return a
}

func row(name string, values ...float64) arrayfile.Array {
	return arrayfile.Array{Name: name, Shape: []int{1, len(values)}, Re: values}
}

// stack returns the matrices as the pages of one column-major array.
func stack(name string, matrices ...*mat.CDense) arrayfile.Array {
	rows, cols := matrices[0].Dims()
	a := arrayfile.Array{Name: name, Shape: []int{rows, cols, len(matrices)}}
	for _, x := range matrices {
		for i := range rows * cols {
			z := x.At(i%rows, i/rows)
			a.Re, a.Im = append(a.Re, real(z)), append(a.Im, imag(z))
		}
	}
	return a
}
