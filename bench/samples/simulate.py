"""Writes the simulated column and turbine in `config`, which the manual's jobs work on. The same seed gives the same files."""

import math
import random
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from pathlib import Path

CONFIG = Path(__file__).parents[2] / "config"
START = datetime(2026, 3, 2, tzinfo=UTC)
DAY = 24 * 60

# Each tag's unit, usual value and standard deviation. Only the first three move the impurity.
TAGS = {
    "feed": ("t/h", 42, 3),
    "reflux": ("t/h", 65, 4),
    "tray_temperature": ("°C", 78, 1.5),
    "pressure": ("kPa", 820, 6),
    "drum_level": ("%", 55, 8),
    "sump_level": ("%", 48, 6),
    "cooling_water": ("°C", 17, 2),
    "pump_current": ("A", 31, 1),
}
HISTORIAN_MINUTES = 15
SAMPLE_MINUTES = 240
COLUMN_LAG_MINUTES = 90
CALIBRATION_DAYS = 30
LATER_DAYS = 21
FOULING_DAYS = 4
WRONG_SAMPLE = 77

# Each ring's number of probes, and its speed over the mean speed, as in config/stack.json.
RINGS = [(1, 1.157), (6, 1.089), (9, 0.944)]
STACK_MINUTES = 5


def stamp(minute: int) -> str:
    return f"{START + timedelta(minutes=minute):%Y-%m-%d %H:%M}"


def write(name: str, header: str, rows: Iterable[str]) -> None:
    path = CONFIG / name
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join([header, *rows, ""]), encoding="utf-8")


def column(chance: random.Random) -> None:
    """A distillation column whose top product's impurity lags its settings. Its trays foul after the calibration."""
    history: list[str] = []
    samples: list[str] = []
    targets = dict.fromkeys(TAGS, 0.0)
    moved = dict.fromkeys(TAGS, 0.0)
    impurity = 1.5
    for minute in range((CALIBRATION_DAYS + LATER_DAYS) * DAY):
        for tag in TAGS:
            if chance.random() < 1 / 360:
                targets[tag] = chance.uniform(-1.7, 1.7)
            moved[tag] += (targets[tag] - moved[tag]) / 30
        fouling = min(max(minute / DAY - CALIBRATION_DAYS, 0) / FOULING_DAYS, 1)
        feed, reflux, temperature = moved["feed"], moved["reflux"], moved["tray_temperature"]
        steady = 1.5 * math.exp(0.12 * feed - 0.16 * reflux + 0.1 * temperature) + fouling * (0.11 + 0.02 * feed)
        impurity += (steady - impurity) / COLUMN_LAG_MINUTES
        if minute % HISTORIAN_MINUTES == 0:
            values = (usual + spread * (moved[tag] + chance.gauss(0, 0.02)) for tag, (_, usual, spread) in TAGS.items())
            history.append(",".join([stamp(minute), *(f"{value:.4g}" for value in values)]))
        if minute % SAMPLE_MINUTES == SAMPLE_MINUTES // 2:
            measured = (impurity + chance.gauss(0, 0.02)) * (10 if len(samples) == WRONG_SAMPLE else 1)
            samples.append(f"{stamp(minute)},{measured:.2f}")

    header = ",".join(["Timestamp", *(f"{tag} [{unit}]" for tag, (unit, _, _) in TAGS.items())])
    for name, head, rows, step in [
        ("historian", header, history, HISTORIAN_MINUTES),
        ("lab", "Sampled,impurity [%]", samples, SAMPLE_MINUTES),
    ]:
        split = CALIBRATION_DAYS * DAY // step
        write(f"column/simulated-{name}-march.csv", head, rows[:split])
        write(f"column/simulated-{name}-april.csv", head, rows[split:])


def turbine(chance: random.Random) -> None:
    """A gas turbine's calibration, and a day with a failed thermometer, a stopped logger, a tester's runs and the stack's pitots."""

    def analysers(load: float, air: float) -> str:
        return f"{20.5 + load * load / 400 - air / 4 + chance.gauss(0, 0.3):.2f},{18.05 - load / 25 + chance.gauss(0, 0.03):.2f}"

    def settings(minute: int) -> tuple[float, float]:
        return 72 + 24 * math.sin(minute / 150), 12 - 8 * math.cos(minute / 229)

    def reading(minute: int) -> str:
        load, air = settings(minute)
        return f"{stamp(minute)},{load:.1f}," + ("" if 120 <= minute < 140 else f"{air:.1f}")

    def pitots(minute: int) -> str:
        load, _ = settings(minute)
        speed, temperature = 7 + load / 10, 120 + 0.375 * load
        density = 101.1 * 29.5 / 8.314 / (temperature + 273.15)
        shares = [share for count, share in RINGS for _ in range(count)]
        pressures = [density / 2 * (speed * share * chance.gauss(1, 0.005) / 0.84) ** 2 for share in shares]
        if 900 <= minute < 960:
            pressures[9] = chance.gauss(0, 0.3)
        return ",".join([stamp(minute), *(f"{pressure:.1f}" for pressure in pressures), f"{temperature:.1f}", "101.1"])

    points = [(round(chance.uniform(45, 100), 1), round(chance.uniform(0, 25), 1)) for _ in range(80)]
    inputs, outputs = "load [%],air [°C]", "NOx [ppm],O2 [%]"
    write("turbine/simulated-calibration.csv", f"{inputs},{outputs}", (f"{load},{air},{analysers(load, air)}" for load, air in points))
    write("turbine/simulated-day.csv", f"time,{inputs}", (reading(minute) for minute in range(DAY) if not 290 <= minute < 360))
    runs = [minute for minute in range(480, 1020) if minute % 60 < 21]
    write("turbine/simulated-tester.csv", f"time,{outputs}", (f"{stamp(minute)},{analysers(*settings(minute))}" for minute in runs))
    probes = ",".join(f"p{number:02}" for number in range(1, 17))
    write("turbine/simulated-stack.csv", f"time,{probes},stack_temperature,stack_pressure", map(pitots, range(0, DAY, STACK_MINUTES)))


if __name__ == "__main__":
    column(random.Random(1))
    turbine(random.Random(1))
