"""Moving a child's square of border values into its parent's front and back."""

from __future__ import annotations

import numpy as np


class Placement:
    """The ascending rows of the parent's front that a child's border takes."""

    def __init__(self, rows: np.ndarray) -> None:
        self.rows = rows

    def add(self, update: np.ndarray, front: np.ndarray) -> None:
        front[np.ix_(self.rows, self.rows)] += update

    def take(self, front: np.ndarray) -> np.ndarray:
        return front.T.take(self.rows, 0).take(self.rows, 1).T
