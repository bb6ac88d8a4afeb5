//go:build unix

package external

import (
	"os"
	"path/filepath"
	"testing"
	"time"
)

// editCounts reports whether an edit of the file changes the command's revision, in a new folder.
func editCounts(t *testing.T, command, file string) bool {
	t.Chdir(t.TempDir())
	must(t, os.MkdirAll(filepath.Dir(file), 0o700))
	revisionWith := func(content string) string {
		must(t, os.WriteFile(file, []byte(content), 0o600))
		revision, err := program(t, command, time.Minute).revision()
		must(t, err)
		return revision
	}
	return revisionWith("one") != revisionWith("two")
}

func TestAnEntryPointIsFoundInAPackageOrOnASearchPath(t *testing.T) {
	t.Setenv("PYTHONPATH", "none:python")
	t.Setenv("MATLABPATH", "matlab")
	t.Setenv("OCTAVE_PATH", "octave")
	for _, c := range []struct{ command, file string }{
		{"python3 -m pkg", "pkg/__main__.py"},
		{"python3 -m pkg", "pkg/__init__.py"},
		{"python3 -m pkg.sub", "pkg/sub/__main__.py"},
		{"python3 -mest", "est.py"},
		{"python3 pkg", "pkg/__main__.py"},
		{"python3 ./v1.2/", "v1.2/__main__.py"},
		{`python3 -c "from pkg.sub import est; est.main()"`, "pkg/sub/est.py"},
		{"PYTHONPATH=src python3 -m est", "src/est.py"},
		{"PYTHONPATH=none:src:$PYTHONPATH python3 -m pkg", "src/pkg/__main__.py"},
		{"cd sub && PYTHONPATH=src python3 -m est", "sub/src/est.py"},
		{"cd a && cd b && python3 est.py", "a/b/est.py"},
		{"PATH=tools:$PATH estimate", "tools/estimate"},
		{"python3 -m est", "python/est.py"},
		{"cd sub && python3 -m est", "sub/python/est.py"},
		{`octave-cli --eval "addpath('lib'); estimate(1)"`, "lib/estimate.m"},
		{`octave-cli --eval "addpath(genpath('lib')); estimate(1)"`, "lib/a/b/estimate.m"},
		{`octave-cli --path lib --eval "estimate(1)"`, "lib/estimate.m"},
		{`octave-cli --eval "estimate(1)" --path=lib`, "lib/estimate.m"},
		{`octave-cli --eval "estimate(1)"`, "octave/estimate.m"},
		{`matlab -batch "estimate(1)"`, "matlab/estimate.m"},
		{`matlab -batch "ris.sbl.estimate(1)"`, "+ris/+sbl/estimate.m"},
	} {
		if !editCounts(t, c.command, c.file) {
			t.Errorf("%s: an edit of %s goes unnoticed", c.command, c.file)
		}
	}
}

func TestASearchFolderBringsOnlyWhatTheCommandNames(t *testing.T) {
	if editCounts(t, "PYTHONPATH=src python3 -m est", "src/notes.py") {
		t.Error("an unrelated file is part of the program")
	}
	if files := namedFiles("PATH=/usr/bin:/bin sh x.sh | /usr/bin/tee log"); files != nil {
		t.Errorf("the system's %v are part of the program", files)
	}
}

func TestOnlyWhatTheShellExpandsIsAPattern(t *testing.T) {
	t.Setenv("STAR", "*")
	t.Setenv("HERE", ".")
	for command, counts := range map[string]bool{
		`python3 -c "from est import *; main()"`: false,
		`python3 -c 'from est import *'`:         false,
		`python3 -c "print(\"a * b\")"`:          false,
		`octave-cli --eval "a > b" "c * d"`:      false,
		`octave-cli --eval "c = a .* b * d"`:     false,
		`estimate \* '*.txt' "$STAR"`:            false,
		`estimate --rounds=$((2 * 3))`:           false,
		`estimate "$RISLAB_RESULT" # a * b`:      false,
		"python3 - <<E\nfrom est import *\nE":    false,
		`estimate >*.txt`:                        false,
		`estimate *`:                             true,
		`estimate 'a # b' "<<" a#b note?.txt`:    true,
		`estimate "$HERE"/[mn]otes.txt`:          true,
		`estimate $STAR`:                         true,
		`estimate $(ls *.txt)`:                   true,
	} {
		if editCounts(t, command, "notes.txt") != counts {
			t.Errorf("%s: notes.txt is part of the program: %v", command, !counts)
		}
	}
	for _, c := range []struct {
		command, file string
		counts        bool
	}{
		{"estimate src/*", "src/.est.py.swp", false},
		{"estimate src/.e*", "src/.est", true},
		{"cd src && cat *.c", "src/a.c", true},
		{"estimate src *.c", "src/a.c", false},
	} {
		if editCounts(t, c.command, c.file) != c.counts {
			t.Errorf("%s: %s is part of the program: %v", c.command, c.file, !c.counts)
		}
	}
}
