"""Tables to a `Network`. Layers, text files, workbooks and importers all come through here."""

from __future__ import annotations

from dataclasses import fields as dataclass_fields
from dataclasses import replace

import numpy as np

from ..errors import InputError
from .fields import Fields
from .names import BASELINE_FIELDS, CORRELATION_FIELDS, OBSERVATION_FIELDS, POINT_FIELDS
from .network import Correlations, Network, Observations, Points
from .options import ReadOptions
from .read_correlated import read_baselines, read_correlations
from .read_observations import angle_unit_of, read_observations
from .read_points import read_points
from .table import Table
from .validate import doubts_about, refuse_impossible_rows


def build_network(
    points: Table,
    observations: Table | None = None,
    correlations: Table | None = None,
    baselines: Table | None = None,
    options: ReadOptions | None = None,
) -> Network:
    options = options or ReadOptions()
    if baselines is not None and observations is not None and not len(observations):
        observations = None
    if observations is None and baselines is None:
        raise InputError("There is nothing to adjust. Choose a table of observations, of baselines, or both.")
    read = [Fields(points, POINT_FIELDS, options.point_fields)]
    listed, frame = read_points(read[0], options)
    index = dict(listed.index)
    rows, pairs, unit = Observations.of([]), Correlations(), options.angle_unit

    if observations is not None:
        read.append(Fields(observations, OBSERVATION_FIELDS, options.observation_fields))
        unit = angle_unit_of(read[-1], unit)
        rows = read_observations(read[-1], index, unit)
    if correlations is not None and len(correlations):
        if observations is None:
            raise InputError(f"{correlations.name} refers to observations. Choose their table too.")
        read.append(Fields(correlations, CORRELATION_FIELDS, {}))
        pairs = read_correlations(read[-1], read[1])
    if baselines is not None:
        read.append(Fields(baselines, BASELINE_FIELDS, {}))
        vectors, within = read_baselines(read[-1], index, options, len(rows))
        rows, pairs = Observations.joined(rows, vectors), Correlations(**_stacked(pairs, within))

    unlisted = Points.of(list(index)[len(listed) :], listed=False)
    names = tuple("" if table is None else table.name for table in (observations, baselines, points))
    notes = tuple(note for table in read for note in table.notes)
    network = Network(listed, rows, pairs, frame, unit, names, notes).with_points(**_stacked(listed, unlisted))
    refuse_impossible_rows(network)
    return replace(network, warnings=tuple(doubts_about(network)))


def _stacked(first: Points | Correlations, second: Points | Correlations) -> dict[str, np.ndarray]:
    names = [column.name for column in dataclass_fields(first)]
    return {name: np.concatenate([getattr(first, name), getattr(second, name)]) for name in names}
