"""Angle units, and angles as people write them."""

from __future__ import annotations

import math
import re
from enum import Enum

import numpy as np

from .cells import to_number

ARC_SECOND = math.radians(1 / 3600)
GON = math.pi / 200
MILLIMETRE = 1e-3

_SEXAGESIMAL = re.compile(
    r"([+\-−]?)\s*(\d+)\s*(?:[°ºd:\-]\s*|\s+|(?=$))(?:(\d+(?:[.,]\d+)?)\s*(?:['′’m:\-]\s*|\s+|(?=$)))?"
    r"(?:(\d+(?:[.,]\d*)?)\s*(?:[\"″”s]|''|′′|’’)?)?"
)


class AngleUnit(Enum):
    """How angles and their deviations are written in the input, and so in the results."""

    DEGREES = "degrees"  # decimal or D-M-S; deviations in arc seconds
    GON = "gon"  # deviations in mgon
    GON_CC = "gon_cc"  # deviations in cc
    PACKED = "packed"  # DDD.MMSS; results are in degrees

    @property
    def is_gon(self) -> bool:
        return self in (AngleUnit.GON, AngleUnit.GON_CC)

    @property
    def radians(self) -> float:
        """One degree or gon."""
        return GON if self.is_gon else math.radians(1)

    @property
    def small_radians(self) -> float:
        """The unit of deviations and residuals."""
        return {AngleUnit.GON: GON / 1e3, AngleUnit.GON_CC: GON / 1e4}.get(self, ARC_SECOND)

    @property
    def small_symbol(self) -> str:
        return {AngleUnit.GON: "mgon", AngleUnit.GON_CC: "cc"}.get(self, "″")


def wrapped(angle: np.ndarray) -> np.ndarray:
    """Radians brought into −π to π."""
    return angle - np.round(angle / math.tau) * math.tau


def sexagesimal_to_degrees(text: str) -> float:
    """`12°30'15"`, `12 30 15` or `12-30-15` as decimal degrees; NaN if it is none of them."""
    if text.endswith(("°", "º")) and not math.isnan(to_number(text[:-1])):
        return to_number(text[:-1])
    match = _SEXAGESIMAL.fullmatch(text)
    if not match:
        return math.nan
    degrees, minutes, seconds = (to_number(part or "0") for part in match.groups()[1:])
    if minutes >= 60 or seconds > 60:
        return math.nan
    return (degrees + minutes / 60 + seconds / 3600) * (-1 if match[1] in ("-", "−") else 1)


def packed_to_degrees(packed: np.ndarray) -> np.ndarray:
    """DDD.MMSS as decimal degrees; NaN where the minutes or seconds reach 60."""
    # Rounding first keeps 12.30 from being taken apart as 12°29'99.999".
    whole, seconds = np.divmod(np.round(np.abs(packed) * 1e4, 7), 100)
    degrees, minutes = np.divmod(whole, 100)
    value = np.sign(packed) * (degrees + minutes / 60 + seconds / 3600)
    return np.where((minutes < 60) & (seconds < 60), value, np.nan)


def format_angle(radians: float, unit: AngleUnit, decimals: int = 2) -> str:
    """A direction within the full circle, rounded before it is split so that it never shows 60 seconds."""
    if math.isnan(radians):
        return ""
    if unit.is_gon:
        return f"{round(radians / GON, decimals + 3) % 400:.{decimals + 3}f}"
    ticks = 10**decimals
    minutes, rest = divmod(round(radians / ARC_SECOND * ticks) % (1_296_000 * ticks), 60 * ticks)
    width = decimals + 3 if decimals else 2
    return f"{minutes // 60}°{minutes % 60:02d}′{rest / ticks:0{width}.{decimals}f}″"
