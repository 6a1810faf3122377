"""Validates and simulates an FMU with FMPy: simulate.py FMU READINGS.json. It prints each reading's outputs as JSON."""

import json
import sys

import fmpy
import numpy
from fmpy.fmi1 import FMICallException
from fmpy.validation import validate_fmu

path = sys.argv[1]
with open(sys.argv[2], encoding="utf-8") as file:
    readings = [tuple(float(cell) for cell in row) for row in json.load(file)]
assert validate_fmu(path) == []
description = fmpy.read_model_description(path)
inputs = [variable for variable in description.modelVariables if variable.causality == "input"]
outputs = [variable for variable in description.modelVariables if variable.causality == "output"]
step = readings[1][0] - readings[0][0]


def simulated():
    """A whole run by FMPy. Its readings lie a quarter of a step either side of each point, so that nothing is interpolated."""
    types = [("time", float)] + [(variable.name, float if variable.type == "Real" else numpy.int32) for variable in inputs]
    signals = numpy.array([(row[0] + side * step, *row[1:]) for row in readings for side in (-0.25, 0.25)], dtype=types)
    result = fmpy.simulate_fmu(path, input=signals, output_interval=step, stop_time=(len(readings) + 0.5) * step)
    return numpy.array([[row[variable.name] for variable in outputs] for row in result[: len(readings) + 1]], dtype=float)


def stepped():
    """The same by hand, with a detour from a saved state at each step, and with the outputs also read before each step."""
    unit = fmpy.instantiate_fmu(fmpy.extract(path, path + ".files"), description, "CoSimulation")

    def read():
        return [getattr(unit, "get" + variable.type)([variable.valueReference])[0] for variable in outputs]

    unit.doStep(0, step)
    unit.reset()
    unit.setupExperiment(startTime=0)
    unit.enterInitializationMode()
    unit.exitInitializationMode()
    rows = []
    for row in readings:
        saved = unit.getFMUstate()
        stored = unit.serializeFMUstate(saved)
        unit.freeFMUstate(saved)
        unit.doStep(row[0] + 100, step)
        restored = unit.deSerializeFMUstate(stored)
        unit.setFMUstate(restored)
        unit.freeFMUstate(restored)
        for variable, value in zip(inputs, row[1:], strict=True):
            getattr(unit, "set" + variable.type)([variable.valueReference], [value if variable.type == "Real" else int(value)])
        early = read()
        unit.doStep(row[0], step)
        numpy.testing.assert_allclose(early, read(), rtol=1e-5)
        rows.append(read())
    numpy.testing.assert_raises(FMICallException, unit.setReal, [outputs[0].valueReference], [1.0])
    numpy.testing.assert_raises(FMICallException, unit.getReal, [10**6])
    unit.terminate()
    unit.freeInstance()
    return rows


# The first row is that of the initialisation. Each later one answers the inputs at its step's start.
results = simulated()
numpy.testing.assert_array_equal(results[0], results[1])
numpy.testing.assert_allclose(results[1:], stepped(), rtol=1e-5)
answer = {
    "variables": [[variable.name, variable.unit or "", variable.description] for variable in description.modelVariables],
    "results": [[str(cell).replace("nan", "NaN") for cell in row] for row in results[1:].tolist()],
}
print(json.dumps(answer))
