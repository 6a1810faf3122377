"""Times Model.predict on 100,000 rows against the tool on the same rows in a CSV file.

Usage, with the wheel installed: predict.py [COMMAND...]. A command, such as `dotnet softsensor.dll`, is timed beside the bundled tool.
"""

import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

import numpy as np
import pandas as pd

import softsensor
from softsensor._tool import TOOL

ROWS, RUNS = 100_000, 9
CONFIG = Path(__file__).resolve().parents[2] / "config"
TOOLS = [[TOOL], *([sys.argv[1:]] if sys.argv[1:] else [])]


def repeated(name):
    frame = pd.read_csv(CONFIG / f"engine/simulated-{name}.csv", skiprows=[1])
    return frame.iloc[np.arange(ROWS) % len(frame)].reset_index(drop=True)


def cases():
    random = np.random.default_rng(0)
    points = pd.DataFrame(random.random((ROWS, 2)), columns=["a", "b"])
    measured = points[:50].assign(y=np.sin(3 * points.a) + points.b + random.normal(0, 0.02, ROWS))
    small = softsensor.fit(measured, inputs=["a", "b"], outputs=["y"])
    yield "50 rows, 2 inputs of 17 digits", small, points
    yield "50 rows, 2 inputs of 3 digits", small, points.round(3)
    yield "50 rows, and 20 unused columns", small, points.join(pd.DataFrame(random.random((ROWS, 20))).add_prefix("x"))
    yield "engine, 7 inputs and 3 outputs", softsensor.load(CONFIG / "models/simulated-engine.json"), repeated("calibration")
    drive, log = softsensor.load(CONFIG / "models/simulated-drive.json"), repeated("drive")
    yield "memory, times in seconds", drive, log.assign(time=np.arange(ROWS) / 5)
    yield "memory, times as dates", drive, log.assign(time=pd.date_range("2026-03-01", periods=ROWS, freq="200ms", tz="UTC"))


def milliseconds(call, *arguments, **keywords):
    start = time.perf_counter()
    call(*arguments, **keywords)
    return 1000 * (time.perf_counter() - start)


def measure(model, frame, folder):
    """The median times of the package and of each tool. They take turns, so that a busy moment falls on all alike."""
    model.save(folder / "model.json")
    frame.to_csv(folder / "table.csv", index=False)
    arguments = ["predict", folder / "model.json", folder / "table.csv", "--out", folder / "estimates.csv"]
    runs = [
        [
            milliseconds(model.predict, frame),
            *(milliseconds(subprocess.run, [*tool, *arguments], check=True, capture_output=True) for tool in TOOLS),
        ]
        for _ in range(RUNS)
    ]
    return map(statistics.median, zip(*runs))


warnings.simplefilter("ignore", softsensor.Notice)
for name, model, frame in cases():
    with tempfile.TemporaryDirectory() as folder:
        package, *tools = measure(model, frame, Path(folder))
    print(f"{name:32} Python {package:5.0f} ms", *(f"| tool {tool:5.0f} ms, ratio {package / tool:.2f}" for tool in tools))
