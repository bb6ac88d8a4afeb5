package sweep

import (
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"rislab/scenario"
	"rislab/scenario/internal/arrayfile"
)

// realisations writes the measurements of three seeds as one file, and returns it with their instances.
func realisations(t *testing.T) (path string, instances []*scenario.Instance) {
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	arrays := []arrayfile.Array{{Name: "Y", Shape: []int{12, 16, 2, 3}}, {Name: "Theta", Shape: []int{12, 16, 3}}, {Name: "H", Shape: []int{16, 16, 2, 3}}}
	for seed := range 3 {
		s, err := scenario.Load(scenario.Source{Set: []string{"users=2", "bs=4x4", "ris=4x4", "pilots=12", "seed=" + strconv.Itoa(seed)}})
		check(err)
		in, err := s.Build()
		check(err)
		instances = append(instances, in)
		for i, all := range [][]*mat.CDense{in.Problem.Y, {in.Problem.A}, in.Truth.H} {
			for _, x := range all {
				rows, cols := x.Dims()
				for j := range rows * cols {
					arrays[i].Re, arrays[i].Im = append(arrays[i].Re, real(x.At(j%rows, j/rows))), append(arrays[i].Im, imag(x.At(j%rows, j/rows)))
				}
			}
		}
	}
	f, err := os.Create(filepath.Join(t.TempDir(), "draws.npz"))
	check(err)
	check(arrayfile.WriteNPZ(f, arrays))
	check(f.Close())
	return f.Name(), instances
}

func TestAFilesRealisationsAreTheTrials(t *testing.T) {
	path, instances := realisations(t)
	d := Definition{Data: path, Algo: []string{"ls"}, Vary: []string{"keep=0.5,1"}, Trials: 3}
	plan, err := d.Plan()
	if err != nil {
		t.Fatal(err)
	}
	for _, task := range plan.Tasks() {
		drawn, err := plan.Draw(task.Point, task.Trial)
		if err != nil {
			t.Fatal(err)
		}
		// A saved run of the trial stores its source.
		reloaded, err := scenario.Load(drawn.Source())
		if err != nil {
			t.Fatal(err)
		}
		for _, s := range []scenario.Scenario{drawn, reloaded} {
			in, err := s.Build()
			if want := instances[task.Trial-1]; err != nil || !mat.CEqual(in.Problem.A, want.Problem.A) ||
				!slices.EqualFunc(in.Problem.Y, want.Problem.Y, func(a, b *mat.CDense) bool { return mat.CEqual(a, b) }) {
				t.Errorf("trial %d: %v\n%s", task.Trial, err, s.Reading())
			}
		}
	}
	d.Trials = 4
	if _, err := d.Plan(); err == nil || !strings.Contains(err.Error(), "3 trials at most") {
		t.Errorf("4 trials: %v", err)
	}
	d.Trials, d.Read = 2, []string{"draw=2"}
	if _, err := d.Plan(); err == nil || !strings.Contains(err.Error(), "1 trial") {
		t.Errorf("a chosen realisation: %v", err)
	}
}
