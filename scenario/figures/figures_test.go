package figures

import (
	"fmt"
	"testing"
)

func TestEveryFigureCanBePlanned(t *testing.T) {
	for _, name := range Names() {
		d, err := Definition(name)
		if err == nil {
			_, err = d.Plan()
		}
		if err != nil || d.Title == "" {
			t.Errorf("%s: %q, %v", name, d.Title, err)
		}
	}
}

// A folder that holds another experiment is refused, so a change here would strand those that users have started.
func TestTheReleasedFiguresKeepTheirOrderAndExperiments(t *testing.T) {
	for i, want := range []string{
		"snr [] [snr_db=0:5:20] nmse",
		"pilots [] [pilots=64,80,96,104,112,120] nmse",
		"paths [] [ue_paths=10,25,40,55] nmse",
		"map [] [pilots=40:20:120 ue_paths=10:10:50] nmse_map",
		"antennas [] [bs=8x4,8x8,16x8] nmse",
		"kl [] [] kl_by_iteration",
		"sum-se [pilots=80 bs_paths=35] [snr_db=-10:10:20] sum_se",
		"nser [snr_db=15] [] nser_by_iteration",
		"runtime [] [pilots=60:20:120] seconds",
	} {
		d, err := Definition(Names()[i])
		if got := fmt.Sprintf("%s %v %v %s", Names()[i], d.Set, d.Vary, d.Plot); err != nil || got != want || d.Preset != "paper" {
			t.Errorf("%s, and was %s: %v", got, want, err)
		}
	}
}
