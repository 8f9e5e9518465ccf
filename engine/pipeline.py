"""The whole adjustment as users call it."""

from __future__ import annotations

from .adjustment.run import least_squares
from .adjustment.settings import Settings
from .adjustment.solution import Solution
from .network.network import Network
from .progress import SILENT, Progress


def adjust(network: Network, settings: Settings | None = None, progress: Progress = SILENT) -> Solution:
    return least_squares(network, settings or Settings(), progress)
