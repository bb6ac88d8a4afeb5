//go:build unix

package e2e

import (
	"encoding/csv"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
)

func sweepInto(folder string, more ...string) *exec.Cmd {
	return exec.Command(binary, append([]string{"sweep", "--algo", "sm-sbl,ds-omp", "--vary", "snr_db=0:10:20", "--vary", "rules=tuned,paper", "--trials", "15", "--out", folder}, more...)...)
}

// numbers returns a sweep's two tables, without the times.
func numbers(t *testing.T, folder string) (all [][]string) {
	for _, name := range []string{"trials.csv", "summary.csv"} {
		text, err := os.ReadFile(filepath.Join(folder, name))
		check(t, err)
		rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
		check(t, err)
		for _, row := range rows[1:] {
			for i, column := range rows[0] {
				if strings.HasPrefix(column, "seconds") {
					row[i] = ""
				}
			}
		}
		all = append(all, rows...)
	}
	return all
}

func journals(t *testing.T, folder string) (paths []string, lines int) {
	paths, err := filepath.Glob(filepath.Join(folder, "journal", "*"))
	check(t, err)
	for _, path := range paths {
		text, err := os.ReadFile(path)
		check(t, err)
		lines += strings.Count(string(text), "\n")
	}
	return paths, lines
}

func TestEveryWayToASweepGivesItsNumbers(t *testing.T) {
	t.Parallel()
	straight, killed, sharded, grown := t.TempDir(), t.TempDir(), t.TempDir(), t.TempDir()
	check(t, sweepInto(straight).Run())
	const runs = 2 * 6 * 15

	cmd, moment := sweepInto(killed), 1+rand.IntN(runs/2)
	t.Logf("killing after %d runs", moment)
	check(t, cmd.Start())
	for _, done := journals(t, killed); done < moment; _, done = journals(t, killed) {
		time.Sleep(time.Millisecond)
	}
	_, _ = cmd.Process.Kill(), cmd.Wait()
	// A full disk leaves half a line.
	paths, _ := journals(t, killed)
	info, err := os.Stat(paths[0])
	check(t, err)
	check(t, os.Truncate(paths[0], info.Size()-30))
	check(t, sweepInto(killed).Run())

	var shards []*exec.Cmd
	for i := range 3 {
		shards = append(shards, sweepInto(sharded, "--shard", fmt.Sprintf("%d/3", i+1)))
		check(t, shards[i].Start())
	}
	for _, shard := range shards {
		check(t, shard.Wait())
	}
	check(t, sweepInto(sharded).Run())
	if paths, lines := journals(t, sharded); len(paths) != 3 || lines != runs {
		t.Errorf("three shards left %d journals with %d runs", len(paths), lines)
	}

	check(t, sweepInto(grown, "--trials", "4").Run())
	check(t, sweepInto(grown).Run())

	want := numbers(t, straight)
	for how, folder := range map[string]string{"killed": killed, "in shards": sharded, "grown": grown} {
		if got := numbers(t, folder); len(got) != runs+12+2 || !reflect.DeepEqual(got, want) {
			t.Errorf("a sweep %s differs from a straight one", how)
		}
	}

	// Any trial is an ordinary run with its seed.
	row := want[7]
	out, err := exec.Command(binary, "run", "--json", "--algo", row[2], "--set", "snr_db="+row[0], "--set", "rules="+row[1], "--set", "seed="+row[4]).Output()
	if err != nil || !strings.Contains(string(out), row[slices.Index(want[0], "nmse_db")]) {
		t.Errorf("%v does not replay: %v\n%s", row, err, out)
	}
}

func TestSweepingInTheWorkbench(t *testing.T) {
	t.Parallel()
	s := open(t, 80, 24)
	s.expect("ELBO")
	s.press("e", down, "S")
	s.expect("against pilots", "210 of 210", "[12]", "±")
	s.press(left, left, enter)
	s.expect("worst of 30 trials", "pilots       8", "finished")
	_, nmse, _ := strings.Cut(s.text(), "trials, at ")
	s.expect("error " + strings.Fields(nmse)[0])
}
