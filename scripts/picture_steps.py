"""Takes the manual's screenshots. It runs inside QGIS: see pictures.py."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import Any

from qgis.core import QgsProject
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDockWidget, QSlider, QToolBar
from qgis.utils import iface

from support.panel import Panel
from window_steps import ARGUMENTS, open_example, pause, play, press_run, wait_for

IMAGES, REPORTS = map(Path, ARGUMENTS)
WINDOW = iface.mainWindow()


def dock(name: str) -> QDockWidget:
    return WINDOW.findChild(QDockWidget, name)


def tidy_window() -> None:
    WINDOW.setGeometry(0, 0, 1600, 900)
    for bar in WINDOW.findChildren(QToolBar):
        if bar.parent() is WINDOW:
            bar.setVisible(bar.objectName() in ("mFileToolBar", "mMapNavToolBar", "mAttributesToolBar"))
    dock("Browser").hide()


def shoot_dialog(dialog: Any, name: str) -> None:
    dialog.resize(900, 760)
    pause(0.5)
    dialog.grab().save(str(IMAGES / f"{name}.png"))


def shoot_window(name: str) -> None:
    iface.messageBar().clearWidgets()
    for panel in WINDOW.findChildren(QDockWidget):
        if panel.windowTitle() == "Results Viewer":
            panel.hide()
    WINDOW.resizeDocks([dock("Layers")], [320], Qt.Orientation.Horizontal)
    pause(0.5)
    canvas = iface.mapCanvas()
    extent = canvas.fullExtent()
    extent.scale(1.2)
    canvas.setExtent(extent)
    canvas.refresh()
    pause(0.5)
    wait_for(lambda: not canvas.isDrawing())
    pause(0.5)
    WINDOW.grab().save(str(IMAGES / f"{name}.png"))


def run_example(title: str, name: str, keep: str = "") -> None:
    """Shoots the dialog, runs it, keeps the report, and hides the inputs as a user would."""
    dialog = open_example(title)
    inputs = QgsProject.instance().layerTreeRoot().findLayers()
    shoot_dialog(dialog, f"{name}-dialog")
    press_run(dialog)
    shutil.copy(
        next(path for output, path in dialog.results().items() if output.endswith("REPORT")), REPORTS / f"{name}.html"
    )
    dialog.close()
    pause(0.5)
    iface.layerTreeView().expandAll()
    for node in inputs:
        node.setExpanded(False)
        node.setItemVisibilityChecked(node.name() == keep)


def steps() -> None:
    tidy_window()
    run_example("Control network", "adjust")
    panel = Panel()
    WINDOW.resizeDocks([panel.dock], [450], Qt.Orientation.Horizontal)
    shoot_window("adjust-map")
    panel.reject_worst()
    shoot_window("review")
    run_example("Dam monitoring", "monitor")
    panel.settle(200)
    panel.dock.enlargement.slider.triggerAction(QSlider.SliderAction.SliderSingleStepAdd)
    panel.settle(500)
    shoot_window("monitor-map")
    panel.review.action.setChecked(False)
    run_example("Design", "plan", keep="Given points")
    shoot_window("plan-map")


play(steps)
