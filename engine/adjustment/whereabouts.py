"""Whether a network's coordinates are really those of its CRS."""

from __future__ import annotations

from enum import Enum, auto

import numpy as np

from ..network.angles import DEGREE
from ..network.frame import middle_of
from ..network.kinds import EAST, NORTH, Kind
from ..network.network import Network

_NEAR, _FAR = DEGREE / 2, 15 * DEGREE  # countries do use one UTM zone ten degrees beyond its edge
_LOCAL_COORDINATES = 100_000.0  # metres; site grids stay below this


class Whereabouts(Enum):
    INSIDE = auto()  # the CRS's area of use
    OUTSIDE = auto()  # but they may be meant so
    NOWHERE = auto()  # local coordinates, or those of another CRS, that only bear its name
    UNKNOWN = auto()  # no coordinates are given


def whereabouts(network: Network) -> Whereabouts:
    """For a network whose frame has a projection."""
    frame, middle = network.frame, _given_middle(network)
    if np.isnan(middle).any():
        return Whereabouts.UNKNOWN
    place = frame.to_geodetic(middle)
    beyond = frame.beyond_area(*place)
    if not np.abs(frame.from_geodetic(place) - middle).max() < 1000:  # beyond the map's edge, inverses wrap round
        return Whereabouts.NOWHERE
    if beyond < _NEAR:
        return Whereabouts.INSIDE
    if frame.geographic or (beyond < _FAR and np.abs(middle).max() > _LOCAL_COORDINATES):
        return Whereabouts.OUTSIDE
    return Whereabouts.NOWHERE


def _given_middle(network: Network) -> np.ndarray:
    """Of the control if there is any, since start values may be mere zeros."""
    points, rows = network.points, network.observations
    observed = np.full((len(points), 2), np.nan)
    for axis, kind in ((EAST, Kind.EAST), (NORTH, Kind.NORTH)):
        chosen = rows.enabled & (rows.kind == kind)
        observed[rows.station[chosen], axis] = rows.value[chosen]
    choices = (points.coordinates[points.fix[:, :2].any(axis=1)], observed, points.coordinates)
    return next((middle for middle in map(middle_of, choices) if np.isfinite(middle).all()), np.full(2, np.nan))
