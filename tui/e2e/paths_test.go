//go:build unix

package e2e

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// rebuild follows docs/path-sbl.md from the paths in each output to the true channel.
const rebuild = `
import json, numpy as np, scipy.io
def response(shape, row, col):
    i, k = np.indices(shape).reshape(2, -1)
    return np.exp(-2j * np.pi * (i * row / shape[0] + k * col / shape[1]))
def dft(shape):
    return np.kron(*(np.fft.fft(np.eye(n), norm="ortho") for n in shape))
file, bs, ris = scipy.io.loadmat("out.mat"), (4, 2), (3, 8)
links = json.load(open("out.json"))["results"][0]["links"]
from_json = ([p["gain"] + p["at_ris"] + p["at_bs"] for p in links["bs"]["paths"]],
    [p["gain"] + p["at_ris"] + [k + 1] for k, user in enumerate(links["users"]) for p in user["paths"]])
for bs_paths, user_paths in (file["bs_path_table"], file["user_path_table"]), from_json:
    G = sum((p[0] + 1j * p[1]) * np.outer(response(bs, *p[4:6]), response(ris, *p[2:4])) for p in bs_paths)
    for k in range(3):
        h = sum((p[0] + 1j * p[1]) * response(ris, *p[2:4]) for p in user_paths if p[4] == k + 1)
        H = dft(ris).T @ (G * h).conj().T @ dft(bs)
        assert np.linalg.norm(H - file["H"][:, :, k]) < 0.02 * np.linalg.norm(H)
assert list(file["scatter_share"].ravel()) == [link["scatter"] for link in [links["bs"]] + links["users"]]
`

func TestNumPyRebuildsTheChannelFromThePathsWritten(t *testing.T) {
	l := newLab(t)
	args := strings.Fields("run --algo path-sbl --json --out out.mat --set grid=off --set bs=4x2 --set ris=3x8 --set pilots=20 --set snr_db=40")
	l.run(binary, args...)
	// The second run replaces the file of the first, which it must know for its own.
	check(t, os.WriteFile(filepath.Join(l.folder, "out.json"), []byte(l.run(binary, args...)), 0o600))
	l.run(python, "-c", rebuild)
	if out := l.run(binary, strings.Fields("run --data out.mat --algo h-hat,path-sbl")...); !strings.Contains(out, "path-sbl") {
		t.Errorf("the file does not open again:\n%s", out)
	}
}
