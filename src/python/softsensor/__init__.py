"""Software sensors on DataFrames. All the work is done by SoftSensor's own native code, which the package holds."""

from ._model import Model, fit, load
from ._sensor import Estimates, Interval, Sensor
from ._tool import Error, InputError, Notice

__all__ = ["Error", "Estimates", "InputError", "Interval", "Model", "Notice", "Sensor", "fit", "load", "predict", "validate"]

predict, validate = Model.predict, Model.validate
