import math
import os
import signal
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

import softsensor
from support import engine, predicted

READING = [2200, 25, 15]


def test_steps_equal_the_commands_rows(drive, log):
    log.loc[400, "speed"] = 9000
    expected = predicted(drive, log, "--totals")
    with drive.sensor(totals=True) as sensor:
        steps = [sensor.update(row.time, row) for _, row in log.iterrows()]
        totals, uncounted = sensor.totals()
    np.testing.assert_allclose([step.outputs["NOx"] for step in steps], expected[["NOx", "NOx_low", "NOx_high"]], rtol=1e-9)
    assert [[step.quality, ";".join(step.flags)] for step in steps] == expected[["quality", "flags"]].values.tolist()
    assert [*totals["NOx"], uncounted] == pytest.approx(expected.iloc[-1, -4:].tolist())


def test_each_output_has_its_own_quality(steady):
    frame = engine("validation")
    frame["speed"] *= 1.3
    sensor = steady.sensor()
    found = [list(sensor.update(None, row).qualities.values()) for row in frame[steady.inputs].to_numpy()]
    assert found == predicted(steady, frame)[[f"{name}_quality" for name in steady.outputs]].values.tolist()


@pytest.mark.parametrize("gap", [None, math.nan, pd.NA])
def test_a_missing_input_is_bad(small, gap):
    step = small.sensor().update(None, {"b": 0, "a": gap})
    assert (step.quality, step.flags) == ("bad", ["input_missing:a"])
    assert math.isnan(step.outputs["y"].value)


@pytest.mark.parametrize(("levels", "asked"), [(["gas", "Öl"], ["gas", "öl", "coal", None, "NA"]), ([True, False], [True, 0, "false"])])
def test_levels_are_given_as_text(points, levels, asked):
    model = softsensor.fit(points.assign(fuel=levels * 30, y=points.y + np.tile([0, 1], 30)), inputs=["a", "b", "fuel"], outputs="y")
    steps = [model.sensor().update(None, [1.5, 0, level]) for level in asked]
    expected = predicted(model, pd.DataFrame({"a": 1.5, "b": 0, "fuel": asked}))
    np.testing.assert_allclose([step.outputs["y"].value for step in steps], expected.y, rtol=1e-9)
    assert [step.quality for step in steps] == expected.quality.tolist()


def test_formulas_take_the_models_own_inputs(points):
    model = softsensor.fit(points, inputs=["r", "b"], outputs="y", define=["r = 1 / a", "z = 2 * y"])
    step = model.sensor().update(None, points.iloc[0])
    assert [step.outputs[name].value for name in ("y", "z")] == pytest.approx(model.predict(points).loc[0, ["y", "z"]].tolist())


def test_dates_are_seconds_since_1970(drive, log):
    by_date, by_number = drive.sensor(), drive.sensor()
    for at, row in log[:50].iterrows():
        assert by_date.update(pd.Timestamp(1.8e9 + at, unit="s"), row) == by_number.update(1.8e9 + at, row)


def test_a_reference_corrects_later_estimates(drive):
    for options, inputs in (({}, READING), ({"late_references": True}, None)):
        sensor = drive.sensor(**options)
        before = [sensor.update(at / 5, READING) for at in range(100)][-1].outputs["NOx"].value
        assert sensor.add_reference(99 / 5, {"NOx": before + 10}, inputs) == 1
        assert sensor.update(20, READING).outputs["NOx"].value > before + 0.1


def test_a_saved_sensor_goes_on(drive, log):
    sensor = drive.sensor(totals=True)
    for _, row in log[:200].iterrows():
        sensor.update(row.time, row)
    sensor.save("état.json")
    restored = drive.sensor(totals=True, state="état.json")
    assert restored.update(40, READING) == sensor.update(40, READING) != drive.sensor().update(40, READING)
    assert restored.totals() == sensor.totals()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda model: model.sensor().update(0, [1, 2]), "one value for each of speed, fuel_mass, egr"),
        (lambda model: model.sensor().update(0, {"speed": 1, "egr": 2}), "no value for 'fuel_mass'"),
        (lambda model: model.sensor().update(0, [1, 2, "much"]), "much"),
        (lambda model: model.sensor().add_reference(0, {"CO": 1}, READING), "no value for 'NOx'"),
        (lambda model: model.sensor().add_reference(0, [300]), "late_references"),
        (lambda model: model.sensor().totals(), "totals=True"),
        (lambda model: model.sensor().save("."), r"\."),
        (lambda model: model.sensor(state="absent.json"), "absent.json"),
    ],
)
def test_a_wrong_call_names_its_cause(drive, call, message):
    with pytest.raises(ValueError, match=message):
        call(drive)


def test_a_closed_sensor_refuses(drive):
    with drive.sensor() as sensor:
        sensor.close()
    with pytest.raises(softsensor.Error, match="closed"):
        sensor.update(0, READING)


def test_threads_get_their_own_answers(small):
    sensor, readings = small.sensor(), [[1.5, 0], [None, 0], [1.5, 50]] * 2000
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda reading: repr(sensor.update(None, reading)), readings))
    assert found == [repr(sensor.update(None, reading)) for reading in readings]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="There is no fork.")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_child_is_refused_but_can_predict(small, points):
    sensor = small.sensor()
    if (child := os.fork()) == 0:
        status = 1
        try:
            signal.alarm(60)
            for call in (lambda: sensor.update(None, [1.5, 0]), small.sensor):
                with pytest.raises(softsensor.Error, match="forked"):
                    call()
            sensor.close()
            status = 0 if len(small.predict(points)) == len(points) else 2
        finally:
            os._exit(status)
    assert os.waitpid(child, 0)[1] == 0
    assert sensor.update(None, [1.5, 0]).quality == "good"
