package scenario

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"

	"golang.org/x/sync/errgroup"

	"rislab/model"
)

// firstUnseenSeed is above every seed on which Path-SBL's constants were chosen.
const firstUnseenSeed = 1000

// failedDB is the error above which a draw counts as failed.
const failedDB = -5.0

// unseenDraws returns the mean NMSE in dB, and the number of base station paths found in each draw.
// The draws run side by side, since one run keeps only a part of the cores busy.
func unseenDraws(t *testing.T, algorithm string, source Source, count int) (nmse float64, paths []int) {
	base, all, paths := mustLoad(t, source), make([]float64, count), make([]int, count)
	var draws errgroup.Group
	draws.SetLimit(runtime.GOMAXPROCS(0))
	for i := range count {
		draws.Go(func() error {
			s, err := base.With(fmt.Sprint("seed=", firstUnseenSeed+i))
			if err != nil {
				return err
			}
			instance, err := s.Build()
			if err != nil {
				return err
			}
			r, err := instance.Run(t.Context(), algorithm, nil)
			if all[i] = r.NMSE; err == nil && r.Last.Links() != nil {
				paths[i] = len(r.Last.Links().BS.Paths)
			}
			return err
		})
	}
	if err := draws.Wait(); err != nil {
		t.Fatal(err)
	}
	slices.Sort(all)
	good, _ := slices.BinarySearch(all, math.Pow(10, failedDB/10))
	t.Logf("%s: mean %.2f dB, median %.2f dB, worst %.2f dB, %d above %g dB",
		algorithm, meanDB(all), model.DB(all[count/2]), model.DB(all[count-1]), count-good, failedDB)
	return meanDB(all), paths
}

func preset(name, settings string) Source { return Source{Preset: name, Set: strings.Fields(settings)} }

func TestPathSBLIsNearItsOracle(t *testing.T) {
	if !*long {
		t.Skip("needs -long")
	}
	nmse, paths := unseenDraws(t, "path-sbl", preset("paper", "grid=off"), 20)
	oracle, _ := unseenDraws(t, "path-oracle", preset("paper", "grid=off"), 20)
	if nmse > -26 || nmse > oracle+1.2 || nmse < oracle {
		t.Error("want at most −26 dB, and at most 1.2 dB above the oracle")
	}
	if t.Logf("paths: %v", paths); len(slices.DeleteFunc(paths, func(n int) bool { return n < 18 || n > 22 })) < 18 {
		t.Error("want 20 ± 2 paths in 18 draws")
	}
	if blind, _ := unseenDraws(t, "path-sbl", preset("paper", "grid=off noise=estimate"), 20); blind > nmse+0.5 {
		t.Error("want at most 0.5 dB lost by estimating the noise")
	}
}

func TestPathSBLAccuracy(t *testing.T) {
	if !*long {
		t.Skip("needs -long")
	}
	const factory = "raytraced/factory.mat"
	for _, c := range []struct {
		preset, file, settings string
		draws                  int
		most                   float64
	}{
		{"paper", "", "grid=off pilots=24", 20, -19},
		{"paper", "", "grid=off pilots=16", 100, -8}, // no aim: this holds what aligned starts gained, as without them it is −2.5
		{"classroom", "", "grid=off", 200, -21.5},
		{"classroom", "", "grid=off snr_db=30", 200, -35},
		{"sparse", "", "grid=off", 20, -24},
		{"paper", factory, "pilots=100", 20, -28},
		{"paper", factory, "pilots=32", 20, -21},
		{"paper", "links/geometric-4path.mat", "pilots=64 snr_db=15", 20, -26.5},
		{"paper", "links/stars-rician.mat", "pilots=64 snr_db=15", 20, -10.5},
		{"paper", "", "scatter=1", 20, -13},
	} {
		t.Run(strings.Join(strings.Fields(c.preset+" "+c.file+" "+c.settings), ","), func(t *testing.T) {
			source := preset(c.preset, c.settings)
			if c.file != "" {
				source.Data = outsideData(t, c.file)
			}
			if c.file == factory {
				source.Read = []string{"users=4,71,151,241"}
			}
			nmse, paths := unseenDraws(t, "path-sbl", source, c.draws)
			if t.Logf("%d to %d paths", slices.Min(paths), slices.Max(paths)); nmse > c.most {
				t.Errorf("want at most %g dB", c.most)
			}
		})
	}
}

func TestPathSBLIsSafe(t *testing.T) {
	if !*long {
		t.Skip("needs -long")
	}
	for name, count := range map[string]int{"paper": 20, "classroom": 200} {
		for _, grid := range []string{"grid=on", "grid=off"} {
			t.Run(name+","+grid, func(t *testing.T) {
				source := preset(name, "gains=independent "+grid)
				ours, _ := unseenDraws(t, "path-sbl", source, count)
				if plain, _ := unseenDraws(t, "sm-sbl", source, count); ours > plain+0.5 {
					t.Error("want at most 0.5 dB worse than SM-SBL")
				}
			})
		}
	}
}
