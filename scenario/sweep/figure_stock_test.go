package sweep

import (
	"path/filepath"
	"strings"
	"testing"
)

func (b *bench) expectRefusal(f Figure, want string) {
	b.Helper()
	if _, err := f.Write(b.folder, filepath.Join(b.folder, "refused.csv")); err == nil || !strings.Contains(err.Error(), want) {
		b.Errorf("%+v: got %v, want %q", f, err, want)
	}
}

func TestAFigureSaysWhereADroppedCurveHasTrials(t *testing.T) {
	b := newBench(t)
	b.expect(9, small("ls,oracle,mine", 1, "snr_db=5,15,100e-1")) // 15 is the default, which no subject names
	first := b.summaries
	mine.revision = "second"
	b.expect(1, small("mine", 1, "snr_db=20"))
	b.expect(2, small("ls", 1, "snr_db=30,40"))

	b.expectRefusal(Figure{Algo: []string{"oracle"}}, "add --vary snr_db=5,10,15 to draw those")
	b.expectTable(Figure{Algo: []string{"oracle"}, Vary: []string{"snr_db=5,10,15"}}, "snr_db,Oracle MMSE",
		rowOf(5, first[1].NMSE.Mean), rowOf(10, first[7].NMSE.Mean), rowOf(15, first[4].NMSE.Mean))
	b.expectRefusal(Figure{Algo: []string{"mine"}}, "add --vary snr_db=20 to")
	b.expectRefusal(Figure{Algo: []string{"omp"}}, "sweep it first. The folder has trials of ls, mine, oracle")
	b.expectRefusal(Figure{Algo: []string{"oracle keep=0.9"}}, "sweep it first")
}

func TestAFigureReachesADroppedAxis(t *testing.T) {
	b := newBench(t)
	b.expect(8, small("ls,oracle", 1, "snr_db=0,9", "pilots=3,5"))
	s := b.summaries
	b.expect(2, small("ls", 1, "snr_db=0,9"))

	rows := []string{rowOf(0, s[0].NMSE.Mean, s[2].NMSE.Mean), rowOf(9, s[4].NMSE.Mean, s[6].NMSE.Mean)}
	b.expectTable(Figure{Vary: []string{"pilots=3,5"}}, "snr_db,LS; pilots=3,LS; pilots=5", rows...)
	b.expectTable(Figure{Vary: []string{"pilots=3,5", "snr_db=9"}}, "pilots,LS", rowOf(3, s[4].NMSE.Mean), rowOf(5, s[6].NMSE.Mean))
	b.expectRefusal(Figure{Algo: []string{"oracle"}}, "add --vary snr_db=0,9 --vary pilots=3,5 to")

	b.expect(2, small("ls", 1, "snr_db=0,9", "users=1,2"))
	b.expectRefusal(Figure{Vary: []string{"pilots=3,5"}}, "two of snr_db, users, pilots at most")
	b.expectTable(Figure{Vary: []string{"pilots=3,5", "users=1"}}, "snr_db,LS; pilots=3,LS; pilots=5", rows...)
}

func TestAFigureNamesASetOfRulesAndNotItsSwitches(t *testing.T) {
	b := newBench(t)
	b.expect(1, small("oracle", 1, "rules=paper"))
	b.expect(1, small("ls", 1, "rules=tuned"))
	b.expectRefusal(Figure{Algo: []string{"oracle"}}, "add --vary rules=paper to")
}

func TestAFigureHasNoAxisThatTheDataFixes(t *testing.T) {
	b := newBench(t)
	path, _ := realisations(t)
	b.expect(1, Definition{Data: path, Algo: []string{"ls"}, Vary: []string{"keep=1"}, Trials: 1})
	b.expectRefusal(Figure{Vary: []string{"bs_paths=4"}}, "does not vary")
	b.expectRefusal(Figure{Vary: []string{"gains=physical"}}, "does not vary")
}
