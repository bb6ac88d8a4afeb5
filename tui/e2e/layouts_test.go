//go:build unix

package e2e

import (
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func newLayoutsLab(t *testing.T) lab {
	if exec.Command(python, "-c", "import scipy, h5py").Run() != nil {
		t.Skip("needs SciPy and h5py for " + python)
	}
	t.Parallel()
	script, err := filepath.Abs("testdata/layouts.py")
	check(t, err)
	l := lab{t, t.TempDir()}
	l.run(python, script)
	return l
}

func TestTheLayoutsOfOtherPeoplesData(t *testing.T) {
	if !*long {
		t.Skip("it is slow, and runs with -long")
	}
	l := newLayoutsLab(t)
	for clean, others := range map[string][]string{
		"links.npz": {
			"named.npz", "unknown.npz", "parts.mat", "cascade.npz", "column-major.mat --read order=column-major",
			"draws-first.npz", "draws-last.mat", "links.h5", "links.h5 --read G=/run/G --read h_r=run/h_r", "folder",
		},
		"third.npz":      {"draws-first.npz --read draw=3", "draws-last.mat --read draw=3", "huge.h5 --read draw=123456"},
		"linear.npz":     {"linear-scalar.npz", "linear-bare.npz --set bs=16 --set ris=48"},
		"m-equals-q.npz": {"m-equals-q-pilots-first.npz"},
		"n-equals-q.npz": {"n-equals-q-pilots-first.npz"},
		"measured.npz":   {"measured-pilots-first.npz", "direct.npz", "power.npz --read scale=3"},
		"one-user.npz":   {"one-user-stacked.npz", "huge-one-user.h5"},
	} {
		want := l.nmse("--data " + clean)
		for _, other := range others {
			if got := l.nmse("--data " + other); math.Abs(got-want) > 1e-6 {
				t.Errorf("%s: %v dB, and %v dB for %s", other, got, want, clean)
			}
		}
	}
	for args, want := range map[string]string{
		"run --algo ls --data column-major.mat":  "add --read order=column-major.",
		"run --algo ls --data draws-last.mat":    "the first of 6 realisations",
		"run --algo ls --data hidden-direct.npz": "as a direct link is",
		"run --algo ls --data power.npz":         "a factor of 3,",
		"run --data linear-bare.npz":             "first:\n  G is MxN = 16x48, h_r is NxK = 48x3\n    --set bs=16x1 --set ris=48x1\n",
		"run --data either-way.npz":              "first:\n  G is NxM = 36x4, h_r is KxN = 4x36\n",
		"run --data lzf.h5":                      "G: the HDF5 filter lzf",
		"inspect either-way.npz":                 "G is MxN = 36x4, h_r is NxK = 4x36\n    --read G:MN",
		"inspect links.h5":                       "run.h_r  48x3\n",
		"inspect m-equals-q-pilots-first.npz":    "--read Y:MQK",

		"sweep --algo ls --data draws-last.mat --vary snr_db=10,20 --out sweep": "realisations 1 to 6",
	} {
		if out, problems, _ := l.try(binary, strings.Fields(args)...); !strings.Contains(out+problems, want) {
			t.Errorf("%s: want %q in\n%s%s", args, want, out, problems)
		}
	}

	for _, file := range []string{"steps", "steps.h5", "steps-bytes.h5", "steps-commas.h5", "steps-cell.mat", "steps-rows.mat"} {
		script := "step\nstep\nprint phase\ncontinue\nprint nmse\n"
		out := l.run("/bin/sh", "-c", `printf %s "$2" | "$0" debug --algo h-hat --data "$1"`, binary, file, script)
		if !strings.Contains(out, "zweite-hälfte") || !strings.Contains(out, "nmse = -20") {
			t.Errorf("%s:\n%s", file, out)
		}
	}

	s := open(t, 80, 24, "--data", filepath.Join(l.folder, "either-way.npz"))
	s.expect("How should either-way.npz be read?", "--read G:NM", "--read G:MN")
	s.press("1")
	s.expect("users        4", "G is NxM = 36x4")
	open(t, 80, 24, "--data", filepath.Join(l.folder, "column-major.mat")).expect("Read column-major.mat", "order=column-major")
}
