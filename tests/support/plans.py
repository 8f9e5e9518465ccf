"""Plans to design with: the thesis' own, and seeded ones of any size."""

import numpy as np
from scipy.spatial import KDTree

from netadjust.engine import read_network

from . import EXAMPLES

THESIS_PLANS = {
    "levelling17": ("levelling_points.csv", "levelling17_plan.csv"),
    "levelling21": ("levelling_points.csv", "levelling21_plan.csv"),
    "trilateration": ("trilateration_points.csv", "trilateration_observations.csv"),
    "wheel": ("wheel_points.csv", "wheel_plan.csv"),
    "monitoring": ("monitoring_points.csv", "monitoring_epoch0.csv"),
}
_ONE_WAY = ("distance", "slope_distance", "height_difference", "delta_east", "delta_north", "delta_height")


def thesis_files(name):
    return [str(EXAMPLES / "thesis" / file) for file in THESIS_PLANS[name]]


def thesis_plan(name):
    return read_network(*thesis_files(name))


def scattered_points(count, seed=0, spacing=200.0, fixed=0, references=0):
    """Columns of a jittered grid of points P0, P1 …"""
    random, side = np.random.default_rng(seed), int(np.ceil(np.sqrt(count)))
    plan = (np.column_stack(np.divmod(np.arange(count), side)) + random.uniform(-0.35, 0.35, (count, 2))) * spacing
    order = random.permutation(count)
    return {
        "id": [f"P{number}" for number in range(count)],
        "east": plan[:, 0] + 5000,
        "north": plan[:, 1] + 8000,
        "height": random.uniform(100, 140, count),
        "fix": np.where(order < fixed, "ENH", ""),
        "role": np.where(order < references, "reference", ""),
    }


def neighbour_sights(points, types, neighbours=5):
    """Columns of these types between each point and its nearest. Angular types are measured both ways."""
    plan = np.column_stack([points["east"], points["north"]])
    nearest = KDTree(plan).query(plan, neighbours + 1)[1]
    pairs = sorted({tuple(sorted((row[0], other))) for row in nearest.tolist() for other in row[1:]})
    rows = [(kind, a, b) for kind in types for a, b in pairs]
    rows += [(kind, b, a) for kind in types if kind not in _ONE_WAY for a, b in pairs]
    kinds, stations, targets = zip(*rows)
    ids = np.array(points["id"])
    return {"type": list(kinds), "from": ids[list(stations)].tolist(), "to": ids[list(targets)].tolist()}


def random_plan(count, types=("direction", "distance"), neighbours=5, **options):
    points = scattered_points(count, **options)
    return read_network(points, neighbour_sights(points, types, neighbours))


def levelling(*lines, **columns):
    """A free levelling plan of lines such as "AB", between benchmarks without coordinates."""
    ids = sorted({name for line in lines for name in line})
    ends = {"from": [line[0] for line in lines], "to": [line[1] for line in lines]}
    return read_network(
        {"id": ids, "height": [0] * len(ids)}, {"type": ["height_difference"] * len(lines), **ends, **columns}
    )
