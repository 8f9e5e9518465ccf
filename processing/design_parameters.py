"""The parameters that the design algorithms share: the plan, its targets, and an expected movement."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsGeometry,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterField,
    QgsWkbTypes,
)

from ..engine.errors import InputError
from ..engine.network.angles import MILLIMETRE, AngleUnit
from ..engine.network.build import build_network
from ..engine.network.fields import Fields
from ..engine.network.frame import Frame
from ..engine.network.kinds import AXES, DELTAS, Kind
from ..engine.network.names import OBSERVATION_FIELDS, POINT_FIELDS
from ..engine.network.table import Table
from . import network_parameters as network
from . import settings_parameters as settings
from .i18n import tr
from .job import Job
from .layers_in import features_of, table_file_named
from .network_parameters import declared_value
from .parameters import Choice, Number, Parameter, Scalar

if TYPE_CHECKING:
    from ..engine.design.plan_tables import PlanTables
    from ..engine.design.targets import Limit, Targets


@dataclass(frozen=True)
class Field(Parameter):
    """A column of the layer parameter `of`."""

    optional: bool = True
    of: str = network.POINTS.name

    def _plain_definition(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterField(self.name, self.label, parentLayerParameterName=self.of)

    def read(self, job: Job) -> str:
        return job.ask("String", self.name) if job.has(self.name) else ""


def _millimetres(name: str, label: str, meaning: str, advanced: bool = False) -> Number:
    return Number(name, label, meaning, optional=True, advanced=advanced, unit=MILLIMETRE)


def _per_point(name: str, label: str) -> Field:
    return Field(name, label, tr("A field of the points, in mm. It wins where it is filled."), advanced=True)


POINTS = replace(
    network.POINTS,
    help=tr(
        "A point layer or a table with id and approximate coordinates. The field fix holds the fixed coordinates as "
        "letters (EN, H, ENH). Displacements are counted from the points whose role is reference."
    ),
)
PLAN = replace(
    network.OBSERVATIONS,
    label=tr("Planned observations"),
    help=tr(
        "A table with type, from and to, or lines drawn from point to point. Values are not needed. Where sd is "
        "empty, it comes from the instrument under the advanced parameters and the field repeats."
    ),
    optional=False,
)
# A plan has no values to unpack, and simulated ones are written as plain numbers.
ANGLE_UNIT = replace(
    network.ANGLE_UNIT,
    options={unit: label for unit, label in network.ANGLE_UNIT.options.items() if unit is not AngleUnit.PACKED},
)
LINE_TYPE = Choice(
    "LINE_TYPE",
    tr("Drawn lines without a type are"),
    tr("Directions and zenith angles are measured from both ends. The further rows follow those that were drawn."),
    options={
        (Kind.DISTANCE,): tr("Distances"),
        (Kind.HEIGHT_DIFFERENCE,): tr("Height differences"),
        (Kind.DISTANCE, Kind.DIRECTION): tr("Distances and directions"),
        (Kind.SLOPE_DISTANCE, Kind.DIRECTION, Kind.ZENITH): tr("Slope distances, directions and zenith angles"),
        (Kind.DIRECTION,): tr("Directions"),
        DELTAS: tr("GNSS vectors"),
    },
)
SNAP_TOLERANCE = Number(
    "SNAP_TOLERANCE",
    tr("Snapping tolerance of drawn lines (m)"),
    tr("How far a line may end from its point. Empty: a quarter of the way to that point's nearest neighbour."),
    optional=True,
    advanced=True,
)
TARGET_SD = _millimetres(
    "TARGET_SD",
    tr("Required precision (mm)"),
    tr("The largest deviation of a position, √(sd_east² + sd_north²), and of a height."),
)
TARGET_SD_FIELD = _per_point("TARGET_SD_FIELD", tr("Required precision, per point"))
TARGET_SD_HEIGHT = _millimetres(
    "TARGET_SD_HEIGHT",
    tr("Required precision of heights (mm)"),
    tr("Where heights need another precision than positions."),
    advanced=True,
)
TARGET_SD_HEIGHT_FIELD = _per_point("TARGET_SD_HEIGHT_FIELD", tr("Required precision of heights, per point"))
TARGET_DISPLACEMENT = _millimetres(
    "TARGET_DISPLACEMENT",
    tr("Displacement to detect (mm)"),
    tr("Two epochs of the plan must show a point's movement of this size, in whatever direction."),
)
TARGET_DISPLACEMENT_FIELD = _per_point("TARGET_DISPLACEMENT_FIELD", tr("Displacement to detect, per point"))
TARGET_ADJUSTED_LENGTH = _millimetres(
    "TARGET_ADJUSTED_LENGTH",
    tr("Required precision of adjusted lengths (mm)"),
    tr("Of every distance, height difference and vector after the adjustment."),
    advanced=True,
)
TARGET_ADJUSTED_ANGLE = Number(
    "TARGET_ADJUSTED_ANGLE",
    tr("Required precision of adjusted angles"),
    tr("Of every direction, angle, azimuth and zenith angle after the adjustment, in seconds, mgon or cc like sd."),
    optional=True,
    advanced=True,
)
TARGET_ADJUSTED_FIELD = Field(
    "TARGET_ADJUSTED_FIELD",
    tr("Required precision, per adjusted observation"),
    tr("A field of the observations, in the units of sd. It wins where it is filled."),
    advanced=True,
    of=PLAN.name,
)
MIN_REDUNDANCY = Number(
    "MIN_REDUNDANCY",
    tr("Least redundancy of an observation"),
    tr("How well each must be checked by the others, from 0 to 1. Empty: half the mean redundancy. 0: no floor."),
    optional=True,
    maximum=0.99,
)
MOVEMENT = tuple(
    Field(f"MOVE_{axis.upper()}", label, tr("A field of the points, in mm. Empty cells stay in place."), advanced=True)
    for axis, label in zip(AXES, (tr("Movement east"), tr("Movement north"), tr("Movement in height")))
)
TARGET_MET = Scalar("TARGET_MET", tr("Every target is met"), bool)

PLAN_READING = (LINE_TYPE, network.CORRELATIONS, network.CRS, ANGLE_UNIT, SNAP_TOLERANCE, *network.READING)
BASELINES = (replace(network.BASELINES, advanced=True), network.BASELINE_SCALE, network.BASELINE_CENTRING)
POINT_TARGETS = (
    TARGET_SD,
    TARGET_DISPLACEMENT,
    TARGET_SD_FIELD,
    TARGET_SD_HEIGHT,
    TARGET_SD_HEIGHT_FIELD,
    TARGET_DISPLACEMENT_FIELD,
)
ADJUSTED_TARGETS = (TARGET_ADJUSTED_LENGTH, TARGET_ADJUSTED_ANGLE, TARGET_ADJUSTED_FIELD)
TESTS = (settings.ALPHA, settings.ALPHA0, settings.POWER)
MODEL = (replace(settings.REDUCE, advanced=True), settings.REFRACTION, settings.EXTRAS)


def read_plan(job: Job, may_be_empty: bool = False) -> PlanTables:
    from ..engine.design.plan_tables import PlanTables, unobserved_network
    from ..engine.design.snapping import with_snapped_ends

    tables = network.read_tables(job)
    points, rows, options = tables["points"], tables["observations"], tables["options"]
    tables["points"] = _without_chosen_fields(job, points, POINTS.name, options.point_fields)
    if rows is not None and _is_line_layer(job):
        alone = unobserved_network(tables["points"], options)
        lines, tolerance = _engine_vertices(job, PLAN.name, alone.frame), SNAP_TOLERANCE.read(job)
        rows = with_snapped_ends(rows, lines, alone.points, LINE_TYPE.read(job), tolerance, options.observation_fields)
    if may_be_empty and not rows:
        built, rows = unobserved_network(tables["points"], options), None
    else:
        tables["observations"] = rows and _without_chosen_fields(job, rows, PLAN.name, options.observation_fields)
        built = build_network(**tables)
    job.log(built.notes, built.warnings)
    return PlanTables(built, points, rows)


def _without_chosen_fields(job: Job, table: Table, layer: str, mapped: Mapping[str, str]) -> Table:
    """The network's reader would report them as not used."""
    chosen = {p.read(job).casefold() for p in job.algorithm.PARAMETERS if isinstance(p, Field) and p.of == layer}
    unused = Fields(table, POINT_FIELDS if layer == POINTS.name else OBSERVATION_FIELDS, mapped).unused
    kept = [header for header in table.columns if not (header in unused and header.casefold() in chosen)]
    return replace(table, columns={header: table.columns[header] for header in kept})


def _is_line_layer(job: Job) -> bool:
    if table_file_named(job.parameters[PLAN.name]):
        return False
    return QgsWkbTypes.geometryType(job.ask("Source", PLAN.name).wkbType()) == QgsWkbTypes.GeometryType.LineGeometry


def geometries_in(job: Job, name: str, frame: Frame) -> list[QgsGeometry]:
    """Those of a layer parameter, in the CRS of the points where both have one."""
    source, crs = job.ask("Source", name), QgsCoordinateReferenceSystem(frame.crs)
    if source is None:
        raise InputError(job.algorithm.invalidSourceError(job.parameters, name))
    geometries = [feature.geometry() for feature in features_of(source)]
    if crs.isValid() and source.sourceCrs().isValid() and crs != source.sourceCrs():
        transform = QgsCoordinateTransform(source.sourceCrs(), crs, job.context.transformContext())
        for row, geometry in enumerate(geometries, 1):
            try:
                geometry.transform(transform)
            except QgsCsException:
                message = tr("{}, row {}: it cannot be brought into the CRS of the points. Check the layer's CRS.")
                raise InputError(message.format(source.sourceName(), row)) from None
    return geometries


def _engine_vertices(job: Job, name: str, frame: Frame) -> list[np.ndarray]:
    """Per feature, its vertices in the engine's east and north."""
    each = [[(vertex.x(), vertex.y()) for vertex in shape.vertices()] for shape in geometries_in(job, name, frame)]
    together = np.array([vertex for vertices in each for vertex in vertices]).reshape(-1, 2)
    cuts = np.cumsum([len(vertices) for vertices in each], dtype=int)
    return np.split(frame.from_map(together) if len(together) else together, cuts)[:-1]


def read_movement(job: Job, plan: PlanTables) -> np.ndarray | None:
    headers = [declared_value(job, field, "") for field in MOVEMENT]
    nothing = np.full(len(plan.network.points), np.nan)
    parts = [plan.point_lengths(header) if header else nothing for header in headers]
    return np.column_stack(parts) if any(headers) else None


def read_targets(job: Job, plan: PlanTables, floor: float | None = None) -> Targets:
    """From those of the parameters above that the algorithm has. `floor` stands in for an empty one."""
    from ..engine.design.targets import Targets

    def per_point(number: Number, field: Field, otherwise: Limit = None) -> Limit:
        header = field.read(job)
        return _first_given(plan.point_lengths(header) if header else None, number.read(job), otherwise)

    position, asked_floor = per_point(TARGET_SD, TARGET_SD_FIELD), MIN_REDUNDANCY.read(job)
    return Targets(
        position=position,
        height=per_point(TARGET_SD_HEIGHT, TARGET_SD_HEIGHT_FIELD, position),
        displacement=per_point(TARGET_DISPLACEMENT, TARGET_DISPLACEMENT_FIELD),
        adjusted=_adjusted_limits(job, plan),
        pattern=read_movement(job, plan),
        floor=floor if asked_floor is None else asked_floor,
    )


def _adjusted_limits(job: Job, plan: PlanTables) -> Limit:
    length, angle, header = (declared_value(job, parameter, None) for parameter in ADJUSTED_TARGETS)
    if length is None and angle is None and not header:
        return None
    in_radians = _first_given(angle) * plan.network.angle_unit.small_radians
    by_type = np.where(plan.network.observations.angular, in_radians, _first_given(length))
    return _first_given(plan.observation_deviations(header) if header else None, by_type)


def _first_given(*limits: Any) -> np.ndarray:
    """Cell by cell; NaN where none is."""
    merged = np.array(np.nan)
    for limit in limits:
        merged = np.where(np.isnan(merged), np.nan if limit is None else limit, merged)
    return merged
