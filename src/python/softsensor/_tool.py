"""Runs the bundled tool: keywords become its options, and its messages become exceptions and warnings."""

import functools
import os
import re
import subprocess
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any

FilePath = str | os.PathLike[str]
WIDE_INSTRUCTIONS = {"avx", "avx2", "bmi1", "bmi2", "f16c", "fma", "abm", "movbe"}


def native_folder(processor: Path = Path("/proc/cpuinfo")) -> Path:
    """The folder of the fastest build that this processor can run."""
    portable = Path(__file__).parent
    wide = portable / "x86-64-v3"
    return wide if wide.is_dir() and processor.is_file() and set(processor.read_text().split()) >= WIDE_INSTRUCTIONS else portable


TOOL = native_folder() / ("softsensor.exe" if sys.platform == "win32" else "softsensor")


class Error(RuntimeError):
    """SoftSensor could not do what was asked."""


class InputError(Error, ValueError):
    """The data, an option or a file was refused. The message names the cause and the remedy."""


class Notice(UserWarning):
    """The tool assumed something, left something out, or found something that you should check."""


def quoted(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def spell(value: object) -> list[str]:
    """A keyword's value as one text for each time that its option is given."""
    if isinstance(value, Mapping):
        return [f"{name}={item}" for name, item in value.items()]
    return [] if value is None else list(map(str, value if isinstance(value, Iterable) and not isinstance(value, str) else [value]))


@functools.cache
def _forms(command: str) -> dict[str, str]:
    """Each keyword with the form of its value, which is empty for a switch. They come from the help, so a new option needs no code."""
    found = re.findall(r"^  --([\w-]+)(?: <(.*?)>)?", run([command, "--help"], lambda output: output.read()), re.MULTILINE)
    return {name.replace("-", "_"): form for name, form in found if name not in ("out", "json", "follow")}


def options(command: str, keywords: Mapping[str, object]) -> Iterable[str]:
    for keyword, value in keywords.items():
        option, form, texts = "--" + keyword.replace("_", "-"), _forms(command).get(keyword), spell(value)
        if form is None:
            raise TypeError(f"{command}() has no keyword '{keyword}'. Its keywords are: {', '.join(sorted(_forms(command)))}.")
        if "" in texts or (isinstance(value, bool) if form else value not in (True, False, None)):
            raise TypeError(f"{keyword}= takes {f'<{form}>' if form else 'True or False'}, not {value!r}.")
        texts = list(map(quoted, texts)) if form == "a,b" and not isinstance(value, str) else texts
        yield from [f"{option}={text}" for text in texts] if form else [option] * bool(value)


def run(arguments: Iterable[FilePath], read: Callable[[Any], Any], scratch: str | None = None) -> Any:
    """Returns what `read` makes of the tool's output as it comes. Messages do not show the scratch folder."""
    streams: dict[str, Any] = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    if sys.platform == "win32":  # Hides a new console but shares one that is there, so that Ctrl+C reaches the tool.
        streams["startupinfo"] = subprocess.STARTUPINFO(dwFlags=subprocess.STARTF_USESHOWWINDOW)
    with TemporaryFile("w+", encoding="utf-8", errors="replace") as log:
        with subprocess.Popen([TOOL, *arguments], stderr=log, **streams) as child:
            try:
                result = read(child.stdout)
                child.communicate()
            except Exception:
                child.communicate()
                if child.returncode == 0:  # Otherwise the tool's message says why its output stopped short.
                    raise
            finally:
                child.kill()
                child.wait()
        log.seek(0)
        messages = log.read().replace(scratch + os.sep, "") if scratch else log.read()
    for warning in re.findall(r"^warning: (.*)", messages, re.MULTILINE):
        warnings.warn(warning, Notice, stacklevel=4)
    if child.returncode != 0:
        errors = re.sub(r"(?ms)\A.*?^error: |^error: |^Run 'softsensor .*", "", messages).strip()
        raise InputError(errors) if child.returncode == 2 else Error(f"The tool ended with status {child.returncode}. {errors}".strip())
    return result
