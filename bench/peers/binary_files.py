"""Writes binary files with NumPy and SciPy, and says what those read from any such file."""

import itertools
import os
import re
import warnings
import zipfile
from pathlib import Path
from unittest import mock

import numpy as np
import scipy
from scipy import io, sparse

TYPES = ["b1", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"]
SHAPES = [(), (5,), (1, 4), (4, 1), (7, 3), (0, 3), (3, 1, 4), (1, 5, 2, 1)]
UNREADABLE = {
    "complex": np.ones((2, 2), complex),
    "cube": np.ones((2, 3, 4)),
    "text": np.array(["spam", "ham"]),
    "objects": np.array([1, "a"], object),
    "structured": np.zeros(3, [("a", "f8"), ("b", "i4")]),
}


def _entries(random, code, shape):
    """Random bits, which reach the extremes of each type, subnormals and NaN."""
    if code == "b1":
        return np.asarray(random.random(shape) < 0.5)
    return np.frombuffer(random.bytes(int(np.prod(shape)) * int(code[1])), code).reshape(shape)


def _sparse(random, code, shape, density):
    return sparse.coo_array(((random.random(shape) < density) * random.uniform(1, 100, shape)).astype(code))


def _write_npy(folder, random):
    for k, (code, shape, ends, order) in enumerate(itertools.product(TYPES, SHAPES, "<>", "CF")):
        array = np.asarray(_entries(random, code, shape), ends + code, order=order)
        with open(folder / f"{k}.npy", "wb") as file:
            np.lib.format.write_array(file, array, version=(1 + k % 3, 0))
    np.save(folder / "halves.npy", np.arange(2**16, dtype="u2").view("f2"))
    for shape in [(1000, 700), (300_000, 3), (3, 300_000)]:
        np.save(folder / f"large-{shape[0]}.npy", np.asfortranarray(_entries(random, "i4", shape)))
    for name, array in {**UNREADABLE, "dates": np.zeros(2, "M8[ns]")}.items():
        np.save(folder / f"{name}.npy", array)


def _write_npz(folder, random):
    for k, (shape, save) in enumerate(itertools.product(SHAPES, [np.savez, np.savez_compressed])):
        arrays = {code: _entries(random, code, shape) for code in TYPES}
        save(folder / f"{k}.npz", **arrays, **UNREADABLE, größe=arrays["f8"].T)
        # A low threshold makes zipfile write the records that it otherwise keeps for gigabytes.
        with mock.patch.object(zipfile, "ZIP64_LIMIT", 16):
            save(folder / f"zip64-{k}.npz", **arrays)


def _write_sparse_npz(folder, random):
    cases = itertools.product(["b1", "i2", "i8", "f4", "f8"], [(6, 9), (12, 3)], [0, 0.3], [False, True])
    for k, (code, shape, density, compressed) in enumerate(cases):
        matrix, vector = _sparse(random, code, shape, density), _sparse(random, code, shape[1], density)
        forms = {name: matrix.asformat(name) for name in ["csr", "csc", "coo", "dia"]}
        forms |= {"bsr": matrix.tobsr((2, 3)), "matrix": sparse.csr_matrix(matrix)}
        forms |= {"coo-vector": vector, "csr-vector": vector.tocsr()}
        for name, form in forms.items():
            sparse.save_npz(folder / f"{name}-{k}.npz", form, compressed)


def _write_mat(folder, random):
    for k, (shape, compressed) in enumerate(itertools.product(SHAPES, [False, True])):
        arrays = {code: _entries(random, code, shape) for code in TYPES}
        for code, density in itertools.product(["b1", "f8"], [0, 0.05, 0.5]):
            arrays[f"sparse_{code}_{round(100 * density)}"] = _sparse(random, code, (5, 7), density)
        io.savemat(folder / f"{k}.mat", arrays | UNREADABLE, do_compression=compressed)
    io.savemat(folder / "version4.mat", {"x": np.eye(3)}, format="4")


def files(folder):
    """The paths of each group of files. Those that are generated go under `folder`."""
    writers = {".npy": _write_npy, ".npz": _write_npz, "sparse .npz": _write_sparse_npz, "MAT": _write_mat}
    groups = {}
    for seed, (name, write) in enumerate(writers.items()):
        own = Path(folder, str(seed))
        own.mkdir()
        with np.errstate(invalid="ignore"):
            write(own, np.random.default_rng(seed))
        groups[name] = own.iterdir()
    roots = {"NumPy's test files": Path(np.__file__).parent / "lib"}
    roots["SciPy's test files"] = Path(scipy.__file__).parent
    if os.environ.get("QUASINORM_DATA"):
        roots["the data folder"] = Path(os.environ["QUASINORM_DATA"])
    for name, root in roots.items():
        groups[name] = [path for path in root.rglob("*") if path.suffix in {".npy", ".npz", ".mat"}]
    return {name: sorted(map(str, paths)) for name, paths in groups.items()}


def _matrix(value):
    """A real matrix as doubles, or None for anything else."""
    value = value.toarray() if sparse.issparse(value) else value
    if not isinstance(value, np.ndarray) or value.dtype.kind not in "biuf" or value.dtype.itemsize > 8:
        return None
    while value.ndim > 2 and 1 in value.shape:
        value = value.squeeze(max(axis for axis, size in enumerate(value.shape) if size == 1))
    if value.ndim > 2:
        return None
    return value.astype(float).reshape(value.shape + (1,) * (2 - value.ndim))


def _member(archive, name):
    try:
        return archive[name]
    except ValueError:  # pickled objects
        return None


def _variables(path):
    if path.endswith(".mat"):
        if io.matlab.matfile_version(path)[0] != 1:
            return {}
        return {name: value for name, value in io.loadmat(path).items() if not name.startswith("__")}
    if path.endswith(".npy"):
        return {"": np.load(path)}
    with np.load(path) as archive:
        if "format" in archive:
            return {"": sparse.load_npz(path)}
        return {name: _member(archive, name) for name in archive}


def real_matrices(path):
    """By name. A file that the peers refuse has none, and so has a MAT-file of version 4 or 7.3."""
    with warnings.catch_warnings(action="ignore"):
        try:
            variables = _variables(path)
        except Exception:
            return {}
        matrices = {name: _matrix(value) for name, value in variables.items()}
    return {name: matrix for name, matrix in matrices.items() if matrix is not None}


def load(path):
    return np.load(path)


def model_field(page, path, keys):
    """Reads a saved model with the Python code that the manual gives."""
    scope = {}
    exec(re.search(r"```python\n(.*?)```", Path(page).read_text(), re.DOTALL)[1], scope)
    value = scope["load_model"](path)
    for key in keys:
        value = value[key]
    return value
