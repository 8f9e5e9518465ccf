"""What Q says about each observation: precision, redundancy, Baarda's w and reliability."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..distributions import normal_critical, t_critical
from ..progress import SILENT, Progress
from .normals import Cofactors
from .settings import Settings
from .stochastic import entry_rows, with_entries

UNCONTROLLED = 1e-6  # less redundancy than this is rounding, and there is no test
_LEAST_RATIO = 1e-3  # of m0/σ0: below it the residuals are rounding, which τ must not test


def level_of_tests(settings: Settings, tested: int) -> float:
    """The false-alarm rate of each of `tested` tests. Šidák's rule errs on the safe side for correlated ones."""
    if not settings.network_wide:
        return settings.alpha0
    return -math.expm1(math.log1p(-settings.alpha) / max(tested, 1))


def critical_w(settings: Settings, level: float, vpv: float, dof: int) -> float:
    """The largest |w| that passes. Pope's τ is w over m0/σ0, so its limit is given on the scale of w as well."""
    if not settings.tau:
        return normal_critical(level)
    if dof < 2:
        return math.inf  # every τ is ±1
    t = t_critical(level, dof - 1)
    return t * math.sqrt(dof / (dof - 1 + t**2)) * math.sqrt(max(vpv / dof, _LEAST_RATIO**2))


@dataclass(frozen=True, eq=False)
class Redundancy:
    """Diagonals, per row of the design matrix. The formulas are those for correlated observations."""

    adjusted_cofactor: np.ndarray  # A Q Aᵀ
    number: np.ndarray  # r = Qv P
    weight: np.ndarray  # P
    test_weight: np.ndarray  # P Qv P, the weight of an estimated blunder; NaN where there is no test

    @property
    def share(self) -> np.ndarray:
        """From 0 to 1, also under correlation; without it, r."""
        return np.nan_to_num(self.test_weight / self.weight)

    @property
    def blunder_sd(self) -> np.ndarray:
        return 1 / np.sqrt(self.test_weight)

    @property
    def distortion(self) -> np.ndarray:
        """√(u/r): external reliability in units of δ0."""
        return np.sqrt(np.maximum(self.weight / self.test_weight - 1, 0.0))


def redundancy_of(
    design: sparse.csr_matrix,
    weight: sparse.csr_matrix,
    cofactors: Cofactors,
    held: np.ndarray,
    progress: Progress = SILENT,
) -> Redundancy:
    """`held` are the rows that are conditions; they have no redundancy."""
    # P is block diagonal, so the diagonals below need A Q Aᵀ on P's blocks only.
    adjusted = with_entries(weight, cofactors.of_functions(design, entry_rows(weight), weight.indices, progress))
    absorbed = adjusted @ weight
    diagonal = weight.diagonal()
    number = 1 - absorbed.diagonal()
    test_weight = diagonal - np.asarray(weight.multiply(absorbed).sum(axis=0)).ravel()
    number[held] = test_weight[held] = 0.0
    tested = test_weight > UNCONTROLLED * diagonal
    return Redundancy(
        np.maximum(adjusted.diagonal(), 0.0),
        np.where(tested, number, np.maximum(number, 0.0)),
        diagonal,
        np.where(tested, test_weight, np.nan),
    )
