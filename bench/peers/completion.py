"""Completion problems, and what the product is compared with on them."""

import time

import cvxpy as cp
import numpy as np
from scipy import sparse

MOST_TEST_ENTRIES = 100_000


def _pattern(rng, size, count, least):
    """`count` different positions, with at least `least` of them in every row and column."""
    keys = np.empty(0, np.int64)
    while len(keys) < count:
        keys = np.union1d(keys, rng.integers(size * size, size=count - len(keys)))
    while True:
        thin_rows, thin_cols = (
            np.flatnonzero(np.bincount(lines, minlength=size) < least) for lines in np.divmod(keys, size)
        )
        if len(thin_rows) + len(thin_cols) == 0:
            return np.divmod(keys, size)
        in_rows = thin_rows * size + rng.integers(size, size=len(thin_rows))
        in_cols = rng.integers(size, size=len(thin_cols)) * size + thin_cols
        keys = np.union1d(keys, np.concatenate([in_rows, in_cols]))
        keys = np.delete(keys, rng.choice(len(keys), len(keys) - count, replace=False))


def _factors(rng, size, rank, condition):
    left, right = rng.standard_normal((2, size, rank))
    if condition is None:
        return left, right
    return np.linalg.qr(left).Q * np.geomspace(1, 1 / condition, rank), np.linalg.qr(right).Q


def instance(seed, size, rank, entries, sigma=0.0, condition=None):
    """Gaussian factors, or orthonormal ones with singular values spread geometrically over `condition`."""
    rng = np.random.default_rng(seed)
    left, right = _factors(rng, size, rank, condition)
    row, col = _pattern(rng, size, entries, rank + 1)
    noise = sigma * rng.standard_normal(entries)
    values = (left[row] * right[col]).sum(axis=1) + noise
    is_small = size * size <= MOST_TEST_ENTRIES
    keys = np.arange(size * size) if is_small else rng.integers(size * size, size=MOST_TEST_ENTRIES)
    test_row, test_col = np.divmod(keys, size)
    return {
        "observed": sparse.coo_array((values, (row, col)), shape=(size, size)),
        "epsilon": np.linalg.norm(noise),
        "test": {"at": [test_row, test_col], "truth": (left[test_row] * right[test_col]).sum(axis=1)},
        "right": right,
    }


def oracle(observed, right):
    """Least squares at the true rank, by alternating sides from the true factor."""
    for _ in range(100):
        left = _fit_lines(observed, right)
        right = _fit_lines(observed.T.tocsr(), left)
    return (left @ right.T).ravel()


def _fit_lines(observed, other):
    known = (observed != 0).toarray()
    grams = (known @ (other[:, :, None] * other[:, None, :]).reshape(len(other), -1)).reshape(
        -1, other.shape[1], other.shape[1]
    )
    return np.linalg.solve(grams, (observed @ other)[..., None])[..., 0]


def _nearest_on_root_curve(x, t):
    """The epigraph of the square root, for x >= 0. A nearest point (h^2, h) has h^3 + (1/2 - x) h = t/2."""
    third, quarter = (0.5 - x) / 3 + 0j, t / 4
    cube = (quarter + np.sqrt(quarter**2 + third**3)) ** (1 / 3) * np.exp(2j * np.pi / 3 * np.arange(3))[
        :, None
    ]
    heights = np.maximum((cube - third / np.where(cube == 0, 1, cube)).real, 0)
    height = np.take_along_axis(heights, ((heights**2 - x) ** 2 + (heights - t) ** 2).argmin(0)[None], 0)[0]
    is_inside = t >= np.sqrt(x)
    return np.where(is_inside, x, height**2), np.where(is_inside, t, height)


def schatten_admm(observed, epsilon, rho, iterations):
    """The paper's iteration at p = 1/2, on NumPy's SVD."""
    start = time.perf_counter()
    entries = observed.tocoo()
    known = entries.row, entries.col
    copy, dual = np.zeros((2, *observed.shape))
    heights, height_dual = np.zeros((2, min(observed.shape)))
    for _ in range(iterations):
        left, values, right = np.linalg.svd(copy - dual, full_matrices=False)
        values, t = _nearest_on_root_curve(values, heights - height_dual)
        x = (left * values) @ right
        copy = x + dual
        misfit = copy[known] - entries.data
        copy[known] = entries.data + misfit * min(1, epsilon / np.linalg.norm(misfit))
        heights = t + height_dual - 1 / rho
        dual += x - copy
        height_dual += t - heights
    return {"entries": x.ravel(), "seconds": time.perf_counter() - start}


def least_nuclear_norm(observed, epsilon):
    entries = observed.tocoo()
    x = cp.Variable(observed.shape)
    misfit = x[entries.row, entries.col] - entries.data
    constraint = cp.norm(misfit) <= epsilon if epsilon > 0 else misfit == 0
    return cp.Problem(cp.Minimize(cp.normNuc(x)), [constraint]).solve(solver=cp.CLARABEL)


def hide(seed, size, share):
    """Which of `size` entries to hide, as ones."""
    return (np.random.default_rng(seed).permutation(size) < share * size).astype(float)
