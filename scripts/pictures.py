"""Make the manual's pictures anew, in the real QGIS window. The reports' need Chromium on the PATH."""

from __future__ import annotations

import os
import subprocess
import tempfile
from pathlib import Path

from clean_profile import CleanProfile
from package import ROOT

IMAGES = ROOT / "docs" / "images"
_OFFLINE = ("--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync")


def shoot_report(report: Path) -> None:
    as_root = ["--no-sandbox"] if os.geteuid() == 0 else []
    browser = ["chromium", "--headless", "--disable-gpu", "--no-first-run", "--hide-scrollbars", *_OFFLINE, *as_root]
    picture = [f"--screenshot={IMAGES / f'{report.stem}-report.png'}", "--window-size=1000,900"]
    profile = f"--user-data-dir={report.with_suffix('')}"
    subprocess.run([*browser, profile, *picture, str(report)], check=True, capture_output=True)


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        CleanProfile(Path(folder) / "profile").window(Path(__file__).with_name("picture_steps.py"), IMAGES, folder)
        for report in Path(folder).glob("*.html"):
            shoot_report(report)
