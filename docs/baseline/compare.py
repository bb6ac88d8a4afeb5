"""Time rislab against dense NumPy on one problem, one thread each, and check that they agree."""

import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

# These are read when OpenBLAS loads. The last two would hold it to older kernels.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ.pop("OPENBLAS_CORETYPE", None)
os.environ.pop("OPENBLAS_L2_SIZE", None)
sys.dont_write_bytecode = True

import dense
import numpy as np

SIDES: dict[str, tuple[int, Callable[[dense.Complex, dense.Complex, float], dense.Complex]]] = {
    "sm-sbl": (100, lambda a, y, sigma2: dense.coupled(a, y, sigma2, dense.exact)),
    "fm-sbl": (100, lambda a, y, sigma2: dense.coupled(a, y, sigma2, dense.factorised)),
    "sbl": (50, lambda a, y, sigma2: dense.sbl(a, y, sigma2, 50)),
}


def ours(binary: Path, name: str, iterations: int, problem: Path) -> tuple[float, float]:
    """Return rislab's NMSE in dB and the median of three times."""
    command = [str(binary), "run", "--preset", "paper", "--algo", name, "--json", "--set", f"max_iterations={iterations}", "--out", str(problem)]
    runs = [json.loads(subprocess.check_output(command, env=os.environ | {"GOMAXPROCS": "1"}))["results"][0] for _ in range(3)]
    return runs[0]["nmse_db"], sorted(run["seconds"] for run in runs)[1]


def main() -> int:
    agree = True
    with tempfile.TemporaryDirectory() as folder:
        binary, problem = Path(folder, "rislab"), Path(folder, "problem.npz")
        subprocess.run(["go", "build", "-o", str(binary), "."], cwd=Path(__file__).resolve().parents[2], check=True)
        print("algorithm  NumPy dB  rislab dB  NumPy s  rislab s   ratio")
        for name, (iterations, theirs) in SIDES.items():
            nmse, seconds = ours(binary, name, iterations, problem)
            data = dict(np.load(problem))
            began = time.perf_counter()
            estimate = theirs(data["Theta"], data["Y"], float(data["sigma2"]))
            baseline = time.perf_counter() - began
            reference = 20 * np.log10(np.linalg.norm(estimate - data["H"]) / np.linalg.norm(data["H"]))
            agree &= abs(nmse - reference) < 0.05
            print(f"{name:9} {reference:9.3f} {nmse:10.3f} {baseline:8.2f} {seconds:9.3f} {baseline / seconds:6.1f}x")
    if not agree:
        print("the two sides differ by more than 0.05 dB", file=sys.stderr)
    return int(not agree)


if __name__ == "__main__":
    sys.exit(main())
