"""The observations table to `Observations`."""

from __future__ import annotations

import numpy as np

from ..errors import listing
from . import cells
from .angles import ARC_SECOND, GON, AngleUnit, packed_to_degrees, sexagesimal_to_degrees
from .fields import Fields
from .kinds import BASELINES, END_COUNT, IS_ANGULAR, Kind
from .names import TYPE_NAMES, key_of
from .network import NO_POINT, Observations

_SMALL_ANGLES = {"mgon": GON / 1e3, "cc": GON / 1e4, "sec": ARC_SECOND, '"': ARC_SECOND, "″": ARC_SECOND}


def read_observations(fields: Fields, index: dict[str, int], unit: AngleUnit) -> Observations:
    """Points that `index` lacks are added to it. A row that is not enabled may hold unreadable numbers."""
    fields.require("type", "from")
    types = listing((kind.label for kind in Kind if kind not in BASELINES), len(Kind))
    kind = fields.words("type", lambda text: TYPE_NAMES.get(key_of(text)), f"one of {types}")
    enabled = fields.flags("enabled", default=True)
    angular = IS_ANGULAR[kind]
    small = _SMALL_ANGLES.get(fields.unit("sd"), unit.small_radians)
    return Observations.of(
        kind,
        station=point_numbers(fields, "from", index),
        target=point_numbers(fields, "to", index, END_COUNT[kind] > 1),
        back=point_numbers(fields, "back", index, END_COUNT[kind] > 2),
        value=_values(fields, angular, enabled, unit),
        sd=fields.numbers("sd", enabled) * np.where(angular, small, fields.metres_per_unit("sd", "mm")),
        set=fields.texts("set"),
        group=fields.texts("group"),
        repeats=np.nan_to_num(fields.numbers("repeats", enabled), nan=1.0),
        length=fields.numbers("length", enabled) * fields.metres_per_unit("length", "km"),
        setups=fields.numbers("setups", enabled),
        hi=np.nan_to_num(fields.numbers("hi", enabled)) * fields.metres_per_unit("hi", "m"),
        ht=np.nan_to_num(fields.numbers("ht", enabled)) * fields.metres_per_unit("ht", "m"),
        enabled=enabled,
        line=0 if fields.table.lines is None else fields.table.lines,
    )


def angle_unit_of(fields: Fields, chosen: AngleUnit) -> AngleUnit:
    """The user's choice, unless the header says gon."""
    if fields.unit("value") != "gon" or chosen.is_gon:
        return chosen
    fields.notes.append(f"{fields.table.name}: angles were read in gon, as the header says.")
    return AngleUnit.GON_CC if fields.unit("sd") == "cc" else AngleUnit.GON


def point_numbers(fields: Fields, name: str, index: dict[str, int], needed: np.ndarray | bool = True) -> np.ndarray:
    codes, ids = fields.categories(name)
    used = np.bincount(codes[np.broadcast_to(needed, codes.shape)], minlength=len(ids)).tolist()
    numbers = [index.setdefault(point, len(index)) if point and uses else NO_POINT for point, uses in zip(ids, used)]
    return np.where(needed, np.array(numbers)[codes], NO_POINT)


def _values(fields: Fields, angular: np.ndarray, enabled: np.ndarray, unit: AngleUnit) -> np.ndarray:
    if "value" in fields:
        values, unreadable = cells.numbers(fields.column("value"))
    else:
        values, unreadable = np.full(len(fields), np.nan), np.zeros(len(fields), bool)
    given = unreadable | np.isfinite(values)
    if unit is AngleUnit.PACKED:
        values[angular] = packed_to_degrees(values[angular])
    written_out = np.flatnonzero(unreadable & angular)
    if not unit.is_gon:
        values[written_out] = [sexagesimal_to_degrees(fields.text("value", row)) for row in written_out.tolist()]
    examples = {AngleUnit.DEGREES: "12.5042, 12°30'15\" or 12-30-15", AngleUnit.PACKED: "12.3015 for 12°30'15\""}
    fields.refuse(
        given & np.isnan(values) & enabled,
        lambda row: f"the value '{fields.text('value', row)}' cannot be read. Write it like "
        + (f"{examples.get(unit, '13.8935 gon')}, or change the angle unit." if angular[row] else "123.456."),
    )
    values *= np.where(angular, unit.radians, fields.metres_per_unit("value", "m"))
    if all(name in fields for name in ("degrees", "minutes", "seconds")):
        values = np.where(angular & ~given, _three_columns(fields, angular & ~given & enabled), values)
    return values


def _three_columns(fields: Fields, needed: np.ndarray) -> np.ndarray:
    degrees = fields.numbers("degrees", needed)
    minutes, seconds = (np.nan_to_num(fields.numbers(name, needed)) for name in ("minutes", "seconds"))
    fields.refuse(
        needed & ((minutes < 0) | (minutes >= 60) | (seconds < 0) | (seconds > 60)),
        lambda row: "minutes and seconds run from 0 to 60. Correct the angle.",
    )
    return np.radians(np.copysign(np.abs(degrees) + minutes / 60 + seconds / 3600, degrees))
