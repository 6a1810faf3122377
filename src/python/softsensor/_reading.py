"""Reads the CSV that predict prints."""

import csv
import re
from itertools import chain
from typing import IO, Any

import numpy as np
import pandas as pd

from ._writing import stem


def estimates(output: IO[str], outputs: list[str], frame: pd.DataFrame, by_period: bool, least: int = 0) -> pd.DataFrame:
    """Parses the rows as the tool writes them. NumPy does that exactly, and sooner than pandas. Fewer than `least` are an EOFError."""
    names = [_unguarded(name) for name in next(csv.reader(output))]
    front = names.index(_unguarded(outputs[0]) + "_mean" * by_period)
    words = {"quality", "flags", *(f"{name}_{end}" for name in outputs for end in ("quality", "limit"))} - set(outputs)
    kinds = [(str(at), object if at < front or name in words else float) for at, name in enumerate(names)]
    # NumPy refuses an empty number. Text in front may hold any commas, so there it takes a function for each cell.
    converters: Any = {at: lambda cell: float(cell or "nan") for at, (_, kind) in enumerate(kinds) if front and kind is float}
    lines = output if front else chain.from_iterable(map(_filled, iter(lambda: output.read(1 << 15) + output.readline(), "")))
    first = next(lines, None)
    rows = np.loadtxt(chain([first], lines), kinds, None, ",", converters, ndmin=1, quotechar='"') if first else np.empty(0, kinds)
    if len(rows) < least:
        raise EOFError
    result = pd.DataFrame({at: rows[at] if kind is float else _texts(rows[at], "" if front else "nan") for at, kind in kinds})
    is_aligned = len(result) == len(frame) and not by_period
    for at, name in enumerate(names[:front]):
        own = [cells for label, cells in frame.items() if stem(label) in (stem(name), stem(name.removesuffix("_measured")))]
        if is_aligned and len(own) == 1:
            result[str(at)] = own[0].array
        elif not own or own[0].dtype.kind != "O":
            result[str(at)] = _typed(result[str(at)], may_be_dates=by_period and at == front - 1)
    return result.set_axis(names, axis=1).set_axis(frame.index if is_aligned else result.index)


def _typed(texts: "pd.Series[str]", may_be_dates: bool) -> Any:
    """Makes numbers of a copied column, unless a cell such as 007 shows that it is text."""
    if all(re.fullmatch(r"(-?(0|[1-9]\d*)(\.\d+)?([eE][-+]?\d+)?)?", text) for text in texts):
        return np.array([float(text or "nan") for text in texts])
    return pd.to_datetime([pd.Timestamp(text) for text in texts]) if may_be_dates else texts


def _filled(block: str) -> list[str]:
    return f"\n{block}".replace("\n,", "\nnan,").replace(",,", ",nan,").replace(",,", ",nan,").replace(",\n", ",nan\n").split("\n")[1:-1]


def _texts(cells: Any, empty: str) -> Any:
    codes, texts = pd.factorize(cells)
    return pd.Index(["" if text == empty else _unguarded(text) for text in texts]).take(codes)


def _unguarded(text: str) -> str:
    return re.sub(r"""(^|[;\t\n])'(?=["\s]*[-=+@])""", r"\1", text) if "'" in text else text
