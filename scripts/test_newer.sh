#!/bin/sh
# Run the tests on Debian 13's QGIS 3.40, numpy 2 and pyproj 3.7, in a chroot that is made once. Needs root.
# Arguments go to pytest.
set -eu
cd "$(dirname "$0")/.."
[ "$(id -u)" = 0 ] || exec sudo --preserve-env=CHROOT sh scripts/test_newer.sh "$@"
root=${CHROOT:-/var/tmp/netadjust-trixie}

if [ ! -e "$root/.ready" ]; then
    command -v debootstrap >/dev/null || { apt-get update -qq && apt-get install -y -qq debootstrap; }
    debootstrap --variant=minbase trixie "$root"
    touch "$root/.ready"
fi

# A copy, so that nothing is mounted and the checkout stays as it is.
rm -rf "$root/checkout"
mkdir -p "$root/checkout/netadjust"
git ls-files -z --cached --others --exclude-standard | tar --null --ignore-failed-read -T - -c | tar -x -C "$root/checkout/netadjust"
if [ -d ../shared/cases ]; then
    mkdir "$root/checkout/shared"
    cp -R ../shared/cases "$root/checkout/shared/"
fi

# QGIS finds its own files through /proc. The mount is private, and ends with this command.
unshare --mount --fork chroot "$root" env -i HOME=/root LANG=C.UTF-8 PATH=/usr/sbin:/usr/bin sh -euc '
    mount -t proc proc /proc
    cd /checkout/netadjust
    sh scripts/install_qgis.sh python3-pytest python3-pytest-xdist
    pytest -q -n 2 --dist loadfile --max-worker-restart 0 "$@"' - "$@"
