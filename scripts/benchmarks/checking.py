"""The check of large networks: sound, with many undetermined points, and with 200,000 loops."""

from __future__ import annotations

import time

import numpy as np

from netadjust.engine import check_network, read_network

from . import shapes

STATIONS, LOOSE, BENCHMARKS = 10_000, 100, 100_000


def loosened(tables: shapes.Tables, count: int) -> shapes.Tables:
    """Some points, evenly spread, keep one distance and nothing else."""
    points, observations = tables
    loose = points["id"][np.linspace(250, len(points["id"]) - 250, count).astype(int)]
    kept = ~(np.isin(observations["from"], loose) | np.isin(observations["to"], loose))
    distances = np.flatnonzero(~kept & (observations["type"] == "distance") & np.isin(observations["from"], loose))
    kept[distances[np.unique(observations["from"][distances], return_index=True)[1]]] = True
    return points, {name: column[kept] for name, column in observations.items()}


def run() -> list[tuple[str, float]]:
    cases = {
        f"{STATIONS:,} stations": (shapes.grid(STATIONS), 0),
        f"{STATIONS:,} stations, free, {LOOSE} of them undetermined": (loosened(shapes.free(STATIONS), LOOSE), LOOSE),
        f"{BENCHMARKS:,} benchmarks": (shapes.levelling(BENCHMARKS), 0),
    }
    timings = []
    for name, (tables, errors) in cases.items():
        network, started = read_network(*tables), time.perf_counter()
        check = check_network(network)
        timings.append((f"Check of {name}", time.perf_counter() - started))
        if len(check.errors) != errors:
            raise RuntimeError(f"{name}: {len(check.errors)} errors were found, and there are {errors}")
    return timings
