import os
import shutil
import signal
import subprocess
import sys
import time
from importlib import metadata
from pathlib import Path

import pandas as pd
import pytest

import softsensor
from support import CONFIG, command


def test_the_wheel_stands_alone():
    assert shutil.which("dotnet") is None
    assert CONFIG.parent not in Path(softsensor.__file__).parents
    assert command("--version").startswith(metadata.version("softsensor"))
    assert "py3-none-any" not in metadata.distribution("softsensor").read_text("WHEEL")
    assert Path(softsensor.__file__).with_name("py.typed").exists()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"inputs": ["a", "ß"]}, r"^frame has no column 'ß'\..* Its columns are: a, b, y\.$"),
        ({"inputs": ["a"], "trend": 9}, r"^--trend must be from 0 to 3, not 9\.$"),
        ({"inputs": []}, "--inputs"),
    ],
)
def test_bad_input_carries_the_tools_message(points, keywords, message):
    with pytest.raises(softsensor.InputError, match=message) as caught:
        softsensor.fit(points, outputs="y", **keywords)
    assert isinstance(caught.value, ValueError)


def test_a_fault_after_many_good_rows_is_an_error(small):
    frame = pd.DataFrame({"a": [1.5] * 9000 + ["1.5x"], "b": 0})
    with pytest.raises(softsensor.InputError, match=r"^frame line 9002, column 'a': '1\.5x' is not a number"):
        small.predict(frame)


@pytest.mark.parametrize("table", [pd.DataFrame(), pd.DataFrame({"a": [1.5]}), [], "absent.csv"])
def test_a_table_without_the_inputs_is_refused(small, table):
    with pytest.raises(softsensor.InputError, match=r"frame|TABLE|absent\.csv"):
        small.predict(table)


@pytest.mark.parametrize("keywords", [{"selct": True}, {"selct": False}, {"selct": None}, {"out": "m.json"}, {"help": True}])
def test_an_unknown_keyword_is_refused(points, keywords):
    with pytest.raises(TypeError, match=f"fit\\(\\) has no keyword '{next(iter(keywords))}'.* keep_faults"):
        softsensor.fit(points, inputs="a", outputs="y", **keywords)


@pytest.mark.parametrize("keywords", [{"memory": False}, {"select": "no"}, {"time": ""}])
def test_a_value_of_the_wrong_kind_is_refused(points, keywords):
    with pytest.raises(TypeError, match=f"^{next(iter(keywords))}= takes"):
        softsensor.fit(points, inputs="a", outputs="y", **keywords)


def test_a_damaged_or_absent_model_is_refused():
    Path("damaged.json").write_bytes((CONFIG / "models/pipe.json").read_bytes().replace(b"p01", b"p00"))
    for name in ("damaged.json", "absent.json"):
        with pytest.raises(softsensor.InputError, match=name):
            softsensor.load(name)


def test_a_fits_warning_points_at_the_caller(points):
    points.loc[9, "y"] += 5
    with pytest.warns(softsensor.Notice, match="10") as caught:
        model = softsensor.fit(points, inputs=["a", "b"], outputs="y")
    assert caught[0].filename == __file__
    assert 10 in model.scores.suspect_rows["y"]


@pytest.mark.skipif(sys.platform != "linux", reason="Finds the tool through /proc.")
@pytest.mark.parametrize(("victim", "last_line"), [("python", "KeyboardInterrupt"), ("tool", "Error: The tool ended with status -9.")])
def test_a_fit_that_is_stopped_leaves_nothing(scratch, victim, last_line):
    script = f"""if True:
        import signal, softsensor
        signal.signal(signal.SIGINT, signal.default_int_handler)
        softsensor.load({str(CONFIG / "models/pipe.json")!r}).sensor()
        softsensor.fit({str(CONFIG / "engine/simulated-drive.csv")!r}, inputs="*", outputs="NOx", time="time")"""
    with subprocess.Popen([sys.executable, "-c", script], env=os.environ | {"TMPDIR": str(scratch)}, stderr=subprocess.PIPE) as python:
        tool = None
        while tool is None:
            assert python.poll() is None
            time.sleep(0.01)
            tool = fitting_child(python.pid)
        os.kill(*((python.pid, signal.SIGINT) if victim == "python" else (tool, signal.SIGKILL)))
        assert last_line in python.communicate(timeout=60)[1].decode().splitlines()[-1]
    assert not Path(f"/proc/{tool}").exists()


def fitting_child(parent):
    for process in Path("/proc").glob("[0-9]*"):
        try:
            if f"\nPPid:\t{parent}\n" in (process / "status").read_text() and b"--out" in (process / "cmdline").read_bytes():
                return int(process.name)
        except OSError:
            continue
    return None
