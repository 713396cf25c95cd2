"""Times scipy's least_squares on the doublet that fit.bench.js sends: the same model, likelihood and covariance."""
import json
import sys
import time

import numpy as np
from scipy.optimize import least_squares

job = json.load(sys.stdin)
y = np.array(job["counts"], float)
x = np.arange(len(y), dtype=float)
u = x - (len(y) - 1) // 2
K = 4 * np.log(2)


def model(p):
    a, b, w, p1, h1, p2, h2 = p
    d1, d2 = (x - p1) / w, (x - p2) / w
    g1, g2 = np.exp(-K * d1 * d1), np.exp(-K * d2 * d2)
    return a + b * u + h1 * g1 + h2 * g2, d1, d2, g1, g2


def deviances(mean):
    return np.sign(mean - y) * np.sqrt(2 * np.abs(mean - y + y * np.log(y / mean)))


def residuals(p):
    return deviances(model(p)[0])


def jacobian(p):
    mean, d1, d2, g1, g2 = model(p)
    s1, s2 = 2 * K * p[4] * g1 * d1 / p[2], 2 * K * p[6] * g2 * d2 / p[2]
    return (np.array([np.ones_like(x), u, s1 * d1 + s2 * d2, s1, g1, s2, g2]) * ((1 - y / mean) / deviances(mean))).T


def fit(**options):
    found = least_squares(residuals, job["start"], **options)
    np.linalg.inv(found.jac.T @ found.jac)
    return found.x


def timed(**options):
    times = []
    for _ in range(7):
        start = time.perf_counter()
        for _ in range(40):
            p = fit(**options)
        times.append((time.perf_counter() - start) / 40 * 1e6)
    return {"us": sorted(times)[3], "area": p[6] * p[2] * np.sqrt(np.pi / K)}


json.dump([timed(), timed(jac=jacobian), timed(jac=jacobian, method="lm")], sys.stdout)
