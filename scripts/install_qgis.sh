#!/bin/sh
# Install QGIS, the libraries that the plugin needs, and any packages named as arguments, on Debian 12 or 13.
set -eu

# pyproj in a virtual environment finds its data by way of proj-bin.
packages="qgis python3-qgis qgis-providers python3-scipy python3-shapely python3-pyproj proj-bin
libopenblas0-pthread xvfb xauth fonts-dejavu-core $*"
missing=""
for package in $packages; do
    dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q "ok installed" || missing="$missing $package"
done
if [ -n "$missing" ]; then
    as_root=$([ "$(id -u)" = 0 ] || echo sudo)
    $as_root apt-get update -qq
    $as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing
fi
