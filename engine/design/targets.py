"""What is asked of a plan, and the verdict on whether it delivers."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Union

import numpy as np

from ..adjustment.problem import Problem
from ..adjustment.solution import Solution
from ..errors import InputError, counted, listing
from ..network.kinds import HEIGHT, PLAN
from ..network.measures import MILLIMETRE
from ..network.network import Network, Source
from .sensitivity import GlobalSensitivity, local_sensitivity

TOLERANCE = 1e-5  # of a target: what is lost when a plan is written to a table and read again

Limit = Union[float, np.ndarray, None]  # one for all, or one each with NaN for none


class Quantity(Enum):
    POSITION = "position deviation"
    HEIGHT = "height deviation"
    DISPLACEMENT = "detectable displacement"
    ADJUSTED = "deviation of the adjusted observation"
    REDUNDANCY = "redundancy"
    PATTERN = "detectable size of the expected movement"

    @property
    def of_points(self) -> bool:
        return self in (Quantity.POSITION, Quantity.HEIGHT, Quantity.DISPLACEMENT)


@dataclass(frozen=True, eq=False)
class Gap:
    """A target that is missed for want of observations, so that there is no figure to set beside it."""

    points: np.ndarray  # a mask
    message: str


@dataclass(frozen=True, eq=False)
class Targets:
    """In metres and radians."""

    position: Limit = None  # √(sd_east² + sd_north²)
    height: Limit = None
    displacement: Limit = None  # detectable in the point's weakest direction
    adjusted: Limit = None  # per observation
    pattern: np.ndarray | None = None  # n × 3: a movement that the congruence test must find, at this size
    floor: float | None = None  # of each observation's redundancy; None is half the mean

    def __post_init__(self) -> None:
        if self.floor is not None and not 0 <= self.floor < 1:
            raise InputError(f"The least redundancy is {self.floor:g}. It must be 0 or more, and below 1.")

    def limits(self, problem: Problem) -> dict[Quantity, np.ndarray]:
        """The precision targets that bear on this plan: per point, or per observation of the network."""
        network, estimated = problem.network, problem.unknowns.estimated
        used = np.zeros(len(network.observations), bool)
        used[problem.rows] = network.observations.source[problem.rows] != Source.CONTROL
        asked = {
            Quantity.POSITION: (self.position, estimated[:, PLAN].any(axis=1)),
            Quantity.HEIGHT: (self.height, estimated[:, HEIGHT]),
            Quantity.DISPLACEMENT: (self.displacement, estimated.any(axis=1)),
            Quantity.ADJUSTED: (self.adjusted, used),
        }
        limits = {}
        for quantity, (limit, applies) in asked.items():
            each = np.where(applies, np.nan if limit is None else limit, np.nan)
            wrong = np.flatnonzero((each <= 0) | np.isinf(each))
            if len(wrong):
                raise InputError(
                    f"The required {quantity.value} of {subjects_in_words(network, quantity, wrong)} is not a number "
                    "above zero. Correct it, or leave it empty for no requirement."
                )
            if not np.isnan(each).all():
                limits[quantity] = each
        return limits

    def gaps(self, problem: Problem) -> tuple[Gap, ...]:
        """The targets that `limits` must pass over, though the points are not control."""
        points = problem.network.points
        position, height, displacement = (
            np.full(len(points), np.nan if limit is None else limit)
            for limit in (self.position, self.height, self.displacement)
        )
        known = problem.network.observed_axes(problem.rows) | points.fix
        unobserved = points.listed & ~known.any(axis=1) & ~np.isnan([position, height, displacement]).all(axis=0)
        # One deviation for both means whichever the plan determines; so does one for heights where only some have any.
        heightless = (height > 0) & (height != position) & known.any(axis=1) & ~known[:, HEIGHT]
        heightless &= not problem.unknowns.estimated[:, HEIGHT].any()
        cure = "Add observations, or ask for nothing there."
        causes = (
            (unobserved, "No observation reaches {}, so the target is missed. " + cure),
            (heightless, "The plan determines no heights, so their target is missed at {}. " + cure),
        )
        return tuple(
            Gap(mask, text.format(subjects_in_words(problem.network, Quantity.POSITION, np.flatnonzero(mask))))
            for mask, text in causes
            if mask.any()
        )

    def floor_for(self, problem: Problem) -> float:
        return max(problem.dof, 0) / len(problem.rows) / 2 if self.floor is None else self.floor


def has_own_redundancy(problem: Problem) -> np.ndarray:
    """Per row of the problem: the floor does not apply to control, held azimuths and correlated observations."""
    measured = problem.network.observations.source[problem.rows] == Source.OBSERVATIONS
    return measured & (problem.sd[problem.rows] > 0) & (np.diff(problem.inverse_correlation.indptr) == 1)


def subjects_in_words(network: Network, quantity: Quantity, subjects: np.ndarray) -> str:
    if quantity.of_points:
        return f"point{'s' * (len(subjects) > 1)} {listing(network.points.id[subjects])}"
    return listing([network.describe(row) for row in subjects[:5]] + [""] * (len(subjects) - 5), 5)


@dataclass(frozen=True, eq=False)
class Comparison:
    """Target beside result, for the points or observations that have one."""

    quantity: Quantity
    subjects: np.ndarray
    required: np.ndarray
    achieved: np.ndarray
    unit: np.ndarray  # the metres or radians in one mm or arc second; 1 for redundancy

    @property
    def strain(self) -> np.ndarray:
        """Above 1 where the target is missed."""
        if self.quantity is Quantity.REDUNDANCY:
            return self.required / np.maximum(self.achieved, 1e-12)
        return self.achieved / self.required

    @property
    def missed(self) -> np.ndarray:
        return ~(self.strain <= 1 + TOLERANCE)

    @property
    def worst(self) -> int:
        return int(self.strain.argmax())

    def symbol(self, network: Network, position: int) -> str:
        if self.quantity is Quantity.ADJUSTED:
            return network.small_symbol(self.subjects[position])
        return "" if self.quantity is Quantity.REDUNDANCY else "mm"

    def in_words(self, network: Network) -> str:
        """'The position deviation is missed at points 3 and 4: at worst 3.4 mm, where 3 mm is required.'"""
        worst, missed = self.worst, np.flatnonzero(self.missed)
        digits = 7 if self.missed[worst] and self.strain[worst] < 1.001 else 4  # a miss must not read as a tie
        achieved, required = (
            f"{values[worst] / self.unit[worst]:.{digits}g} {self.symbol(network, worst)}".strip()
            for values in (np.where(self.achieved > 1e-9 * self.unit, self.achieved, 0.0), self.required)
        )
        figures = f"{achieved}, where {required} is required"
        if self.quantity is Quantity.PATTERN:
            return f"The {self.quantity.value} is {figures}."
        if not len(missed):
            count = counted(len(self.subjects), "point" if self.quantity.of_points else "observation")
            return f"The required {self.quantity.value} is met ({count}): at worst {figures}."
        names = subjects_in_words(network, self.quantity, self.subjects[missed[np.argsort(-self.strain[missed])]])
        return f"The required {self.quantity.value} is missed at {names}: at worst {figures}."


@dataclass(frozen=True, eq=False)
class Verdict:
    solution: Solution
    comparisons: tuple[Comparison, ...]
    gaps: tuple[Gap, ...] = ()

    @property
    def asked(self) -> bool:
        return bool(self.comparisons or self.gaps)

    @property
    def met(self) -> bool:
        return not self.failures

    @property
    def failures(self) -> list[str]:
        missed = [each.in_words(self.solution.network) for each in self.comparisons if each.missed.any()]
        return [*(gap.message for gap in self.gaps), *missed]

    def of(self, quantity: Quantity) -> Comparison | None:
        return next((each for each in self.comparisons if each.quantity is quantity), None)

    def required(self, quantity: Quantity) -> np.ndarray:
        """Per point; NaN where nothing is."""
        required, comparison = np.full(len(self.solution.network.points), np.nan), self.of(quantity)
        if comparison is not None:
            required[comparison.subjects] = comparison.required
        return required

    def outcomes(self, of_points: bool) -> np.ndarray:
        """Per point or per observation: 'pass', 'fail', or None where nothing is required."""
        network = self.solution.network
        outcomes = np.full(len(network.points if of_points else network.observations), None, dtype=object)
        chosen = [
            c for c in self.comparisons if c.quantity.of_points == of_points and c.quantity is not Quantity.PATTERN
        ]
        for comparison in chosen:
            outcomes[comparison.subjects] = "pass"
        for comparison in chosen:
            outcomes[comparison.subjects[comparison.missed]] = "fail"
        for gap in self.gaps if of_points else ():
            outcomes[gap.points] = "fail"
        return outcomes


def judge(solution: Solution, targets: Targets) -> Verdict:
    """Every method's plan is judged here, from a pre-analysis that shares nothing with the optimiser."""
    problem = solution.model.problem
    results = {
        Quantity.POSITION: lambda: solution.position_sd,
        Quantity.HEIGHT: lambda: solution.point_sd[:, HEIGHT],
        Quantity.DISPLACEMENT: lambda: local_sensitivity(solution).mdd,
        Quantity.ADJUSTED: lambda: solution.adjusted_sd,
    }
    comparisons = []
    for quantity, limit in targets.limits(problem).items():
        subjects = np.flatnonzero(~np.isnan(limit))
        unit = np.full(len(subjects), MILLIMETRE) if quantity.of_points else solution.network.small_unit[subjects]
        comparisons.append(Comparison(quantity, subjects, limit[subjects], results[quantity]()[subjects], unit))
    if targets.pattern is not None:
        achieved = GlobalSensitivity(solution).of_pattern(targets.pattern).size
        required = np.linalg.norm(np.nan_to_num(targets.pattern)[solution.estimated])
        comparisons.append(Comparison(Quantity.PATTERN, *(np.array([x]) for x in (0, required, achieved, MILLIMETRE))))
    floor, rows = targets.floor_for(problem), problem.rows[has_own_redundancy(problem)]
    if floor and len(rows):
        ones = np.ones(len(rows))
        comparisons.append(Comparison(Quantity.REDUNDANCY, rows, floor * ones, solution.redundancy[rows], ones))
    return Verdict(solution, tuple(comparisons), targets.gaps(problem))
