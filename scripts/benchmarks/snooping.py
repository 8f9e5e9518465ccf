"""Data snooping of 20 blunders, from 10 deviations to 10° and 10 m, in a network of 10,000 stations."""

from __future__ import annotations

import time

import numpy as np

from netadjust.engine import Settings, adjust
from netadjust.engine.adjustment.solution import Status
from support.faults import noisy, planted, scattered

STATIONS, BLUNDERS = 10_000, 20


def run() -> list[tuple[str, float]]:
    network = noisy(scattered(STATIONS, fixed=(0, 99, STATIONS - 100, STATIONS - 1))[0], seed=1)
    observations = network.observations
    rows = np.random.default_rng(2).choice(len(observations), BLUNDERS, replace=False)
    moderate = observations.sd[rows] * np.linspace(10, 50, BLUNDERS)
    gross = np.append(moderate[:-4], np.where(observations.angular[rows[-4:]], np.radians(10), 10.0))
    cases = {
        "0.1 % for each test": (moderate, Settings(snooping=True)),
        "5 % for the network": (moderate, Settings(snooping=True, network_wide=True)),
        "four of them 10° or 10 m": (gross, Settings(snooping=True, network_wide=True)),
    }
    timings = []
    for name, (sizes, settings) in cases.items():
        faulty, started = planted(network, dict(zip(rows.tolist(), sizes))), time.perf_counter()
        solution = adjust(faulty, settings)
        timings.append(
            (f"Snooping {BLUNDERS} blunders in {STATIONS:,} stations, {name}", time.perf_counter() - started)
        )
        if (solution.status[rows] != Status.REJECTED).any():
            raise RuntimeError(f"{name}: a planted blunder was missed")
    return timings
