"""Moving a child's square of border values into its parent's front and back.

This takes as long as the arithmetic if it is done entry by entry. But a border lies in the parent in a few runs of
consecutive rows, so whole strips are moved. Squares are column-major, and only their lower triangles count.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg import blas


class Placement:
    """The ascending rows of the parent's front that a child's border takes."""

    __slots__ = ("rows", "runs")

    def __init__(self, rows: np.ndarray) -> None:
        self.rows = rows
        starts = [0, *((rows[1:] - rows[:-1] > 1).nonzero()[0] + 1).tolist()]
        # Start and stop in the border, and start in the front; the lowest run first.
        self.runs = list(zip(starts, [*starts[1:], len(rows)], rows[starts].tolist()))[::-1]

    def add(self, update: np.ndarray, cells: np.ndarray, height: int) -> None:
        """Add a square over the border to a front, which is given flat."""
        spread = np.zeros(height * len(update))  # the update's columns, with their rows where the front has them
        columns = spread.reshape(-1, height).T
        for start, stop, row in self.runs:
            columns[row : row + stop - start, :stop] = update[start:stop, :stop]
            blas.daxpy(spread, cells, (stop - start) * height, 1.0, start * height, 1, row * height)

    def take(self, front: np.ndarray) -> np.ndarray:
        """The front's square over the border."""
        square = np.empty((len(self.rows), len(self.rows)), order="F")
        for start, stop, row in self.runs:
            square[start:stop, :stop] = front[row : row + stop - start, self.rows[:stop]]
        return square
