"""The one exception family. Its text is for the surveyor: what is wrong, where, and what to do."""

from __future__ import annotations

from collections.abc import Iterable


class NetAdjustError(Exception):
    """Anything that NetAdjust refuses or cannot finish."""


class InputError(NetAdjustError):
    """A table, file or setting that cannot be used as it is."""


class LimitError(NetAdjustError):
    """A job beyond a stated limit, or too large for the memory."""


class ConvergenceError(NetAdjustError):
    """An iteration that did not settle."""


class SingularError(NetAdjustError):
    """A network whose observations leave some points free to move."""

    def __init__(self, message: str, points: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.points = tuple(points)


class CancelledError(NetAdjustError):
    """The user stopped the run."""


def listing(items: Iterable[object], most: int = 8) -> str:
    """'A, B and C' for a message; a long list is cut and says how many more there are."""
    names = [str(item) for item in items]
    if len(names) > most:
        return f"{', '.join(names[:most])} and {len(names) - most} more"
    return " and ".join([", ".join(names[:-1]), names[-1]] if len(names) > 1 else names)


def counted(number: int, noun: str, plural: str = "") -> str:
    """'1 point', '1,200 points'."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
