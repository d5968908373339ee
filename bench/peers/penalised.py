"""The paper's partial-DCT instances, and PyLops' half thresholding on them."""

import time

import numpy as np
import pylops
from pylops.optimization.cls_sparsity import FISTA
from scipy import fft

LAST_ITERATION = 120
# Steps run from 1/L to n/m, which suits one column alone; ramps from none to slow.
STEPS = (1, 2, 3, 4, 5, 6, 7, 8)
RAMPS = (0, 15, 20, 24, 28, 32, 40, 60)


def _operator(n, frequencies):
    rows = frequencies.astype(np.intp)

    def transpose(y):
        spectrum = np.zeros(n)
        spectrum[rows] = y
        return fft.idct(spectrum, norm="ortho", overwrite_x=True)

    return pylops.FunctionOperator(lambda x: fft.dct(x, norm="ortho")[rows], transpose, len(rows), n)


def instance(seed, n, rows, non_zeros):
    """Magnitudes span three decades. The noise is 0.005 on the signal and 0.001 on the samples."""
    random = np.random.default_rng(seed)
    frequencies = random.permutation(n)[:rows].astype(float)
    truth = np.zeros(n)
    magnitudes = 1000 ** random.uniform(size=non_zeros)
    truth[random.permutation(n)[:non_zeros]] = np.copysign(magnitudes, random.normal(size=non_zeros))
    b = _operator(n, frequencies) @ random.normal(truth, 0.005) + random.normal(0, 0.001, rows)
    return {"frequencies": frequencies, "b": b, "truth": truth}


def objective(x, frequencies, b, penalty):
    misfit = _operator(len(x), frequencies) @ x - b
    return misfit @ misfit / 2 + penalty * np.sqrt(np.abs(x)).sum()


def half_thresholding(n, frequencies, b, penalty, goal, step, ramp, limit=LAST_ITERATION):
    """
    FISTA until the objective is at most `goal`. Only its set-up and steps are timed, not the watch on it.

    PyLops thresholds with eps·alpha/2 by the rule for (x − v)² + t·√|x|, so it minimises
    ½‖Ax − b‖² + (eps/4)·Σ√|xᵢ|. Its `decay` lowers the threshold over the first `ramp` steps, from the
    value that zeroes everything.
    """
    start = time.perf_counter()
    operator = _operator(n, frequencies)
    decay = np.ones(LAST_ITERATION)
    if ramp > 0:
        first = (step * np.abs(operator.H @ b).max() / 1.5) ** 1.5 / (step * penalty)
        decay[:ramp] = np.geomspace(first, 1, ramp + 1)[1:]
    solver = FISTA(operator)
    x = solver.setup(b, niter=LAST_ITERATION, eps=4 * penalty, alpha=step, threshkind="half", decay=decay)
    ahead = x.copy()
    seconds = time.perf_counter() - start
    for _ in range(limit):
        start = time.perf_counter()
        x, ahead = solver.step(x, ahead)[:2]
        seconds += time.perf_counter() - start
        reached = objective(x, frequencies, b, penalty)
        if reached <= goal or reached > 100 * (b @ b):
            break
    return {"seconds": seconds, "iterations": solver.iiter, "objective": reached}


def ranked_settings(n, frequencies, b, penalty, goal):
    """The steps and ramps that reach `goal`, fewest iterations first. Far slower ones are left out."""
    arrivals, limit = [], LAST_ITERATION
    for step in reversed(STEPS):
        for ramp in RAMPS:
            run = half_thresholding(n, frequencies, b, penalty, goal, step, ramp, limit)
            if run["objective"] <= goal:
                arrivals.append((run["iterations"], step, ramp))
                limit = min(limit, run["iterations"] + 20)
    return [{"step": step, "ramp": ramp} for _, step, ramp in sorted(arrivals)]
