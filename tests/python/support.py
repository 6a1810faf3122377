"""The command itself, run on files, which the package must agree with."""

import io
import subprocess
from pathlib import Path

import pandas as pd

from softsensor._tool import TOOL

CONFIG = Path(__file__).resolve().parents[2] / "config"


def command(*arguments):
    return subprocess.run([TOOL, *map(str, arguments)], check=True, capture_output=True, encoding="utf-8").stdout


def engine(name):
    return pd.read_csv(CONFIG / f"engine/simulated-{name}.csv", skiprows=[1], float_precision="round_trip")


def predicted(model, frame, *options):
    """What the command prints for the frame as pandas writes it."""
    model.save("expected.json")
    frame.to_csv("expected.csv", index=False)
    text = command("predict", "expected.json", "expected.csv", *options)
    table = pd.read_csv(io.StringIO(text), float_precision="round_trip")
    words = [name for name in table if name.endswith(("quality", "flags", "_limit"))]
    numbers = [name for name in table if name not in words and table[name].dtype.kind == "i"]
    return table.astype(dict.fromkeys(words, object) | dict.fromkeys(numbers, float)).fillna(dict.fromkeys(words, ""))


def assert_same(found, expected):
    """Equal to the last bit, whatever the index."""
    assert list(found) == list(expected)
    for name in expected:
        assert (found[name].dtype == float) == (expected[name].dtype == float), name
        assert list(map(str, found[name].tolist())) == list(map(str, expected[name].tolist())), name
