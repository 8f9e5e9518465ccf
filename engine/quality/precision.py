"""Error ellipses, and how much to enlarge millimetres so that they show on a map."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..adjustment.solution import Solution
from ..distributions import f_critical


@dataclass(frozen=True, eq=False)
class Ellipses:
    """Standard ellipses: semi-axes in metres, and the azimuth of the major one from 0 to π."""

    major: np.ndarray
    minor: np.ndarray
    azimuth: np.ndarray

    @classmethod
    def of(cls, covariance: np.ndarray) -> Ellipses:
        """From n × 2 × 2 or n × 3 × 3 covariances of east and north."""
        east, north, mixed = covariance[:, 0, 0], covariance[:, 1, 1], covariance[:, 0, 1]
        mean, spread = (east + north) / 2, np.hypot((north - east) / 2, mixed)
        major, minor = (np.sqrt(np.maximum(mean + sign * spread, 0.0)) for sign in (1, -1))
        return cls(major, minor, np.arctan2(2 * mixed, north - east) / 2 % math.pi)

    def outlines(self, centres: np.ndarray, factor: float | np.ndarray, corners: int = 72) -> np.ndarray:
        """Closed rings, n × (corners + 1) × 2, with the axes multiplied by `factor`."""
        turn = np.append(np.linspace(0, math.tau, corners, endpoint=False), 0.0)
        # A point fixed in one coordinate has a line for an ellipse; a sliver keeps its polygon valid.
        minor = np.maximum(self.minor, self.major * 1e-3)
        along, across = np.outer(self.major * factor, np.cos(turn)), np.outer(minor * factor, np.sin(turn))
        sine, cosine = np.sin(self.azimuth)[:, None], np.cos(self.azimuth)[:, None]
        return centres[:, None, :2] + np.stack([along * sine + across * cosine, along * cosine - across * sine], axis=2)


def confidence_factor(confidence: float, dimensions: int, dof: int | None) -> float:
    """From a standard ellipse (or deviation) to the confidence region: by χ² if `dof` is None, else by F."""
    return math.sqrt(dimensions * f_critical(1 - confidence, dimensions, dof))


def ellipse_factor(solution: Solution) -> float:
    return confidence_factor(solution.settings.confidence, 2, solution.scale_dof)


def round_number(value: float) -> float:
    """The largest of 1, 2, 5, 10, 20 … (or 0.5, 0.2 …) that does not exceed `value`."""
    decade = 10.0 ** math.floor(math.log10(value) + 1e-9)
    return decade * max(step for step in (1, 2, 5) if step * decade <= value * (1 + 1e-8))


def enlargement(positions: np.ndarray, sizes: np.ndarray, share: float = 0.3) -> float:
    """A round factor that draws the larger `sizes` (metres) at up to this share of the spacing of the points."""
    from scipy.spatial import KDTree  # slow to load, and needed for drawing only

    placed = np.unique(positions[np.isfinite(positions[:, :2]).all(axis=1), :2], axis=0)
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    if len(placed) < 2 or not len(sizes):
        return 1.0
    sample = placed[:: len(placed) // 2000 + 1]
    spacing = float(np.median(KDTree(placed).query(sample, k=2)[0][:, 1]))
    # Points in close pairs or rows would make everything too small to see on the whole map.
    spacing = max(spacing, 0.25 * float(np.ptp(placed, axis=0).max()) / math.sqrt(len(placed)))
    return round_number(max(share * spacing / float(np.quantile(sizes, 0.9)), 1.0))


def ellipse_enlargement(solution: Solution) -> float:
    return enlargement(solution.coordinates, Ellipses.of(solution.point_covariance).major * ellipse_factor(solution))
