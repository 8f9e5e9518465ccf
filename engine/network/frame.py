"""The user's coordinate reference system, and the way between it and the metres that the engine works in."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Frame:
    """Plain values only, because solution files store it."""

    crs: str = ""  # anything that PROJ reads; empty for a local system
    name: str = ""  # for reports

    def to_fields(self, coordinates: np.ndarray) -> np.ndarray:
        """The engine's east, north and height (n × 3) as the fields of those names hold them."""
        return coordinates

    def to_map(self, plan: np.ndarray) -> np.ndarray:
        """The engine's east and north (n × 2) as the vertices of a layer in the CRS."""
        return plan

    def from_map(self, vertices: np.ndarray) -> np.ndarray:
        """The reverse of `to_map`."""
        return vertices

    def same_as(self, other: Frame) -> bool:
        return self.crs == other.crs


def settle_frame(crs: str, fields: np.ndarray, geometry: np.ndarray) -> tuple[Frame, np.ndarray, list[str]]:
    """The frame, the points' coordinates in it (n × 3, NaN where not given) and notes for the log.

    `fields` come from the columns east, north and height, and win over the `geometry`.
    """
    return Frame(crs, crs), np.where(np.isnan(fields), geometry, fields), []
