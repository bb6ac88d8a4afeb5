//go:build unix

package e2e

import (
	"strings"
	"testing"
)

func TestAnAppendedVariableReplacesTheEarlierOne(t *testing.T) {
	l := newLab(t)
	l.run(binary, "generate", "--out", "first.mat")
	l.run(binary, "generate", "--out", "first.npz")
	l.run(binary, "generate", "--out", "second.npz", "--set", "snr_db=0")
	l.run(binary, "generate", "--out", "second.mat", "--set", "snr_db=0")
	// The first Y is a cell, whose items must all go with it.
	l.run("octave-cli", "--norc", "--eval", `
		p = load('first.mat'); p.Y = num2cell(p.Y, [1 2]); load('second.mat');
		for form = {'-v6', '-v7', '-text'}
			name = ['appended' form{1} '.mat'];
			save(form{1}, name, '-struct', 'p'); save(form{1}, '-append', name, 'Y', 'sigma2');
			assert(load(name).Y, Y);
		end
		H_hat = H; save('-v6', '-append', 'first.mat', 'H_hat'); save('-v6', 'octave.mat', 'Y', 'Theta');`)
	l.run(python, "-W", "ignore", "-c", `
import numpy as np, zipfile
with zipfile.ZipFile("first.npz", "a") as first, zipfile.ZipFile("second.npz") as second:
    for name in "Y.npy", "sigma2.npy":
        first.writestr(name, second.read(name))
assert (np.load("first.npz")["Y"] == np.load("second.npz")["Y"]).all()
np.savez("numpy.npz", **np.load("second.npz"))`)
	want := l.nmse("--data second.mat")
	for _, name := range []string{"appended-v6.mat", "appended-v7.mat", "appended-text.mat", "first.npz"} {
		_, notes, _ := l.try(binary, "run", "--algo", "ls", "--data", name)
		if got := l.nmse("--data " + name); got != want || !strings.Contains(notes, "the last is taken: Y, sigma2") {
			t.Errorf("%s: %v dB for %v\n%s", name, got, want, notes)
		}
	}
	for _, name := range []string{"first.mat", "first.npz", "octave.mat", "numpy.npz"} {
		if _, problem, err := l.try(binary, "generate", "--out", name); err == nil || !strings.Contains(problem, "is there already") {
			t.Errorf("%s holds a user's work, and was replaced: %s", name, problem)
		}
	}
}
