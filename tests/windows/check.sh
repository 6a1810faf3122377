#!/usr/bin/env bash
# Publishes the tool for Windows and runs it under Wine: a table, a log and a meter against the Linux tool, the console, open files and the service.
# Needs a `dotnet build`, and Debian's wine, wine64, gcc-mingw-w64-x86-64-win32, clang, curl and python3.
set -Eeuo pipefail
cd "$(dirname "$0")/../.."
root=$PWD
work=$(mktemp -d)
export WINEPREFIX=$work/prefix WINEDEBUG=-all WINEDLLOVERRIDES=mshtml= LC_ALL=C.UTF-8

# wineserver acts only on the server of this WINEPREFIX.
trap 'wineserver -k || true; wineserver -w; rm -rf "$work"' EXIT
trap 'echo "Line $LINENO failed: $BASH_COMMAND" >&2; tail -n 20 "$work"/windows/{out,err,screen} "$work/events" >&2 2>/dev/null || true' ERR

linux() { dotnet "$root/src/SoftSensor.Cli/bin/Debug/net10.0/softsensor.dll" "$@"; }
windows() { timeout 100 wine "$work/tool/softsensor.exe" "$@"; }
beside() { timeout 100 wine "$work/beside.exe" "$1" "$2" "Z:$work/tool/softsensor.exe $3"; }
sc() { wine sc "$@" >out; }
free_port() { python3 -c 'import socket; s = socket.socket(); s.bind(("127.0.0.1", 0)); print(s.getsockname()[1])'; }
shows() { curl -s --noproxy '*' --max-time 5 "http://127.0.0.1:$http/$1" >out && grep -qE "$2" out; }
answered() { shows metrics . && [ "$(awk '/^softsensor_readings_total/ { sum += $2 } END { print sum }' out)" = "$1" ]; }
has_recorded() { [ "$(cat record/*.csv | grep -c '^[0-9]')" = "$1" ]; }
has_stopped() { sc query softsensor && grep -q STOPPED out; }

eventually() {
  local deadline=$((SECONDS + 40))
  until "$@"; do [ $SECONDS -lt $deadline ] && sleep 0.2 || return 1; done
}

# refused MESSAGE COMMAND...
refused() {
  local status=0
  "${@:2}" >out 2>err || status=$?
  [ $status = 2 ] && grep -qF "$1" err
}

# same FILE FILE RELATIVE ABSOLUTE: the words are equal, and the numbers within either tolerance.
same() {
  python3 - "$@" <<'END'
import math, re, sys
expected, found = (re.split(r"[ ,%\n]+", open(name, newline="").read()) for name in sys.argv[1:3])
relative, absolute = map(float, sys.argv[3:])
assert len(expected) == len(found) > 1, (expected, found)
for first, second in zip(expected, found):
    assert first == second or math.isclose(float(first), float(second), rel_tol=relative, abs_tol=absolute), (first, second)
END
}

walks() {
  "$1" fit config/engine/simulated-calibration.csv --out engine.json --report fit.html \
    --inputs air_flap,rail_pressure,fuel_mass,injection_timing,speed,egr,manifold_pressure --outputs NOx,smoke,CO
  "$1" validate engine.json config/engine/simulated-validation.csv
  "$1" optimise engine.json --minimise NOx --limit 'smoke<=0.5' --at speed=2000,fuel_mass=25
  "$1" fit config/engine/simulated-drive.csv --time time --inputs speed,fuel_mass,egr --outputs NOx --out drive.json
  "$1" validate drive.json config/engine/simulated-drive-later.csv
  "$1" flow build config/meter.json --out pipe.json
  printf '%s\r\n' "$(seq -s, -f 'p%02g' 16)" 2.39,2.22,2.22,2.22,2.22,2.22,2.22,1.87,1.87,1.87,1.87,1.87,1.87,1.87,1.87,1.87 >speeds.csv
  "$1" predict pipe.json speeds.csv
}

echo "The header"
for language in c c++; do
  # With -mrtd, a function that did not name its convention would be stdcall, and its symbol would end in @4.
  printf '#include "softsensor.h"\nvoid use(void) { softsensor_close(0); }\n' >"$work/use.c"
  for target in x86_64-w64-mingw32 'i686-w64-mingw32 -mrtd'; do
    clang --target=$target -x $language -Wall -Werror -I src/SoftSensor.Native -S "$work/use.c" -o "$work/use.s"
    grep -qE '__imp__?softsensor_close($|[^@])' "$work/use.s"
  done
done

dotnet publish src/SoftSensor.Cli -r win-x64 --self-contained -p:RunAnalyzers=false -o "$work/tool" --artifacts-path "$work/build" -v quiet
x86_64-w64-mingw32-gcc -Wall -Wextra -Werror -municode tests/windows/beside.c -o "$work/beside.exe"
mkdir "$WINEPREFIX"
WINEDLLOVERRIDES=mscoree,mshtml= wine wineboot --init 2>/dev/null
wineserver -k || true
wineserver -w

# Wine has no event log, but prints the events of the services that descend from this command.
wineserver --persistent
WINEDEBUG=-all,+eventlog wine wineboot 2>"$work/events"

echo "The walks"
for system in linux windows; do
  mkdir "$work/$system"
  cp -r "$root/config" "$work/$system"
  cd "$work/$system"
  walks $system >walks 2>err
  $system predict ../linux/engine.json config/engine/simulated-validation.csv >estimates 2>err
  $system predict ../linux/drive.json config/engine/simulated-drive-later.csv >>estimates 2>err
  $system predict pipe.json speeds.csv >>estimates
done

# Each system rounds its own logarithms. A fit's search magnifies that, but one model's estimates hardly show it.
same ../linux/walks walks 0.02 0.2
same ../linux/estimates estimates 1e-5 0

echo "The console"
printf 'Größe,λ温度\n1,2\n' >names.csv
windows table names.csv >out 2>err
grep -q 'Größe,λ温度' out
refused "'λ温度.csv' does not exist" windows table λ温度.csv
beside console screen 'table names.csv'
grep -q 'Größe,λ.*row(s)' screen
grep -qx 'code page 437' screen
beside console screen 'fit config/engine/simulated-drive.csv --time time --inputs speed,fuel_mass,egr --outputs NOx --out drive.json'
grep -q '^Scores on stretches' screen # The line of progress has left nothing.

echo "Open files"
windows predict pipe.json speeds.csv --out flows.csv
windows predict pipe.json speeds.csv --out NUL
cp flows.csv expected.csv
sed -i '2d' flows.csv
refused 'another program has it open' beside excel flows.csv 'predict pipe.json speeds.csv --out flows.csv'
refused 'another program has it open' beside owner speeds.csv 'predict pipe.json speeds.csv'
beside excel speeds.csv 'predict pipe.json speeds.csv' >out
beside reader flows.csv 'predict pipe.json speeds.csv --out flows.csv'
cmp flows.csv expected.csv
[ -z "$(find . -name '*.tmp')" ]

echo "run and replay, until Ctrl+C"
http=$(free_port)
windows init drive.json --port "$(free_port)" --http-port "$http" >out
grep -qF -- '-m "{\"' out
head -n 302 config/engine/simulated-drive-later.csv >log.csv
beside console screen 'run --config softsensor.json' &
eventually shows healthz ^Healthy
shows '' '<html'
windows replay log.csv --config softsensor.json --speed 100 >out 2>err
eventually answered 300
touch ctrl-c
wait $!

echo "The service"
# Windows takes a file named aux for a device.
sed 's/"drive": {/"aux": { "Record": "record",/; s/"Sensors"/"StateDirectory": "state", &/' softsensor.json >service.json
sc create softsensor binpath= "Z:$work/tool/softsensor.exe run --config ../windows/service.json"
sc start softsensor
eventually shows healthz ^Healthy

# The record would delete this old draft, but it is held.
draft=record/2000-01-01.000000.aux.$(printf aux | sha256sum | head -c 8)0123456789abcdef.csv.tmp
mkdir -p record
touch "$draft"
beside excel "$draft" 'replay log.csv --config service.json --rate 50' >out 2>err
eventually answered 300
eventually has_recorded 300
windows replay log.csv --config service.json --asset second --speed 100 >out 2>err
eventually test ! -e "$draft"
refused 'Another service keeps the state' windows run --config service.json --Mqtt:Port "$(free_port)" --Http:Port "$(free_port)"
windows derive drive.json --define 'twice = 2 * NOx' --out derived.json 2>err
beside reader drive.json 'derive derived.json --define thrice=3*NOx --out drive.json' 2>err
eventually shows metrics 'model_swapped.* 1'
sc stop softsensor
eventually has_stopped
grep -q 'WIN32_EXIT_CODE *: 0 ' out
grep -q replay state/%61ux.running.jsonl
has_recorded 600
grep -q 'Serving http' "$work/events"

echo '{ "Sensros": {} }' >service.json
sc start softsensor || true
eventually grep -q 'error: .*service.json' "$work/events"
eventually has_stopped
grep -q 'WIN32_EXIT_CODE *: 1610 ' out
echo "The tool works under Wine as it does on Linux."
