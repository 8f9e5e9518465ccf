"""Layers to the engine's tables. Text files and workbooks go through our own readers: QGIS's misread them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    NULL,
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsFeatureRequest,
    QgsFields,
    QgsProcessingFeatureSource,
    QgsProcessingFeatureSourceDefinition,
    QgsProperty,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import Qt, QVariant

from ..engine.errors import InputError
from ..engine.formats.text import TEXT_SUFFIXES, TextOptions
from ..engine.formats.workbook import WORKBOOK_SUFFIXES
from ..engine.network.names import GEOMETRY_COLUMNS
from ..engine.network.table import Table
from ..engine.progress import SILENT, Progress
from .i18n import tr
from .job import Job

_OWN_SUFFIXES = (*TEXT_SUFFIXES, *WORKBOOK_SUFFIXES)


def table_file_named(value: Any) -> Path | None:
    """The path, where a parameter's value is simply that of a text file or workbook."""
    if isinstance(value, QgsProcessingFeatureSourceDefinition) and not _is_restricted(value):
        value = value.source
    if isinstance(value, QgsProperty):
        value = value.staticValue()
    if isinstance(value, (str, Path)) and Path(value).suffix.lower() in _OWN_SUFFIXES and Path(value).is_file():
        return Path(value)
    return None


def _is_restricted(value: Any) -> bool:
    return isinstance(value, QgsProcessingFeatureSourceDefinition) and bool(
        value.selectedFeaturesOnly or value.featureLimit >= 0 or getattr(value, "filterExpression", "")
    )


def file_of(layer: QgsVectorLayer) -> Path | None:
    path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    return Path(path) if path else None


def table_name_of(layer: QgsVectorLayer) -> str:
    """The table or sheet within its file, where its source names one."""
    return QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("layerName") or ""


def source_crs(job: Job, name: str) -> QgsCoordinateReferenceSystem:
    """Invalid where the layer has none."""
    if not job.has(name) or table_file_named(job.parameters[name]):
        return QgsCoordinateReferenceSystem()
    return _source(job, name).sourceCrs()


def features_of(source: QgsProcessingFeatureSource, with_geometry: bool = True) -> Iterable[QgsFeature]:
    """All of them: Processing would otherwise skip those whose geometry is not valid."""
    request = QgsFeatureRequest()
    if not with_geometry:
        request.setFlags(QgsFeatureRequest.Flag.NoGeometry)
    return source.getFeatures(request, QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks)


def read_table(job: Job, name: str, text: TextOptions | None = None, positions: bool = False) -> Table | None:
    """The table of a layer parameter, None if it is empty. With `positions`, point geometries become columns."""
    if not job.has(name):
        return None
    from ..engine.formats.table_files import Content
    from ..engine.formats.table_files import read_table as read_file

    path = table_file_named(job.parameters[name])
    if path:
        return read_file(path, text, content=Content.__members__.get(name))
    source, layer = _source(job, name), job.ask("VectorLayer", name)
    positions = positions and source.wkbType() != QgsWkbTypes.Type.NoGeometry
    path = _table_file_behind(layer)
    if path is None:
        return _drawn(source, positions, job.progress)[0]
    restricted = _is_restricted(job.parameters[name]) or bool(layer.subsetString())
    as_it_stands = not (restricted or positions or _added_fields(layer))
    if layer.isModified() or (path.suffix.lower() in WORKBOOK_SUFFIXES and not as_it_stands):
        doubt = tr("{} was read as QGIS shows it, and not from its file. Check that ids such as 007 came through.")
        job.log(warnings=[doubt.format(layer.name())])
        return _drawn(source, positions, job.progress)[0]
    table = read_file(path, text, table_name_of(layer))
    if as_it_stands:
        return table
    return _as_the_layer_shows(table, layer, *_drawn(source, positions, job.progress), restricted)


def _source(job: Job, name: str) -> QgsProcessingFeatureSource:
    source = job.ask("Source", name)
    if source is None:
        raise InputError(job.algorithm.invalidSourceError(job.parameters, name))
    return source


def _table_file_behind(layer: QgsVectorLayer | None) -> Path | None:
    path = None if layer is None else file_of(layer)
    if layer is None or path is None or not path.is_file() or "useHeader=No" in layer.source():
        return None
    return path if layer.providerType() == "delimitedtext" or path.suffix.lower() in _OWN_SUFFIXES else None


def _added_fields(layer: QgsVectorLayer) -> list[str]:
    """Joined and virtual fields, which the file does not have."""
    fields, own = layer.fields(), QgsFields.FieldOrigin.OriginProvider
    return [field.name() for index, field in enumerate(fields) if fields.fieldOrigin(index) != own]


def _drawn(source: QgsProcessingFeatureSource, positions: bool, progress: Progress = SILENT) -> tuple[Table, list[int]]:
    """The features as QGIS has them, and their ids."""
    rows, places, ids = [], [], []
    for feature in features_of(source, positions):
        if len(rows) % 5000 == 0:
            progress()
        rows.append(feature.attributes())
        ids.append(feature.id())
        if positions:
            places.append(_position(feature, source.sourceName(), len(rows)))
    names = source.fields().names()
    columns: dict[str, Any] = {name: _plain([row[i] for row in rows]) for i, name in enumerate(names)}
    if positions:
        columns |= dict(zip(GEOMETRY_COLUMNS, np.array(places, dtype=float).reshape(-1, 3).T))
    return Table(source.sourceName(), columns), ids


def _plain(cells: list[Any]) -> list[Any]:
    """NULL as None; dates and the like as text."""
    if set(map(type, cells)) <= {str, float, int, bool, type(None)}:
        return cells
    return [_plain_cell(cell) for cell in cells]


def _plain_cell(cell: Any) -> Any:
    if isinstance(cell, (str, float, int)):
        return cell
    if cell is None or isinstance(cell, QVariant) or cell == NULL:
        return None
    return cell.toString(Qt.DateFormat.ISODate) if hasattr(cell, "toString") else str(cell)


def _position(feature: QgsFeature, table: str, row: int) -> tuple[float, float, float]:
    geometry = feature.geometry()
    if geometry.isEmpty():
        return math.nan, math.nan, math.nan
    if geometry.constGet().nCoordinates() > 1:
        raise InputError(
            tr("{}, row {}: the geometry is not a single point. Choose a layer with one point a row.").format(
                table, row
            )
        )
    vertex = geometry.vertexAt(0)
    return vertex.x(), vertex.y(), vertex.z()


def _as_the_layer_shows(table: Table, layer: QgsVectorLayer, drawn: Table, ids: list[int], restricted: bool) -> Table:
    """Our reading of the file, with the layer's selection, filter, geometry and added fields."""
    lines = np.arange(len(table)) if table.lines is None else table.lines
    # One provider numbers features by line, the other by record.
    by_line = layer.providerType() == "delimitedtext"
    row_of = {key: row for row, key in enumerate(lines.tolist() if by_line else range(1, len(table) + 1))}
    matched = by_line or (layer.featureCount() == len(table) if not layer.subsetString() else set(ids) <= set(row_of))
    if not matched:
        raise InputError(
            tr(
                "QGIS does not see the rows of {} as they are in the file, so its selection, filter or geometry "
                "cannot be trusted. Choose the file itself in place of the layer."
            ).format(table.name)
        )
    feature_of = {row_of[key]: feature for feature, key in enumerate(ids) if key in row_of}
    rows = sorted(feature_of) if restricted else list(range(len(table)))
    columns = {header: [column[row] for row in rows] for header, column in table.columns.items()}
    for header in (*_added_fields(layer), *(name for name in GEOMETRY_COLUMNS if name in drawn.columns)):
        columns[header] = [drawn.columns[header][feature_of[row]] if row in feature_of else None for row in rows]
    return replace(table, columns=dict(columns), lines=lines[rows])
