"""l1 problems as linear programs for SciPy's HiGHS. Times leave out building the program."""

import time

import numpy as np
from scipy import optimize, sparse

from quality import signs


def _solve(cost, **program):
    start = time.perf_counter()
    result = optimize.linprog(cost, method="highs", **program)
    seconds = time.perf_counter() - start
    if not result.success:
        raise RuntimeError(f"HiGHS failed: {result.message}")
    return result.x, seconds


def basis_pursuit(A, b):
    """min |x|_1 with Ax = b, over the positive and negative parts of x."""
    parts, seconds = _solve(np.ones(2 * A.shape[1]), A_eq=np.hstack([A, -A]), b_eq=b)
    positive, negative = np.split(parts, 2)
    return {"x": positive - negative, "seconds": seconds}


def classifier(features, labels, max_loss):
    """min |w|_1 with mean hinge loss <= max_loss, over w's two parts, the rows' losses and the intercept."""
    rows, cols = features.shape
    sign = signs(labels)
    signed = sparse.diags_array(sign) @ features
    constraints = sparse.block_array(
        [
            [-signed, signed, -sparse.eye_array(rows), -sign[:, None]],
            [None, None, np.full((1, rows), 1 / rows), None],
        ],
        format="csc",
    )
    solution, seconds = _solve(
        np.concatenate([np.ones(2 * cols), np.zeros(rows + 1)]),
        A_ub=constraints,
        b_ub=np.append(-np.ones(rows), max_loss),
        bounds=[(0, None)] * (2 * cols + rows) + [(None, None)],
    )
    positive, negative = np.split(solution[: 2 * cols], 2)
    return {"coefficients": positive - negative, "intercept": solution[-1], "seconds": seconds}
