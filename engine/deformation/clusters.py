"""Values that gather within a band, and Thompson's rule for one that stands out among them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..distributions import t_critical


@dataclass(frozen=True, eq=False)
class Cluster:
    band: float
    counts: np.ndarray  # per value, how many lie within the band around it
    centre: int  # the value that the cluster gathers around
    gathered: np.ndarray  # a mask of the values within its band
    thompson: np.ndarray  # per gathered value, its statistic; NaN for the others
    thompson_critical: np.ndarray
    kept: np.ndarray  # a mask of those that Thompson's rule leaves


def thompson_critical(count: int, alpha: float) -> float:
    t = t_critical(alpha, count - 2)
    return t * math.sqrt((count - 1) / (count - 2 + t**2))


def cluster_of(values: np.ndarray, band: float, alpha: float, trend: int = 0) -> Cluster:
    """The largest cluster; with a trend, the one around the value that has followed it least."""
    ordered = np.sort(values)
    low, high = np.searchsorted(ordered, values - band, "right"), np.searchsorted(ordered, values + band, "left")
    counts = high - low
    if trend:
        centre = int((trend * values).argmin())
    else:
        sums, squares = (np.append(0.0, np.cumsum(ordered**power)) for power in (1, 2))
        scatter = squares[high] - squares[low] - 2 * values * (sums[high] - sums[low]) + counts * values**2
        centre = int(np.lexsort((scatter, -counts))[0])
    gathered = np.abs(values - values[centre]) < band
    return Cluster(band, counts, centre, gathered, *_thompson(values, gathered, alpha))


def _thompson(values: np.ndarray, gathered: np.ndarray, alpha: float) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """One pass, as in the thesis. Three values are never thinned: any two that agree would expel the third."""
    statistic, critical = np.full(len(values), np.nan), np.full(len(values), np.nan)
    count, chosen = int(gathered.sum()), values[gathered]
    if count >= 3 and chosen.std() > 0:
        statistic[gathered] = np.abs(chosen - chosen.mean()) / chosen.std()
        critical[gathered] = thompson_critical(count, alpha)
    return statistic, critical, gathered & ~((statistic > critical) & (count > 3))
