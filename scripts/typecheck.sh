#!/bin/sh
# mypy names a package after its folder, so it is shown the checkout through a link called netadjust.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
links=$(mktemp -d)
trap 'rm -r "$links"' EXIT
ln -s "$root" "$links/netadjust"
cd "$links"
PYTHONPATH="$root/.venv/oldest" "$root/.venv/bin/mypy" --config-file "$root/pyproject.toml" --cache-dir "$root/.mypy_cache" \
    netadjust/__init__.py netadjust/engine netadjust/processing netadjust/plugin netadjust/scripts
