"""What the search for blunders leaves in `Solution.findings`, as typed records. Rows are positions in Observations."""

from __future__ import annotations

from dataclasses import asdict, dataclass, fields, is_dataclass, replace
from typing import Any

import numpy as np

from ..adjustment.solution import Solution


@dataclass(frozen=True)
class Suspect:
    """One blunder, and everything that could hold it."""

    row: int  # the likeliest
    w: float
    blunder: float
    order: int = 0  # of its rejection, from 1; 0 if it is still in the adjustment
    rivals: tuple[int, ...] = ()  # the rows that cannot be told from it, likeliest first
    rival_points: tuple[int, ...] = ()  # the fixed points that cannot be told from it
    cause: str = ""  # a slip that would explain it

    @property
    def is_clear(self) -> bool:
        return not (self.rivals or self.rival_points)


@dataclass(frozen=True)
class ControlSuspect:
    """A control point that the observations would put elsewhere."""

    point: int
    shift: tuple[float, ...]  # east, north, height: where they put it, less where it is given; NaN if not control
    statistic: float  # the fall in vᵀPv if it is let go
    critical: float
    rivals: tuple[int, ...] = ()  # the control points that cannot be told from it


@dataclass(frozen=True)
class Component:
    """The variance component of one group of observations."""

    name: str
    count: int
    redundancy: float
    factor: float  # on the deviations; NaN where the group has too little redundancy, and keeps its own


@dataclass(frozen=True, eq=False)
class Findings:
    """An array has one entry per observation, and is None if its analysis was not run."""

    suspects: tuple[Suspect, ...] = ()
    taken_back: tuple[int, ...] = ()  # rejected on the way, and found to fit in the end
    explained: np.ndarray | None = None  # passes its test once the suspects are allowed for
    control: tuple[ControlSuspect, ...] = ()
    free_ratio: float | None = None  # m0/σ0 without the control, where that passes and the constrained one fails
    components: tuple[Component, ...] = ()
    component: np.ndarray | None = None  # position in `components`; −1 for none
    weight_factor: np.ndarray | None = None  # of robust estimation
    effect: np.ndarray | None = None  # the furthest that a blunder of one MDB moves any point
    effect_point: np.ndarray | None = None  # that point; −1 for none
    worst_rival: np.ndarray | None = None  # the row whose w is most closely correlated; −1 for none
    rival_correlation: np.ndarray | None = None

    @classmethod
    def of(cls, solution: Solution) -> Findings:
        stored = {f.name: solution.findings[f.name] for f in fields(cls) if f.name in solution.findings}
        for name, record in (("suspects", Suspect), ("control", ControlSuspect), ("components", Component)):
            stored[name] = tuple(record(**plain) for plain in stored.get(name, ()))
        return cls(**stored)


def with_findings(
    solution: Solution, notes: tuple[str, ...] = (), warnings: tuple[str, ...] = (), **found: Any
) -> Solution:
    """The solution with these fields of `Findings` set, and these notes and warnings added."""
    replace(Findings(), **found)  # refuses a name that is no field
    return solution.annotated(
        findings=solution.findings | {name: _plain(value) for name, value in found.items()},
        notes=tuple(dict.fromkeys((*solution.notes, *notes))),
        warnings=tuple(dict.fromkeys((*solution.warnings, *warnings))),
    )


def _plain(value: Any) -> Any:
    if isinstance(value, (tuple, list)):
        return tuple(_plain(item) for item in value)
    return asdict(value) if is_dataclass(value) and not isinstance(value, type) else value
