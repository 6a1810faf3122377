#!/usr/bin/env bash
# Builds the wheel, installs it outside the checkout, and there runs the tests and the manual's examples with nothing on the PATH.
# Then it checks the style and the types. Give a wheel to skip the build.
# It needs ruff, mypy, and a python with pip, setuptools, pandas, pandas-stubs and pytest.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export PYTHONDONTWRITEBYTECODE=1 PIP_DISABLE_PIP_VERSION_CHECK=1

if [ $# -gt 0 ]; then
  cp "$1" "$work"
else
  python -m pip wheel --quiet --no-build-isolation --no-deps --no-index --wheel-dir "$work" "$root/src/python"
fi
cd "$work"
python -m venv --system-site-packages --without-pip venv
venv/bin/python -m pip install --quiet --no-index --no-deps --ignore-installed softsensor-*.whl

PATH="" venv/bin/python -m pytest --quiet "$root/tests/python" | tee log

# The examples are one script, since each goes on from those above it.
ln -s "$root/config" config
awk '/^```/ { inside = $0 == "```python"; next } inside' "$root/docs/python.md" >examples.py
[ -s examples.py ]
PATH="" venv/bin/python examples.py >/dev/null

cd "$root"
ruff check --no-cache .
ruff format --no-cache --check .
mypy --strict --cache-dir "$work/mypy" src/python
echo "$(tail -n 1 "$work/log" | grep -oE '^[0-9]+') Python tests passed"
