"""Start values for points without usable coordinates.

`sightings` boils the observations down, and `placing` lets plan and heights take turns. Heights are sums of
`differences`. In plan, and in space for bare slope distances, `growth` adds points to a `figure` by cutting their
`loci`, and `assembly` joins figures that had to be built apart.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...errors import counted, listing
from ...network.kinds import COORDINATES, HEIGHT, TOUCHES_AXIS, Kind
from ...network.network import Network, Observations
from ...progress import SILENT, Progress
from .ground import Ground, with_baselines_as_deltas
from .groups import medians
from .placing import Placing
from .sightings import Sightings

_BAD_FIT = 0.1  # the share of observations in disagreement at which given coordinates come under suspicion
_HORIZONTAL = (Kind.DIRECTION, Kind.ANGLE, Kind.AZIMUTH, Kind.DISTANCE)


@dataclass(frozen=True, eq=False)
class StartValues:
    coordinates: np.ndarray  # n × 3; NaN where a point cannot be placed, or has no such coordinate
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def start_values(
    network: Network, rows: np.ndarray, *, distrust: bool = False, reduce: bool = False, progress: Progress = SILENT
) -> StartValues:
    """The given coordinates, completed from the observations `rows`.

    With `distrust`, given coordinates that are not fixed are computed anew, and kept only where that fails.
    With `reduce`, the observations are as measured on the ground.
    """
    points, needed = network.points, network.observed_axes(rows)
    unmeant = placeholders(network, rows, needed)
    given = np.where(unmeant, np.nan, points.coordinates) if unmeant.any() else points.coordinates
    if not distrust and not (needed & np.isnan(given)).any():
        return StartValues(given)

    job = _Job(network, rows, given, Ground.of(network, reduce), progress)
    fixed = np.where(points.fix, given, np.nan)
    placing = job.place(fixed if distrust else given)
    if not distrust and placing.misfit_share > _BAD_FIT and placing.missing.any():
        second = job.place(fixed)  # given coordinates that are far out can keep loci from meeting
        if second.missing.sum() < placing.missing.sum():
            placing, distrust = second, True
    trusted = fixed if distrust else given
    coordinates = np.where(np.isnan(trusted) & placing.needed, job.ground.to_grid(placing.coordinates), trusted)
    computed = np.isnan(trusted) & np.isfinite(coordinates)
    warnings = [*_about_placeholders(network, unmeant), *_about_guesses(network, placing, given)]
    count = int(computed.any(axis=1).sum())
    notes = (f"Start values were computed for {counted(count, 'point')}.",) if count else ()
    return StartValues(np.where(computed, coordinates, given), notes, tuple(warnings))


@dataclass(frozen=True, eq=False)
class _Job:
    network: Network
    rows: np.ndarray
    given: np.ndarray
    ground: Ground
    progress: Progress

    def place(self, trusted: np.ndarray) -> Placing:
        """Rows that bear on an unplaced coordinate will be left out, so no other coordinate may rest on them."""
        rows, hints = self.rows, self.ground.from_grid(self.given)
        while True:
            observations = self.network.observations.take(rows)
            known = _with_observed_coordinates(trusted, observations)
            observations = with_baselines_as_deltas(self.network, observations, known, self.ground, self.progress)
            sightings = Sightings(observations, len(known))
            needed = self.network.observed_axes(rows)
            placing = Placing(sightings, needed, self.ground.from_grid(known), hints, self.progress)
            unplaced = placing.missing & np.isnan(self.given)
            axes = TOUCHES_AXIS[observations.kind]
            lost = np.any([(unplaced[end] & axes).any(axis=1) & (end >= 0) for end in observations.ends], axis=0)
            half_placed = (unplaced.any(axis=1)[:, None] & needed & ~unplaced).any()
            if lost.all() or not (half_placed or (observations.kind[lost] == Kind.AZIMUTH).any()):
                return placing
            rows, hints = rows[~lost], np.where(np.isnan(hints), placing.coordinates, hints)


def _with_observed_coordinates(coordinates: np.ndarray, observations: Observations) -> np.ndarray:
    observed = np.full(coordinates.shape, np.nan)
    for axis, kind in enumerate(COORDINATES):
        chosen = observations.kind == kind
        points, values = medians(observations.station[chosen], observations.value[chosen])
        observed[points, axis] = values
    return np.where(np.isnan(coordinates), observed, coordinates)


def placeholders(network: Network, rows: np.ndarray, needed: np.ndarray) -> np.ndarray:
    """n × 3: coordinates that cannot be meant, as a sight that is not plumb joins equal ones, or many are 0, 0."""
    points, observations = network.points, network.observations
    places = points.coordinates[:, 0] + 1j * points.coordinates[:, 1]
    same = rows[places[observations.station[rows]] == places[observations.target[rows]]]
    heights, kind = points.coordinates[:, HEIGHT], observations.kind[same]
    rise = np.abs(heights[observations.target[same]] - heights[observations.station[same]])
    same = same[np.isin(kind, _HORIZONTAL) | ((kind == Kind.SLOPE_DISTANCE) & (rise < observations.value[same] / 10))]
    crowded = np.unique(places[observations.station[same]])
    if np.count_nonzero(needed[:, 0] & (places == 0)) > 2:
        crowded = np.append(crowded, 0)
    unmeant = np.isin(places, crowded)[:, None] & needed & ~points.fix
    unmeant[:, HEIGHT] &= unmeant[:, 0] & (heights == 0)
    return unmeant


def _about_placeholders(network: Network, unmeant: np.ndarray) -> list[str]:
    if not unmeant.any():
        return []
    return [
        f"The given coordinates of {_names(network, unmeant.any(axis=1))} are those of another point, so they "
        "were set aside and computed from the observations. Leave unknown coordinates empty."
    ]


def _about_guesses(network: Network, placing: Placing, given: np.ndarray) -> list[str]:
    warnings = []
    if placing.ambiguous:
        warnings.append(
            f"The observations fit two positions of {_names(network, np.unique(placing.ambiguous))} equally well, and "
            "one was chosen; points that hang on them follow. Check it on the map. To settle it, give approximate "
            "coordinates or add an observation."
        )
    figure = placing.foundation
    if figure is not None:
        anchors = np.flatnonzero(np.isfinite(given[:, :HEIGHT]).all(axis=1) & figure.has(np.arange(len(given))))
        lacks = {"origin": not len(anchors), "north": not figure.has_north, "scale": not figure.has_scale}
        if len(anchors) < 2 and any(lacks.values()):
            warnings.append(
                "The coordinates are in a local system, with an arbitrary "
                f"{listing(name for name, is_lacking in lacks.items() if is_lacking)}. "
                "To place the network, give the coordinates of two of its points."
            )
    if placing.height_origin is not None:
        warnings.append(
            f"No height is given, so the heights are local: '{network.points.id[placing.height_origin]}' started at 0. "
            "To tie them, give the height of one point."
        )
    return warnings


def _names(network: Network, points: np.ndarray) -> str:
    return listing(f"'{name}'" for name in network.points.id[points])
