"""Follows a page of the manual: runs its `sh` blocks in an empty folder with a copy of `config`, and checks what they print.

A `text` block straight after an `sh` block is what that block prints, on either stream. Spacing and lines of progress do not count,
`...` stands for anything left out, and numbers may differ a little, as they do between processors.
"""

import argparse
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

BLOCK = re.compile(r"^```sh\n(.*?)^```\n(?:\n```text\n(.*?)^```$)?", re.MULTILINE | re.DOTALL)
TOKEN = re.compile(r"-?\d+(?:\.\d+)?(?:[eE][-+]?\d+)?|\w+|\S")
NUMBER = re.compile(r"-?\d+(\.\d+)?([eE][-+]?\d+)?")
LEFT_OUT = re.compile(r"(?<!\S)\.\.\.(?!\S)")
PROGRESS = re.compile(r"^.* \(\d+ s\)\n", re.MULTILINE)
TOLERANCE = 0.05
SECONDS_FOR_A_BLOCK = 600


def alike(shown: str, printed: str) -> bool:
    """Whether two words are equal, or are numbers that differ by under the tolerance or by one in the last decimal shown."""
    number = NUMBER.fullmatch(shown)
    if not number or not NUMBER.fullmatch(printed):
        return shown == printed
    last_decimal = 10.0 ** (1 - len(number[1])) if number[1] and not number[2] else 0
    return abs(float(shown) - float(printed)) <= max(TOLERANCE * abs(float(shown)), 1.01 * last_decimal)


def matches(shown: str, printed: str) -> bool:
    parts = [TOKEN.findall(part) for part in LEFT_OUT.split(shown)]
    words = TOKEN.findall(printed)
    end = 0
    for index, part in enumerate(parts):
        last_start = len(words) - len(part)
        starts = range(last_start if index == len(parts) - 1 else 0, 1 if index == 0 else last_start + 1)
        fitting = (start for start in starts if end <= start <= last_start and all(map(alike, part, words[start:])))
        start = next(fitting, None)
        if start is None:
            return False
        end = start + len(part)
    return True


def run(commands: str, folder: Path) -> tuple[int, str]:
    # A file and not a pipe takes the output, which a service left running would hold open.
    with tempfile.TemporaryFile("w+", encoding="utf-8") as log:
        command = ["bash", "-euo", "pipefail", "-c", commands]
        done = subprocess.run(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log, timeout=SECONDS_FOR_A_BLOCK, check=False
        )
        log.seek(0)
        return done.returncode, PROGRESS.sub("", log.read())


def follow(page: Path, folder: Path, show: bool) -> bool:
    sound = True
    for block in BLOCK.finditer(page.read_text(encoding="utf-8")):
        commands, shown = block.groups()
        status, printed = run(commands, folder)
        differs = shown is not None and not matches(shown, printed)
        if show or status or differs:
            print(f"In {page.name}:\n{commands}-- printed, with status {status}:\n{printed}")
        if status:
            return False
        if differs:
            print(f"-- but the page shows:\n{shown}")
            sound = False
    return sound


def stop_service(folder: Path) -> None:
    """A page that starts a service writes its id to service.pid, and removes that once it has stopped it."""
    file = folder / "service.pid"
    if file.exists() and Path(f"/proc/{file.read_text().strip()}").exists():
        os.kill(int(file.read_text()), signal.SIGTERM)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path)
    parser.add_argument("--show", action="store_true", help="print what every block prints")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        folder = Path(name)
        shutil.copytree(Path(__file__).parents[2] / "config", folder / "config")
        try:
            return 0 if follow(arguments.page, folder, arguments.show) else 1
        finally:
            stop_service(folder)


if __name__ == "__main__":
    sys.exit(main())
