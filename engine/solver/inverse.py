"""The selected inverse, by Takahashi's recurrence from the root of the tree down.

With Z22, the inverse on a front's border, taken from its parent, and Y = L21 inv(L11):

    Z21 = -Z22 Y        Z11 = inv(L11 L11') - Y' Z21

A front's square is dropped once its children have taken their parts. Only the entries of the pattern are kept, which
need a small fraction of the factor's memory.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.linalg import blas, lapack

from ..progress import Progress
from .pattern import Pattern
from .symbolic import Block, Front, workspace
from .threads import BLAS_THREADS
from .walk import walk


@dataclass(frozen=True, eq=False, repr=False)
class SelectedInverse:
    """The inverse within each node and between neighbouring nodes."""

    _pattern: Pattern
    _values: np.ndarray

    def at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Entries in either triangle, shaped like the indices. One outside the pattern is an IndexError."""
        rows, columns = np.broadcast_arrays(rows, columns)
        return self._values[self._pattern.slots(rows.ravel(), columns.ravel())].reshape(rows.shape)


@BLAS_THREADS.managed()
def invert(pattern: Pattern, fronts: list[Front], blocks: list[Block], progress: Progress) -> SelectedInverse:
    values = np.empty(len(pattern.rows))
    space = workspace(fronts)
    borders: list[np.ndarray] = []
    for front, (diagonal, below) in walk(fronts[::-1], blocks[::-1], progress):
        width, height = front.width, front.height
        square = space[: height * height].reshape(height, height).T
        z11, _ = lapack.dpotri(diagonal, lower=1)
        if height > width:
            z22 = borders.pop()
            multipliers = blas.dtrsm(1.0, diagonal, below, side=1, lower=1)
            z21 = blas.dsymm(-1.0, z22, multipliers, lower=1)
            blas.dgemm(-1.0, multipliers, z21, 1.0, z11, trans_a=1, overwrite_c=1)
            square[width:, :width] = z21
            if front.children:
                square[width:, width:] = z22
        square[:width, :width] = z11
        values[front.slots] = space[front.cells]
        borders.extend(child.take(square) for child in front.children)
    return SelectedInverse(pattern, values)
