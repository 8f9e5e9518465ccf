"""The style of input points, before any adjustment."""

from __future__ import annotations

from qgis.core import QgsVectorLayer

from ...engine.report.palette import INK, WHITE
from ..i18n import tr
from .symbols import marker, set_labels, set_rules


def style_given_points(layer: QgsVectorLayer) -> None:
    is_fixed = "coalesce(\"fix\", '') <> ''" if layer.fields().lookupField("fix") >= 0 else "false"
    set_rules(
        layer,
        [
            (tr("Control"), is_fixed, marker("equilateral_triangle", INK, 4.6, WHITE)),
            (tr("New point"), f"NOT ({is_fixed})", marker("circle", WHITE, 2.2)),
        ],
    )
    set_labels(layer, '"id"')
