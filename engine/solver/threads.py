"""Keeping OpenBLAS on one thread, except for blocks that are large enough to gain from more.

Left alone it wakes all its threads for each of thousands of small fronts, which is slower than using one, and many
times slower when other programs hold the cores. scipy has no switch for this, so the library is asked directly.
Another BLAS is left as it is.
"""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import scipy
from scipy.linalg import cython_blas

PARALLEL_WORK = 1e9  # floating-point operations in one front; at a tenth of this a second thread gained nothing


class BlasThreads:
    """The thread count belongs to the process, so the first job to start notes it and the last to end restores it."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._jobs = 0
        self._usual = self._current = 1

    @contextmanager
    def managed(self) -> Iterator[None]:
        """One thread inside this block, until `suit` says otherwise."""
        with self._lock:
            if not self._jobs and (controls := openblas_controls()):
                self._usual = self._current = controls[0]()
            self._jobs += 1
        try:
            self._use(1)
            yield
        finally:
            with self._lock:
                self._jobs -= 1
                if not self._jobs:
                    self._use(self._usual)

    def suit(self, work: float) -> None:
        """Choose the threads for a step of this many operations."""
        self._use(self._usual if work > PARALLEL_WORK else 1)

    def _use(self, count: int) -> None:
        if count != self._current and (controls := openblas_controls()):
            self._current = count
            controls[1](count)


@cache
def openblas_controls() -> tuple[Any, Any] | None:
    """The functions that get and set the thread count of scipy's OpenBLAS."""
    # Linux and macOS find them through a module that links to the library. Windows needs the wheel's own file.
    package = Path(scipy.__file__).parent
    bundled = [*package.parent.glob("scipy.libs/*openblas*.dll"), *package.glob(".libs/*openblas*.dll")]
    for path in [cython_blas.__file__, *bundled]:
        for prefix in ("scipy_openblas", "openblas"):
            with suppress(OSError, AttributeError):
                library = ctypes.CDLL(str(path))
                return library[f"{prefix}_get_num_threads"], library[f"{prefix}_set_num_threads"]
    return None


BLAS_THREADS = BlasThreads()
