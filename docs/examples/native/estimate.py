"""Prints what `softsensor predict` would for a CSV table: estimate.py LIBRARY MODEL TABLE [TIME_COLUMN]"""

import csv
import ctypes
import math
import sys

Numbers = ctypes.POINTER(ctypes.c_double)
QUALITIES = ["good", "uncertain", "bad"]


def load(path: str) -> ctypes.CDLL:
    library = ctypes.CDLL(path)
    for name, result, arguments in [
        ("open", ctypes.c_void_p, [ctypes.c_char_p, ctypes.c_char_p, ctypes.c_size_t]),
        ("input_count", ctypes.c_int, [ctypes.c_void_p]),
        ("input_name", ctypes.c_char_p, [ctypes.c_void_p, ctypes.c_int]),
        ("output_count", ctypes.c_int, [ctypes.c_void_p]),
        ("update", ctypes.c_int, [ctypes.c_void_p, ctypes.c_double, Numbers, Numbers]),
        ("output_quality", ctypes.c_int, [ctypes.c_void_p, ctypes.c_int]),
        ("flags", ctypes.c_char_p, [ctypes.c_void_p]),
        ("close", None, [ctypes.c_void_p]),
    ]:
        function = getattr(library, "softsensor_" + name)
        function.restype, function.argtypes = result, arguments
    return library


def main(library_path: str, model: str, table: str, time: str = "") -> None:
    library = load(library_path)
    error = ctypes.create_string_buffer(512)
    sensor = library.softsensor_open(model.encode(), error, len(error))
    if not sensor:
        sys.exit(error.value.decode())

    names = [library.softsensor_input_name(sensor, index).decode() for index in range(library.softsensor_input_count(sensor))]
    outputs = library.softsensor_output_count(sensor)
    estimates = (ctypes.c_double * (3 * outputs))()
    with open(table, newline="", encoding="utf-8") as rows:
        for row in csv.DictReader(rows):
            inputs = (ctypes.c_double * len(names))(*(float(row[name] or math.nan) for name in names))
            quality = library.softsensor_update(sensor, float(row[time]) if time else math.nan, inputs, estimates)
            own = [QUALITIES[library.softsensor_output_quality(sensor, output)] for output in range(outputs) if outputs > 1]
            print(*estimates, QUALITIES[quality], library.softsensor_flags(sensor).decode(), *own, sep=",")
    library.softsensor_close(sensor)


if __name__ == "__main__":
    main(*sys.argv[1:])
