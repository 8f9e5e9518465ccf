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
from .symbolic import Front, paced


@dataclass(frozen=True, eq=False, repr=False)
class SelectedInverse:
    """The inverse within each node and between neighbouring nodes."""

    _pattern: Pattern
    _values: np.ndarray

    def at(self, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
        """Entries in either triangle, shaped like the indices. One outside the pattern is an IndexError."""
        rows, columns = np.broadcast_arrays(rows, columns)
        return self._values[self._pattern.slots(rows.ravel(), columns.ravel())].reshape(rows.shape)


def invert(
    pattern: Pattern, fronts: list[Front], blocks: list[tuple[np.ndarray, np.ndarray]], progress: Progress
) -> SelectedInverse:
    values = np.empty(len(pattern.rows))
    borders: list[np.ndarray] = []
    for front, (diagonal, below) in zip(paced(fronts[::-1], progress), blocks[::-1]):
        width = front.width
        square, _ = lapack.dpotri(diagonal, lower=1)
        if len(below):
            z22 = borders.pop()
            multipliers = blas.dtrsm(1.0, diagonal, below, side=1, lower=1)
            z21 = blas.dsymm(-1.0, z22, multipliers, lower=1)
            z11 = blas.dgemm(-1.0, multipliers, z21, 1.0, square, trans_a=1, overwrite_c=1)
            square = np.zeros((front.height, front.height), order="F")
            square[:width, :width], square[width:, :width], square[width:, width:] = z11, z21, z22
        values[front.slots] = square.ravel("F")[front.cells]
        borders.extend(child.take(square) for child in front.children)
    return SelectedInverse(pattern, values)
