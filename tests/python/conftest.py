import tempfile

import numpy as np
import pandas as pd
import pytest

import softsensor
from support import CONFIG, engine


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    """Each test works in a folder of its own, and must leave no temporary file."""
    folder = tmp_path / "temporary ü"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.chdir(tmp_path)
    yield folder
    assert not list(folder.iterdir())


def make_points():
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"a": random.uniform(1, 2, 60), "b": random.uniform(-1, 1, 60)})
    return frame.assign(y=np.sin(2 * frame.a) + frame.b + random.normal(0, 0.02, 60))


@pytest.fixture
def points():
    return make_points()


@pytest.fixture(scope="session")
def small():
    return softsensor.fit(make_points(), inputs=["a", "b"], outputs=["y"])


@pytest.fixture(scope="session")
def drive():
    return softsensor.load(CONFIG / "models/simulated-drive.json")


@pytest.fixture(scope="session")
def steady():
    return softsensor.load(CONFIG / "models/simulated-engine.json")


@pytest.fixture
def log():
    return engine("drive-later")
