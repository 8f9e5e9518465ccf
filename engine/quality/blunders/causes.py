"""Slips that would explain a gross blunder: a wrong target, a wrong sign, the other face."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...adjustment.solution import Solution
from ...adjustment.unknowns import Unknowns
from ...network.angles import wrapped
from ...network.kinds import BASELINES, DELTAS, END_COUNT, TOUCHES_AXIS, Kind
from ..findings import Suspect

_GROSS = 30  # |w|: a smaller blunder fits too many stories
_FITS = 4  # deviations of the estimated blunder
_NEIGHBOURS = 50


def likely_cause(solution: Solution, suspect: Suspect) -> str:
    """A clause for the surveyor, or nothing."""
    if abs(suspect.w) < _GROSS:
        return ""
    observations = solution.network.observations
    kind, value = observations.kind[suspect.row], observations.value[suspect.row]
    tolerance = _FITS * abs(suspect.blunder / suspect.w)
    right = value - suspect.blunder
    if kind in (Kind.HEIGHT_DIFFERENCE, *DELTAS, *BASELINES) and abs(right + value) < tolerance:
        return "it fits with the opposite sign"
    if kind == Kind.ANGLE and abs(wrapped(right + value)) < tolerance:
        return "it fits with 'back' and 'to' swapped"
    if observations.angular[suspect.row] and abs(wrapped(np.array(suspect.blunder - math.pi))) < tolerance:
        return "it is half a circle out"
    targets = _fitting_targets(solution, suspect.row, tolerance) if suspect.order and END_COUNT[kind] > 1 else []
    return f"it fits as a sight to {targets[0]}" if len(targets) == 1 else ""


def _fitting_targets(solution: Solution, row: int, tolerance: float) -> list[str]:
    """Among the points nearest to the station. The row must be rejected, or it would have bent the coordinates."""
    problem, observations = solution.model.problem, solution.network.observations
    coordinates = solution.coordinates
    possible = np.isfinite(coordinates[:, TOUCHES_AXIS[observations.kind[row]]]).all(axis=1)
    possible[[end[row] for end in observations.ends if end[row] >= 0]] = False
    points = np.flatnonzero(possible)
    away = np.nan_to_num(coordinates[points] - coordinates[observations.station[row]])
    points = points[np.argsort(np.linalg.norm(away, axis=1))[:_NEIGHBOURS]]
    copies = np.full(len(points), row)
    sets = replace(problem.unknowns.sets, of_observation=problem.unknowns.sets.of_observation[copies])
    equations = replace(
        problem.equations,
        observations=replace(observations.take(copies), target=points),
        rows=np.arange(len(points)),
        unknowns=Unknowns(problem.unknowns.estimated, sets, solution.settings.extras),
    )
    fits = np.abs(equations.linearise(problem.start).misclosure) < tolerance
    return solution.network.points.id[points[fits]].tolist()
