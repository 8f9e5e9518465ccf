"""What the tests share: where the data is, generated networks, and a dense reference solution."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
EXAMPLES = ROOT / "examples"
DATA = ROOT / "tests" / "data"
CASES = ROOT.parent / "shared" / "cases"
SOURCES = [path for part in ("engine", "processing", "plugin") for path in sorted((ROOT / part).rglob("*.py"))]

needs_cases = pytest.mark.skipif(not CASES.is_dir(), reason="other projects' test networks are not beside the checkout")
