"""What the observations of a solution leave free, whatever control was used to hold it."""

from __future__ import annotations

import numpy as np

from ..adjustment.datum import Datum, find_datum
from ..adjustment.equations import Equations
from ..adjustment.sights import Plane
from ..adjustment.solution import Solution
from ..adjustment.unknowns import DirectionSets, Unknowns
from ..network.network import Source


def measured_rows(solution: Solution) -> np.ndarray:
    """The observations in use, less weighted control and held azimuths."""
    return np.flatnonzero(solution.used & (solution.network.observations.source != Source.CONTROL) & (solution.sd > 0))


def free_datum(solution: Solution) -> Datum:
    """The datum that these observations would have as a free network."""
    network, rows = solution.network.freed(), measured_rows(solution)
    sets = DirectionSets.among(network.observations, rows)
    unknowns = Unknowns(network.observed_axes(rows), sets, solution.settings.extras)
    equations = Equations(network.observations, rows, unknowns, Plane)
    estimate = equations.oriented(solution.coordinates, solution.settings.assumed_extras)
    return find_datum(network, equations, estimate)


def constraint_count(solution: Solution) -> int:
    """The fixed and weighted coordinates and the held azimuths that act on the measured network."""
    rows = measured_rows(solution)
    fixed = solution.network.points.held & solution.network.observed_axes(rows)
    return int(fixed.sum() + solution.used.sum() - len(rows))


def surplus_constraints(solution: Solution) -> int:
    """How many more there are than it takes to place the network. These bear on its shape and its residuals."""
    count = constraint_count(solution)
    return count + solution.defect - free_datum(solution).defect if count else 0
