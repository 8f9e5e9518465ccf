"""Runs inside the QGIS window: how long the review panel holds the window up, on the network in a folder."""

from __future__ import annotations

import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from qgis.PyQt.QtCore import QTimer
from qgis.utils import iface

from support.panel import LAYERS, OBSERVATIONS, Panel
from window_steps import ARGUMENTS, play


def steps() -> None:
    folder, panel = Path(ARGUMENTS[0]), Panel()
    iface.mapCanvas().setRenderFlag(False)  # drawing runs in QGIS's own threads
    panel.run("adjust", *LAYERS, POINTS=folder / "points.csv", OBSERVATIONS=folder / "observations.csv")
    table, slider = panel.table(OBSERVATIONS), panel.dock.enlargement.slider
    actions: dict[str, Callable[[], object]] = {
        "the first click": lambda: panel.click(OBSERVATIONS, 5),
        "another click": lambda: panel.click(OBSERVATIONS, 7),
        "searching": lambda: (table.model().search("77"), table.model().search("")),
        "sorting": lambda: (table.model().sort(2), table.model().sort(-1)),
        "the slider": lambda: (slider.setValue(slider.value() + 1), panel.settle(500)),
        "readjusting": panel.reject_worst,
        "undoing": lambda: panel.press(panel.dock.steps.undo),
    }
    print(f"The review panel, with {table.model().rowCount():,} observations")
    for name, action in actions.items():
        seconds, blocked = timed(action, panel)
        print(f"{name:>22} {seconds:8.2f} s, and the window stands still for {blocked:.2f} s at the most")


def timed(action: Callable[[], object], panel: Panel) -> tuple[float, float]:
    """The seconds in all, and the longest that a timer had to wait."""
    ticks, timer = [time.perf_counter()], QTimer()
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start(5)
    action()
    panel.settle()
    timer.stop()
    ticks.append(time.perf_counter())
    return ticks[-1] - ticks[0], float(np.diff(ticks).max())


play(steps)
