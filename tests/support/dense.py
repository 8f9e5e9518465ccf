"""A textbook adjustment with dense matrices and numerical derivatives, to hold the engine against."""

import math
from types import SimpleNamespace

import numpy as np
from scipy import linalg

from support.networks import ANGULAR, AXES, SECOND, true_value

_AXES_OF = {"height_difference": "H", "delta_height": "H", "height": "H", "delta_east": "E", "east": "E"}
_AXES_OF |= {"delta_north": "N", "north": "N", "slope_distance": "ENH", "zenith": "ENH"}


def dense_solution(survey, correlations=()):
    """Any defect is found as N's null space, and closed by minimum trace. Deviations are a priori."""
    given = {point["id"]: np.array([point.get(axis) or 0.0 for axis in AXES]) for point in survey.points}
    rows, unknowns, traced = _rows_and_unknowns(survey)
    sets = list(dict.fromkeys((row["from"], row.get("set")) for row in rows if row["type"] == "direction"))
    angular = np.array([row["type"] in ANGULAR for row in rows])
    observed = np.array([row["value"] for row in rows]) * np.where(angular, math.radians(1), 1)
    sd = np.array([row["sd"] for row in rows]) * np.where(angular, SECOND, 1e-3)
    held = sd == 0

    def coordinates_at(x):
        coordinates = {name: place.copy() for name, place in given.items()}
        for (name, axis), correction in zip(unknowns, x):
            coordinates[name][axis] += correction
        return coordinates

    def residuals_at(x):
        coordinates, orientation = coordinates_at(x), dict(zip(sets, x[len(unknowns) :]))
        computed = [
            true_value(row, coordinates) - (row["type"] == "direction" and orientation[row["from"], row.get("set")])
            for row in rows
        ]
        return np.where(angular, (computed - observed + math.pi) % math.tau - math.pi, computed - observed)

    x = np.zeros(len(unknowns) + len(sets))
    for row, misclosure in zip(rows, residuals_at(x)):
        if row["type"] == "direction":
            x[len(unknowns) + sets.index((row["from"], row.get("set")))] = misclosure
    correlation = np.eye(len(rows))
    for pair in correlations:
        correlation[pair["a"] - 1, pair["b"] - 1] = correlation[pair["b"] - 1, pair["a"] - 1] = pair["correlation"]
    covariance = (correlation * np.outer(sd, sd))[np.ix_(~held, ~held)]
    weight, in_trace = np.linalg.inv(covariance), np.append(traced, np.zeros(len(sets)))
    for _ in range(4):
        full = (
            np.column_stack([residuals_at(x + step) - residuals_at(x - step) for step in np.eye(len(x)) * 1e-3]) / 2e-3
        )
        design, misclosure = full[~held], residuals_at(x)
        motions = linalg.null_space(full / np.maximum(np.linalg.norm(full, axis=1), 1e-30)[:, None], 1e-8)
        conditions = np.column_stack([motions * in_trace[:, None], full[held].T])
        targets = np.append(-motions.T @ (in_trace * x), -misclosure[held])
        # Solve within the conditions' own null space.
        free = linalg.null_space(conditions.T) if len(targets) else np.eye(len(x))
        start = np.linalg.pinv(conditions.T) @ targets
        cofactors = free @ np.linalg.inv(free.T @ design.T @ weight @ design @ free) @ free.T
        x += start - cofactors @ design.T @ weight @ (misclosure[~held] + design @ start)

    residual = residuals_at(x)[~held]
    residual_cofactors = covariance - design @ cofactors @ design.T
    test_weight = np.diag(weight @ residual_cofactors @ weight)
    test_weight = np.where(test_weight > 1e-6 * np.diag(weight), test_weight, np.nan)
    slots = [3 * list(given).index(name) + axis for name, axis in unknowns]
    of_points = np.zeros((3 * len(given), 3 * len(given)))
    of_points[np.ix_(slots, slots)] = cofactors[: len(slots), : len(slots)]
    return SimpleNamespace(
        rows=np.flatnonzero(~held),
        coordinates=np.array(list(coordinates_at(x).values())),
        cofactors=of_points,
        orientation_cofactors=np.diag(cofactors)[len(slots) :],
        residual=residual,
        adjusted_cofactor=np.diag(design @ cofactors @ design.T),
        redundancy=np.diag(residual_cofactors @ weight),
        w=-weight @ residual / np.sqrt(test_weight),
        blunder_sd=1 / np.sqrt(test_weight),
        distortion=np.sqrt(np.diag(weight @ design @ cofactors @ design.T @ weight) / test_weight),
        vpv=residual @ weight @ residual,
        defect=motions.shape[1],
        dof=len(residual) - free.shape[1],
    )


def _rows_and_unknowns(survey):
    rows, unknowns, marked = list(survey.observations), [], []
    observed = {
        (row[end], letter)
        for row in rows
        for end in ("from", "to", "back")
        if row.get(end)
        for letter in _AXES_OF.get(row["type"], "EN")
    }
    for point in survey.points:
        for axis, (letter, name) in enumerate(zip("ENH", AXES)):
            fixed, sd = letter in point.get("fix", ""), point.get(f"sd_{name}")
            if (point["id"], letter) in observed and (sd or not fixed):
                unknowns.append((point["id"], axis))
                marked.append(letter in point.get("datum", ""))
                rows += [{"type": name, "from": point["id"], "value": point[name], "sd": sd}] * fixed
    return rows, unknowns, np.array(marked) if any(marked) else np.ones(len(marked))
