"""The points table to `Points`."""

from __future__ import annotations

import numpy as np

from ..errors import InputError
from . import cells
from .fields import Fields
from .frame import Frame, settle_frame
from .kinds import AXES, AXIS_LETTERS
from .names import GEOMETRY_COLUMNS, key_of
from .network import Points
from .options import ReadOptions

_ROLES = {"": "", "reference": "reference", "ref": "reference", "object": "object", "obj": "object"}
_ALL_GIVEN = 8  # a yes in place of letters: every coordinate that the point has


def read_points(fields: Fields, options: ReadOptions) -> tuple[Points, Frame]:
    fields.require("id")
    ids = _unique_ids(fields)
    geometry = np.column_stack(
        [cells.numbers(fields.table.columns.get(name, np.full(len(ids), np.nan)))[0] for name in GEOMETRY_COLUMNS]
    )
    typed = np.column_stack([fields.numbers(name) for name in _coordinate_names(fields, geometry, options)])
    frame, coordinates, notes = settle_frame(options.crs, typed, geometry)
    fields.notes += notes

    fix, datum = (_axes_named(fields, name, coordinates) for name in ("fix", "datum"))
    _refuse_coordinates(fields, ids, fix & np.isnan(coordinates), "is fixed in {0} but has no {0}. Fill it in.")
    sd = np.column_stack([fields.numbers(f"sd_{a}") * fields.metres_per_unit(f"sd_{a}", "mm") for a in AXES])
    _refuse_coordinates(fields, ids, fix & (sd < 0), "has a negative sd_{0}. Give millimetres, or none to hold it.")
    role = fields.words("role", lambda text: _ROLES.get(key_of(text)), "reference or object")
    geoid = fields.numbers("geoid")
    return Points.of(ids, coordinates=coordinates, fix=fix, datum=datum, sd=sd, role=role, geoid=geoid), frame


def _unique_ids(fields: Fields) -> list[str]:
    codes, ids = fields.categories("id")
    if "" in ids:
        fields.refuse(codes == ids.index(""), lambda row: "the point has no id. Name it, or delete the row.")
    first = np.unique(codes, return_index=True)[1][codes]
    fields.refuse(
        first != np.arange(len(codes)),
        lambda row: f"duplicate id: point '{ids[codes[row]]}' is already in row {first[row] + 1}. "
        "Rename one of them, or delete it.",
    )
    return ids


def _coordinate_names(fields: Fields, geometry: np.ndarray, options: ReadOptions) -> tuple[str, ...]:
    """Columns called x and y serve where nothing else gives a position."""
    if "east" in fields or "north" in fields or np.isfinite(geometry).any() or not ("x" in fields or "y" in fields):
        return AXES
    if not ("x" in fields and "y" in fields):
        raise InputError(f"{fields.table.name} has only one of the columns x and y. Name them east and north.")
    east, north = ("y", "x") if options.x_is_north else ("x", "y")
    fields.notes.append(
        f"{fields.table.name}: column {east} was read as east and {north} as north. "
        "If they are the other way round, change 'Columns x and y'."
    )
    return east, north, "height"


def axes_of(text: str) -> int | None:
    """`EN` as bits (1 east, 2 north, 4 height); None where the text is not made of those letters."""
    letters = key_of(text).upper().replace("XY", "EN").replace("YX", "EN").replace("Z", "H")
    if set(letters) <= set(AXIS_LETTERS) and (letters or not text.strip("- ")):
        return sum(1 << AXIS_LETTERS.index(letter) for letter in set(letters))
    word = key_of(text)
    if word in cells.TRUE_WORDS - {"x", "y"} or word in ("fix", "fixed"):
        return _ALL_GIVEN
    return 0 if word in cells.FALSE_WORDS or word == "free" else None


def _axes_named(fields: Fields, name: str, coordinates: np.ndarray) -> np.ndarray:
    bits = fields.words(name, axes_of, "the letters E, N and H, such as EN")[:, None]
    return np.where(bits == _ALL_GIVEN, np.isfinite(coordinates), (bits >> np.arange(3)) & 1 == 1)


def _refuse_coordinates(fields: Fields, ids: list[str], wrong: np.ndarray, problem: str) -> None:
    fields.refuse(wrong.any(axis=1), lambda row: f"point '{ids[row]}' {problem.format(AXES[wrong[row].argmax()])}")
