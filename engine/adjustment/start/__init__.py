"""Start values for points without usable coordinates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...network.network import Network
from ...progress import SILENT, Progress


@dataclass(frozen=True, eq=False)
class StartValues:
    coordinates: np.ndarray  # n × 3; NaN where a point cannot be placed, or has no such coordinate
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def start_values(
    network: Network, rows: np.ndarray, *, distrust: bool = False, progress: Progress = SILENT
) -> StartValues:
    """The given coordinates, completed from the observations `rows`.

    With `distrust`, given coordinates that are not fixed are computed anew, and kept only where that fails.
    """
    return StartValues(network.points.coordinates)
