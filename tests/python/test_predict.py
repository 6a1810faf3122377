import datetime
import decimal

import numpy as np
import pandas as pd
import pytest

import softsensor
from support import CONFIG, assert_same, engine, predicted


def test_several_outputs_equal_the_commands_on_the_frames_index(steady):
    frame = engine("validation").set_axis([f"point {at // 2}" for at in range(50)]).rename_axis("id")
    frame.iloc[3, 0] = np.nan
    before = frame.copy()
    found = softsensor.predict(steady, frame, limit=["NOx<=400", "CO<200"])
    assert_same(found, predicted(steady, frame, "--limit", "NOx<=400", "--limit", "CO<200"))
    pd.testing.assert_index_equal(found.index, frame.index)
    pd.testing.assert_frame_equal(frame, before)


@pytest.mark.parametrize(
    ("keywords", "options"),
    [
        ({}, ""),
        ({"time": "time", "totals": True}, "--totals"),
        ({"reference_every": 25, "delay": {"egr": 0.4}}, "--reference-every 25 --delay egr=0.4"),
        ({"keep": ["time", "NOx"]}, "--keep time,NOx"),
        ({"period": 30, "limit": "NOx<400"}, "--period 30 --limit NOx<400"),
    ],
)
def test_a_memory_equals_the_commands(drive, log, keywords, options):
    log.loc[100:300, "speed"] = np.nan
    assert_same(drive.predict(log, **keywords), predicted(drive, log, "--time", "time", *options.split()))


def test_unused_columns_change_nothing_and_those_of_conditions_formulas_and_qualities_count():
    frame = engine("calibration")[:60]
    define = {"both": "NOx + smoke"}
    model = softsensor.fit(frame, inputs=["speed", "fuel_mass"], outputs=["both"], define=define, where="egr<25")
    frame = frame.assign(speed_quality=np.where(frame.index % 7, 192.0, 0.0))
    found = model.predict(frame, keep="CO")
    assert_same(found, predicted(model, frame, "--keep", "CO"))
    assert {"outside_condition:egr", "input_bad:speed"} <= {flag for flags in found["flags"] for flag in flags.split(";")}
    assert model.validate(frame).loc["both", "rmse"] > 0


def test_a_processor_without_wide_vectors_gets_a_build_of_its_own_with_the_same_results(steady, tmp_path, monkeypatch):
    frame, fastest = engine("validation"), softsensor._tool.TOOL
    expected = steady.predict(frame)
    (processor := tmp_path / "cpuinfo").write_text("flags : sse2 avx fma")
    monkeypatch.setattr(softsensor._tool, "TOOL", portable := softsensor._tool.native_folder(processor) / fastest.name)
    assert portable.parent.name == "softsensor"
    assert portable == fastest or portable.read_bytes() != fastest.read_bytes()
    pd.testing.assert_frame_equal(steady.predict(frame), expected, rtol=1e-3, atol=1e-3)


def test_rows_out_of_order_keep_their_places(drive, log):
    assert_same(drive.predict(log[::-1]).sort_index(), drive.predict(log))


def test_a_memory_without_times_warns(drive, log):
    with pytest.warns(softsensor.Notice, match="has a memory, but frame has no column 'time'") as caught:
        drive.predict(log.drop(columns="time"))
    assert caught[0].filename == __file__


def dates(log, zone=None):
    # Clocks in Berlin go back during the log.
    times = pd.Timestamp("2026-10-25 00:59", tz="UTC") + pd.to_timedelta((log.time * 1000).round(), unit="ms")
    return times.dt.tz_convert(zone)


@pytest.mark.parametrize("zone", [None, "UTC", "Europe/Berlin"])
def test_dates_are_times_in_a_column_or_the_index(drive, log, zone):
    frame = log.assign(time=dates(log, zone))
    frame.loc[500, "time"] = pd.NaT
    expected = predicted(drive, frame, "--totals")
    assert_same(drive.predict(frame, totals=True), expected)
    assert_same(drive.predict(frame.astype({"time": object}), totals=True), expected)
    assert_same(drive.predict(frame.set_index("time"), totals=True), expected)
    assert_same(drive.predict(frame.set_index("time").rename_axis(None), totals=True), expected)
    assert_same(drive.predict(frame.set_index("time").rename_axis("at"), time="at", totals=True), expected)


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_periods_start_at_dates(drive, log, zone):
    frame = log.assign(time=dates(log, zone))
    assert drive.predict(frame, period=60).start.tolist() == frame.time[::300].tolist()


def test_timedeltas_are_seconds(drive, log):
    spans = pd.to_timedelta((log.time * 1000).round(), unit="ms")
    assert_same(drive.predict(log.assign(time=spans)), predicted(drive, log))
    assert_same(drive.predict(log.drop(columns="time").set_axis(spans.values)), predicted(drive, log))


def test_an_index_does_not_hide_a_column_of_times(drive, log):
    frame = log.rename(columns={"time": "Time [s]"}).set_axis(pd.date_range("2026", periods=len(log), freq="D"))
    assert_same(drive.predict(frame), predicted(drive, log))


@pytest.mark.parametrize("dtype", ["float32", "Float32", "Float64", "category", "object", "string", "Sparse[float]"])
def test_other_dtypes_with_gaps_equal_the_commands(small, points, dtype):
    points.loc[[0, 7], "a"] = np.nan
    frame = points.astype(dtype)
    assert_same(small.predict(frame), predicted(small, frame.astype(str) if dtype == "Float32" else frame))


@pytest.mark.parametrize("dtype", ["int8", "uint64", "Int64"])
def test_whole_numbers_equal_the_commands(small, dtype):
    frame = pd.DataFrame({"a": [1, 2, 2], "b": [0, 1, 0]}).astype(dtype)
    assert_same(small.predict(frame), predicted(small, frame))


@pytest.mark.parametrize("gap", [np.nan, None, pd.NA, pd.NaT, np.inf, -np.inf])
def test_a_row_of_gaps_is_bad_and_keeps_its_place(small, gap):
    found = small.predict(pd.DataFrame({"a": [gap, 1.5, gap], "b": [gap, 0, gap]}))
    assert found.quality.tolist() == ["bad", "good", "bad"]
    assert found["flags"].tolist()[:2] == ["input_missing:a;input_missing:b", ""]
    assert found.y.isna().tolist() == [True, False, True]


@pytest.mark.parametrize("rows", [0, 1])
def test_the_fewest_rows(small, drive, points, log, rows):
    for model, frame in ((small, points), (drive, log)):
        found = model.predict(frame[:rows])
        assert_same(found, model.predict(frame)[:rows])
        assert found.index.equals(frame.index[:rows])


def test_a_frame_of_nothing_but_gaps(small):
    assert small.predict(pd.DataFrame({"a": [np.nan] * 3, "b": None})).quality.tolist() == ["bad"] * 3


def test_many_doubles_reach_the_tool_exactly(small):
    random = np.random.default_rng(2)
    tens = 10.0 ** np.arange(-90, 20)
    edges = [*tens, *np.nextafter(tens, 0), *np.nextafter(tens, 1e99), *2.0 ** np.arange(-60, 60), 0, 5e-324, 1.7e308]
    values = np.concatenate([random.normal(size=20_000) * 10.0 ** random.integers(-90, 20, 20_000), random.random(20_000), edges])
    # The rows of a list are not taken for the frame's own, so the kept column is the text that the tool was given.
    found = small.predict([pd.DataFrame({"a": 1.5, "b": 0, "x": values})], keep="x")
    assert [float(cell) for cell in found.x] == values.tolist()


def test_many_rows_equal_the_commands(small):
    random = np.random.default_rng(3)
    frame = pd.DataFrame({"a": random.uniform(0, 3, 20_000), "b": random.uniform(-1, 1, 20_000).round(4)})
    frame = frame.mask(random.random(frame.shape) < 0.02).dropna(how="all")
    frame.iloc[5] = np.inf
    assert_same(small.predict(frame), predicted(small, frame))


def test_odd_columns_are_passed_over(small, points):
    odd = [[1, 2], {"a": 1}, object(), b"\xff", 'a,"b"\r\nc', "\ud800", "\0", decimal.Decimal(1), datetime.date.today(), np.zeros(2)]
    frame = points.assign(odd=pd.Series(odd * 6), z=1j, month=pd.Period("2026-01"), cut=pd.cut(points.a, 3))
    frame = pd.concat([frame, frame.odd, points.y.rename(7), points.y.rename(("x", 1)), points.y.rename("")], axis=1)
    assert_same(small.predict(frame), small.predict(points))


@pytest.mark.filterwarnings("error::softsensor.Notice")
@pytest.mark.parametrize("word", ["#12", "// note", "Total", "max"])
def test_no_row_is_taken_for_a_comment_or_a_summary(small, points, word):
    points.insert(0, "id", [word, *["p"] * 58, word])
    assert_same(small.predict(points), small.predict(points[["a", "b"]]))


def test_a_row_of_units_is_bad_and_keeps_its_place(steady):
    found = steady.predict(pd.read_csv(CONFIG / "engine/simulated-validation.csv"))
    assert found.quality[0] == "bad"
    assert_same(found[1:], steady.predict(engine("validation")))


def test_a_quality_column_counts(small, points):
    frame = points.assign(a_quality=["Good", "Bad", "Uncertain"] * 20)
    assert_same(found := small.predict(frame), predicted(small, frame))
    assert found.quality[1] == "bad"


@pytest.mark.parametrize(
    "names",
    [["speed, engine", 'pipe 3"', "NOx, dry"], ["T [°C]", "Δp (kPa)", "出力"], [0, 1, 2], ["-a", "#b", "=y"], ['"a"', "b", "flags_y"]],
)
def test_any_names_serve(small, points, names):
    frame = points.set_axis(names, axis=1)
    model = softsensor.fit(frame, inputs=names[:2], outputs=names[2:])
    found = model.predict(frame)
    assert list(found)[:2] == [str(names[2]), f"{names[2]}_low"]
    assert found.iloc[:, 0].tolist() == small.predict(points).y.tolist()


def test_namesakes_are_refused_unless_numbered(points):
    frame = points.set_axis(["a", "a", "y"], axis=1)
    with pytest.raises(softsensor.InputError, match="more than one column named 'a'"):
        softsensor.fit(frame, inputs="a", outputs="y")
    assert softsensor.fit(frame, inputs=["a#1", "a#2"], outputs="y").predict(frame).y.notna().all()


@pytest.mark.parametrize("levels", [["gas", 'oil, "heavy"'], ["-x", "=é"], [True, False], pd.Categorical(["p", "q"])])
def test_text_inputs_equal_the_commands(points, levels):
    frame = points.assign(fuel=pd.Series(levels).take([0, 1] * 30).array, y=points.y + np.tile([0, 1], 30))
    model = softsensor.fit(frame, inputs=["a", "b", "fuel"], outputs="y")
    assert_same(found := model.predict(frame), predicted(model, frame))
    assert (found.y - frame.y).abs().max() < 0.1


def test_kept_columns_are_the_frames_own(small, points):
    texts = ["NA", "007", "1.0", "", None, "=1+1", "'=x", " a,,b\n", "nan", "é"]
    frame = points.assign(text=texts * 6, n=np.arange(60), at=pd.date_range("2026", periods=60, tz="Asia/Tokyo"))
    found = small.predict(frame, keep=["text", "n", "at", "y"])
    pd.testing.assert_frame_equal(found.iloc[:, :4], frame[["text", "n", "at", "y"]].rename(columns={"y": "y_measured"}))
    assert_same(found.iloc[:, 4:], small.predict(points))


def test_a_files_kept_columns_lose_their_guard(small, points):
    texts = ["NA", "007", "1.0", "=1+1", "a,,b\nc", "nan"] * 10
    points.assign(text=texts, code="007").to_csv("points.csv", index=False)
    found = small.predict("points.csv", keep=["a", "text", "code"])
    assert [found.a.tolist(), found.text.tolist(), set(found.code)] == [points.a.tolist(), texts, {"007"}]


def test_runs_name_their_periods(drive, log):
    frame = pd.concat([log.assign(day="1.0"), log.assign(day="2.0")])
    assert drive.predict(frame, run="day", period=90).day.sort_values().tolist() == ["1.0", "1.0", "2.0", "2.0"]


def test_a_long_table_has_a_row_for_each_time(drive, log):
    long = log.melt("time", var_name="tag").sort_values("time", kind="stable")
    assert_same(drive.predict(long), predicted(drive, long))


def test_a_flow_meter_equals_the_commands():
    meter = softsensor.load(CONFIG / "models/pipe.json")
    frame = pd.DataFrame(np.linspace(1.9, 2.1, 48).reshape(3, 16), columns=meter.inputs)
    assert_same(meter.predict(frame), predicted(meter, frame))
