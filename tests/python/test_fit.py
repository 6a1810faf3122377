import json
import os
import pickle
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import softsensor
from support import CONFIG, assert_same, command, engine


def checksum(model):
    model.save("found.json")
    return json.loads(Path("found.json").read_bytes())["checksum"]


def fitted_by_command(frames, *options):
    files = [f"table{at}.csv" for at in range(len(frames))]
    for frame, file in zip(frames, files):
        frame.to_csv(file, index=False)
    printed = json.loads(command("fit", *files, "--out", "expected.json", "--json", *options))
    return json.loads(Path("expected.json").read_bytes())["checksum"], printed["outputs"]


@pytest.mark.parametrize(
    ("keywords", "options"),
    [
        ({}, ""),
        ({"select": True, "seed": 3, "keep_faults": False, "method": None}, "--select --seed 3"),
        ({"select": np.True_, "exclude": np.array([1, 5])}, "--select --exclude 1,5"),
        ({"where": ["a>1.1", "b<0.9"], "exclude": [3, "20-25"]}, "--where a>1.1 --where b<0.9 --exclude 3,20-25"),
        ({"define": {"z": "2*y", "w": "y+a"}}, "--define z=2*y --define w=y+a"),
        (
            {"covariance": "matern52+nugget", "mean": -0.5, "fix": {"noise": 1e-05}},
            "--covariance matern52+nugget --mean=-0.5 --fix noise=1e-05",
        ),
        ({"method": "gp", "trend": 0, "signed": "y"}, "--method gp --trend 0 --signed y"),
    ],
)
def test_keywords_give_the_commands_model_and_scores(points, keywords, options):
    model = softsensor.fit(points, inputs=["a", "b"], outputs=["y"], **keywords)
    expected, (scores,) = fitted_by_command([points], "--inputs", "a,b", "--outputs", "y", *options.split())
    assert checksum(model) == expected
    assert model.scores.loc["y", ["rmse", "r2", "mean_width"]].tolist() == [scores["rmse"], scores["r2"], scores["meanWidth"]]


def test_several_frames_are_several_recordings(log):
    frames = [log[:450], log[450:]]
    model = softsensor.fit(frames, inputs=["speed", "fuel_mass", "egr"], outputs="NOx", time="time", delay={"NOx": 0.4})
    options = ["--inputs", "speed,fuel_mass,egr", "--outputs", "NOx", "--time", "time", "--delay", "NOx=0.4"]
    assert (model.kind, checksum(model)) == ("memory", fitted_by_command(frames, *options)[0])


def test_a_frame_joins_a_file(log):
    plant, lab = log.drop(columns="NOx"), log[["time", "NOx"]][::6]
    lab.to_csv("lab.csv", index=False)
    model = softsensor.fit([plant, Path("lab.csv")], inputs="speed,egr", outputs="NOx", time="time", join=True, memory="none")
    options = ["--inputs", "speed,egr", "--outputs", "NOx", "--time", "time", "--join", "--memory", "none"]
    assert checksum(model) == fitted_by_command([plant, lab], *options)[0]


def test_an_index_of_dates_is_the_time(log):
    frame = log[:150].drop(columns="time").set_axis(pd.date_range("2026-03-01", periods=150, freq="200ms"))
    model = softsensor.fit(frame, inputs="*", outputs="NOx", time="time", memory="none")
    options = ["--inputs", "*", "--outputs", "NOx", "--time", "time", "--memory", "none"]
    assert checksum(model) == fitted_by_command([frame.reset_index(names="time")], *options)[0]


def test_an_index_is_no_input_unless_it_is_named(points):
    assert softsensor.fit(points, inputs="*", outputs="y", missing="none").inputs == ["a", "b"]
    assert softsensor.fit(points.rename_axis("id"), inputs="*", outputs="y").inputs == ["a", "b"]
    assert softsensor.fit(points.set_index(["a", "b"]), inputs=["a", "b"], outputs="y").inputs == ["a", "b"]


def test_a_path_is_read_with_its_units():
    model = softsensor.fit(CONFIG / "engine/simulated-validation.csv", inputs=["speed", "egr"], outputs=["NOx"], report="fit.html")
    assert model.scores.unit.tolist() == ["ppm"]
    assert "NOx" in Path("fit.html").read_text("utf-8")


def test_a_model_outlives_its_file_and_pickles(small, points):
    small.save("m.json")
    loaded = softsensor.load("m.json")
    os.remove("m.json")
    assert_same(pickle.loads(pickle.dumps(loaded)).predict(points), small.predict(points))
    assert repr(loaded) == "Model(kind='regression', inputs=['a', 'b'], outputs=['y'])"
    assert loaded.scores is None
    assert pickle.loads(pickle.dumps(small)).scores.equals(small.scores)


def test_save_follows_a_link_and_keeps_the_bytes(drive):
    Path("link.json").symlink_to("real.v2.json")
    drive.save("link.json")
    assert Path("real.v2.json").read_bytes() == (CONFIG / "models/simulated-drive.json").read_bytes()


def test_a_failed_save_leaves_the_old_file_alone(small, monkeypatch):
    def full(_):
        raise OSError("No space left")

    Path("models").mkdir()
    Path("models/m.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        small.save("models/m.json")
    assert [file.read_text() for file in Path("models").iterdir()] == ["old"]


@pytest.mark.parametrize(("keywords", "options"), [({}, ""), ({"period": 20, "reference_every": 50}, "--period 20 --reference-every 50")])
def test_validate_gives_the_commands_figures(drive, keywords, options):
    files = CONFIG / "models/simulated-drive.json", CONFIG / "engine/simulated-drive-later.csv"
    expected = json.loads(command("validate", *files, "--json", *options.split()))
    found = softsensor.validate(drive, engine("drive-later"), **keywords)
    assert found.reset_index().iloc[0].tolist() == list(expected.pop("outputs")[0].values())
    assert found.attrs == expected
    assert ("relative_accuracy" in found) == bool(keywords)


def test_a_score_that_does_not_exist_is_nan(small, points):
    assert np.isnan(small.validate(points[:1]).r2["y"])
