#!/bin/sh
# Install what the tests and the demo need on Debian 12 or 13: QGIS from apt, the tools in .venv.
set -eu
cd "$(dirname "$0")/.."
sh scripts/install_qgis.sh python3-venv

if ! cmp -s requirements-dev.txt .venv/requirements-dev.txt; then
    # Only the system's Python sees PyQGIS.
    /usr/bin/python3 -m venv --system-site-packages .venv
    .venv/bin/python -m pip install -q --ignore-installed -r requirements-dev.txt
    # Each numpy types its arrays differently, so mypy is always shown the oldest that we support.
    if ! .venv/bin/python -c 'import numpy, sys; sys.exit(not numpy.__version__.startswith("1.24."))'; then
        .venv/bin/python -m pip install -q --upgrade --target .venv/oldest --python-version 3.11 --only-binary :all: numpy==1.24.2
    fi
    cp requirements-dev.txt .venv/
fi
