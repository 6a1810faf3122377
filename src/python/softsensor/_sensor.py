"""A sensor that takes one reading at a time, through the bundled C library."""

import functools
import json
import os
import weakref
from collections.abc import Iterable, Mapping
from ctypes import CDLL, c_char_p, c_double, c_size_t, c_void_p, create_string_buffer
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import RLock
from typing import Any, NamedTuple

import pandas as pd

from ._tool import TOOL, Error, FilePath, InputError

Values = Mapping[str, object] | Iterable[object]
QUALITIES, ERROR_SIZE = ("good", "uncertain", "bad"), 4096


class Interval(NamedTuple):
    """An estimate with the ends of its 95% interval."""

    value: float
    low: float
    high: float


class Estimates(NamedTuple):
    """The answer to one reading. `quality` is the worst of the outputs' own `qualities`."""

    outputs: dict[str, Interval]
    quality: str
    flags: list[str]
    qualities: dict[str, str]


@functools.cache
def _load() -> tuple[CDLL, int]:
    library = CDLL(str(next(TOOL.parent.glob("libsoftsensor.*"))))
    library.softsensor_open_with.restype, library.softsensor_flags.restype = c_void_p, c_char_p
    return library, os.getpid()


class Sensor:
    """One asset through time, from `Model.sensor`. Values go by name, or in the model's order. Threads may share it."""

    def __init__(self, model: bytes, options: int, state: bytes | None) -> None:
        (library, process), stored, error = _load(), json.loads(model), create_string_buffer(ERROR_SIZE)
        self._library, self._process, self._lock = library, process, RLock()
        self._inputs, self._outputs = ({one["name"]: one.get("levels") for one in stored[side]} for side in ("inputs", "outputs"))
        with self._turn(), TemporaryDirectory(prefix="softsensor-") as scratch:
            (file := Path(scratch, "model")).write_bytes(model)
            self._handle = handle = c_void_p(library.softsensor_open_with(bytes(file), options, state, error, c_size_t(ERROR_SIZE)))
        if not handle:
            raise InputError(error.value.decode())
        self._close = weakref.finalize(self, lambda: os.getpid() == process and library.softsensor_close(handle))

    def update(self, seconds: float | datetime | None, inputs: Values) -> Estimates:
        """Takes a reading. With None for its time it stands alone, and None or NaN is a missing input."""
        numbers = (c_double * (3 * len(self._outputs)))()
        with self._turn():
            quality = self._call("update", c_double(_number(seconds)), _array(inputs, self._inputs), numbers)
            flags = self._call("flags").decode()
            qualities = {name: QUALITIES[self._call("output_quality", at)] for at, name in enumerate(self._outputs)}
        return Estimates(self._intervals(numbers), QUALITIES[quality], flags.split(";") if flags else [], qualities)

    def add_reference(self, seconds: float | datetime | None, measured: Values, inputs: Values | None = None) -> int:
        """Corrects later estimates by any measured outputs, and returns how many were used."""
        arrays = None if inputs is None else _array(inputs, self._inputs), _array(measured, self._outputs, needs_all=False)
        return int(self._call("add_reference", c_double(_number(seconds)), *arrays, why="Give inputs=, or use late_references=True."))

    def totals(self) -> tuple[dict[str, Interval], float]:
        """Each output's integral over time in seconds, and the seconds that were not counted."""
        numbers = (c_double * (3 * len(self._outputs) + 1))()
        self._call("totals", numbers, why="This sensor keeps no totals. Make it with totals=True.")
        return self._intervals(numbers), numbers[-1]

    def save(self, path: FilePath) -> None:
        """Writes the memory, the corrections and the totals to a file, atomically."""
        error = create_string_buffer(ERROR_SIZE)
        self._call("save", os.fsencode(path), error, c_size_t(ERROR_SIZE), why=error)

    def close(self) -> None:
        """Frees the sensor. Any other call then raises `Error`."""
        if os.getpid() == self._process:
            with self._lock:
                self._close()

    def __enter__(self) -> "Sensor":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _turn(self) -> RLock:
        # A forked child has none of the library's threads, and a lock may be held for ever.
        if os.getpid() != self._process:
            raise Error("No sensor works in a process that was forked after one was made. Use multiprocessing's 'spawn' method.")
        return self._lock

    def _call(self, function: str, *arguments: object, why: Any = "The C library refused the call.") -> Any:
        with self._turn():
            if not self._close.alive:
                raise Error("The sensor is closed.")
            if (result := getattr(self._library, f"softsensor_{function}")(self._handle, *arguments)) == -1:
                raise InputError(why if isinstance(why, str) else why.value.decode())
            return result

    def _intervals(self, numbers: Any) -> dict[str, Interval]:
        return {name: Interval(*numbers[3 * at : 3 * at + 3]) for at, name in enumerate(self._outputs)}


def _array(values: Any, levels: dict[str, list[str] | None], needs_all: bool = True) -> Any:
    if isinstance(values, Mapping | pd.Series):
        named = {str(name): value for name, value in values.items()}
        if not (all if needs_all else any)(name in named for name in levels):
            raise InputError(f"There is no value for {', '.join(repr(name) for name in levels if name not in named)}.")
        values = map(named.get, levels)
    if len(values := list(values)) != len(levels):
        raise InputError(f"Give one value for each of {', '.join(levels)}, not {len(values)} values.")
    return (c_double * len(values))(*map(_number, values, levels.values()))


def _number(value: Any, levels: list[str] | None = None) -> float:
    if pd.isna(value) or value == "":
        return float("nan")
    if levels is None:
        return pd.Timestamp(value).timestamp() if isinstance(value, datetime) else float(value)
    text = str(bool(value) if value in (0, 1) and "TRUE" in levels else value).strip().upper()
    return next((at for at, level in enumerate(levels) if level.upper() == text), -1)
