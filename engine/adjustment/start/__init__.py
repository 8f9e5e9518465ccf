"""Start values for points without usable coordinates."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...network.kinds import COORDINATES, HEIGHT
from ...network.network import Network
from ...progress import SILENT, Progress
from .assembly import assemble
from .differences import carry
from .groups import medians
from .growth import Task
from .sightings import Sightings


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
    given, needed = network.points.coordinates, network.observed_axes(rows)
    if not distrust and not (needed & np.isnan(given)).any():
        return StartValues(given)
    known = np.where(network.points.fix, given, np.nan) if distrust else given.copy()
    observations = network.observations.take(rows)
    for axis, kind in enumerate(COORDINATES):
        points, values = medians(
            *(column[observations.kind == kind] for column in (observations.station, observations.value))
        )
        known[points, axis] = np.where(np.isnan(known[points, axis]), values, known[points, axis])
    sightings = Sightings(observations, len(given))
    heights = carry(*sightings.rises(known), known[:, HEIGHT], 0.2)
    model = sightings.plan_model(sightings.lengths(heights))
    known[:, :2] = assemble(Task(model, given[:, :2], progress), known[:, :2]).positions
    if np.isnan(heights[needed[:, HEIGHT]]).all():
        heights[needed[:, HEIGHT].argmax()] = 0.0
    known[:, HEIGHT] = carry(*sightings.rises(known), heights, 0.2)
    return StartValues(np.where(needed & np.isfinite(known), known, given))
