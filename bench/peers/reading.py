"""Large text files, and NumPy's and SciPy's readers as the peers."""

import hashlib
import time

import numpy as np
from scipy import io
from scipy.io import _fast_matrix_market

# mmread takes every core unless told here, which is also what threadpoolctl sets.
_fast_matrix_market.PARALLELISM = 1

BATCH = 20_000


def write_table(path, size, number, cols):
    """Rows of Gaussian numbers in the printf format `number`, until the file has `size` bytes."""
    rng = np.random.default_rng(0)
    with open(path, "w") as file:
        while file.tell() < size:
            np.savetxt(file, rng.standard_normal((BATCH // cols, cols)), fmt=number, delimiter=",")


def write_coordinates(path, size, number, order):
    rng = np.random.default_rng(0)
    batches, length = [], 0
    while length < size:
        row, col = rng.integers(1, order + 1, (2, BATCH)).tolist()
        entries = zip(row, col, rng.standard_normal(BATCH).tolist(), strict=True)
        batches.append("".join(f"%d %d {number}\n" % entry for entry in entries))
        length += len(batches[-1])
    with open(path, "w") as file:
        file.write(f"%%MatrixMarket matrix coordinate real general\n{order} {order} {BATCH * len(batches)}\n")
        file.writelines(batches)


def read(path):
    """The time to read a file, and a hash of the result's bytes."""
    start = time.perf_counter()
    is_table = path.endswith(".csv")
    matrix = np.loadtxt(path, delimiter=",") if is_table else io.mmread(path)
    seconds = time.perf_counter() - start
    digest = hashlib.sha256()
    for part in [matrix] if is_table else [matrix.row.astype("i4"), matrix.col.astype("i4"), matrix.data]:
        digest.update(part)
    return {"seconds": seconds, "hash": digest.hexdigest()}
