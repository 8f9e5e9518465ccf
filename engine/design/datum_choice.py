"""Design of order zero: the few datum points that give the network its best precision."""

from __future__ import annotations

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ..adjustment.run import preanalyse
from ..adjustment.solution import Solution
from ..errors import SingularError
from ..progress import SILENT, Progress
from .model import MOST_UNKNOWNS

_MOST_SETS = 20_000  # that are all tried; beyond this one point is exchanged at a time
_SIZES = 4


@dataclass(frozen=True, eq=False)
class DatumOption:
    points: np.ndarray
    rms: float  # of the points' deviations: √(sd_east² + sd_north² + sd_height²)
    worst: float


def best_datums(solution: Solution, progress: Progress = SILENT) -> list[DatumOption]:
    """The best set of each size from the fewest that will do, then all points, which nothing can better.

    Control is set free. Where there are reference points, the sets are drawn from them. The list is empty for
    a network that has no datum to choose, hangs together by its control alone, or is beyond MOST_UNKNOWNS.
    """
    if solution.unknown_count > MOST_UNKNOWNS:
        return []
    try:
        free = preanalyse(solution.network.freed(), solution.settings)
    except SingularError:
        return []
    if not free.defect:
        return []
    points = np.flatnonzero(free.estimated.any(axis=1))
    search = _DatumSearch(free, points)
    pool = np.flatnonzero(free.network.points.role[points] == "reference")
    if not len(pool) or not np.isfinite(search.excess(pool[None])[0]):
        pool = np.arange(len(points))
    sets: list[np.ndarray] = []
    for size in range(1, min(len(pool), len(points) - 1, 3 + _SIZES) + 1):
        progress()
        best = search.best_of(pool, size)
        if len(sets) < _SIZES and np.isfinite(search.excess(best[None])[0]):
            sets.append(np.sort(best))
    deviations = [(chosen, search.deviations(chosen)) for chosen in (*sets, np.arange(len(points)))]
    return [DatumOption(points[chosen], math.sqrt(np.mean(sd**2)), float(sd.max())) for chosen, sd in deviations]


class _DatumSearch:
    """With G orthonormal and Q that of the inner datum, the datum of a set adds tr(T Q Tᵀ) to the trace of Q."""

    def __init__(self, free: Solution, points: np.ndarray) -> None:
        count, estimated = len(points), free.estimated[points]
        motions = free.model.problem.datum.point_motions(free.coordinates)[points] * estimated[:, :, None]
        self._motions = np.linalg.qr(motions.reshape(3 * count, -1))[0].reshape(count, 3, -1)
        self._cofactors = free.cofactors_of(points).reshape(count, 3, count, 3)

    def _fits(self, sets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """T for each set (sets × defect × 3·size), and whether the set settles the datum."""
        motions = self._motions[sets].reshape(len(sets), -1, self._motions.shape[2])
        normal = motions.transpose(0, 2, 1) @ motions
        settles = np.linalg.eigvalsh(normal)[:, 0] > 1e-10
        normal[~settles] = np.eye(normal.shape[1])
        return np.linalg.solve(normal, motions.transpose(0, 2, 1)), settles

    def excess(self, sets: np.ndarray) -> np.ndarray:
        fits, settles = self._fits(sets)
        among = self._cofactors[sets[:, :, None], :, sets[:, None, :]].transpose(0, 1, 3, 2, 4)
        among = among.reshape(len(sets), fits.shape[2], -1)
        return np.where(settles, np.sum(fits @ among * fits, axis=(1, 2)), np.inf)

    def best_of(self, pool: np.ndarray, size: int) -> np.ndarray:
        if math.comb(len(pool), size) <= _MOST_SETS:
            return self._best(np.array(list(combinations(pool, size))))
        best = self._best(
            np.array([np.random.default_rng(seed).choice(pool, size, replace=False) for seed in range(200)])
        )
        while True:
            others = np.setdiff1d(pool, best)
            swaps = np.tile(best, (size, len(others), 1))
            swaps[np.arange(size), :, np.arange(size)] = others
            better = self._best(swaps.reshape(-1, size))
            if not self.excess(better[None])[0] < self.excess(best[None])[0] * (1 - 1e-9):
                return best
            best = better

    def _best(self, sets: np.ndarray) -> np.ndarray:
        return sets[self.excess(sets).argmin()]

    def deviations(self, chosen: np.ndarray) -> np.ndarray:
        """Of each point, in the datum of the chosen ones."""
        fit, count = self._fits(chosen[None])[0][0], len(self._motions)
        pulled = self._cofactors[:, :, chosen].reshape(count, 3, -1) @ fit.T
        common = fit @ pulled[chosen].reshape(fit.shape[1], -1)
        shared = np.sum((self._motions @ common - 2 * pulled) * self._motions, axis=(1, 2))
        return np.sqrt(np.maximum(np.einsum("iaia->i", self._cofactors) + shared, 0.0))
