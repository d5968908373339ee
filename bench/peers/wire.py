"""JSON in which vectors travel as their bytes, and matrices in the product's dense and sparse forms."""

import base64
import json

import numpy as np
from scipy import sparse


def _encode(value):
    if isinstance(value, np.generic):
        return value.item()
    if value.ndim == 1:
        return {"float64": base64.b64encode(value.astype(np.float64).tobytes()).decode()}
    rows, cols = value.shape
    if not sparse.issparse(value):
        return {"rows": rows, "cols": cols, "data": value.ravel()}
    entries = value.tocoo()
    return {"rows": rows, "cols": cols, "row": entries.row, "col": entries.col, "values": entries.data}


def _decode(record):
    if record.keys() == {"float64"}:
        return np.frombuffer(base64.b64decode(record["float64"])).copy()
    if record.keys() == {"rows", "cols", "data"}:
        return record["data"].reshape(record["rows"], record["cols"])
    if record.keys() == {"rows", "cols", "row", "col", "values"}:
        positions = record["row"].astype(np.int32), record["col"].astype(np.int32)
        return sparse.csr_array((record["values"], positions), shape=(record["rows"], record["cols"]))
    return record


def dumps(value):
    return json.dumps(value, default=_encode, allow_nan=False)


def loads(text):
    return json.loads(text, object_hook=_decode)
