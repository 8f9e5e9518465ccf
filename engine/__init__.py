"""The geodesy of NetAdjust, free of QGIS."""
