//go:build unix

package e2e

import (
	"os/exec"
	"strings"
	"testing"
)

// The programs estimate the channel as a constant, which only their settings give.
func TestPythonAndOctaveGetTheirSettings(t *testing.T) {
	l := newLab(t)
	l.write("a.py", `import sys, numpy, scipy.io
p = scipy.io.loadmat(sys.argv[1])
assert p["Mode"].item() == "Fast" and "other" not in p
scipy.io.savemat(sys.argv[2], {"H_hat": numpy.full((16, 16, 3), p["level"].item())})`)
	l.write("b.m", `files = argv(); p = load(files{1}); assert(strcmp(p.other, 'slow'));
H_hat = p.level * ones(16, 16, 3); save('-v7', files{2}, 'H_hat');`)
	programs := []string{"--external", "A=" + python + " a.py", "--external", "b=octave-cli b.m"}
	script := "set a.level=0 b.level=0\ngoto end\nclaim pane(1).nmse == 0 && pane(2).nmse == 0\n" +
		"set a.level=2 b.level = 2\nclaim pane(1).nmse > 1 && pane(1).nmse == pane(2).nmse\nsave a.run\nalgo ls\npreset starved\nlink"
	out, err := l.debug(script, append(programs, "--algo", "a,b", "--set", "a.Mode=Fast", "--set", "b.other=slow", "--set", "a.level=0", "--set", "b.level=0")...)
	for _, want := range []string{"--set a.Mode=Fast --set a.level=2", "--external 'A=" + python} {
		if err != nil || !strings.Contains(out, want) {
			t.Fatalf("%v, want %q in\n%s", err, want, out)
		}
	}
	if saved := l.read("a.run"); !strings.Contains(saved, "set = ['a.Mode=Fast', 'a.level=2', 'b.level=2', 'b.other=slow']") {
		t.Error(saved)
	}
	l.refuses("--external 'a=COMMAND'", 2, "debug", "--open", "a.run")
}

func TestAFigureGoesIntoATwoColumnPage(t *testing.T) {
	if exec.Command("kpsewhich", "pgfplots.sty").Run() != nil || exec.Command(python, "-c", "import pandas").Run() != nil {
		t.Skip("needs pdflatex with pgfplots, and pandas for " + python)
	}
	l := programLab(t)
	l.run(binary, "sweep", "--external", "Proposed=sh mine.sh", "--algo", "proposed,oracle", "--vary", "snr_db=0,10", "--trials", "2", "--out", "snr")
	for _, out := range []string{"snr.pdf", "snr.csv"} {
		l.run(binary, "plot", "snr", "--label", `oracle=Bound (σ², 100% #1 {a}\b~)`, "--out", out)
	}
	l.expectRuns(4)
	l.write("page.tex", `\documentclass[twocolumn]{article}\usepackage{pgfplots}\begin{document}
\noindent\includegraphics[width=\columnwidth]{snr.pdf}
\begin{tikzpicture}\begin{axis}
\addplot table[col sep=comma, x=snr_db, y=Proposed] {snr.csv};
\addplot table[col sep=comma, x index=0, y index=2] {snr.csv};
\end{axis}\end{tikzpicture}\end{document}`)
	if out, _, err := l.try("pdflatex", "-halt-on-error", "-interaction=nonstopmode", "page.tex"); err != nil || strings.Contains(out, "empty") {
		t.Fatalf("%v\n%s", err, out)
	}
	if text := l.run("pdftotext", "page.pdf", "-"); !strings.Contains(text, `Bound (σ², 100% #1 {a}\b~)`) || !strings.Contains(text, "Proposed") {
		t.Error(text)
	}
	out := l.run(python, "-c", `import pandas
wide, long = pandas.read_csv("snr.csv"), pandas.read_csv("snr/summary.csv")
print(abs(wide["Proposed"].values - long[long.algo == "proposed"].nmse_db.values).max() < 1e-12, wide.shape)`)
	if out != "True (2, 3)\n" {
		t.Error(out)
	}
}
