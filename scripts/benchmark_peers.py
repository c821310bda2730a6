"""Runs SciPy's BFGS and L-BFGS-B and CG_DESCENT, for results/peers.csv.

pip install . pycgdescent==0.12.1
python3 scripts/benchmark_peers.py peers.csv    # repeat it to resume
"""

import contextlib
import sys

import numpy as np
import pycgdescent
from numpy.typing import NDArray

import qnbench

Vector = NDArray[np.float64]


def cg_descent(task: qnbench.Task) -> Vector:
    """Hager and Zhang's method with its defaults, stopped by qnbench's test."""
    solution = None

    def both(g: Vector, x: Vector) -> float:
        f, g[:] = task.evaluate(x)
        return f

    def gradient(g: Vector, x: Vector) -> None:
        both(g, x)

    def goes_on(step: pycgdescent.CallbackInfo) -> int:
        nonlocal solution
        # It is called before each iteration.
        with contextlib.suppress(qnbench.RunEnded):
            if step.it > 0:
                task.end_iteration(step.x)
            solution = step.x.copy() if task.is_solved(step.f, step.g) else None
            return int(solution is None)
        return 0

    result = pycgdescent.minimize(
        task.value, task.start, jac=gradient, funjac=both, tol=1e-300, callback=goes_on
    )
    return np.asarray(result.x if solution is None else solution)


if __name__ == "__main__":
    peers = [qnbench.scipy("L-BFGS-B"), cg_descent]
    # An iteration of SciPy's BFGS costs O(n^3): at n = 5000 a run could take half a day.
    qnbench.run([qnbench.scipy("BFGS")], set="cutest", max_n=1000, out=sys.argv[1], resume=True)
    print(qnbench.run(peers, set="cutest", out=sys.argv[1], resume=True))
