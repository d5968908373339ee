"""The product's problems at p = 1, stated in CVXPY: HiGHS solves the linear ones and Clarabel the rest.

A classifier's x is its coefficients followed by its intercept.
"""

import cvxpy as cp
import numpy as np
from scipy import sparse

from quality import signs

# An interior-point method leaves dust where the optimum has zeros, and p < 1 would magnify it.
DUST = 1e-7


def _constraints(description, x):
    match description:
        case {"kind": "box", "lower": lower, "upper": upper}:
            return [x >= lower, x <= upper]
        case {"kind": "halfspace", "a": a, "b": b}:
            return [a @ x <= b]
        case {"kind": "simplex", "total": total}:
            return [x >= 0, cp.sum(x) == total]
        case {"kind": "ball", "center": center, "radius": radius, "norm": norm}:
            return [cp.norm(x - center, norm) <= radius]
        case {"kind": "hinge", "maxLoss": max_loss}:
            return [cp.mean(cp.pos(1 - x)) <= max_loss]
        case {"kind": "preimage", "A": A, "set": inner}:
            return _constraints(inner, A @ x)
        case {"kind": "intersection", "parts": parts}:
            return [constraint for part in parts for constraint in _constraints(part, x)]
        case {"kind": "cone", "apex": apex, "slope": slope}:
            return [cp.norm((x - apex)[:-1]) <= slope * (x - apex)[-1]]
    raise ValueError(f"Unknown set {description['kind']}")


def _size(description):
    match description:
        case {"A": A}:
            return A.shape[1]
        case {"parts": [first, *_]}:
            return _size(first)
        case {"lower": vector} | {"a": vector} | {"center": vector} | {"apex": vector}:
            return len(vector)
    return description["size"]


def _any_set(problem):
    x = cp.Variable(_size(problem["set"]))
    return x, problem.get("penaltyWeights", np.ones(x.size)), _constraints(problem["set"], x)


def _recovery(problem):
    A, b, epsilon = problem["A"], problem["b"], problem.get("epsilon", 0)
    x = cp.Variable(A.shape[1])
    constraints = [cp.norm(A @ x - b) <= epsilon if epsilon else A @ x == b]
    if "lower" in problem:
        constraints.append(x >= problem["lower"])
    if "upper" in problem:
        constraints.append(x <= problem["upper"])
    return x, problem.get("penaltyWeights", np.ones(x.size)), constraints


def _classification(problem):
    rows, cols = problem["features"].shape
    x = cp.Variable(cols + 1)
    # One constant matrix: given cp.multiply here, CVXPY derives false bounds and HiGHS reports infeasibility.
    design = sparse.hstack([sparse.csr_array(problem["features"]), np.ones((rows, 1))])
    margins = (sparse.diags_array(signs(problem["labels"])) @ design) @ x
    constraints = _constraints({"kind": "hinge", "maxLoss": problem["maxLoss"]}, margins)
    if not problem.get("intercept", True):
        constraints.append(x[-1] == 0)
    return x, np.append(problem.get("penaltyWeights", np.ones(cols)), 0), constraints


MODELS = {"minimizeLp": _any_set, "recoverSparse": _recovery, "fitClassifier": _classification}


def solve(solver, problem):
    x, weights, constraints = MODELS[solver](problem)
    program = cp.Problem(cp.Minimize(weights @ cp.abs(x)), constraints)
    linear = program.is_lp()
    # CVXPY multiplies zero by infinity when it derives bounds from an unbounded variable.
    with np.errstate(invalid="ignore"):
        program.solve(solver=cp.HIGHS if linear else cp.CLARABEL)
    if program.status != cp.OPTIMAL:
        raise RuntimeError(f"The reference solver ended with status {program.status}")
    optimum = np.where(np.abs(x.value) > DUST * np.abs(x.value).max(), x.value, 0)
    return {"x": optimum, "weights": weights, "peer": "HiGHS" if linear else "Clarabel"}


def violation(solver, problem, x):
    """The largest excess over any constraint, relative to the size of that constraint's sides or of x."""
    variable, _, constraints = MODELS[solver](problem)
    variable.value = x

    def relative_excess(constraint):
        scale = max(np.linalg.norm(x), *(np.max(np.abs(side.value)) for side in constraint.args))
        return np.max(constraint.violation()) / scale if scale else 0.0

    return max(map(relative_excess, constraints))
