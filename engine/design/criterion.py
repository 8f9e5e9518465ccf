"""Criterion matrices: the covariance that the coordinates ought to have. All are over `PlanModel.columns`."""

from __future__ import annotations

import numpy as np
from scipy import sparse, special
from scipy.sparse.csgraph import shortest_path

from ..network.kinds import HEIGHT, PLAN
from .model import PlanModel
from .sensitivity import EPOCHS, reference_of, unseen_motions
from .targets import Quantity

_NO_VARIANCE = 1e-12  # of the largest: a coordinate that the datum holds


def without_datum(model: PlanModel, covariance: np.ndarray) -> np.ndarray:
    """S-transformed to the minimum trace over all points, where its pseudo-inverse can be a normal matrix."""
    unseen = unseen_motions(model.problem, model.design)
    half = covariance - unseen @ (unseen.T @ covariance)
    return half - (half @ unseen) @ unseen.T


def precision_criterion(model: PlanModel, cofactors: np.ndarray, limits: dict[Quantity, np.ndarray]) -> np.ndarray:
    """The thesis' K = D corr(Q) D (6.2.4). A position's target is split as Qee : Qnn (6.2.10, 6.2.11)."""
    present = cofactors[np.ix_(model.columns, model.columns)]
    return _rescaled(present, _required(model, limits), _point_variances(model, present))


def displacement_criterion(model: PlanModel, cofactors: np.ndarray, limit: np.ndarray) -> np.ndarray:
    """K = ½ B⁺ Kd B⁺ᵀ with Kd = Dd corr(Qd) Dd (8.4.8, 8.4.15). Each point's major axis becomes d0/δ0."""
    problem, columns, (point, axis) = model.problem, model.columns, model.owner
    reference = reference_of(problem)
    present = EPOCHS * reference.applied(reference.applied(cofactors).T)[np.ix_(columns, columns)]
    blocks = np.zeros((len(limit), 3, 3))
    first, second = np.nonzero(point[:, None] == point)
    blocks[point[first], axis[first], axis[second]] = present[first, second]
    wanted = _rescaled(present, (limit[point] / problem.settings.delta0) ** 2, np.linalg.eigvalsh(blocks)[point, -1])
    # B⁺ = (I − GG⁺)(I − T⁺T), since B = I − G T is a projection.
    fit = reference.fit[:, columns]
    onto = np.eye(len(columns)) - (np.linalg.pinv(fit) @ fit if len(fit) else 0.0)
    return without_datum(model, onto @ wanted @ onto) / EPOCHS


def taylor_karman(model: PlanModel, limits: dict[Quantity, np.ndarray], reach: float | None) -> np.ndarray:
    """Homogeneous and isotropic, with Grafarend and Schaffrin's correlation functions.

    `reach` is their characteristic distance; None takes the median distance to the nearest neighbour. In the plan's
    datum the matrix is scaled until its worst point just meets the target.
    """
    problem, (point, axis) = model.problem, model.owner
    distance, along = _separations(model)
    if reach is None:
        nearest = np.where(distance > 0, distance, np.inf).min(axis=1)
        reach = float(np.median(np.where(np.isfinite(nearest), nearest, 1.0)))
    x = np.clip(distance / reach, 1e-4, 500.0)
    level = x * special.k1(x)
    across = 4 / x**2 - 2 * special.k0(x) - 4 * special.k1(x) / x
    same_axis, upright = axis[:, None] == axis, axis == HEIGHT
    correlation = np.where(
        upright[:, None] | upright, level * same_axis, across * same_axis + 2 * (level - across) * along
    )

    required = _required(model, limits)
    spread = np.sqrt(np.where(np.isnan(required), np.nanmax(required), required) / np.where(upright, 1, 2))
    criterion = correlation * spread[:, None] * spread
    traced = problem.datum.traced[point, axis]
    motions = problem.datum.motions(problem.start, problem.unknowns)[model.columns]
    to_datum = np.eye(len(point)) - (motions @ np.linalg.pinv(motions * traced[:, None]) if motions.size else 0.0)
    return criterion / np.nanmax(_point_variances(model, to_datum @ criterion @ to_datum.T) / required)


def _separations(model: PlanModel) -> tuple[np.ndarray, np.ndarray]:
    """Between the points of each two columns: the distance, and the product of the sight's parts along their axes.

    Benchmarks without coordinates are as far apart as the lines between them, at 1 km each where no length is given.
    """
    problem, (point, axis) = model.problem, model.owner
    plan = problem.start.coordinates[point][:, PLAN]
    sight = plan[:, None] - plan
    distance = np.linalg.norm(sight, axis=2)
    unit = np.nan_to_num(sight / np.maximum(distance, 1e-9)[:, :, None])
    own_part = np.take_along_axis(unit, np.minimum(axis, 1)[:, None, None], axis=2)[:, :, 0]
    if np.isnan(distance).any():
        rows, count = problem.network.observations.take(problem.rows), len(problem.network.points)
        lines = np.flatnonzero(rows.target >= 0)
        lines = lines[
            np.unique(rows.station[lines].astype(np.int64) * count + rows.target[lines], return_index=True)[1]
        ]
        lengths = np.where(rows.length[lines] > 0, rows.length[lines], 1000.0)
        graph = sparse.csr_matrix((lengths, (rows.station[lines], rows.target[lines])), shape=(count, count))
        distance = np.where(np.isnan(distance), shortest_path(graph, directed=False)[np.ix_(point, point)], distance)
    return distance, -own_part * own_part.T


def spectral(model: PlanModel, cofactors: np.ndarray, largest: float) -> np.ndarray:
    """Zhang and Li's: the present eigenvectors, with no eigenvalue of Qd above λ0 (8.3.14)."""
    values, vectors = np.linalg.eigh(without_datum(model, cofactors[np.ix_(model.columns, model.columns)]))
    return (vectors * np.minimum(values, largest / EPOCHS)) @ vectors.T


def _required(model: PlanModel, limits: dict[Quantity, np.ndarray]) -> np.ndarray:
    """Per column, the variance that is required of its point's position or height."""
    point, axis = model.owner
    position, height = (limits[q][point] if q in limits else np.nan for q in (Quantity.POSITION, Quantity.HEIGHT))
    return np.where(axis == HEIGHT, height, position) ** 2


def _point_variances(model: PlanModel, covariance: np.ndarray) -> np.ndarray:
    """Per column, the variance of its point's position or height."""
    point, axis = model.owner
    part = 2 * point + (axis == HEIGHT)
    return np.bincount(part, covariance.diagonal())[part]


def _rescaled(covariance: np.ndarray, required: np.ndarray, present: np.ndarray) -> np.ndarray:
    """The same correlations, with each column's `present` figure made the required one where there is one."""
    free = (present > _NO_VARIANCE * present.max()) & ~np.isnan(required)
    factor = np.sqrt(np.divide(required, present, out=np.ones(len(free)), where=free))
    return covariance * factor[:, None] * factor
