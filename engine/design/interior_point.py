"""A primal-dual interior-point method, with Mehrotra's predictor and corrector, for

    minimise  cost · x + penalty · t   subject to  c(x) ≤ t,  t ≥ 0,  lower ≤ x ≤ upper

with convex c. The excesses t make every problem solvable: where the constraints contradict each other, those that
are left with an excess are the ones to blame.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import linalg

from ..progress import Progress

_GAP = 1e-4  # of the cost: how far from the optimum the result may be
_FEASIBLE = 2e-5
_MOST_STEPS = 150
_TO_BOUNDARY = 0.99
_CORRECTORS = 4

Steps = tuple[np.ndarray, np.ndarray, np.ndarray]  # of x, the gaps and the duals


class Expansion(Protocol):
    """The constraints around one x, with their Jacobian J."""

    values: np.ndarray
    sizes: np.ndarray  # what an error in each value is measured against

    def times(self, step: np.ndarray) -> np.ndarray:
        """J · step."""

    def transposed_times(self, multipliers: np.ndarray) -> np.ndarray:
        """Jᵀ · multipliers."""

    def curvature(self, multipliers: np.ndarray, stiffness: np.ndarray) -> np.ndarray:
        """Σ multiplier · ∇²c + Jᵀ diag(stiffness) J; only the upper triangle is read."""


@dataclass(frozen=True, eq=False)
class Programme:
    """Scaled so that x = 1 is a fair start, inside the bounds, and the costs are about one each."""

    cost: np.ndarray
    lower: np.ndarray
    upper: np.ndarray
    penalty: np.ndarray
    share: np.ndarray  # of each constraint in the barrier: near copies of one constraint divide one between them
    expand: Callable[[np.ndarray], Expansion]


@dataclass(frozen=True, eq=False)
class Optimum:
    x: np.ndarray
    steps: int
    converged: bool


def minimise(programme: Programme, progress: Progress) -> Optimum:
    state = _State(programme)
    first_error = done = 0.0
    for step in range(_MOST_STEPS):
        error = state.error()
        if error <= 1:
            return Optimum(state.x, step, True)
        first_error = first_error or error
        done = max(done, 1 - math.log(error) / math.log(first_error))
        progress(done)
        state.advance()
    return Optimum(state.x, _MOST_STEPS, False)


class _State:
    """`gaps` are the slacks, the excesses and the room to both bounds. Each has its multiplier in `duals`."""

    def __init__(self, programme: Programme) -> None:
        self.programme = programme
        self.x = np.ones(len(programme.cost))
        self.local = programme.expand(self.x)
        count, penalty = len(programme.penalty), programme.penalty
        self._cuts = np.cumsum([count, count, len(self.x)])
        self.share = np.concatenate([programme.share, programme.share, np.ones(2 * len(self.x))])
        slack = np.maximum(-self.local.values, 0.5)
        excess = programme.share / (penalty - programme.share / slack)
        self.gaps = np.concatenate([slack, excess, self.x - programme.lower, programme.upper - self.x])
        self.duals = self.share / self.gaps
        self._measure()

    def _measure(self) -> None:
        slack, excess, _, _ = np.split(self.gaps, self._cuts)
        multipliers, _, below, above = np.split(self.duals, self._cuts)
        self.primal_residual = self.local.values + slack - excess
        self.dual_residual = self.programme.cost + self.local.transposed_times(multipliers) - below + above
        self.objective = float(self.programme.cost @ self.x + self.programme.penalty @ excess)

    def error(self) -> float:
        """One or less at the optimum."""
        excess = np.split(self.gaps, self._cuts)[1]
        gap = self.gaps @ self.duals + np.abs(self.dual_residual) @ self.x / 10
        unaccounted = (self.local.values - 2 * excess) / self.local.sizes
        return max(gap / self.objective / _GAP, unaccounted.max(initial=0.0) / _FEASIBLE)

    def advance(self) -> None:
        direction = self._newton()
        products = self.gaps * self.duals
        _, gaps, duals = direction(-products)
        predicted = (self.gaps + _reach(self.gaps, gaps) * gaps) @ (self.duals + _reach(self.duals, duals) * duals)
        # The barrier must not vanish before the residuals do, or the steps jam against the boundary.
        multipliers = self.duals[: self._cuts[0]]
        unsettled = np.abs(self.dual_residual) @ self.x + np.abs(self.primal_residual) @ multipliers
        wanted = max(
            predicted**3 / products.sum() ** 2, min(0.1 * unsettled, products.sum()), 0.1 * _GAP * self.objective
        )
        centre = wanted * self.share / self.share.sum()
        second_order = gaps * duals * _reach(self.gaps, gaps) * _reach(self.duals, duals)
        step, gaps, duals = self._centred(direction, centre - products - second_order, centre)

        length = _TO_BOUNDARY * _reach(self.gaps, gaps)
        self.x = self.x + length * step
        self.gaps = self.gaps + length * gaps
        self.duals = self.duals + _TO_BOUNDARY * _reach(self.duals, duals) * duals
        self.local = self.programme.expand(self.x)
        self._measure()

    def _centred(self, direction: Callable[[np.ndarray], Steps], change: np.ndarray, centre: np.ndarray) -> Steps:
        """Gondzio's correctors: pull in the few products that would stop a longer step. They cost only a solve."""
        steps = direction(change)
        for _ in range(_CORRECTORS):
            reach = _reach(self.gaps, steps[1]), _reach(self.duals, steps[2])
            primal, dual = (min(1.0, 1.5 * each + 0.1) for each in reach)
            ahead = (self.gaps + primal * steps[1]) * (self.duals + dual * steps[2])
            change = change + np.maximum(np.clip(ahead, centre / 10, centre * 10) - ahead, -centre * 10)
            corrected = direction(change)
            if _reach(self.gaps, corrected[1]) + _reach(self.duals, corrected[2]) < 1.01 * sum(reach):
                break
            steps = corrected
        return steps

    def _newton(self) -> Callable[[np.ndarray], Steps]:
        """A function from the wanted change of gaps × duals to the steps."""
        slack, excess, room_below, room_above = np.split(self.gaps, self._cuts)
        multipliers, spare, below, above = np.split(self.duals, self._cuts)
        stiffness = 1 / (slack / multipliers + excess / spare)
        factor = _factorise(self.local.curvature(multipliers, stiffness), below / room_below + above / room_above)

        def direction(change: np.ndarray) -> Steps:
            of_slack, of_excess, of_below, of_above = np.split(change, self._cuts)
            offset = self.primal_residual + of_slack / multipliers - of_excess / spare
            load = of_below / room_below - of_above / room_above - self.dual_residual
            step = linalg.cho_solve(factor, load - self.local.transposed_times(stiffness * offset), check_finite=False)
            pull = stiffness * (self.local.times(step) + offset)
            gaps = [(of_slack - slack * pull) / multipliers, (of_excess + excess * pull) / spare, step, -step]
            duals = [pull, -pull, (of_below - below * step) / room_below, (of_above + above * step) / room_above]
            return step, np.concatenate(gaps), np.concatenate(duals)

        return direction


def _reach(values: np.ndarray, step: np.ndarray) -> float:
    """The largest part of the step that keeps all values positive."""
    return 1 / max(1.0, float((-step / values).max()))


def _factorise(matrix: np.ndarray, addition: np.ndarray) -> tuple[np.ndarray, bool]:
    """Cholesky of the matrix with more on its diagonal, stiffened where rounding has made it indefinite."""
    diagonal, damping = np.abs(matrix.diagonal()) + addition, 1e-12
    while True:
        np.fill_diagonal(matrix, diagonal * (1 + damping))
        try:
            return linalg.cho_factor(matrix.T, lower=True)
        except linalg.LinAlgError:
            damping *= 100
