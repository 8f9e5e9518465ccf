#!/bin/sh
# Install what the tests and the demo need on Debian 12 or 13: QGIS from apt, the tools in .venv.
set -eu
cd "$(dirname "$0")/.."
venv=${VENV:-.venv}

# pyproj in a virtual environment finds its data by way of proj-bin.
packages="qgis python3-qgis qgis-providers python3-scipy python3-shapely python3-pyproj python3-venv
proj-bin libopenblas0-pthread xvfb xauth fonts-dejavu-core"
missing=""
for package in $packages; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q "ok installed" || missing="$missing $package"
done
if [ -n "$missing" ]; then
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
fi

if ! cmp -s requirements-dev.txt "$venv/requirements-dev.txt"; then
    # Only the system's Python sees PyQGIS.
    /usr/bin/python3 -m venv --system-site-packages "$venv"
    "$venv/bin/python" -m pip install -q -r requirements-dev.txt
    cp requirements-dev.txt "$venv/"
fi
