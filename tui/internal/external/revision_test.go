//go:build unix

package external

import (
	"errors"
	"os"
	"path/filepath"
	"testing"
	"time"

	"rislab/algos"
)

func TestARevisionFollowsTheFilesThatACommandNames(t *testing.T) {
	folder := t.TempDir()
	t.Chdir(folder)
	t.Setenv("HOME", folder)
	t.Setenv("PATH", filepath.Join(folder, "bin"))
	for _, c := range []struct {
		command, file string
		counts        bool
	}{
		{"python3 mine.py", "mine.py", true},
		{"python3 mine.py", "helper.py", false},
		{`python3 "my work/a b.py"`, "my work/a b.py", true},
		{`python3 my\ work/a\ b.py`, "my work/a b.py", true},
		{"python3 x.py '--config=my work/c.toml'", "my work/c.toml", true},
		{"python3 -m pkg.main", "pkg/main.py", true},
		{"cd sub && python3 deep.py", "sub/deep.py", true},
		{"python3 ~/home.py", "home.py", true},
		{"python3 $HOME/home.py", "home.py", true},
		{`octave-cli --eval "run('greedy.m')"`, "greedy.m", true},
		{`matlab -batch "greedy(1)"`, "greedy.m", true},
		{"cat src/*.c | tcc -run -", "src/a.c", true},
		{"estimate --fast", "bin/estimate", true},
		{"python3 x.py <input.txt", "input.txt", true},
		{"python3 x.py 2>> errors.txt", "errors.txt", false},
		{"python3 x.py --record x.log", "x.log", false},
		{"python3 x.py | tee -a output.txt", "output.txt", false},
	} {
		write := func(content string) {
			must(t, os.MkdirAll(filepath.Dir(c.file), 0o700))
			must(t, os.WriteFile(c.file, []byte(content), 0o700))
		}
		revision := func(command string) string {
			p, err := New("mine="+command, time.Minute, 0)
			must(t, err)
			revision, err := p.revision()
			must(t, err)
			return revision
		}
		write("one")
		first := revision(c.command)
		write("two")
		if changed := revision(c.command) != first; changed != c.counts {
			t.Errorf("%s: an edit of %s changes the revision: %v", c.command, c.file, changed)
		}
		write("one")
		if revision(c.command) != first || revision(c.command+" -v") == first {
			t.Errorf("%s: the revision is not that of the command and the content alone", c.command)
		}
	}
}

func TestARevisionFollowsTheVariablesInACommand(t *testing.T) {
	p := script(t, "python3 mine.py --damp $DAMP", time.Minute, 0)
	revisions := map[string]bool{}
	for _, value := range []string{"0.5", "0.7", "0.5"} {
		t.Setenv("DAMP", value)
		revision, err := p.revision()
		must(t, err)
		revisions[revision] = true
	}
	if len(revisions) != 2 {
		t.Errorf("two values give %d revisions", len(revisions))
	}
}

func TestAFailureSaysWhetherItIsTheProgramsOwn(t *testing.T) {
	bench(t)
	for body, outside := range map[string]bool{
		`echo 'ValueError: no' >&2; exit 1`: false,
		`kill -SEGV $$`:                     false,
		`true`:                              false,
		`cp wide.mat "$2"`:                  false,
		`kill -KILL $$`:                     true,
		`sh -c 'kill -KILL $$'; exit $?`:    true,
		`no-such-program`:                   true,
		`echo 'OSError: [Errno 28] No space left on device' >&2; exit 1`: true,
		`rm -r "$(dirname "$2")"`: true, // the folder takes no file, as on a full disk
	} {
		if err := solve(t.Context(), script(t, body, time.Minute, 0), instance(t)); !IsFailure(err) || errors.Is(err, algos.ErrOutside) != outside {
			t.Errorf("%s: %v", body, err)
		}
	}
	if err := solve(t.Context(), script(t, "sleep 9", time.Millisecond, 0), instance(t)); !errors.Is(err, algos.ErrOutside) {
		t.Errorf("at the time limit: %v", err)
	}
	t.Setenv("TMPDIR", "nowhere")
	if err := solve(t.Context(), script(t, "true", time.Minute, 0), instance(t)); !errors.Is(err, algos.ErrOutside) {
		t.Errorf("without a temporary folder: %v", err)
	}
}
