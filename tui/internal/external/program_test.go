//go:build unix

package external

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"rislab/algos"
	"rislab/scenario"
)

// bench is a folder with answer.mat, a result for the classroom preset, and wide.mat, one for a larger surface.
func bench(t *testing.T) {
	t.Chdir(t.TempDir())
	for path, settings := range map[string][]string{"answer.mat": nil, "wide.mat": {"ris=5x4"}} {
		in := instance(t, settings...)
		result, err := in.Run(t.Context(), "ls", nil)
		must(t, err)
		must(t, in.Export(path, result))
	}
	must(t, os.Mkdir("tmp", 0o700))
	tmp, err := filepath.Abs("tmp")
	must(t, err)
	t.Setenv("TMPDIR", tmp)
	t.Cleanup(func() {
		if left, _ := os.ReadDir(tmp); len(left) > 0 {
			t.Errorf("temporary files are left: %v", left)
		}
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func instance(t *testing.T, settings ...string) *scenario.Instance {
	s, err := scenario.Load(scenario.Source{Set: settings})
	must(t, err)
	in, err := s.Build()
	must(t, err)
	return in
}

// script makes a program of a shell function's body.
func script(t *testing.T, body string, limit time.Duration, room int64) *Program {
	p, err := New("mine=f() { "+body+"; }; f", limit, room)
	must(t, err)
	t.Cleanup(p.Close)
	return p
}

func solve(ctx context.Context, p *Program, in *scenario.Instance) error {
	_, err := p.start(ctx, algos.Setup{Problem: in.Problem})
	return err
}

func TestAFailureSaysWhatHappened(t *testing.T) {
	bench(t)
	for body, want := range map[string]string{
		`seq 100000 >&2; printf '\033[2JValueError: no\a\n' >&2; exit 3`: "exited with status 3: ValueError: no?\nIts output ends:\n99996\n",
		`printf 'error: x\nerror: called from\n    f\n' >&2; exit 1`:     "exited with status 1: error: x\n",
		`echo only here; exit 1`:       "exited with status 1: only here",
		`kill -KILL $$`:                "was ended (signal: killed)",
		`no-such-program`:              "status 127",
		`read -r line`:                 "exited with status 1",
		`true`:                         "wrote no result",
		`: >"$2"`:                      "the file is empty",
		`head -c 999 answer.mat >"$2"`: "truncated",
		`cp "$1" "$2"`:                 "neither H_hat nor H_steps. The file has: Y 12x16x3",
		`cp wide.mat "$2"`:             "H_hat is 20x16x3, and must be NxMxK = 16x16x3",
		`mkdir "$2"`:                   "neither a file",
	} {
		if err := solve(t.Context(), script(t, body, time.Minute, 0), instance(t)); !IsFailure(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: %v, want %q", body, err, want)
		}
	}
}

// The child holds a pipe open for as long as it lives, so the pipe's end shows that it was killed.
func TestChildrenAreKilledHoweverARunEnds(t *testing.T) {
	for name, c := range map[string]struct {
		then  string
		limit time.Duration
		end   func(cancel func(), p *Program)
		ok    func(error) bool
	}{
		"time limit": {"wait", time.Second, nil, func(err error) bool { return IsFailure(err) && strings.Contains(err.Error(), "time limit of 1s") }},
		"stale":      {"wait", time.Hour, func(cancel func(), _ *Program) { cancel() }, func(err error) bool { return errors.Is(err, context.Canceled) }},
		"closed":     {"wait", time.Hour, func(_ func(), p *Program) { p.Close() }, func(err error) bool { return errors.Is(err, context.Canceled) }},
		"finished":   {`cp answer.mat "$2"`, time.Hour, nil, func(err error) bool { return err == nil }},
	} {
		t.Run(name, func(t *testing.T) {
			bench(t)
			must(t, syscall.Mkfifo("alive", 0o600))
			p, in := script(t, "exec 3>alive; trap '' TERM; sleep 600 & echo >&3; "+c.then, c.limit, 0), instance(t)
			ctx, cancel := context.WithCancel(t.Context())
			defer cancel()
			outcome := make(chan error)
			go func() { outcome <- solve(ctx, p, in) }()
			alive, err := os.Open("alive")
			must(t, err)
			_, err = alive.Read(make([]byte, 1))
			if must(t, err); c.end != nil {
				c.end(cancel, p)
			}
			if err := <-outcome; !c.ok(err) {
				t.Error(err)
			}
			_, err = io.ReadAll(alive)
			must(t, errors.Join(err, alive.Close()))
		})
	}
}

func TestEachProblemRunsOnce(t *testing.T) {
	bench(t)
	const body, oneResult = `echo >>runs; test ! -e broken && cp answer.mat "$2"`, 16 * 16 * 16 * 3
	p := script(t, body, time.Minute, 2*oneResult)
	expect := func(runs int, seeds ...string) {
		t.Helper()
		var all sync.WaitGroup
		for _, seed := range seeds {
			in := instance(t, "seed="+seed)
			all.Go(func() {
				if err := solve(t.Context(), p, in); (err != nil) != (seed == "9") {
					t.Errorf("seed %s: %v", seed, err)
				}
			})
		}
		all.Wait()
		if text, _ := os.ReadFile("runs"); len(text) != runs {
			t.Fatalf("%d runs, want %d", len(text), runs)
		}
	}
	expect(1, "1", "1", "1")
	expect(2, "2")
	expect(2, "1")
	expect(3, "3") // there is room for two, and 2 was used longest ago
	expect(3, "1")
	expect(4, "2")
	p.Forget()
	expect(5, "2")
	must(t, os.WriteFile("broken", nil, 0o600))
	expect(6, "9")
	expect(6, "9")
}
