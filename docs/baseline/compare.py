"""Time rislab against dense NumPy on one problem, one thread each, and check that they agree.

The sides run by turns. Each is given its least processor time, which other work on the machine disturbs far less than the clock.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("--rounds", type=int, default=3, help="runs of each side (default 3)")
parser.add_argument("--algo", action="append", choices=["sm-sbl", "fm-sbl", "sbl"], help="compare only this algorithm; may be repeated")
parser.add_argument("--kernels", choices=["avx2", "avx512"], help="hold both sides to this instruction set, which the processor must have")
options = parser.parse_args()
if options.rounds < 1:
    parser.error("--rounds must be at least 1")

# These are read when OpenBLAS loads. Inherited values of the last two would hold it to older kernels.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ.pop("OPENBLAS_CORETYPE", None)
os.environ.pop("OPENBLAS_L2_SIZE", None)
if options.kernels:
    os.environ["OPENBLAS_CORETYPE"] = "Haswell" if options.kernels == "avx2" else "SkylakeX"
    os.environ["GODEBUG"] = "cpu.avx512f=off" if options.kernels == "avx2" else ""
sys.dont_write_bytecode = True

import dense
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
SIDES: dict[str, tuple[int, Callable[[dense.Complex, dense.Complex, float], dense.Complex]]] = {
    "sm-sbl": (100, lambda a, y, sigma2: dense.coupled(a, y, sigma2, dense.exact)),
    "fm-sbl": (100, lambda a, y, sigma2: dense.coupled(a, y, sigma2, dense.factorised)),
    "sbl": (50, lambda a, y, sigma2: dense.sbl(a, y, sigma2, 50)),
}


def ours(timer: Path, name: str) -> tuple[float, float]:
    """Return rislab's NMSE in dB and its processor time, from a new process."""
    command = [str(timer), name, f"max_iterations={SIDES[name][0]}"]
    nmse, seconds = subprocess.check_output(command, env=os.environ | {"GOMAXPROCS": "1"}).split()
    return float(nmse), float(seconds)


def theirs(data: dict[str, dense.Complex], name: str) -> tuple[float, float]:
    """Return NumPy's NMSE in dB and its processor time."""
    began = time.process_time()
    estimate = SIDES[name][1](data["Theta"], data["Y"], float(data["sigma2"]))
    seconds = time.process_time() - began
    return 20 * np.log10(np.linalg.norm(estimate - data["H"]) / np.linalg.norm(data["H"])), seconds


def main() -> int:
    agree = True
    with tempfile.TemporaryDirectory() as folder:
        timer, problem = Path(folder, "timer"), Path(folder, "problem.npz")
        subprocess.run(["go", "build", "-o", str(timer), "./docs/baseline"], cwd=ROOT, check=True)
        subprocess.run(["go", "run", ".", "run", "--preset", "paper", "--algo", "ls", "--out", str(problem)], cwd=ROOT, check=True, stdout=subprocess.DEVNULL)
        data = dict(np.load(problem))
        print("algorithm  NumPy dB  rislab dB  NumPy s  rislab s   ratio")
        for name in options.algo or SIDES:
            rounds = np.array([(theirs(data, name), ours(timer, name)) for _ in range(options.rounds)])
            (reference, baseline), (nmse, seconds) = rounds.min(axis=0)
            agree &= abs(nmse - reference) < 0.05
            print(f"{name:9} {reference:9.3f} {nmse:10.3f} {baseline:8.2f} {seconds:9.3f} {baseline / seconds:6.1f}x", flush=True)
    if not agree:
        print("the two sides differ by more than 0.05 dB", file=sys.stderr)
    return int(not agree)


if __name__ == "__main__":
    sys.exit(main())
