"""The shape of every front, found without any arithmetic.

A front is a dense square over its own unknowns (the pivots, consecutive in order of elimination) followed by its
border: the later unknowns that are tied to the pivots or to the border of a child. Only its lower triangle counts.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..progress import Progress
from .graph import offsets_of
from .ordering import Dissection
from .pattern import Pattern
from .placement import Placement

Block = tuple[np.ndarray, np.ndarray]  # a front's columns of the factor: L11 on the pivots and L21 on the border


class Front(NamedTuple):
    width: int  # the number of pivots
    height: int  # pivots and border
    pivots: slice  # steps of the elimination
    border: np.ndarray  # later steps, ascending
    slots: slice  # the pattern's entries in the pivot columns
    cells: np.ndarray  # where those lie in the front, counted column by column
    children: list[Placement]  # where the border of each child lies in the front

    @property
    def work(self) -> float:
        """Floating-point operations to eliminate the pivots."""
        return (self.height**3 - len(self.border) ** 3) / 3


def build_fronts(dissection: Dissection, sizes: np.ndarray, pattern: Pattern, progress: Progress) -> list[Front]:
    """Each front comes straight after its descendants, so a stack can carry results between parent and child."""
    steps = offsets_of(sizes[dissection.nodes])[offsets_of(dissection.counts)].tolist()
    slots = pattern.offsets[steps].tolist()
    lengths = np.diff(pattern.offsets)
    counting = np.arange(pattern.size)
    place = np.empty(pattern.size, np.intp)  # of each step in the front at hand
    waiting: dict[int, list[np.ndarray]] = {}
    fronts = []
    for number, parent in enumerate(dissection.parents.tolist()):
        progress()
        pivots, own = slice(*steps[number : number + 2]), slice(*slots[number : number + 2])
        rows, borders = pattern.rows[own].astype(np.intp), waiting.pop(number, [])
        reached = np.concatenate([rows, *borders])
        border = np.unique(reached[reached >= pivots.stop])
        width = pivots.stop - pivots.start
        height = width + len(border)
        place[pivots], place[border] = counting[:width], counting[width:height]
        cells = place[rows] + (counting[:width] * height).repeat(lengths[pivots])
        children = [Placement(place[child]) for child in borders]
        fronts.append(Front(width, height, pivots, border, own, cells, children))
        waiting.setdefault(parent, []).append(border)
    return fronts


def workspace(fronts: list[Front]) -> np.ndarray:
    """Room for any one front. Using it again and again is quicker than asking for fresh memory."""
    return np.zeros(max((front.height for front in fronts), default=0) ** 2)
