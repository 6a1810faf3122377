#!/usr/bin/env bash
# Follows the manual as a new user would: clones the committed code, packs it, installs the tool outside the checkout,
# runs every `sh` block of the manual and checks its output, and compiles every `csharp` block against the packages.
set -euo pipefail
origin=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
work=$(mktemp -d)
service=""
trap '[ -z "$service" ] || kill "$service"; rm -rf "$work"' EXIT

# Shows a command's output only if it fails.
quietly() {
  "$@" >"$work/log" 2>&1 || { cat "$work/log"; echo "FAILED: $*"; return 1; }
}

# Writes each fenced block of one language in a page to a numbered file of its own.
extract() {
  mkdir -p "$3"
  awk -v fence="\`\`\`$1" -v folder="$3" '
    file && /^```$/ { close(file); file = "" }
    file { print > file }
    $0 == fence { file = sprintf("%s/%03d", folder, ++blocks) }' "$2"
}

install_tool() {
  git clone -q "file://$origin" "$work/clone"
  (cd "$work/clone" && quietly dotnet pack --output "$work/packages")
  quietly dotnet tool install SoftSensor.Cli --tool-path "$work/tool" --source "$work/packages"
  DOTNET_ROOT=${DOTNET_ROOT:-$(dirname "$(readlink -f "$(command -v dotnet)")")}
  export DOTNET_ROOT PATH="$work/tool:$PATH"
}

run_demo() {
  quietly "$@" demo --seconds 3
  grep -q 'NOx.*good' "$work/log" && grep -q 'flow.*good' "$work/log" || { cat "$work/log"; echo "The demo showed no estimates."; return 1; }
}

# The native copy must be the one that runs here, give what the portable tool gives, and be passed over on another system.
check_native_copy() {
  local label command=(softsensor predict "$work/clone/config/models/simulated-engine.json" - --keep speed)
  local table="$work/clone/config/engine/simulated-validation.csv"
  label=$(find "$work/tool" -path '*/native/softsensor.txt')
  cp "$label" label
  mkdir ports
  TMPDIR=$PWD/ports "${command[@]}" --out 'λ native.csv' <"$table" 2>/dev/null
  rmdir ports
  echo 'another-system glibc 0 128' >"$label"
  "${command[@]}" <"$table" 2>/dev/null | cmp - 'λ native.csv'

  # A stand-in shows which of the two ran.
  mv "${label%.txt}" copy
  cp /bin/false "${label%.txt}"
  quietly softsensor --version
  cp label "$label"
  ! softsensor --version >/dev/null || { echo "The tool did not run its native copy, labelled '$(cat label)'."; return 1; }
  mv copy "${label%.txt}"
}

free_port() {
  node -e 'const s = require("net").createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })'
}

go_from_fit_to_run() {
  local port
  port=$(free_port)
  quietly softsensor fit "$work/clone/config/engine/simulated-calibration.csv" --inputs speed,fuel_mass,egr --outputs NOx --out engine.json
  softsensor init engine.json --port "$port" >advice
  softsensor run --config softsensor.json --Http:Port= 2>service.log &
  service=$!
  for _ in $(seq 30); do
    eval "$(grep -o 'mosquitto_sub .*' advice) -C 1 -W 2" >estimate 2>/dev/null &
    sleep 1
    eval "$(grep -o 'mosquitto_pub .*' advice)" 2>/dev/null || true
    wait $! && break
  done
  grep -q '"NOx":.*"quality":"good"' estimate || { cat advice service.log estimate; echo "The service gave no estimate."; return 1; }
  kill "$service"
  wait "$service"
  service=""
}

# The packages go to a folder of their own, so that a cached build of the same version cannot stand in for them.
create_consumer() {
  mkdir "$work/consumer"
  cat >"$work/consumer/consumer.csproj" <<END
<Project Sdk="Microsoft.NET.Sdk.Web">
  <PropertyGroup>
    <TargetFramework>net10.0</TargetFramework>
    <ImplicitUsings>enable</ImplicitUsings>
    <Nullable>enable</Nullable>
    <RestorePackagesPath>$work/restored</RestorePackagesPath>
    <RestoreAdditionalProjectSources>$work/packages</RestoreAdditionalProjectSources>
    <RestoreAdditionalProjectFallbackFolders>$(dotnet nuget locals global-packages --list | cut -d' ' -f2-)</RestoreAdditionalProjectFallbackFolders>
  </PropertyGroup>
  <ItemGroup>
    <PackageReference Include="SoftSensor.Calibration;SoftSensor.Mqtt" Version="$(softsensor --version | cut -d+ -f1)" />
  </ItemGroup>
</Project>
END
  quietly dotnet restore "$work/consumer"
}

compile() {
  cp "$1" "$work/consumer/Program.cs"
  quietly dotnet build "$work/consumer" --no-restore || { cat "$1"; return 1; }
}

install_tool
(cd "$work/clone" && run_demo dotnet run -c Release --project src/SoftSensor.Cli --)
mkdir "$work/empty" && cd "$work/empty"
run_demo softsensor
check_native_copy
go_from_fit_to_run
create_consumer
for page in "$work"/clone/README.md "$work"/clone/docs/{jobs/,}*.md; do
  echo "Following $(basename "$page")"
  python3 "$work/clone/tests/install/follow.py" "$page"
  extract csharp "$page" "$work/code/$(basename "$page")"
done
for block in $(find "$work/code" -type f | sort); do
  compile "$block"
done
compile "$work/clone/docs/examples/EmbedEstimator/Program.cs"
cd "$work/clone"
dotnet "$work/consumer/bin/Debug/net10.0/consumer.dll" | grep '^Good'
compile "$work/clone/docs/examples/EmbedEverything/Program.cs"
quietly dotnet "$work/consumer/bin/Debug/net10.0/consumer.dll" "$(free_port)"
grep -E '^Corrected by [1-9]' "$work/log" && grep -E '^Served [0-9]+ ppm for asset a: good' "$work/log" || { cat "$work/log"; exit 1; }
unzip -p "$work"/packages/SoftSensor.Calibration.*.nupkg '*.nuspec' | grep -q 'id="SoftSensor" version="\[' ||
  { echo "SoftSensor.Calibration does not pin SoftSensor's version."; exit 1; }
echo "The packages install, and the manual's commands and code work."
