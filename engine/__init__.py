"""All the geodesy, without QGIS.

    from netadjust.engine import adjust, read_network

    solution = adjust(read_network("points.csv", "observations.csv"))

The public names load on first use, so that the plugin can start without scipy.
"""

from __future__ import annotations

from importlib import import_module
from typing import Any

_HOMES = {
    "AngleUnit": "network.measures",
    "DeformationOptions": "deformation.options",
    "Findings": "quality.findings",
    "Instrument": "network.instrument",
    "NetAdjustError": "errors",
    "Network": "network.network",
    "NewDatum": "quality.datum_change",
    "Scenario": "design.strategy",
    "Settings": "adjustment.settings",
    "Solution": "adjustment.solution",
    "Strategy": "design.strategy",
    "Targets": "design.targets",
    "adjust": "pipeline",
    "adjust_by_conditions": "quality.conditions",
    "analyse_deformation": "deformation.analysis",
    "analyse_series": "deformation.series",
    "check_network": "quality.checks.network",
    "derive": "quality.functions",
    "optimise": "design.optimise",
    "preanalyse": "adjustment.run",
    "read_functions": "quality.function_list",
    "read_network": "reading",
    "read_solution": "formats.solution_file",
    "relative_ellipses": "quality.functions",
    "simulate": "design.simulation",
    "transform_datum": "quality.datum_change",
    "write_report": "report.adjustment",
    "write_solution": "formats.solution_file",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f".{_HOMES[name]}", __name__), name)
