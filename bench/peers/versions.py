"""Names the peers' versions, for the head of a report."""

import platform
from importlib.metadata import version


def describe():
    packages = [f"{name} {version(name)}" for name in ("numpy", "scipy", "spgl1", "cvxpy", "clarabel")]
    return ", ".join([f"Python {platform.python_version()}", *packages])
