"""Adjust the thesis' monitoring network through qgis_process, and make a project and a map of it: demo.py FOLDER"""

from __future__ import annotations

import os
import sys
import tempfile
from pathlib import Path

from qgis.core import (
    QgsApplication,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsReferencedRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize

from clean_profile import CleanProfile
from package import ROOT

LAYERS = {  # from the top of the map down
    "OUTPUT_POINTS": "Points",
    "OUTPUT_SHIFTS": "Coordinate shifts",
    "OUTPUT_ELLIPSES": "Error ellipses",
    "OUTPUT_OBSERVATIONS": "Observations",
}


def adjust_example(folder: Path) -> dict[str, str]:
    thesis, package = ROOT / "examples" / "thesis", folder / "monitoring.gpkg"
    package.unlink(missing_ok=True)
    with tempfile.TemporaryDirectory() as profile:
        return CleanProfile(Path(profile)).process(
            "netadjust:adjust",
            POINTS=thesis / "monitoring_points.csv",
            OBSERVATIONS=thesis / "monitoring_epoch0.csv",
            REPORT=folder / "report.html",
            SOLUTION=folder / "epoch0.netadjust",
            **dict.fromkeys(LAYERS, package),
        )


def write_project_and_map(results: dict[str, str], folder: Path) -> None:
    """The layers come styled from the GeoPackage alone: the plugin is not loaded here."""
    project, settings = QgsProject(), QgsMapSettings()
    layers = [QgsVectorLayer(results[output], title) for output, title in LAYERS.items()]
    for layer in reversed(layers):
        project.addMapLayer(layer)
    settings.setLayers(layers)
    settings.setOutputSize(QSize(1200, 900))
    extent = settings.fullExtent()
    extent.scale(1.15)
    settings.setExtent(extent)
    project.viewSettings().setDefaultViewExtent(QgsReferencedRectangle(extent, layers[0].crs()))
    project.write(str(folder / "monitoring.qgz"))
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    job.renderedImage().save(str(folder / "map.png"))


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    results = adjust_example(folder)
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    application = QgsApplication([], True)
    application.initQgis()
    write_project_and_map(results, folder)
    application.exitQgis()
    print(f"Adjusted: {results['DOF']} degrees of freedom, m0/σ0 = {results['SIGMA0_RATIO']:.4f}. See:")
    for name in ("monitoring.qgz", "monitoring.gpkg", "map.png", "report.html"):
        print(f"  {folder / name}")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
