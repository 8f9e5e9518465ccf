"""Cells to text, numbers and truth values."""

from __future__ import annotations

import math
import re
import unicodedata
from typing import Any

import numpy as np

from .table import Column

_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
TRUE_WORDS = frozenset({"1", "true", "t", "yes", "y", "x", "on", "da", "ja", "wahr", "tacno"})
FALSE_WORDS = frozenset({"0", "false", "f", "no", "n", "off", "ne", "nein", "falsch", "netacno"})


def to_text(cell: Any) -> str:
    """A cell as trimmed text. A whole number has no `.0`, so that it matches its text twin."""
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", cell.strip())
    if cell is None:
        return ""
    if isinstance(cell, (float, np.floating)):
        return "" if math.isnan(cell) else str(int(cell)) if cell.is_integer() else repr(float(cell))
    return str(cell)


def to_number(cell: Any) -> float:
    """A finite number, with a decimal point or comma; NaN for anything else."""
    text = to_text(cell).replace("−", "-").replace(",", ".")
    value = float(text) if _NUMBER.fullmatch(text) else math.nan
    return value if math.isfinite(value) else math.nan


def categories(column: Column) -> tuple[np.ndarray, list[str]]:
    """A code per cell, and the distinct texts that the codes stand for, in order of first use."""
    cells = column.tolist() if isinstance(column, np.ndarray) else column
    labels: dict[str, int] = {}
    code_of = {cell: labels.setdefault(to_text(cell), len(labels)) for cell in dict.fromkeys(cells)}
    return np.fromiter(map(code_of.__getitem__, cells), np.int32, len(cells)), list(labels)


def numbers(column: Column) -> tuple[np.ndarray, np.ndarray]:
    """The column as floats, NaN where empty, and a mask of the cells that hold something else than a number."""
    try:
        values = np.array(column, dtype=float)
    except (ValueError, TypeError):
        codes, labels = categories(column)
        values = np.array([to_number(label) for label in labels])[codes]
        return values, np.isnan(values) & np.array([label != "" for label in labels])[codes]
    unreadable = np.zeros(len(values), bool)
    doubtful = np.flatnonzero(~np.isfinite(values))
    unreadable[doubtful] = [to_text(column[index]) != "" for index in doubtful.tolist()]
    values[doubtful] = np.nan
    return values, unreadable
