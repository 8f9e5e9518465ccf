"""Least-squares adjustment and pre-analysis, from a network to its solution."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..errors import ConvergenceError, SingularError
from ..network.network import Network
from ..progress import SILENT, Progress
from .iteration import Fit, factorise, iterate
from .prepare import prepare, prepare_plan, wanted_rows
from .problem import Problem
from .results import solution_of
from .settings import Settings
from .solution import Solution
from .start import start_values

_WILD_RATIO = 30  # with m0/σ0 beyond this, the iteration may have settled on a folded network


def least_squares(
    network: Network, settings: Settings, progress: Progress = SILENT, without: np.ndarray | None = None
) -> Solution:
    """Adjust the enabled observations, less those of the mask `without`."""
    problem, fit = best_fit(prepare(network, settings, progress.part(0, 0.2), without=without), progress.part(0.2, 0.7))
    return solution_of(problem, fit, progress.part(0.7, 1))


def solve(problem: Problem, progress: Progress = SILENT) -> Solution:
    """Adjust a problem whose start values are known to be good, such as a reweighted one."""
    return solution_of(problem, iterate(problem, progress.part(0, 0.6)), progress.part(0.6, 1))


def preanalyse(network: Network, settings: Settings | None = None, progress: Progress = SILENT) -> Solution:
    """The precision and reliability that a plan would give."""
    return evaluate_plan(prepare_plan(network, settings or Settings(), progress.part(0, 0.3)), progress.part(0.3, 1))


def evaluate_plan(problem: Problem, progress: Progress = SILENT) -> Solution:
    linear = problem.equations.linearise(problem.start)
    fit = Fit(problem.start, linear, factorise(problem, problem.start, linear, progress.part(0, 0.4)))
    return solution_of(problem, fit, progress.part(0.4, 1), planned=True)


def best_fit(problem: Problem, progress: Progress = SILENT) -> tuple[Problem, Fit]:
    """Iterate from the given coordinates and, if that goes wrong, from computed ones."""
    try:
        fit = iterate(problem, progress)
    except (ConvergenceError, SingularError):
        second = _from_computed_start(problem, progress)
        if second is None:
            raise
        return second
    if fit.vpv > _WILD_RATIO**2 * max(problem.dof, 1):
        second = _from_computed_start(problem, progress)
        if second is not None and second[1].vpv < 0.99 * fit.vpv:
            return second
    return problem, fit


def _from_computed_start(problem: Problem, progress: Progress) -> tuple[Problem, Fit] | None:
    network = problem.network
    without = np.ones(len(network.observations), bool)
    without[problem.rows] = False
    start = start_values(network, wanted_rows(network, without), distrust=True, progress=progress)
    coordinates = np.where(np.isnan(start.coordinates), problem.start.coordinates, start.coordinates)
    if np.array_equal(coordinates, problem.start.coordinates, equal_nan=True):
        return None
    second = prepare(
        network, problem.settings, progress, without=without, start=replace(start, coordinates=coordinates)
    )
    note = "The given coordinates did not lead to a solution, so start values were computed from the observations."
    warnings = tuple(dict.fromkeys((*problem.warnings, *second.warnings, note)))
    try:
        return replace(second, warnings=warnings), iterate(second, progress)
    except (ConvergenceError, SingularError):
        return None
