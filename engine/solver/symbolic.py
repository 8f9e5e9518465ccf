"""The shape of every front, found without any arithmetic.

A front is a dense square over its own unknowns (the pivots, consecutive in order of elimination) followed by its
border: the later unknowns that are tied to the pivots or to the border of a child. Only its lower triangle counts.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from ..progress import Progress
from .graph import offsets_of
from .ordering import NO_PARENT, Dissection
from .pattern import Pattern
from .placement import Placement

FRONT_OVERHEAD = 2e6  # the Python around a front takes about as long as this many floating-point operations
REPORT_WORK = 2e8  # operations between two calls of `progress`


@dataclass
class Front:
    pivots: slice  # steps of the elimination
    border: np.ndarray  # later steps, ascending
    slots: slice  # the pattern's entries in the pivot columns
    cells: np.ndarray  # where those lie in the front, counted column by column
    children: list[Placement] = field(default_factory=list)  # where the border of each child lies in the front

    @property
    def width(self) -> int:
        return self.pivots.stop - self.pivots.start

    @property
    def height(self) -> int:
        return self.width + len(self.border)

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
    waiting: dict[int, list[np.ndarray]] = {NO_PARENT: []}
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
        fronts.append(Front(pivots, border, own, cells, [Placement(place[child]) for child in borders]))
        waiting.setdefault(parent, []).append(border)
    return fronts


def paced(fronts: list[Front], progress: Progress) -> Iterator[Front]:
    """The fronts one by one, reporting the share of the work done every few milliseconds."""
    works = [front.work + FRONT_OVERHEAD for front in fronts]
    total, done, reported = sum(works), 0.0, -REPORT_WORK
    for front, work in zip(fronts, works):
        if done - reported >= REPORT_WORK:
            progress(done / total)
            reported = done
        yield front
        done += work
