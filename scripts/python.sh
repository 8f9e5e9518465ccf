#!/bin/sh
# The project's Python, able to import the checkout as `netadjust` whatever its folder is called, and the tests' `support`.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
links=$(mktemp -d)
trap 'rm -r "$links"' EXIT
ln -s "$root" "$links/netadjust"
PYTHONPATH="$links:$root/tests:$root/scripts" "$root/.venv/bin/python" "$@"
