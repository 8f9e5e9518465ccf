"""Displacements as enlarged arrows and confidence regions, the same for the map and the report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..network.frame import Frame
from ..network.kinds import EAST, HEIGHT
from ..quality.precision import Ellipses, enlargement
from .displacements import Displacements

_SHORTEST = 1e-4  # metres on the map: a line of no length is not a valid geometry
_SLIM = 0.15  # the width of a height's confidence interval, as a share of its length


@dataclass(frozen=True, eq=False)
class Drawing:
    """One row for each displacement."""

    ids: np.ndarray
    positions: np.ndarray  # n × 3
    frame: Frame
    displacements: Displacements
    status: np.ndarray
    in_datum: np.ndarray

    @classmethod
    def gathered(cls, parts: Sequence[tuple[Drawing, np.ndarray]]) -> Drawing:
        """The chosen rows of each part, one after another."""
        names = ("ids", "positions", "status", "in_datum")
        columns = {name: np.concatenate([getattr(part, name)[rows] for part, rows in parts]) for name in names}
        displacements = Displacements.gathered([(part.displacements, rows) for part, rows in parts])
        return cls(frame=parts[0][0].frame, displacements=displacements, **columns)

    @property
    def in_plan(self) -> np.ndarray:
        return np.isfinite(self.displacements.vector[:, EAST])

    @property
    def in_height(self) -> np.ndarray:
        return np.isfinite(self.displacements.vector[:, HEIGHT])

    @property
    def upright(self) -> bool:
        """Where only heights were compared, they are drawn up and down the page."""
        return not self.in_plan.any()

    @cached_property
    def vectors(self) -> np.ndarray:
        vector = np.nan_to_num(self.displacements.vector)
        return np.outer(vector[:, HEIGHT], (0, 1)) if self.upright else vector[:, :HEIGHT]

    @cached_property
    def ellipses(self) -> Ellipses:
        if not self.upright:
            return Ellipses.of(self.displacements.covariance)
        sd = self.displacements.sd[:, HEIGHT]
        return Ellipses(sd, _SLIM * sd, np.zeros(len(sd)))

    @property
    def has_region(self) -> np.ndarray:
        """Not so for a point that the datum holds, or a benchmark among points that are drawn in plan."""
        return (self.in_plan | self.upright) & (self.ellipses.major * self.displacements.confidence_factor > 0)

    @cached_property
    def scale(self) -> float:
        """A round enlargement that suits most points, and keeps the longest arrow among its neighbours."""
        sizes = np.fmax(np.hypot(*self.vectors.T), self.ellipses.major * self.displacements.confidence_factor)
        return min(enlargement(self.positions, sizes, 0.6), enlargement(self.positions, sizes.max(keepdims=True), 1.5))

    def arrows(self, scale: float) -> np.ndarray:
        drawn = self.vectors * scale
        drawn[np.hypot(*drawn.T) < _SHORTEST] = (0, _SHORTEST)
        return np.stack([self.positions[:, :HEIGHT], self.positions[:, :HEIGHT] + drawn], axis=1)

    def regions(self, scale: float, corners: int = 72) -> np.ndarray:
        """About the arrows' tails, so that an arrow which leaves its region has moved."""
        return self.ellipses.outlines(self.positions, self.displacements.confidence_factor * scale, corners)
