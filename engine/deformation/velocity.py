"""A straight line through each point's positions in one datum: its velocity, and whether that describes it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..distributions import f_critical

_LEAST_VARIANCE = 1e-12  # m²: for a direction in which the datum holds a point


@dataclass(frozen=True, eq=False)
class Velocities:
    """Per point, in metres a year. NaN along an axis that fewer than two epochs have."""

    vector: np.ndarray  # n × 3
    sd: np.ndarray
    statistic: np.ndarray  # of no velocity
    critical: np.ndarray
    misfit: np.ndarray  # the statistic of the departures from the line; NaN with only two epochs
    misfit_critical: np.ndarray
    epochs: np.ndarray

    @property
    def speed(self) -> np.ndarray:
        return np.where(np.isnan(self.vector).all(axis=1), np.nan, np.linalg.norm(np.nan_to_num(self.vector), axis=1))

    @property
    def moving(self) -> np.ndarray:
        return self.statistic > self.critical

    @property
    def uneven(self) -> np.ndarray:
        """It jumped, turned back or changed its speed, so one velocity does not describe it."""
        return self.misfit > self.misfit_critical


def fit_velocities(
    years: np.ndarray, positions: np.ndarray, covariance: np.ndarray, alpha: float, dof: float | None
) -> Velocities:
    """From independent epochs: `positions` are epochs × n × 3, NaN where not known, with 3 × 3 `covariance` blocks.

    The points share the significance level.
    """
    known = np.isfinite(positions)
    fitted = known.sum(axis=0) >= 2
    known &= fitted
    both = known[..., :, None] & known[..., None, :]
    weight = np.linalg.inv(np.where(both, covariance + _LEAST_VARIANCE * np.eye(3), np.eye(3))) * both
    centre = np.where(known, positions, 0.0).sum(axis=0) / np.maximum(known.sum(axis=0), 1)
    offsets = np.where(known, positions - centre, 0.0)
    span = float(np.ptp(years))
    design = np.array([np.kron((1, time), np.eye(3)) for time in (years - years.mean()) / span])
    normal = np.einsum("kia,knij,kjb->nab", design, weight, design, optimize=True)
    normal += np.tile(~fitted, 2)[:, :, None] * np.eye(6)
    cofactors = np.linalg.inv(normal)
    line = np.einsum("nab,nb->na", cofactors, np.einsum("kia,knij,knj->na", design, weight, offsets, optimize=True))
    residuals = np.einsum("kia,na->kni", design, line) - offsets
    slope, spread = line[:, 3:], cofactors[:, 3:, 3:]
    dimensions = fitted.sum(axis=1)
    spare = known.sum(axis=(0, 2)) - 2 * dimensions

    def tested(form: np.ndarray, ranks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        criticals = {rank: f_critical(alpha / len(ranks), rank, dof) for rank in set(ranks.tolist()) - {0}}
        return form / np.where(ranks > 0, ranks, np.nan), np.array([criticals.get(rank, np.nan) for rank in ranks])

    return Velocities(
        np.where(fitted, slope / span, np.nan),
        np.where(fitted, np.sqrt(np.diagonal(spread, axis1=1, axis2=2)) / span, np.nan),
        *tested(np.einsum("ni,nij,nj->n", slope, np.linalg.inv(spread), slope), dimensions),
        *tested(np.einsum("kni,knij,knj->n", residuals, weight, residuals), spare),
        known.any(axis=2).sum(axis=0),
    )
