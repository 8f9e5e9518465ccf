"""Delimited text files as a `Table`, every cell kept as the text that was written."""

from __future__ import annotations

import csv
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..network.table import Table

TEXT_SUFFIXES: tuple[str, ...] = (".csv", ".tsv", ".txt", ".tab", ".dat", ".asc")


@dataclass(frozen=True)
class TextOptions:
    """The user's overrule. What is None is detected."""

    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None


def read_text_table(path: str | os.PathLike, options: TextOptions = TextOptions()) -> Table:  # noqa: B008
    path = Path(path)
    try:
        text = path.read_text(encoding=options.encoding or "utf-8-sig")
    except (OSError, UnicodeError) as error:
        raise InputError(f"{path.name} cannot be read: {error}") from error
    lines = text.split("\n")
    delimiter = options.delimiter or max(",;\t", key=lines[0].count)
    numbered = [(n, row) for n, row in enumerate(csv.reader(lines, delimiter=delimiter), 1) if any(row)]
    if not numbered:
        raise InputError(f"{path.name} is empty.")
    (_, headers), *body = numbered
    columns = {h.strip(): [r[i].strip() if i < len(r) else "" for _, r in body] for i, h in enumerate(headers)}
    return Table(path.name, dict(columns), np.array([n for n, _ in body], dtype=np.int64))
