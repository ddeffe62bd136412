"""What shipped kernels cost to build and what they save; prints the table of docs/performance.md.

python benchmarks/startup.py
"""

import ctypes
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
ANSWER = "import hypufunc, numpy as np; z = np.linspace(-3, 3, 999) + 1j; hypufunc.hyp2f1(1.2, 2.1, 3, z)"
MANY_KINDS = f"""{ANSWER}
sets = np.random.default_rng(0).uniform(-20, 20, (3, len(z)))
for function in (hypufunc.hyp2f1, hypufunc.log_hyp2f1, hypufunc.hyp2f1_gradient):
    function(1.2, 2.1, 3, z), function(*sets, z), function(*abs(sets), z.real / 4)
"""
ROUNDS = 5


def seconds(*arguments: str | Path, **environment: str | Path) -> float:
    """The CPU time of a new Python and its children, which varies less than the clock's."""
    variables = os.environ | {"OMP_NUM_THREADS": "1"} | {key: str(value) for key, value in environment.items()}
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    subprocess.run([sys.executable, *arguments], env=variables, cwd=tempfile.gettempdir(), check=True)
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def row(name: str, *cells: float) -> None:
    print(f"| {name} |", *(f"{cell:.2f} |" if cell < 10 else f"{cell:.0f} |" for cell in cells), flush=True)


def install(folder: Path, with_kernels: bool) -> Path:
    start, command = time.perf_counter(), ("-m", "pip", "install", "-q", "--no-deps", ROOT, "--target", folder)
    spent = seconds(*command, HYPUFUNC_BUILD_KERNELS=str(int(with_kernels)), HYPUFUNC_BUILD_CACHE=f"{folder}-objects")
    if any(folder.rglob("*.kernels")) != with_kernels:
        sys.exit("no kernels were built; `pip install -v .` shows why")
    kind = "with" if with_kernels else "without"
    print(
        f"Installing {kind} kernels takes {spent:.0f} s of CPU, and {time.perf_counter() - start:.0f} s on the clock."
    )
    return folder


def start_up(shipped: Path, bare: Path, cache: Path) -> None:
    print("\n| seconds of CPU | with kernels | without, first time | without, from then on |\n|---|--:|--:|--:|")
    programs = {
        "`import scipy.special`, for scale": "import scipy.special",
        "first answer": ANSWER,
        "ten kinds of call": MANY_KINDS,
    }
    for k, (name, program) in enumerate(programs.items()):
        ready, compiled = (
            [seconds("-c", program, PYTHONPATH=x, NUMBA_CACHE_DIR=cache / str(k)) for _ in range(ROUNDS)]
            for x in (shipped, bare)
        )
        row(name, min(ready), compiled[0], min(compiled))
    seconds(Path(__file__).resolve(), "speed", PYTHONPATH=shipped, NUMBA_CACHE_DIR=cache / str(k))


def speed() -> None:
    """Both kinds of code take turns in one process, so that they meet the same noise."""
    import numpy as np
    from workloads import WORKLOADS

    import hypufunc
    from hypufunc._native import cache, slots

    for calls in WORKLOADS.values():
        for call in calls:
            hypufunc.hyp2f1(*call)
    tables = [bytes(slots.addresses)]
    for slot, source in enumerate(slots.sources):
        if source and slots.addresses[slot]:
            slots.addresses[slot] = cache.compiled(*source)
    tables.append(bytes(slots.addresses))

    def cost(table: bytes, calls: list[tuple]) -> float:
        ctypes.memmove(slots.addresses, table, len(table))
        start = time.thread_time()
        for call in calls:
            hypufunc.hyp2f1(*call)
        return time.thread_time() - start

    ratios = [
        np.median([cost(tables[0], calls) / cost(tables[1], calls) for _ in range(5 * ROUNDS)])
        for calls in WORKLOADS.values()
    ]
    print(f"\nShipped kernels take {min(ratios):.2f} to {max(ratios):.2f} of the time of native ones.")


if __name__ == "__main__":
    if sys.argv[1:] == ["speed"]:
        speed()
    else:
        with tempfile.TemporaryDirectory() as folder:
            start_up(install(Path(folder, "shipped"), True), install(Path(folder, "bare"), False), Path(folder))
