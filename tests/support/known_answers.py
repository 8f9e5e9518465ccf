"""How far a result lies from one that another program published as JSON."""

import json
from dataclasses import dataclass

COORDINATES = ("east", "north", "height")


@dataclass(frozen=True)
class Misfit:
    counts_agree: bool  # degrees of freedom and defect
    coordinate: float  # the largest, in mm
    deviation: float  # the largest, relative
    ratio: float  # of m0/σ0, relative

    def within(self, millimetres):
        return self.counts_agree and self.coordinate <= millimetres and max(self.deviation, self.ratio) <= 0.002


def _relative(found, expected, printed_to):
    """What exceeds the rounding of the expected figure, as a share of it."""
    return max(abs(found - expected) - printed_to, 0.0) / max(expected, printed_to)


def misfit(path, points, dof, defect, ratio):
    """`points` holds, by id, the fields of the output layer, with a priori deviations."""
    expected = json.loads(path.read_text(encoding="utf-8"))
    coordinates, deviations = [0.0], [0.0]
    for name, fields in expected["points"].items():
        for field, value in fields.items():
            if not abs(points[name][field]) >= 0:
                raise AssertionError(f"{field} of {name} was not determined")
            if field in COORDINATES:
                coordinates.append(abs(points[name][field] - value) * 1000)
            else:
                deviations.append(_relative(points[name][field], value, 1e-5))
    return Misfit(
        (dof, defect) == (expected["dof"], expected["defect"]),
        max(coordinates),
        max(deviations),
        0.0 if expected["sigma0_ratio"] is None else _relative(ratio, expected["sigma0_ratio"], 1e-6),
    )
