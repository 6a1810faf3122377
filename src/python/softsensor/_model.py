"""Fitting, loading and applying a model."""

import functools
import json
import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import IO, Any

import pandas as pd

from . import _reading, _tool, _writing
from ._sensor import Sensor
from ._tool import FilePath

Tables = pd.DataFrame | FilePath | Sequence[pd.DataFrame | FilePath]


@dataclass(frozen=True, eq=False)
class Model:
    """A model in memory, from `fit` or `load`. One from `fit` has `scores` on the rows left out, with a row for each output."""

    kind: str
    inputs: list[str]
    outputs: list[str]
    scores: pd.DataFrame | None = field(repr=False)
    _content: bytes = field(repr=False)
    _time: str = field(repr=False)
    _run: str = field(repr=False)
    _rules: list[str] = field(repr=False)

    def save(self, path: FilePath) -> None:
        """Writes the model file. A reader finds either the old file or the whole new one."""
        partial = Path(f"{os.path.realpath(path)}.{os.urandom(4).hex()}")
        try:
            with partial.open("xb") as file:
                file.write(self._content)
                file.flush()
                os.fsync(file.fileno())
            partial.replace(partial.with_suffix(""))
        finally:
            partial.unlink(missing_ok=True)

    def predict(self, table: Tables, /, **options: object) -> pd.DataFrame:
        """The columns of `softsensor predict`, on the frame's own index. The command's options are keywords."""
        frame, by_period = table if isinstance(table, pd.DataFrame) else pd.DataFrame(), options.get("period") is not None
        read = functools.partial(_reading.estimates, outputs=self.outputs, frame=frame, by_period=by_period)
        try:
            return _call("predict", self, table, options, functools.partial(read, least=0 if by_period else len(frame)))[0]
        except EOFError:  # The tool took some of the frame's rows for remarks.
            return _call("predict", self, table, options, read, literal=True)[0]

    def validate(self, table: Tables, /, **options: object) -> pd.DataFrame:
        """Scores each output against its measured values. `attrs` counts the qualities and flags. The command's options are keywords."""
        return _call("validate", self, table, options, _scores)[0]

    def sensor(self, totals: bool = False, replace: bool = False, late_references: bool = False, state: FilePath | None = None) -> Sensor:
        """A sensor that takes one reading at a time. `state` names a file from `Sensor.save` to go on from."""
        return Sensor(self._content, totals + 2 * replace + 4 * late_references, os.fsencode(state) if state else None)


def fit(table: Tables, /, inputs: object, outputs: object, **options: object) -> Model:
    """Fits a model to a frame, a file or a list of them. Every option of `softsensor fit` is a keyword, with _ for -."""
    scores, content = _call("fit", None, table, {"inputs": inputs, "outputs": outputs, **options}, _scores)
    return _model(content, scores)


def load(path: FilePath) -> Model:
    """Checks a model file, and reads it into memory."""
    _tool.run(["inspect", os.path.abspath(path), "--json"], json.load)
    return _model(Path(path).read_bytes(), None)


def _model(content: bytes, scores: pd.DataFrame | None) -> Model:
    stored = json.loads(content)
    inputs, outputs = ([quantity["name"] for quantity in stored[side]] for side in ("inputs", "outputs"))
    time, run = stored.get("timeColumn") or "time", stored.get("runColumn") or ""
    rules = [condition["column"] for condition in stored.get("conditions", [])] + stored.get("formulas", {}).get("definitions", [])
    return Model(stored["kind"], inputs, outputs, scores, content, time, run, rules)


def _scores(output: IO[str]) -> pd.DataFrame:
    found = json.load(output)
    table = pd.DataFrame(found.pop("outputs")).set_index("output").rename(columns=lambda key: re.sub("([A-Z])", r"_\1", key).lower())
    table = table.astype({name: float for name in table if name != "unit" and table[name].isna().all()})
    table.attrs = found
    return table


def _call(
    command: str, model: Model | None, table: Tables, options: dict[str, object], read: Callable[..., pd.DataFrame], literal: bool = False
) -> tuple[pd.DataFrame, bytes]:
    """Runs a command on files in a scratch folder. Returns what `read` makes of its output, and the model's file."""
    tables: list[Any] = list(table) if isinstance(table, list | tuple) else [table]
    wanted = [name for value in options.values() for text in _tool.spell(value) for name in (text, *text.split(","))]
    wanted += [*model.inputs, model._time, model._run] if model else []
    time = model._time if model and not options.get("time") else "time"
    if all(isinstance(one, pd.DataFrame) for one in tables):
        options = {"separator": ",", "decimal": "point", "header_row": 1, **options}
    with TemporaryDirectory(prefix="softsensor-") as scratch:
        (file := Path(scratch, "model")).write_bytes(model._content if model else b"")
        arguments: list[FilePath] = [command, file] if model else [command, "--out", file]
        for number, one in enumerate(tables, 1):
            if isinstance(one, pd.DataFrame):
                frame = _writing.with_index(one, wanted, time)
                if model and len(tables) == 1 and not any("*" in name for name in wanted):
                    frame = _writing.without_unused(frame, model.inputs, [*wanted, *model.outputs, *model._rules])
                text = _writing.as_text(frame, literal)
                (one := Path(scratch, f"frame{number}" if len(tables) > 1 else "frame")).write_bytes(text)
            arguments.append(os.path.abspath(one))
        arguments += [*_tool.options(command, options), *([] if command == "predict" else ["--json"])]
        return _tool.run(arguments, read, scratch), file.read_bytes()
