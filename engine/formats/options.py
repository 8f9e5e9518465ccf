"""The choices in reading files. They load without numpy, so that the algorithms can declare them quickly."""

from __future__ import annotations

from dataclasses import dataclass

from ..errors import InputError
from ..network.measures import ARC_SECOND

TEXT_SUFFIXES: tuple[str, ...] = (".csv", ".tsv", ".txt", ".tab", ".dat", ".asc", ".prn")
WORKBOOK_SUFFIXES: tuple[str, ...] = (".xlsx", ".xlsm", ".ods")
STATION_CODES = ("2", "20", "21", "ST", "STN", "STATION")  # that mark a station in a GSI file


@dataclass(frozen=True)
class TextOptions:
    """The user's overrule. What is None is detected."""

    encoding: str | None = None
    delimiter: str | None = None  # one character; a space stands for any run of spaces and tabs
    decimal: str | None = None  # "." or ","

    def __post_init__(self) -> None:
        if self.delimiter and (len(self.delimiter) > 1 or self.delimiter in '"\r\n'):
            raise InputError(f"'{self.delimiter}' cannot separate columns. Give one character, such as ; or a space.")
        if self.decimal and self.decimal not in (".", ","):
            raise InputError(f"'{self.decimal}' is no decimal separator. Give a point or a comma.")


@dataclass(frozen=True)
class Tolerances:
    """How far a pointing may lie from the median of its fellows, in radians and metres."""

    angle: float = 20 * ARC_SECOND
    distance: float = 0.010
