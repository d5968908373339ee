"""Judges an answer from its vectors alone, the same way whichever solver made it."""

import numpy as np


def signs(labels):
    return np.where(labels == labels.max(), 1.0, -1.0)


def residual(A, b, x):
    return np.linalg.norm(A @ x - b)


def classifier(training, test, coefficients, intercept):
    def margins(data):
        return signs(data["labels"]) * (data["features"] @ coefficients + intercept)

    return {
        "words": np.count_nonzero(coefficients),
        "loss": np.maximum(1 - margins(training), 0).mean(),
        "accuracy": np.mean(margins(test) > 0),
    }
