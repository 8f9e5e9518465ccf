"""Forward and back substitution through the fronts, in place and in order of elimination.

The forward pass skips fronts whose part of the right-hand side is still zero. For the few entries of one observation
that leaves only their paths to the root. BLAS arguments go by position, since keywords cost more than the arithmetic.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg import blas

from ..progress import Progress
from .symbolic import Block, Front
from .walk import walk

LOWER = RIGHT = TRANSPOSED = IN_PLACE = 1
PLAIN = 0


def substitute_vector(fronts: list[Front], blocks: list[Block], vector: np.ndarray) -> None:
    for front, (diagonal, below) in zip(fronts, blocks):
        own = vector[front.pivots]
        if np.count_nonzero(own):
            blas.dtrsv(diagonal, own, 1, 0, LOWER, PLAIN, PLAIN, IN_PLACE)
            if len(below):
                vector[front.border] = blas.dgemv(-1.0, below, own, 1.0, vector[front.border])
    for front, (diagonal, below) in zip(reversed(fronts), reversed(blocks)):
        own = vector[front.pivots]
        if len(below):
            blas.dgemv(-1.0, below, vector[front.border], 1.0, own, 0, 1, 0, 1, TRANSPOSED, IN_PLACE)
        blas.dtrsv(diagonal, own, 1, 0, LOWER, TRANSPOSED, PLAIN, IN_PLACE)


def substitute_columns(fronts: list[Front], blocks: list[Block], columns: np.ndarray, progress: Progress) -> None:
    """`columns` is row-major, so BLAS sees the rows of a front, without a copy, as their transpose."""
    count = columns.shape[1]
    for front, (diagonal, below) in walk(fronts, blocks, progress.part(0, 0.5), count):
        own = columns[front.pivots].T
        if own.any():
            blas.dtrsm(1.0, diagonal, own, RIGHT, LOWER, TRANSPOSED, PLAIN, IN_PLACE)
            if len(below):
                border = columns[front.border].T
                columns[front.border] = blas.dgemm(-1.0, own, below, 1.0, border, PLAIN, TRANSPOSED, IN_PLACE).T
    for front, (diagonal, below) in walk(fronts[::-1], blocks[::-1], progress.part(0.5, 1), count):
        own = columns[front.pivots].T
        if len(below):
            blas.dgemm(-1.0, columns[front.border].T, below, 1.0, own, PLAIN, PLAIN, IN_PLACE)
        blas.dtrsm(1.0, diagonal, own, RIGHT, LOWER, PLAIN, PLAIN, IN_PLACE)
