#!/bin/sh
# Install what the tests and the demo need on Debian 12 or 13: QGIS from apt, the tools in .venv.
set -eu
cd "$(dirname "$0")/.."
sh scripts/install_qgis.sh python3-venv

if ! cmp -s requirements-dev.txt .venv/requirements-dev.txt; then
    # Only the system's Python sees PyQGIS.
    /usr/bin/python3 -m venv --system-site-packages .venv
    .venv/bin/python -m pip install -q -r requirements-dev.txt
    cp requirements-dev.txt .venv/
fi
