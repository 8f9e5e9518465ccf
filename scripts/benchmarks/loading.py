"""Runs inside the QGIS window: the seconds that QGIS's own profiler gives the plugin's start."""

from qgis.core import QgsApplication

from window_steps import play

play(lambda: print(QgsApplication.profiler().profileTime("Load plugins/netadjust", "startup")))
