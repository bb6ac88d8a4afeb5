package sweep

import (
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// trialsByRow returns the trials column of a folder's summary.
func trialsByRow(t *testing.T, folder string) (counts string) {
	text, err := os.ReadFile(filepath.Join(folder, "summary.csv"))
	must(t, err)
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	must(t, err)
	for _, row := range rows[1:] {
		counts += row[slices.Index(rows[0], "trials")]
	}
	return counts
}

// twoSweeps have two and three points, and note what they have written.
func twoSweeps(t *testing.T, written *[]string) (works []Work) {
	for _, vary := range []string{"snr_db=0,5", "pilots=8,9,10"} {
		folder := t.TempDir()
		works = append(works, Work{planOf(t, Definition{Algo: []string{"ls"}, Vary: []string{vary}, Trials: 3, Plot: "sum_se"}), Job{Folder: folder, Written: func() error {
			*written = append(*written, trialsByRow(t, folder))
			return nil
		}}})
	}
	return works
}

func TestSweepsTakeTurnsAndAreRedrawnAsTrialsArrive(t *testing.T) {
	for limit, want := range map[pace]string{
		{}:                "[11 111 22 222 33 33 333]",
		{rest: 1_000_000}: "[11 111 33 333]",
	} {
		var written []string
		_, err := runTogether(t.Context(), twoSweeps(t, &written), 1, limit)
		if must(t, err); fmt.Sprint(written) != want {
			t.Errorf("%+v wrote summaries with the trials %v", limit, written)
		}
	}
}

func TestStoppingLeavesEverySweepWhole(t *testing.T) {
	var written []string
	works := twoSweeps(t, &written)
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	// The eighth task is the first point of the second sweep's second trial.
	works[1].Job.Progress = func(done, all int) {
		if done == 8 && all == 15 {
			stop()
		}
	}
	if _, err := runTogether(ctx, works, 1, pace{first: time.Hour}); !errors.Is(err, context.Canceled) || fmt.Sprint(written) != "[22 111]" {
		t.Fatalf("%v, after summaries with the trials %v", err, written)
	}
	left := 0
	works[1].Job.Progress = func(_, all int) { left = all }
	_, err := runTogether(t.Context(), works, 2, pace{first: time.Hour})
	if must(t, err); left != 7 || fmt.Sprint(written[2:]) != "[33 333]" {
		t.Errorf("resuming ran %d tasks, and wrote %v", left, written[2:])
	}
}
