"""The cheapest plan that meets every target and the floor.

With v the variance of a function and h that of an adjusted observation of weight p, the constraints are

    1/limit − 1/v ≤ 0        p/(1 − floor) − 1/h ≤ 0

The inverse of a variance is concave in the weights. So both are convex, and a local optimum is the global one.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import optimize, sparse

from ..progress import Progress
from ..solver.threads import BLAS_THREADS
from .demands import MARGIN, Demands
from .effort import Effort
from .interior_point import Programme, minimise
from .model import PlanModel

RANGE = 1e4  # repeats stay within this factor of the even plan's, and so deviations within a factor of 100
_NEAR_BEST = 1.05  # a deviation that cannot be reached is brought to within this factor of the best there is
_FLOOR_PENALTY = 1e4  # in average tasks: the floor is not bought at any price
_PRECISION_PENALTY = 1e7  # in whole plans: precision comes before the floor
_STRIP = 256  # rows of the Hessian at a time


@dataclass(frozen=True, eq=False)
class Search:
    """A plan to be optimised. Its demands are eased to what the instrument can reach."""

    model: PlanModel
    effort: Effort
    demands: Demands
    even: np.ndarray  # the repeats of the even plan that just meets the precision targets

    @classmethod
    def of(cls, model: PlanModel, effort: Effort, demands: Demands) -> Search:
        search = cls(model, effort, demands, effort.even)
        weights = effort.weights(effort.even)
        entries = search.entries(weights)
        if not len(demands.limit):
            return replace(search, demands=demands.of_checked(demands.redundancy(entries, weights)))
        guess = effort.even * max(demands.strain(entries).max(), 1 / RANGE)
        best = search.entries(effort.weights(np.minimum(guess * RANGE, effort.most)))
        search = replace(
            search, demands=demands.of_checked(demands.redundancy(entries, weights)).within_reach(best, _NEAR_BEST)
        )
        return replace(search, even=search.scaled_to_targets(guess))

    def entries(self, weights: np.ndarray) -> np.ndarray:
        return self.demands.entries(self.model.cofactors(weights))

    def redundancy(self, weights: np.ndarray) -> np.ndarray:
        return self.demands.redundancy(self.entries(weights), weights)

    def scaled_to_targets(self, repeats: np.ndarray) -> np.ndarray:
        """These repeats times the least common factor that meets the precision targets, within the limit."""

        def scaled(logarithm: float) -> np.ndarray:
            return np.minimum(repeats * math.exp(logarithm), self.effort.most)

        def excess(logarithm: float) -> float:
            return math.log(max(self.demands.strain(self.entries(self.effort.weights(scaled(logarithm)))).max(), 1e-30))

        # The first guess is exact unless there is centring, weighted control or a limit.
        guess = excess(0.0)
        left = excess(guess)
        if abs(left) < MARGIN / 10:
            return scaled(guess)
        far = guess + math.copysign(math.log(RANGE), left)
        return scaled(far if excess(far) * left > 0 else optimize.brentq(excess, guess, far, xtol=MARGIN / 10))


@dataclass(frozen=True, eq=False)
class Cheapest:
    repeats: np.ndarray
    floor: np.ndarray  # as it was kept: lower for the observations that could not reach it
    steps: int
    converged: bool


def least_effort(search: Search, fewest: float, progress: Progress) -> Cheapest:
    """`fewest` repeats: 1 if everything is to be measured, or 0."""
    most = np.full(search.effort.count, search.effort.most)
    plan = cheapest_within(search, fewest, most, progress.part(0, 0.8))
    redundancy = search.redundancy(search.effort.weights(plan.repeats))
    short = redundancy < plan.floor * (1 - MARGIN)
    if not short.any():
        return plan
    # Much was spent on coming near a floor that is missed anyway. Ask of these no more than the even plan gives.
    modest = 0.9 * np.minimum(redundancy, search.redundancy(search.effort.weights(search.even)))
    eased = replace(search.demands, floor=np.where(short & (modest > MARGIN), modest, plan.floor * ~short))
    second = cheapest_within(replace(search, demands=eased), fewest, most, progress.part(0.8, 1))
    return replace(second, steps=plan.steps + second.steps)


def cheapest_within(search: Search, fewest: float, most: np.ndarray, progress: Progress) -> Cheapest:
    effort, demands = search.effort, search.demands
    upper = np.minimum(np.maximum(search.even, fewest) * RANGE, most)
    lower = np.minimum(np.maximum(search.even / RANGE, fewest), upper * 0.999)  # the method needs an interior
    room = np.minimum((upper - lower) / 4, lower)
    start = np.clip(search.even * 1.5, lower + room, np.maximum(upper * 0.8, lower + 2 * room))
    cost = effort.price * start
    constraints = _Constraints(search, start)
    floors = len(constraints.floored)
    programme = Programme(
        cost=cost / cost.mean(),
        lower=lower / start,
        upper=upper / start,
        penalty=np.append(np.full(len(demands.limit), _PRECISION_PENALTY * effort.count), [_FLOOR_PENALTY] * floors),
        share=np.append(1 / np.bincount(demands.target)[demands.target], np.ones(floors)),
        expand=lambda x: _Expansion(constraints, x),
    )
    optimum = minimise(programme, progress)
    return Cheapest(optimum.x * start, demands.floor, optimum.steps, optimum.converged)


class _Constraints:
    """c = constant + own · weights − 1/(mix · entries), each scaled to be about one at the start."""

    def __init__(self, search: Search, start: np.ndarray) -> None:
        self.search, self.start = search, start
        demands, weights = search.demands, search.effort.weights(start)
        self.floored = rows = np.flatnonzero(demands.floor)
        picked = sparse.identity(len(weights), format="csr")[rows]
        ahead = sparse.csr_matrix((len(rows), len(demands.first)))
        adjusted = sparse.hstack([ahead, sparse.diags(weights[rows]) @ picked])
        self.mix = sparse.vstack([sparse.diags(1 / demands.limit) @ demands.mix, adjusted], format="csr")
        self.constant = np.append(np.ones(len(demands.limit)), np.zeros(len(rows)))
        own = sparse.diags(1 / (weights[rows] * (1 - demands.floor[rows]))) @ picked
        self.own = sparse.vstack([sparse.csr_matrix((len(demands.limit), len(weights))), own], format="csr")
        self.floor = np.append(np.ones(len(demands.limit)), demands.floor[rows])


class _Expansion:
    """The constraints with their first and second derivatives, all from dQ/dp = −Q a aᵀ Q."""

    def __init__(self, constraints: _Constraints, x: np.ndarray) -> None:
        self._constraints, self._repeats = constraints, x * constraints.start
        search = constraints.search
        demands, design, weights = search.demands, search.model.design, search.effort.weights(self._repeats)
        self._cofactors = search.model.cofactors(weights)
        self._pulled = design @ self._cofactors  # A Q
        self._adjusted = design @ self._pulled.T  # A Q Aᵀ
        self._of_functions = self._pulled @ demands.functions.T  # A Q Fᵀ
        # A demand that nothing can strain, such as on an observation between fixed points, has no variance at all.
        self._variance = np.maximum(constraints.mix @ demands.entries(self._cofactors), 1e-6 / RANGE)
        needed = constraints.constant + constraints.own @ weights
        self.values, self.sizes = needed - 1 / self._variance, needed * constraints.floor

        self._slopes = sparse.csr_matrix(sparse.diags(constraints.start) @ search.effort.slopes(self._repeats))
        self._own = sparse.csr_matrix(constraints.own @ self._slopes.T)
        self._mix = sparse.csr_matrix(sparse.diags(self._variance**-2) @ constraints.mix)
        pairs = self._of_functions[:, demands.first] * self._of_functions[:, demands.second]
        self._falls = np.vstack([(self._slopes @ pairs).T, (self._slopes @ self._adjusted**2).T])  # −∂entries/∂x

    def times(self, step: np.ndarray) -> np.ndarray:
        return self._own @ step - self._mix @ (self._falls @ step)

    def transposed_times(self, multipliers: np.ndarray) -> np.ndarray:
        return self._own.T @ multipliers - (self._mix.T @ multipliers) @ self._falls

    def curvature(self, multipliers: np.ndarray, stiffness: np.ndarray) -> np.ndarray:
        BLAS_THREADS.suit(self._falls.size * len(self._repeats))
        matrix = self._curvature_of_variances(self._mix.T @ multipliers)
        stiff_own = self._own.T @ sparse.diags(stiffness)
        crossed = (stiff_own @ self._mix) @ self._falls
        matrix -= crossed
        matrix -= crossed.T
        np.fill_diagonal(matrix, matrix.diagonal() + (stiff_own @ self._own).diagonal() + self._bending(multipliers))
        outer = self._mix.T @ sparse.diags(stiffness - 2 * multipliers * self._variance) @ self._mix
        loaded = outer @ self._falls
        for first in range(0, len(matrix), _STRIP):
            strip = slice(first, first + _STRIP)
            matrix[strip, first:] += self._falls[:, strip].T @ loaded[:, first:]
        return matrix

    def _curvature_of_variances(self, loads: np.ndarray) -> np.ndarray:
        """Σ load · ∇²entry = 2 (A Q Aᵀ) ∘ (A Q W Q Aᵀ), where W = Σ load · f gᵀ over the entries fᵀQg."""
        demands = self._constraints.search.demands
        design, count, pairs = demands.design, len(demands.functions), len(demands.first)
        on_pairs = sparse.csr_matrix((loads[:pairs] / 2, (demands.first, demands.second)), shape=(count, count))
        functions = demands.functions @ self._cofactors
        on_observations = design.T @ sparse.diags(loads[pairs:]) @ design
        core = functions.T @ ((on_pairs + on_pairs.T) @ functions) + self._cofactors @ (
            on_observations @ self._cofactors
        )
        by_weights = design @ (design @ (2 * core)).T
        by_weights *= self._adjusted
        return self._slopes @ (self._slopes @ by_weights).T

    def _bending(self, multipliers: np.ndarray) -> np.ndarray:
        """What centring adds to the diagonal; left out where it would be negative."""
        constraints, effort = self._constraints, self._constraints.search.effort
        if not effort.centring.any():
            return np.zeros(effort.count)
        demands, loads = constraints.search.demands, self._mix.T @ multipliers
        pairs = self._of_functions[:, demands.first] * self._of_functions[:, demands.second]
        falls = pairs @ loads[: pairs.shape[1]] + self._adjusted**2 @ loads[pairs.shape[1] :]
        by_weights = (constraints.own.T @ multipliers - falls)[effort.rows]
        return np.maximum(effort.by_task(by_weights * effort.bends(self._repeats)), 0.0) * constraints.start**2
