"""NetAdjust: design, adjust, check and compare geodetic networks.

This file is QGIS's entry point. It imports nothing at the top, so `netadjust.engine` works without QGIS.
"""


def classFactory(iface: object) -> object:  # noqa: N802 (the name is QGIS's)
    from .plugin.entry import NetAdjustPlugin

    return NetAdjustPlugin(iface)
