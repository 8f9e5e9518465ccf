"""Load the checkout as `netadjust`, whatever its folder is called."""

import importlib.util
import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the test workers fill the cores already

# With the root on the path, our processing/ would hide QGIS's.
sys.path[:] = [entry for entry in sys.path if Path(entry or ".").resolve() != ROOT]
spec = importlib.util.spec_from_file_location("netadjust", ROOT / "__init__.py", submodule_search_locations=[str(ROOT)])
sys.modules["netadjust"] = importlib.util.module_from_spec(spec)
spec.loader.exec_module(sys.modules["netadjust"])
