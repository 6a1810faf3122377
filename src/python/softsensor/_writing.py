"""Hands a DataFrame to the tool as text. DataFrame.to_csv would take longer than a small model's estimates."""

import json
import re
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np
import pandas as pd

from ._tool import quoted


def stem(name: object) -> str:
    """A label without its unit and its letter case, which make no difference to the tool."""
    return re.sub(r"(?<=.)(\[[^]]*]|\([^)]*\))$", "", str(name)).replace("_", " ").strip().casefold()


def with_index(frame: pd.DataFrame, wanted: Iterable[str], time: str) -> pd.DataFrame:
    """Adds the index's wanted levels as columns. One of times that has no name is called `time`."""
    lacking = set(map(stem, wanted)) - set(map(stem, frame.columns))
    for level in map(frame.index.get_level_values, range(frame.index.nlevels)):
        name = time if level.name is None and level.dtype.kind in "mM" else level.name
        frame = frame.assign(**{str(name): level}) if name is not None and stem(name) in lacking else frame
    return frame


def without_unused(frame: pd.DataFrame, inputs: Iterable[str], mentions: Iterable[str]) -> pd.DataFrame:
    """Leaves out the measurements that are no inputs and are not mentioned, since spelling them would take most of the time."""
    names, wanted, text = list(map(stem, frame.columns)), set(map(stem, inputs)), " ".join(mentions).replace("_", " ").casefold()
    if not wanted <= set(names):  # A long table has its inputs in its rows.
        return frame
    # A quality is a word or a whole number, and a channel's own times have its name in theirs, or the word itself.
    unused = [
        column.dtype.kind == "f" and name not in text and not any(word in name for word in ("time", *wanted)) and (column % 1 > 0).any()
        for name, (_, column) in zip(names, frame.items())
    ]
    return frame.loc[:, [not one for one in unused]]


def as_text(frame: pd.DataFrame, literal: bool) -> bytes:
    """CSV, or if `literal` the slower JSON Lines, of which the tool takes no row for a comment, a summary or a row of units."""
    names = [f"{name} [s]" if kind.kind == "m" else str(name) for name, kind in frame.dtypes.items()]
    rows = zip(*(_cells(column, str if literal else quoted) for _, column in frame.items()))
    if literal:
        return "\n".join(json.dumps(dict(zip(names, map(bytes.decode, row)))) for row in rows).encode()
    # The tool would pass over a blank row.
    header, blank = ",".join(map(quoted, names)).encode(errors="replace"), b"," * (len(names) - 1)
    return b"\n".join([header, *[b"NA" + blank if line == blank else line for line in map(b",".join, rows)]])


def _cells(column: "pd.Series[Any]", quote: Callable[[str], str]) -> Any:
    """Spells each different value once. A missing one has the code -1, which picks the empty cell at the end."""
    hashable: Any = np.where(column.isna(), np.array(None), np.frompyfunc(str, 1, 1)(column.values)) if column.dtype == object else column
    codes, values = pd.factorize(hashable)
    if isinstance(values, pd.DatetimeIndex):
        texts = np.char.add(values.values.astype("S"), b"Z" if values.tz else b"").tolist()
    elif column.dtype.kind == "m":
        texts = _numbers(values.to_numpy("timedelta64[ns]") / np.timedelta64(1, "s"))
    elif column.dtype.kind in "iuf":
        texts = _numbers(values.to_numpy(getattr(column.dtype, "numpy_dtype", column.dtype.type)))
    else:
        texts = [quote(str(value).replace("\0", " ")).encode(errors="replace") for value in values.tolist()]
    return np.array([*texts, b""], dtype=object)[codes].tolist()


def _numbers(values: Any) -> Any:
    """Spells many doubles at once, a place at a time. A long double scales each to 18 digits, which read back exactly."""
    if values.dtype != np.float64 or len(values) < 2000 or np.finfo(np.longdouble).nmant < 63:
        return values.astype("S").tolist()
    # Whole and huge numbers keep their usual spelling, since they may be codes or dates.
    usual = (abs(values) > 1e-80) & (abs(values) < 1e12) & (values != np.floor(values))
    sizes = np.where(usual, abs(values), 1)
    decimals = 17 - np.floor(np.log10(sizes)).astype(int)
    digits = (sizes * (np.longdouble(10) ** np.arange(100))[decimals]).astype(np.int64)
    texts = np.where(values < 0, b"-0000000000000000000e-00", b" 0000000000000000000e-00")
    for rest, places in ((digits, range(19, 0, -1)), (decimals, (23, 22))):
        for place in places:
            number, rest = rest, rest // 10
            texts.view(np.uint8)[place :: texts.itemsize] = number - 10 * rest + ord("0")
    texts[~usual] = list(map(repr, values[~usual].tolist()))
    return texts.tolist()
