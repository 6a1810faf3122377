#!/usr/bin/env bash
# Builds the C library, and compares the C and the Python example with `predict` on a fitted, a derived, a flow and a memory model.
# Needs Debian's clang, zlib1g-dev and qemu-user.
set -euo pipefail
cd "$(dirname "$0")/../.."
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
softsensor() { DOTNET_EnableAVX2=0 DOTNET_EnableAVX=0 dotnet src/SoftSensor.Cli/bin/Debug/net10.0/softsensor.dll "$@"; }

dotnet publish src/SoftSensor.Native -o "$work" --artifacts-path "$work/build" --verbosity quiet
for source in docs/examples/native/estimate.c tests/native/wrong_calls.c; do
  cc -Wall -Wextra -Werror "$source" -I "$work" -L "$work" -Wl,-rpath,"$work" -lsoftsensor -o "$work/$(basename "$source" .c)"
done

# Qualities and flags agree exactly. Numbers agree to nine digits, because predict is held to the library's 128-bit vectors.
same() {
  python3 - "$1" "$2" <<'END'
import csv, math, sys
expected, found = (list(csv.reader(open(name))) for name in sys.argv[1:])
assert len(expected) == len(found) > 0, (len(expected), len(found))
numbers = next(index for index, cell in enumerate(expected[0]) if cell in ("good", "uncertain", "bad"))
for wanted, row in zip(expected, found):
    assert wanted[numbers:] == row[numbers:], (wanted, row)
    for first, second in zip(wanted[:numbers], row[:numbers]):
        assert math.isnan(float(second)) if first == "" else math.isclose(float(first), float(second), rel_tol=1e-9), (wanted, row)
END
}

# compare MODEL TABLE [TIME]: the table has the time, if any, and then the inputs in the model's order.
compare() {
  softsensor predict "$1" "$2" ${3:+--time "$3"} | tail -n +2 >"$work/expected"
  tail -n +2 "$2" | sed "${3:+b;} s/^/nan,/" | "$work/estimate" "$1" >"$work/from-c"
  python3 docs/examples/native/estimate.py "$work/libsoftsensor.so" "$@" >"$work/from-python"
  same "$work/expected" "$work/from-c"
  same "$work/expected" "$work/from-python"
}

softsensor fit config/engine/simulated-calibration.csv --inputs speed,fuel_mass,egr --outputs NOx,CO --out "$work/fitted.json" >/dev/null 2>&1
printf 'speed,fuel_mass,egr\n2000,20,10\n4000,20,10\n2000,,10\n' >"$work/points.csv"
compare "$work/fitted.json" "$work/points.csv"

softsensor derive "$work/fitted.json" --define 'ratio = (NOx + CO) / (speed - 4000)' --out "$work/derived.json" 2>/dev/null
compare "$work/derived.json" "$work/points.csv"

softsensor inspect config/models/pipe.json --json | python3 -c '
import json, sys
inputs = json.load(sys.stdin)["inputs"]
print(*(probe["name"] for probe in inputs), sep=",")
for stuck in (-1, 3):
    print(*(0 if index == stuck else probe["typical"] for index, probe in enumerate(inputs)), sep=",")' >"$work/speeds.csv"
compare config/models/pipe.json "$work/speeds.csv"

softsensor table config/engine/simulated-drive.csv --columns time,speed,fuel_mass,egr | sed '1s/ \[[^]]*\]//g' >"$work/drive.csv"
compare config/models/simulated-drive.json "$work/drive.csv" time

head -c 2000 config/models/simulated-engine.json >"$work/damaged.json"
"$work/wrong_calls" config/models/simulated-engine.json "$work/damaged.json" "$work/state.json"

cc -Wall -Wextra -Werror tests/native/host_process.c -I "$work" -ldl -o "$work/host_process"
"$work/host_process" "$work/libsoftsensor.so" config/models/simulated-engine.json "$work/state.json"

# qemu64 has neither AVX nor SSE4.
if [ "$(uname -m)" = x86_64 ]; then
  softsensor predict "$work/fitted.json" "$work/points.csv" | tail -n +2 >"$work/expected"
  tail -n +2 "$work/points.csv" | sed 's/^/nan,/' | qemu-x86_64 -cpu qemu64 "$work/estimate" "$work/fitted.json" >"$work/from-c"
  same "$work/expected" "$work/from-c"
fi
echo "The C library agrees with predict, refuses wrong calls, survives dlclose and fork, and runs on an old processor."
