"""Count the arm64 instructions that cmat's NEON and portable paths execute, from QEMU's log.

Run it from the root of a clone. It needs Go and Debian's qemu-user-static.
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from pathlib import Path

WORKLOADS = "^(Mul|Upper|Eliminate|Invert|Combine)"


def marked_counts(log: Iterable[str]) -> Iterator[int]:
    """Yield the instructions that one thread executes between each two calls of cmat.mark.

    QEMU logs a block's code when it translates it, and the block's address each time that it runs.
    """
    sizes: dict[int, int] = {}
    block, thread, count = None, None, 0
    for line in log:
        if line.startswith("Trace"):
            fields = line.split()
            if fields[-1].endswith("cmat.mark"):
                if thread is not None:
                    yield count
                thread, count = (fields[1] if thread is None else None), 0
            elif fields[1] == thread:
                count += sizes[int(fields[3].split("/")[1], 16)]
        elif line.startswith("IN:"):
            block = None
        elif line.startswith("0x"):
            if block is None:
                block = int(line.split(":")[0], 16)
                sizes[block] = 0
            # A QEMU without a disassembler gives the address alone, and then the bytes.
            sizes[block] += bool(line.split(":")[1].strip())
        elif line.startswith("OBJD-T:") and block is not None:
            sizes[block] += len(line.split()[1]) // 8


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        binary = Path(folder) / "cmat.test"
        subprocess.run(["go", "test", "-c", "-o", binary, "./algos/internal/cmat"], env=os.environ | {"GOARCH": "arm64"}, check=True)
        with subprocess.Popen(
            ["qemu-aarch64-static", "-d", "in_asm,exec,nochain", binary,
             "-test.run=^$", f"-test.bench=Marked/{WORKLOADS}", "-test.benchtime=1x", "-test.cpu=1"],
            env=os.environ | {"GOGC": "off", "GODEBUG": "asyncpreemptoff=1"},
            stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True,
        ) as qemu:
            counts = list(marked_counts(qemu.stderr))
            names = re.findall(r"^BenchmarkMarked/(\w+)/NEON", qemu.stdout.read(), re.MULTILINE)
    if qemu.returncode != 0 or not names or len(counts) != 2 * len(names):
        sys.exit(f"QEMU ended with status {qemu.returncode}, and its log has {len(counts)} counts for {len(names)} workloads")
    print(f"{'':18}{'portable':>12}{'NEON':>12}{'ratio':>7}")
    for name, portable, neon in zip(names, counts[::2], counts[1::2]):
        print(f"{name:18}{portable:12,}{neon:12,}{portable / neon:7.1f}")


if __name__ == "__main__":
    main()
