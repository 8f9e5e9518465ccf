"""Pelzer's localisation: while the group fails the congruence test, the point with the largest share leaves it."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ..progress import Progress
from .comparison import Comparison
from .congruence import GroupFit, Selection
from .variance import Test


@dataclass(frozen=True, eq=False)
class Step:
    members: np.ndarray
    test: Test
    shares: np.ndarray  # per member, over its number of coordinates
    removed: int | None  # None in the step that passes


@dataclass(frozen=True, eq=False)
class Localisation(Selection):
    steps: list[Step] = field(default_factory=list)


def localise(comparison: Comparison, candidates: np.ndarray, progress: Progress) -> Localisation:
    fit = GroupFit.of(comparison, candidates)
    steps: list[Step] = []
    while fit.test is not None:
        progress(len(steps) / candidates.sum())
        shares = fit.shares.statistic
        worst = None if fit.test.passed else int(fit.members[shares.argmax()])
        steps.append(Step(fit.members, fit.test, shares, worst))
        if worst is None:
            return Localisation(fit.group, steps=steps)
        fit = fit.without(worst)
    return Localisation(np.zeros_like(candidates), steps=steps)
