"""Measures the tables of docs/performance.md, and draws its plot.

    pip install -r scripts/requirements.txt
    MASTSIF=DIR CUTEST=PREFIX python3 scripts/benchmark.py [PART]...

The parts are iteration, evaluation and runner; all by default. It needs OpenBLAS, and CUTEst for
the ratios of evaluation. Run it on an idle machine with two cores or more.
"""

import csv
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import NamedTuple

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # NumPy reads this when it is imported.

import matplotlib.pyplot as plt
import numpy as np
import scipy
import scipy.optimize
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parent.parent
FEATURES = "lapack,cutest" if os.environ.get("CUTEST") else "lapack"
SIZES = [30, 100, 300, 1000, 2000, 5000]
# Each solver, with the same step made of OpenBLAS calls.
FORMS = {
    "bfgsM": "openblas-inverse",
    "bfgsMS": "openblas-inverse",
    "bfgsY": "openblas-inverse",
    "bfgsN": "openblas-inverse",
    "bfgsI": "openblas-inverse",
    "bfgsR": "openblas-cholesky",
    "bfgsRS": "openblas-cholesky",
    "bfgsZ": "openblas-conjugate",
    "bfgsZS": "openblas-conjugate",
}

Vector = NDArray[np.float64]
# The microseconds of an iteration, by name and n.
Times = dict[str, dict[int, float]]


class Usage(NamedTuple):
    """What a `qnbench run` took."""

    wall: float
    cpu: float
    cpu_in_rows: float
    peak_bytes: int
    sizes: list[int]


def cargo(verb: str, *arguments: str) -> str:
    command = ["cargo", verb, "-q", "--features", FEATURES, *arguments]
    return subprocess.run(command, cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def tridia(x: Vector) -> tuple[float, Vector]:
    gap = 2 * x[1:] - x[:-1]
    weighted = np.arange(2, x.size + 1) * gap
    g = np.append(2 * (x[0] - 1), 4 * weighted)
    g[:-1] -= 2 * weighted
    return float((x[0] - 1) ** 2 + weighted @ gap), g


def scipy_iteration(n: int) -> float:
    """The median microseconds between SciPy's iterations."""
    ends: list[float] = []
    scipy.optimize.minimize(
        tridia,
        np.ones(n),
        method="BFGS",
        jac=True,
        callback=lambda _: ends.append(time.perf_counter()),
        options={"gtol": 0.0, "maxiter": 3 if n > 1000 else 21},
    )
    return 1e6 * float(median(np.diff(ends)))


def iteration() -> None:
    times: Times = {"scipy": {}}
    for n in SIZES:
        table = cargo("bench", "--bench", "iteration", "--", str(n))
        for _, name, microseconds, _ in map(str.split, table.splitlines()[1:]):
            times.setdefault(name, {})[n] = float(microseconds)
        times["scipy"][n] = scipy_iteration(n)
    print(f"SciPy {scipy.__version__}; the limit is {times['limit'][5000]:.0f} microseconds")
    print("    n  solver  microseconds  / limit  / bfgsM  OpenBLAS /  argmin /   SciPy /")
    for n in (100, 1000, 5000):
        for name, blas in FORMS.items():
            own = times[name][n]
            above = "".join(f"{own / times[base][n]:9.2f}" for base in ("limit", "bfgsM"))
            below = "".join(f"{times[peer][n] / own:11.2f}" for peer in (blas, "argmin", "scipy"))
            print(f"{n:5}  {name:6}{own:14.1f}{above}{below}")
    plot(times, ROOT / "docs" / "iteration-cost.svg")


def plot(times: Times, path: Path) -> None:
    curves = [
        ("argmin", "argmin BFGS", "#CC79A7", ":v"),
        ("scipy", "SciPy BFGS", "#D55E00", ":^"),
        ("openblas-inverse", "OpenBLAS dsymv + dsyr2", "#E69F00", "-.x"),
        ("bfgsZ", "qnbench bfgsZ", "#56B4E9", "--D"),
        ("bfgsR", "qnbench bfgsR", "#009E73", "--s"),
        ("bfgsM", "qnbench bfgsM", "#0072B2", "-o"),
    ]
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "qnbench"})
    figure, axes = plt.subplots(figsize=(7, 4.2), layout="constrained")
    for name, label, colour, style in curves:
        seconds = [times[name][n] / 1e6 for n in SIZES]
        axes.loglog(SIZES, seconds, style, color=colour, label=label, markersize=4)
    axes.set_xticks(SIZES, [str(n) for n in SIZES])
    axes.set(xlabel="n", ylabel="seconds an iteration (TRIDIA, one thread)")
    axes.grid(alpha=0.3)
    axes.legend(frameon=False)
    figure.savefig(path, metadata={"Date": None, "Creator": None})


def evaluation() -> None:
    print(cargo("bench", "--bench", "evaluation"), end="")


def run(flags: str) -> Usage:
    with tempfile.TemporaryDirectory() as folder:
        out = Path(folder, "runs.csv")
        binary = Path(ROOT, os.environ.get("CARGO_TARGET_DIR", "target"), "release", "qnbench")
        command = [str(binary), "run", "--set", "cutest", "--out", str(out), *flags.split()]
        start = time.perf_counter()
        child = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, used = os.wait4(child.pid, 0)
        wall = time.perf_counter() - start
        if status != 0:
            sys.exit(f"`{' '.join(command)}` failed")
        rows = list(csv.DictReader(out.read_text().splitlines()))
    in_rows = sum(float(row["cpu_seconds"]) for row in rows)
    peak = used.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    sizes = [int(row["n"]) for row in rows]
    return Usage(wall, used.ru_utime + used.ru_stime, in_rows, peak, sizes)


def runner() -> None:
    """The iterations are capped to save hours. That only makes the fixed costs weigh more."""
    cargo("bench", "--no-run")  # This builds the program too.
    whole = run("--max-iterations 50 --jobs 2")
    print(f"{len(whole.sizes)} runs of at most 50 iterations, none in error")
    outside = 1 - whole.cpu_in_rows / whole.cpu
    print(f"CPU time outside solver and problem: {outside:.2%} of {whole.cpu:.0f} s")
    allowed = 2 * 8 * max(whole.sizes) ** 2 + 300e6
    print(f"peak memory with 2 jobs: {whole.peak_bytes / 1e6:.0f} MB of {allowed / 1e6:.0f} MB")
    one, two = (run(f"--max-n 1000 --max-iterations 100 --jobs {jobs}").wall for jobs in (1, 2))
    print(f"2 jobs against 1, n <= 1000: {one / two:.2f}x ({one:.0f} s and {two:.0f} s)")


# The runner goes first: a child's peak memory counts from ours, which SciPy raises above 1 GB.
PARTS: dict[str, Callable[[], None]] = {
    "runner": runner,
    "iteration": iteration,
    "evaluation": evaluation,
}

if __name__ == "__main__":
    if not set(sys.argv[1:]) <= set(PARTS):
        sys.exit(__doc__)
    for part, measure in PARTS.items():
        if part in (sys.argv[1:] or PARTS):
            measure()
