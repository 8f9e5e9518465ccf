"""From coordinates to sight vectors. The plane model is here, and curved.py has the other."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ..network.kinds import HEIGHT
from ..network.observation_types import Space


@dataclass(frozen=True)
class Sights:
    vector: np.ndarray  # n × 3
    by_station: np.ndarray | None = None  # n × 3 × 3: the vector's derivatives by east, north, height; None is −I
    by_target: np.ndarray | None = None  # None is I

    def end_gradients(self, gradient: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A gradient by the vector, as gradients by the coordinates of the station and of the target."""
        if self.by_station is None or self.by_target is None:
            return -gradient, gradient
        return np.einsum("ni,nij->nj", gradient, self.by_station), np.einsum("ni,nij->nj", gradient, self.by_target)


class Placement(Protocol):
    """The points at one set of coordinates."""

    def sights(self, space: Space, station: np.ndarray, target: np.ndarray, hi: np.ndarray, ht: np.ndarray) -> Sights:
        """From `hi` above each station to `ht` above its target."""


class Geometry(Protocol):
    def __call__(self, coordinates: np.ndarray) -> Placement:
        """`coordinates` are NaN where a point has no such coordinate."""


class Plane:
    """A flat earth with parallel plumb lines and no projection."""

    def __init__(self, coordinates: np.ndarray) -> None:
        self.coordinates = np.nan_to_num(coordinates)

    def sights(self, space: Space, station: np.ndarray, target: np.ndarray, hi: np.ndarray, ht: np.ndarray) -> Sights:
        vector = self.coordinates.take(target, axis=0) - self.coordinates.take(station, axis=0)
        vector[:, HEIGHT] += ht - hi
        return Sights(vector)
