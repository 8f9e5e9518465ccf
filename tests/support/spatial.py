"""Plane 3D networks of any mix of types, and their rank from a dense numerical Jacobian."""

import math

import numpy as np

from netadjust.engine import read_network
from support.ground import columns

ANGULAR = ("direction", "azimuth", "zenith")
AXES_OF = {"direction": "EN", "azimuth": "EN", "distance": "EN", "slope_distance": "ENH", "zenith": "ENH"}
AXES_OF |= {"height_difference": "H", "delta_east": "E", "delta_north": "N", "delta_height": "H"}


def scattered(count, seed=0):
    rng = np.random.default_rng(seed)
    turn = np.linspace(0, math.tau, count, endpoint=False)
    ring = np.column_stack([np.sin(turn), np.cos(turn), np.zeros(count)]) * 150
    return ring + rng.uniform(-1, 1, (count, 3)) * (40, 40, 60) + (1000, 2000, 300)


def measure(kind, sight):
    """Metres or radians."""
    east, north, up = sight
    level, azimuth = math.hypot(east, north), math.atan2(east, north)
    return {
        "direction": azimuth,
        "azimuth": azimuth,
        "distance": level,
        "slope_distance": math.hypot(level, up),
        "zenith": math.atan2(level, up),
        "delta_east": east,
        "delta_north": north,
    }.get(kind, up)


def between(points, *kinds):
    """Sights (kind, station, target) of every kind between every two of these points, both ways."""
    return [(kind, a, b) for kind in kinds for a in points for b in points if a != b]


def touched(count, sights):
    axes = np.zeros((count, 3), bool)
    for kind, *ends in sights:
        axes[np.ix_(ends, ["ENH".index(letter) for letter in AXES_OF[kind]])] = True
    return axes


def network_of(true, sights, fix=None, off=0.05, noise=None):
    """Deviations are 1 mm and 1″. Points get the coordinates that their sights bear on, wrong by `off` unless fixed."""
    fix = [(fix or {}).get(point, "") for point in range(len(true))]
    loose = np.array([[letter not in held for letter in "ENH"] for held in fix])
    given = true + loose * off * np.random.default_rng(2).uniform(-1, 1, true.shape)
    given[~touched(len(true), sights) & loose] = np.nan
    rows = []
    for (kind, a, b), error in zip(sights, np.zeros(len(sights)) if noise is None else noise):
        value = measure(kind, true[b] - true[a]) - 0.7 * a * (kind == "direction")
        value = (math.degrees(value) + error / 3600) % 360 if kind in ANGULAR else value + error / 1000
        rows.append((kind, f"P{a}", f"P{b}", value, 1.0))
    points = {"id": [f"P{point}" for point in range(len(true))], **dict(zip(("east", "north", "height"), given.T))}
    return read_network({**points, "fix": fix}, columns(("type", "from", "to", "value", "sd"), rows))


def jacobian(true, sights, unknown, scale=False):
    """In deviations: by the `unknown` coordinates (a mask), then by the orientations and the scale."""

    def values(coordinates):
        return np.array([measure(kind, coordinates[b] - coordinates[a]) for kind, a, b in sights])

    parts = []
    for place in zip(*np.nonzero(unknown)):
        step = np.zeros(true.shape)
        step[place] = 1e-3
        parts.append((values(true + step) - values(true - step)) / 2e-3)
    stations = sorted({a for kind, a, _ in sights if kind == "direction"})
    parts += [[-1e-2 * (sight[:2] == ("direction", station)) for sight in sights] for station in stations]
    if scale:
        parts.append(values(true) / 100 * [kind.endswith("distance") for kind, _, _ in sights])
    return np.column_stack(parts) / [[math.radians(1 / 3600) if kind in ANGULAR else 1e-3] for kind, _, _ in sights]


def nullity(design):
    return design.shape[1] - np.linalg.matrix_rank(design, 1e-7 * np.linalg.norm(design, 2))
