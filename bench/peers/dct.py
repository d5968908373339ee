"""Partial DCT instances, and SciPy's transform as the peer."""

import time

import numpy as np
from scipy import fft


def instance(seed, n, rows, k, decades=0, noise=0):
    """k Gaussian non-zeros, or signed ones spread over `decades`. `noise` is relative to the measurements."""
    rng = np.random.default_rng(seed)
    frequencies = rng.choice(n, rows, replace=False)
    values = rng.standard_normal(k)
    truth = np.zeros(n)
    truth[rng.choice(n, k, replace=False)] = (
        np.sign(values) * 10 ** rng.uniform(0, decades, k) if decades else values
    )
    clean = fft.dct(truth, norm="ortho")[frequencies]
    error = rng.standard_normal(rows)
    epsilon = noise * np.linalg.norm(clean)
    b = clean + error * (epsilon / np.linalg.norm(error))
    return {"frequencies": frequencies, "b": b, "epsilon": epsilon, "truth": truth}


def round_trip(x, frequencies, repeats):
    """A'Ax, and the median time that it takes."""
    rows = frequencies.astype(np.intp)
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        spectrum = np.zeros(x.size)
        spectrum[rows] = fft.dct(x, norm="ortho")[rows]
        back = fft.idct(spectrum, norm="ortho", overwrite_x=True)
        times.append(time.perf_counter() - start)
    return {"back": back, "seconds": np.median(times)}
