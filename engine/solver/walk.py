"""Visiting the fronts, with progress reports and the right number of threads for each."""

from __future__ import annotations

from collections.abc import Iterator

from ..progress import Progress
from .symbolic import Block, Front
from .threads import BLAS_THREADS

FRONT_OVERHEAD = 2e6  # the Python around a front takes about as long as this many floating-point operations
REPORT_WORK = 2e8  # operations between two reports: some milliseconds


def walk(
    fronts: list[Front], blocks: list[Block], progress: Progress, columns: int = 0
) -> Iterator[tuple[Front, Block]]:
    """Each front with its part of the factor: to eliminate or invert it, or to substitute this many `columns`."""
    works = [2.0 * columns * front.width * front.height if columns else front.work for front in fronts]
    total = sum(works) + FRONT_OVERHEAD * len(fronts)
    done = next_report = 0.0
    for front, block, work in zip(fronts, blocks, works):
        if done >= next_report:
            progress(done / total)
            next_report = done + REPORT_WORK
        BLAS_THREADS.suit(work)
        yield front, block
        done += work + FRONT_OVERHEAD
