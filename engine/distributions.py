"""Critical values. `scipy.special` has them all, and loads several times faster than `scipy.stats`."""

from __future__ import annotations

from typing import Any


def _special() -> Any:
    from scipy import special  # on first use: the plugin reads its default settings as QGIS starts

    return special


def normal_critical(alpha: float) -> float:
    """Two-sided."""
    return float(-_special().ndtri(alpha / 2))


def t_critical(alpha: float, dof: float) -> float:
    """Two-sided."""
    return float(-_special().stdtrit(dof, alpha / 2))


def chi2_critical(alpha: float, dof: float) -> float:
    """The value that χ² exceeds with probability `alpha`."""
    return float(_special().chdtri(dof, alpha))


def f_critical(alpha: float, dimensions: float, dof: float | None) -> float:
    """The value that F exceeds with probability `alpha`. A `dof` of None means that the variance is known."""
    if dof is None:
        return chi2_critical(alpha, dimensions) / dimensions
    return float(_special().fdtri(dimensions, dof, 1 - alpha))


def detectable_shift(alpha: float, power: float) -> float:
    """Baarda's δ0: the shift of a standard normal statistic that the two-sided test finds with this power."""
    return normal_critical(alpha) + float(_special().ndtri(power))
