"""Small problems that cover every vector set and problem option. None has the origin as its optimum."""

import numpy as np
from scipy import sparse

import datasets
from instances import sparse_signal

ROWS, COLS = 30, 60


def _ball(center, radius, norm):
    return {"kind": "ball", "center": center, "radius": radius, "norm": norm}


def _box(lower, upper):
    return {"kind": "box", "lower": lower, "upper": upper}


def _preimage(A, inner):
    return {"kind": "preimage", "A": A, "set": inner}


def _intersection(*parts):
    return {"kind": "intersection", "parts": parts}


def _weights(rng):
    return rng.uniform(0.5, 2, COLS)


def _set_problems(rng):
    A = rng.standard_normal((ROWS, COLS)) / np.sqrt(ROWS)
    b = A @ sparse_signal(rng, COLS, 12)
    point = rng.standard_normal(COLS)
    ball = _ball(point, 0.6 * np.linalg.norm(point), 2)
    # The point lies in the ball, the box and the halfspace, so the intersections are not empty.
    box = _box(point - rng.uniform(0.2, 1.5, COLS), point + rng.uniform(0.2, 1.5, COLS))
    normal = rng.standard_normal(COLS)
    halfspace = {"kind": "halfspace", "a": -np.sign(normal @ point) * normal, "b": -abs(normal @ point)}
    simplex = {"kind": "simplex", "size": COLS, "total": 2}
    mixture = 2 * rng.dirichlet(np.ones(COLS))
    cone = {"kind": "cone", "apex": np.append(point[:-1], -0.5), "slope": 0.2}
    sets = {
        "box": box,
        "halfspace": halfspace,
        "simplex": simplex,
        "1-ball": _ball(point, 0.5 * np.abs(point).sum(), 1),
        "2-ball": ball,
        "inf-ball": _ball(point, 0.8, "inf"),
        "hinge": {"kind": "hinge", "size": COLS, "maxLoss": 0.41},
        "user's cone": cone,
        "preimage of box": _preimage(A, _box(b - 0.05, b + 0.05)),
        "preimage of halfspace": _preimage(A, {"kind": "halfspace", "a": -b, "b": -1}),
        "preimage of simplex": _preimage(A, {"kind": "simplex", "size": ROWS, "total": 2}),
        "preimage of 1-ball": _preimage(A, _ball(b, 0.1 * np.abs(b).sum(), 1)),
        "preimage of 2-ball": _preimage(A, _ball(b, 0.1 * np.linalg.norm(b), 2)),
        "preimage of inf-ball": _preimage(A, _ball(b, 0.05, "inf")),
        "preimage of hinge": _preimage(A, {"kind": "hinge", "size": ROWS, "maxLoss": 0.1}),
        "preimage of user's cone": _preimage(A, {"kind": "cone", "apex": b, "slope": 1}),
        "box and halfspace": _intersection(box, halfspace),
        "box, halfspace and 2-ball": _intersection(box, halfspace, ball),
        "user's cone and halfspace": _intersection(cone, {"kind": "halfspace", "a": normal, "b": -20}),
        "simplex and preimage": _intersection(simplex, _preimage(A, _ball(A @ mixture, 0.01, "inf"))),
    }
    weights = _weights(rng)
    return {
        **{name: {"set": description, "penaltyWeights": weights} for name, description in sets.items()},
        "2-ball, no weights": {"set": ball},
        "preimage of box, no weights": {"set": sets["preimage of box"]},
    }


def _recovery_problems(rng):
    A = rng.standard_normal((ROWS, COLS)) / np.sqrt(ROWS)
    # Too many non-zeros for l1 to recover, so that the optimum at p = 1 is not simply the signal.
    truth = sparse_signal(rng, COLS, 20)
    exact = {"A": A, "b": A @ truth}
    noisy = {**exact, "epsilon": 0.1 * np.linalg.norm(exact["b"])}
    bounds = {"lower": np.minimum(truth, 0) - 0.1, "upper": np.maximum(truth, 0) + 0.1}
    partly_free = np.where(np.arange(COLS) < 3, 0, _weights(rng))
    thinned = sparse.csr_array(A * (rng.random(A.shape) < 0.2))
    deficient = rng.standard_normal((ROWS, ROWS // 2)) @ A[: ROWS // 2]
    tall = rng.standard_normal((2 * COLS, COLS))
    return {
        "recover": exact,
        "recover, epsilon": noisy,
        "recover, weights": {**exact, "penaltyWeights": partly_free},
        "recover, bounds": {**exact, **bounds},
        "recover, non-negative": {"A": A, "b": A @ np.abs(truth), "lower": np.zeros(COLS)},
        "recover, all options": {**noisy, **bounds, "penaltyWeights": partly_free},
        "recover, sparse A": {"A": thinned, "b": thinned @ truth},
        "recover, deficient A": {"A": deficient, "b": deficient @ truth},
        "recover, tall A": {"A": tall, "b": tall @ truth, "epsilon": 0.2 * np.linalg.norm(tall @ truth)},
    }


def _classifier_problems(rng):
    features = rng.standard_normal((2 * COLS, COLS))
    # Labels from a linear rule, with and without an offset, so that any bound on the loss can be met.
    scores = features @ sparse_signal(rng, COLS, 8)
    problem = {"features": features, "labels": np.sign(scores + 0.5), "maxLoss": 0.1}
    return {
        "classifier": problem,
        "classifier, weights": {**problem, "penaltyWeights": _weights(rng)},
        "classifier, no intercept": {**problem, "labels": np.sign(scores), "intercept": False},
        "classifier, no loss": {**problem, "maxLoss": 0},
    }


def _netlib_problems(rng):
    problems = {}
    for name in ("lp_afiro", "lp_share1b"):
        A = datasets.matrix_market(name)
        b = A @ sparse_signal(rng, A.shape[1], A.shape[0] // 3)
        problems[name] = {"A": A, "b": b}
        problems[f"{name}, epsilon"] = {"A": A, "b": b, "epsilon": 0.01 * np.linalg.norm(b)}
    return problems


def _by_name(makers, seeds):
    cases = {}
    for solver, make in makers.items():
        for seed in range(seeds):
            for name, problem in make(np.random.default_rng(seed)).items():
                cases.setdefault(name, []).append({"solver": solver, "problem": problem})
    return cases


def synthetic(seeds):
    makers = {
        "minimizeLp": _set_problems,
        "recoverSparse": _recovery_problems,
        "fitClassifier": _classifier_problems,
    }
    return _by_name(makers, seeds)


def netlib(seeds):
    return _by_name({"recoverSparse": _netlib_problems}, seeds)
