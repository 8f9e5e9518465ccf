"""Small networks written as text, with values that fit their true coordinates exactly.

`sketch("distance AB AC; direction AB AC; angle ABC", fix="A B")` has points of one letter. Longer names are joined by
hyphens, as in `P1-P2`. An angle names its station, back sight and target. `AB+0.05` adds an error, in metres or
degrees, `AB!` reverses the sign, and `AB/2` puts a direction into set 2.
"""

import math
import re

import numpy as np

from netadjust.engine import read_network

PLACES = {
    "A": (0, 0, 10),
    "B": (400, 0, 14),
    "C": (380, 310, 31),
    "D": (-30, 290, 22),
    "E": (700, 120, 45),
    "F": (690, -210, 8),
    "G": (1010, -40, 19),
    "P": (130, -200, 52),
    "Q": (-250, -140, 37),
    "R": (-120, -430, 5),
    "S": (-480, -390, 27),
}
ORIGIN = np.array([512_000.0, 5_043_000.0, 100.0])
BRACED = "distance AB BC CD DA AC BD"
_SIGHT = re.compile(r"([\w-]+?)(?:/(\w))?(!)?([+-]\d*\.\d+)?")


def true_value(kind, station, *others):
    sight = others[-1] - station
    east, north, up = sight
    if kind == "angle":
        return (true_value("azimuth", station, others[1]) - true_value("azimuth", station, others[0])) % 360
    return {
        "azimuth": math.degrees(math.atan2(east, north)) % 360,
        "direction": (math.degrees(math.atan2(east, north)) - 17) % 360,
        "distance": math.hypot(east, north),
        "slope_distance": float(np.linalg.norm(sight)),
        "zenith": math.degrees(math.atan2(math.hypot(east, north), up)),
        "height_difference": up,
        "delta_east": east,
        "delta_north": north,
        "delta_height": up,
    }[kind]


def sketch_tables(text, fix="", places=None, *, unplaced="", extra="", datum="", plan=False):
    """The points and the observations as dicts of columns. `fix` is like "A B:H"; `extra` points are not observed."""
    places = {name: ORIGIN + place for name, place in (PLACES | (places or {})).items()}
    rows, named = [], set(extra.split())
    for kind, *sights in (part.split() for part in text.split(";")):
        for names, set_name, reversed_sign, error in (_SIGHT.fullmatch(sight).groups() for sight in sights):
            ends = names.split("-") if "-" in names else list(names)
            value = true_value(kind, *(places[end] for end in ends)) * (-1 if reversed_sign else 1) + float(error or 0)
            row = {"type": kind, "from": ends[0], "to": ends[-1], "back": ends[1] if kind == "angle" else None}
            rows.append(row | {"value": None if plan else value, "sd": 1.0, "set": set_name})
            named.update(ends)
    ids = [name for name in places if name in named]
    fixed = dict((*word.split(":"), "ENH")[:2] for word in fix.split())
    points = {"id": ids, "fix": [fixed.get(name, "") for name in ids]}
    points["datum"] = ["ENH" * (name in datum.split()) for name in ids]
    for axis, field in enumerate(("east", "north", "height")):
        points[field] = [None if name in unplaced.split() else places[name][axis] for name in ids]
    return points, {field: [row[field] for row in rows] for field in rows[0]}


def sketch(*arguments, **keywords):
    return read_network(*sketch_tables(*arguments, **keywords))
