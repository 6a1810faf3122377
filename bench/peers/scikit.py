"""The Python peers: scikit-learn, plain NumPy and the ONNX graph. Usage: scikit.py predict|batch|numpy|fit|graph FOLDER [STARTS]

It reads the folder's text files, and prints lines of a name followed by numbers. Times are in nanoseconds.
"""

import math
import statistics
import sys
import time
import warnings
from pathlib import Path

import numpy as np
from scipy.linalg import solve_triangular
from sklearn.exceptions import ConvergenceWarning
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel
from threadpoolctl import threadpool_info, threadpool_limits

from graph import save_graph

folder = Path(sys.argv[2])
points, values, queries = (np.loadtxt(folder / f"{name}.txt") for name in ("points", "values", "queries"))


def report(name, *numbers):
    print(name, *(repr(float(number)) for number in numbers))


def median_time(call, arguments, clock=time.thread_time_ns):
    times = []
    for argument in arguments:
        start = clock()
        call(argument)
        times.append(clock() - start)
    return statistics.median(times)


def given_model():
    variance, noise, *lengths = np.loadtxt(folder / "parameters.txt")
    kernel = ConstantKernel(variance) * Matern(lengths, nu=2.5) + WhiteKernel(noise)
    return GaussianProcessRegressor(kernel, alpha=0, optimizer=None).fit(points, values)


def predict(batches):
    model = given_model()
    with threadpool_limits(1):

        def with_interval(rows):
            return model.predict(rows, return_std=True)

        means, deviations = with_interval(queries)
        report("means", *means)
        report("deviations", *deviations)
        report("time", median_time(with_interval, batches))


def plain_numpy():
    """The same sums with nothing checked, and everything that can be known ahead of time folded in."""
    model = given_model()
    variance, noise, *lengths = np.loadtxt(folder / "parameters.txt")
    scale = np.sqrt(5) / np.array(lengths)
    scaled = points * scale
    cross, norms, weights = -2 * scaled, (scaled**2).sum(axis=1), variance * model.alpha_
    whitening = np.ascontiguousarray(variance * solve_triangular(model.L_, np.eye(len(points)), lower=True))

    def with_interval(row):
        x = row * scale
        squared = np.abs(cross.dot(x) + norms + x.dot(x))
        distance = np.sqrt(squared)
        correlations = (1 + distance + squared / 3) * np.exp(-distance)
        explained = whitening.dot(correlations)
        return correlations.dot(weights), math.sqrt(variance + noise - explained.dot(explained))

    with threadpool_limits(1):
        means, deviations = zip(*map(with_interval, queries))
        report("means", *means)
        report("deviations", *deviations)
        report("time", median_time(lambda rows: list(map(with_interval, rows)), [list(queries)] * 20) / len(queries))


def fit():
    warnings.simplefilter("ignore", ConvergenceWarning)
    centre, scale = points.mean(axis=0), points.std(axis=0)
    kernel = ConstantKernel() * Matern(np.ones(points.shape[1]), nu=2.5) + WhiteKernel(0.1)
    model = GaussianProcessRegressor(kernel, normalize_y=True, n_restarts_optimizer=int(sys.argv[3]) - 1, random_state=0)
    report("time", median_time(lambda rows: model.fit(rows, values), [(points - centre) / scale], time.perf_counter_ns))
    report("means", *model.predict((queries - centre) / scale))


def graph():
    model = given_model()
    inverse_factor = solve_triangular(model.L_, np.eye(len(points)), lower=True)
    variance, noise, *lengths = np.loadtxt(folder / "parameters.txt")
    save_graph(folder / "model.onnx", points, np.array(lengths), variance, noise, model.alpha_, inverse_factor)


if not any(pool["internal_api"] == "openblas" for pool in threadpool_info()):
    sys.exit("NumPy is not using OpenBLAS, which would make the comparison unfair. Install libopenblas0-pthread.")
jobs = {
    "predict": lambda: predict([row[None] for row in queries] * 4),
    "batch": lambda: predict([queries] * 50),
    "numpy": plain_numpy,
    "fit": fit,
    "graph": graph,
}
jobs[sys.argv[1]]()
