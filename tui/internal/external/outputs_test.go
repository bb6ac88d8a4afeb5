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
