"""Low-rank instances, and their nuclear-norm optimum by CVXPY and Clarabel."""

import cvxpy as cp
import numpy as np
from scipy import sparse

from reference import _constraints as vector_constraints

# An interior-point method leaves dust where the optimum has zeros, and p < 1 would magnify it.
DUST = 1e-6


def _constraints(description, x):
    match description:
        case {"kind": "positiveSemidefinite", "n": n}:
            X = cp.reshape(x, (n, n), order="C")
            return [X == X.T, cp.lambda_min((X + X.T) / 2) >= 0]
        case {"kind": "hankel", "shape": [rows, cols]}:
            X = cp.reshape(x, (rows, cols), order="C")
            return [X[1:, :-1] == X[:-1, 1:]]
        case {"kind": "preimage", "A": A, "set": inner}:
            return _constraints(inner, A @ x)
        case {"kind": "intersection", "parts": parts}:
            return [constraint for part in parts for constraint in _constraints(part, x)]
    return vector_constraints(description, x)


def _model(problem):
    x = cp.Variable(problem["rows"] * problem["cols"])
    if "set" in problem:
        return x, _constraints(problem["set"], x)
    misfit, epsilon = problem["A"] @ x - problem["b"], problem.get("epsilon", 0)
    return x, [cp.norm(misfit) <= epsilon if epsilon else problem["A"] @ x == problem["b"]]


def _optimum(x, objective, constraints):
    program = cp.Problem(cp.Minimize(objective), constraints)
    with np.errstate(invalid="ignore"):
        program.solve(solver=cp.CLARABEL)
    if program.status not in (cp.OPTIMAL, cp.OPTIMAL_INACCURATE):
        raise RuntimeError(f"The reference solver ended with status {program.status}")
    return x.value


def nuclear(problem):
    x, constraints = _model(problem)
    return _optimum(x, cp.normNuc(cp.reshape(x, (problem["rows"], problem["cols"]), order="C")), constraints)


def l1(problem):
    x, constraints = _model(problem)
    return _optimum(x, cp.norm1(x), constraints)


def measure(problem, x, entrywise):
    """The magnitudes that the objective sums, and the largest relative excess over any constraint."""
    variable, constraints = _model(problem)
    variable.value = x
    sizes = np.abs(x) if entrywise else np.linalg.svd(x.reshape(problem["rows"], -1), compute_uv=False)

    def relative_excess(constraint):
        scale = max(np.linalg.norm(x), *(np.max(np.abs(side.value)) for side in constraint.args))
        return np.max(constraint.violation()) / scale

    return {"sizes": sizes[sizes > DUST * sizes.max()], "violation": max(map(relative_excess, constraints))}


def _planted(random, rows, cols, rank):
    return (random.standard_normal((rows, rank)) @ random.standard_normal((rank, cols))).ravel()


def gaussian(seed, rows, cols, rank, count):
    random = np.random.default_rng(seed)
    truth = _planted(random, rows, cols, rank)
    A = random.standard_normal((count, rows * cols))
    return {"problem": {"rows": rows, "cols": cols, "A": A, "b": A @ truth}, "truth": truth}


def _ball(center, radius, norm=2):
    return {"kind": "ball", "center": center, "radius": radius, "norm": norm}


def _box_around(center):
    return {"kind": "box", "lower": center - 1, "upper": center + 1}


def _preimage(A, inner):
    return {"kind": "preimage", "A": A, "set": inner}


def _both(*parts):
    return {"kind": "intersection", "parts": list(parts)}


def _recovery_cases(random):
    rows, cols = 9, 7
    size = rows * cols
    truth = _planted(random, rows, cols, 2)
    dense = random.standard_normal((36, size))
    maps = {
        "dense": dense,
        "dense, enough to recover": random.standard_normal((54, size)),
        "tall": random.standard_normal((80, size)),
        "dependent rows": np.vstack([dense, dense[:5] + dense[5:10]]),
        "columns over 3 decades": dense * np.logspace(0, 3, size),
        "sparse": sparse.random_array((36, size), density=0.08, rng=random, format="csr"),
        "sampled entries": sparse.eye_array(size, format="csr")[random.permutation(size)[:36]],
    }
    for name, A in maps.items():
        b = A @ truth
        noise = 0.05 * np.sqrt(np.mean(b**2)) * random.standard_normal(len(b))
        problem = {"rows": rows, "cols": cols, "A": A}
        yield f"{name}, exact", problem | {"b": b}
        yield f"{name}, noisy", problem | {"b": b + noise, "epsilon": np.linalg.norm(noise)}


def _general_sets(random, rows, cols):
    size = rows * cols
    truth = _planted(random, rows, cols, 2)
    near = truth + 0.1 * random.standard_normal(size)
    A = random.standard_normal((30, size))
    box = {"kind": "box", "lower": near - 0.3, "upper": near + 0.3}
    halfspace = {"kind": "halfspace", "a": random.standard_normal(size), "b": -2.0}
    simplex = {"kind": "simplex", "size": size, "total": 3.0}
    cone = {"kind": "cone", "apex": near, "slope": 0.7}
    uneven = A * np.logspace(0, 2, size)
    return {
        "box": box,
        "halfspace": halfspace,
        "simplex": simplex,
        "ball, norm 1": _ball(near, 0.1 * size, 1),
        "ball, norm 2": _ball(near, 0.1 * np.sqrt(size)),
        "ball, norm inf": _ball(near, 0.2, "inf"),
        "hinge": {"kind": "hinge", "size": size, "maxLoss": 0.3},
        "user's cone": cone,
        "preimage of a box": _preimage(A, _box_around(A @ truth)),
        "preimage, columns over 2 decades": _preimage(uneven, _box_around(uneven @ truth)),
        "preimage of a 1-ball": _preimage(A, _ball(A @ truth, 10.0, 1)),
        "preimage of a hinge": _preimage(
            np.sign(A @ truth)[:, None] * A, {"kind": "hinge", "size": 30, "maxLoss": 0.1}
        ),
        "preimage of a user's cone": _preimage(A, {"kind": "cone", "apex": A @ truth, "slope": 0.7}),
        "simplex and halfspace": _both(simplex, halfspace | {"b": -1.0}),
        "nested": _both(_both(box, _preimage(A, _ball(A @ near, 1.0))), _ball(near, 1.0)),
    }


def _structured_sets(random, n):
    factor = random.standard_normal((n, 2))
    gram = (factor @ factor.T).ravel()
    probes = random.standard_normal((2 * n, n))
    quadratic = np.einsum("ki,kj->kij", probes, probes).reshape(2 * n, -1)
    taps = (random.uniform(-0.9, 0.9, 2) ** np.arange(2 * n - 1)[:, None]) @ random.uniform(1, 2, 2)
    response = taps[np.add.outer(np.arange(n), np.arange(n))].ravel()
    noise = 0.02 * random.standard_normal(n * n)
    first_row = sparse.eye_array(n * n, format="csr")[:n]
    semidefinite, hankel = {"kind": "positiveSemidefinite", "n": n}, {"kind": "hankel", "shape": [n, n]}
    return {
        "semidefinite and ball": _both(semidefinite, _ball(gram + 5 * noise, 6 * np.linalg.norm(noise))),
        "semidefinite and equations": _both(semidefinite, _preimage(quadratic, _ball(quadratic @ gram, 0))),
        "Hankel and ball": _both(hankel, _ball(response + noise, 1.1 * np.linalg.norm(noise))),
        "Hankel with its first row": _both(hankel, _preimage(first_row, _ball(response[:n], 0))),
    }


def cases(seeds):
    """For each case's name, its instances."""
    named = {}
    for seed in range(seeds):
        random = np.random.default_rng(seed)
        found = [(name, "recoverLowRank", problem) for name, problem in _recovery_cases(random)]
        for name, description in _general_sets(random, 6, 8).items():
            found.append((name, "minimizeSchatten", {"rows": 6, "cols": 8, "set": description}))
        for name, description in _structured_sets(random, 7).items():
            for solver in ("minimizeSchatten", "minimizeLp"):
                found.append((name, solver, {"rows": 7, "cols": 7, "set": description}))
        for name, solver, problem in found:
            named.setdefault(f"{solver}: {name}", []).append({"solver": solver, "problem": problem})
    return named
