"""Names the peers' versions, for the head of a report."""

import platform
from importlib.metadata import version

PEERS = ("numpy", "scipy", "spgl1", "cvxpy", "clarabel", "nfoursid", "skglm", "scikit-learn", "pylops")


def describe():
    packages = [f"{name} {version(name)}" for name in PEERS]
    return ", ".join([f"Python {platform.python_version()}", *packages])
