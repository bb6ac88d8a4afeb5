//go:build unix

package external

import (
	"os"
	"testing"
	"time"
)

func TestAProgramsOwnWritesLeaveItsRevisionAndEditsDoNot(t *testing.T) {
	const (
		succeed = `cp answer.mat "$2"`
		write   = `echo more >>"$file"; `
		edit    = "" // stands for a change between runs
	)
	for name, c := range map[string]struct {
		history []string
		changed bool
	}{
		"written by every run":                {[]string{write + succeed, write + succeed, write + succeed}, false},
		"removed by a run":                    {[]string{`rm "$file"; ` + succeed}, false},
		"not written by a run that fails":     {[]string{write + succeed, "false", write + succeed}, false},
		"edited during the first run":         {[]string{write + succeed, succeed}, true},
		"edited during a later run":           {[]string{succeed, write + succeed}, true},
		"edited between runs":                 {[]string{write + succeed, edit}, true},
		"edited after a failure":              {[]string{"false", edit}, true},
		"edited after a failure, and retried": {[]string{"false", edit, "false"}, true},
	} {
		t.Run(name, func(t *testing.T) {
			bench(t)
			must(t, os.WriteFile("named.txt", []byte("first"), 0o600))
			p := script(t, `file=named.txt; eval "$(printenv BODY)"`, time.Minute, 0)
			began, err := p.revision()
			must(t, err)
			for _, body := range c.history {
				if body == edit {
					must(t, os.WriteFile("named.txt", []byte("edited"), 0o600))
					continue
				}
				t.Setenv("BODY", body)
				if err := solve(t.Context(), p, instance(t)); (err != nil) != (body == "false") {
					t.Fatalf("%s: %v", body, err)
				}
			}
			now, err := p.revision()
			must(t, err)
			if changed := now != began; changed != c.changed {
				t.Errorf("the revision has changed: %v", changed)
			}
		})
	}
}

// editedInARun returns a program that names the file, which is edited during each run.
func editedInARun(t *testing.T, file string, mode os.FileMode, room int64) *Program {
	must(t, os.WriteFile(file, []byte("first"), mode))
	return script(t, `file=`+file+`; echo edited >"$file"; cp answer.mat "$2"`, time.Minute, room)
}

func TestCodeIsNeverTakenForOutput(t *testing.T) {
	bench(t)
	for _, c := range []struct {
		file     string
		mode     os.FileMode
		isOutput bool
	}{
		{"mine.py", 0o600, false}, {"mine.m", 0o600, false}, {"mine.jl", 0o600, false}, {"mine.sh", 0o600, false}, {"mine.R", 0o600, false},
		{"estimate", 0o700, false}, {"estimate-1.2", 0o700, false}, {"a.out", 0o700, false},
		{"history.json", 0o600, true}, {"trace", 0o600, true}, {"last.npz", 0o600, true},
		{"trace.csv", 0o700, true}, // on a Windows disk, every file is executable
	} {
		p := editedInARun(t, c.file, c.mode, 0)
		began, err := p.revision()
		must(t, err)
		must(t, solve(t.Context(), p, instance(t)))
		now, err := p.revision()
		must(t, err)
		if isOutput := now == began; isOutput != c.isOutput {
			t.Errorf("%s is taken for an output: %v", c.file, isOutput)
		}
	}
}

func TestARunDuringAnEditIsNotKeptForTheOldCode(t *testing.T) {
	bench(t)
	p := editedInARun(t, "mine.py", 0o600, 1<<20)
	must(t, solve(t.Context(), p, instance(t)))
	must(t, os.WriteFile("mine.py", []byte("first"), 0o600))
	must(t, solve(t.Context(), p, instance(t)))
	if code, _ := os.ReadFile("mine.py"); string(code) == "first" {
		t.Error("the program did not run again once the edit was undone")
	}
}
