"""Multifrontal Cholesky factorisation, and solving with its result.

A front gathers its columns of the matrix and its children's updates, eliminates its pivots with LAPACK, and hands the
Schur complement on its border to its parent:

    | F11     |   | L11   | | I   | | L11' L21' |
    | F21 F22 | = | L21 I | |   U | |       I   |

All dense work goes through scipy's BLAS. numpy may bring another, and two pools of threads would fight for the cores.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack

from ..errors import NetAdjustError
from ..progress import SILENT, Progress
from .inverse import SelectedInverse, invert
from .pattern import Pattern
from .symbolic import Front, paced


class NotPositiveDefinite(NetAdjustError):
    """A pivot was zero, negative or not a number. `unknown` is the matrix row at which it happened."""

    def __init__(self, unknown: int) -> None:
        super().__init__(f"The normal equations are singular or not finite at unknown {unknown}.")
        self.unknown = unknown


@dataclass(frozen=True, eq=False, repr=False)
class Factor:
    """The Cholesky factor of one matrix."""

    _pattern: Pattern
    _fronts: list[Front]
    _blocks: list[tuple[np.ndarray, np.ndarray]]  # L11 and L21 of each front

    def solve(self, rhs: np.ndarray, progress: Progress = SILENT) -> np.ndarray:
        """The solution for one right-hand side, shape (n,), or for several, shape (n, k)."""
        rhs = np.asarray(rhs, float)
        if len(rhs) != self._pattern.size:
            raise ValueError(f"The right-hand side has {len(rhs)} rows for {self._pattern.size} unknowns.")
        if not rhs.size:
            return rhs.copy()
        work = np.ascontiguousarray(rhs.reshape(len(rhs), -1)[self._pattern.order])
        for front, (diagonal, below) in zip(self._fronts, self._blocks):
            progress()
            own = work[front.pivots].T
            blas.dtrsm(1.0, diagonal, own, side=1, lower=1, trans_a=1, overwrite_b=1)
            if len(below):
                work[front.border] -= blas.dgemm(1.0, own, below, trans_b=1).T
        for front, (diagonal, below) in zip(self._fronts[::-1], self._blocks[::-1]):
            progress()
            own = work[front.pivots].T
            if len(below):
                blas.dgemm(-1.0, work[front.border].T, below, 1.0, own, overwrite_c=1)
            blas.dtrsm(1.0, diagonal, own, side=1, lower=1, overwrite_b=1)
        return work[self._pattern.steps].reshape(rhs.shape)

    def selected_inverse(self, progress: Progress = SILENT) -> SelectedInverse:
        """The entries of the inverse on the analysed pattern. The factor stays usable."""
        return invert(self._pattern, self._fronts, self._blocks, progress)


def factorise(pattern: Pattern, fronts: list[Front], values: np.ndarray, progress: Progress) -> Factor:
    blocks = []
    updates: list[np.ndarray] = []
    for front in paced(fronts, progress):
        width, height = front.width, front.height
        cells = np.zeros(height * height)
        cells[front.cells] = values[front.slots]
        square = cells.reshape(height, height).T
        for child in reversed(front.children):
            child.add(updates.pop(), square)
        diagonal, failed = lapack.dpotrf(square[:width, :width], lower=1, clean=0)
        if failed or not np.isfinite(diagonal.trace()):  # OpenBLAS lets NaN through
            pivot = failed - 1 if failed else np.isfinite(diagonal.diagonal()).argmin()
            raise NotPositiveDefinite(int(pattern.order[front.pivots][pivot]))
        if height > width:
            below = blas.dtrsm(1.0, diagonal, square[width:, :width], side=1, lower=1, trans_a=1)
            updates.append(blas.dsyrk(-1.0, below, 1.0, square[width:, width:], lower=1))
        else:
            below = np.empty((0, width))
        blocks.append((diagonal, below))
    return Factor(pattern, fronts, blocks)
