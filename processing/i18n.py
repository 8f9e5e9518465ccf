"""Visible strings pass through here, so that Qt can translate them."""

from __future__ import annotations

from qgis.PyQt.QtCore import QCoreApplication

CONTEXT = "NetAdjust"


def tr(text: str) -> str:
    """Give it a literal, so that it can be collected; fill in values afterwards with `format`."""
    return QCoreApplication.translate(CONTEXT, text)
