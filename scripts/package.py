"""Build the ZIP for QGIS's "Install from ZIP": python3 scripts/package.py FOLDER"""

from __future__ import annotations

import configparser
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
# Tests and scripts stay out: the plugin repository's scanner refuses their asserts and subprocesses.
SHIPPED = ("__init__.py", "metadata.txt", "README.md", "LICENSE", "engine", "processing", "plugin")
SHIPPED_DATA = ("icons", "i18n", "examples", "docs")


def shipped_files() -> list[Path]:
    tops = [ROOT / name for name in (*SHIPPED, *SHIPPED_DATA)]
    files = [path for top in tops for path in (top, *top.rglob("*")) if path.is_file()]
    hidden = (".", "__pycache__")
    return sorted(path for path in files if not any(part.startswith(hidden) for part in path.relative_to(ROOT).parts))


def build_zip(folder: Path) -> Path:
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"netadjust-{metadata['general']['version']}.zip"
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in shipped_files():
            archive.write(path, f"netadjust/{path.relative_to(ROOT).as_posix()}")
    return target


if __name__ == "__main__":
    print(build_zip(Path(sys.argv[1])))
