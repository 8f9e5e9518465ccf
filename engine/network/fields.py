"""A table seen through our field names: finds the columns, reads them, and names the cell that is wrong."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..errors import InputError, counted, listing
from . import cells
from .names import GEOMETRY_COLUMNS, key_of, split_unit
from .table import Column, Table

_METRES = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "km": 1e3}


def refuse_rows(wrong: np.ndarray, where: Callable[[int], str], problem: Callable[[int], str]) -> None:
    """Stop at the first row of the mask, and say how many share its fault."""
    rows = np.flatnonzero(wrong)
    if len(rows):
        others = f" The same goes for {counted(len(rows) - 1, 'more row')}." if len(rows) > 1 else ""
        raise InputError(f"{where(int(rows[0]))}: {problem(int(rows[0]))}{others}")


class Fields:
    def __init__(self, table: Table, synonyms: Mapping[str, tuple[str, ...]], chosen: Mapping[str, str]) -> None:
        """`chosen` maps our names to the user's own headers, for those that no synonym covers."""
        self.table = table
        self.headers: dict[str, str] = {}
        self.notes = list(table.notes)
        for name, header in chosen.items():
            self.headers[name] = self._chosen_header(name, header, synonyms)
        free = [header for header in table.columns if header not in (*self.headers.values(), *GEOMETRY_COLUMNS)]
        for name, keys in synonyms.items():
            found = [header for key in keys for header in free if key in (key_of(header), split_unit(header)[0])]
            if found and name not in self.headers:
                self.headers[name] = found[0]
                if split_unit(found[0])[0] != keys[0]:
                    self.notes.append(f"{table.name}: the column '{found[0]}' was read as '{name}'.")

    def _chosen_header(self, name: str, header: str, synonyms: Mapping[str, tuple[str, ...]]) -> str:
        if name not in synonyms:
            raise InputError(f"{self.table.name}: there is no field '{name}' to map. Use {listing(synonyms, 20)}.")
        found = [known for known in self.table.columns if known.strip().casefold() == header.strip().casefold()]
        if not found:
            raise InputError(
                f"{self.table.name} has no column '{header}' to use as '{name}'. {self._columns_sentence()}"
            )
        return found[0]

    def __contains__(self, name: str) -> bool:
        return name in self.headers

    def __len__(self) -> int:
        return len(self.table)

    def require(self, *names: str) -> None:
        if not len(self):
            raise InputError(f"{self.table.name} has no rows. Add some, or check the selection and the filter.")
        missing = [f"'{name}'" for name in names if name not in self]
        if missing:
            raise InputError(
                f"{self.table.name} has no column for {listing(missing)}. {self._columns_sentence()} "
                "Rename the column, or map it under 'Field names'."
            )

    def _columns_sentence(self) -> str:
        return f"Its columns are {listing((h for h in self.table.columns if h not in GEOMETRY_COLUMNS), 20)}."

    def column(self, name: str) -> Column:
        return self.table.columns[self.headers[name]]

    def unit(self, name: str) -> str:
        """The unit that the header states, or ''."""
        return split_unit(self.headers[name])[1] if name in self else ""

    def text(self, name: str, row: int) -> str:
        return cells.to_text(self.column(name)[row]) if name in self else ""

    def refuse(self, wrong: np.ndarray, problem: Callable[[int], str]) -> None:
        refuse_rows(wrong, self.table.where, problem)

    def categories(self, name: str) -> tuple[np.ndarray, list[str]]:
        return cells.categories(self.column(name)) if name in self else (np.zeros(len(self), np.int32), [""])

    def texts(self, name: str) -> np.ndarray:
        codes, labels = self.categories(name)
        return np.array(labels, dtype=object)[codes]

    def numbers(self, name: str, needed: np.ndarray | bool = True) -> np.ndarray:
        """NaN where empty. A cell that is no number is refused on the rows where it is `needed`."""
        if name not in self:
            return np.full(len(self), np.nan)
        values, unreadable = cells.numbers(self.column(name))
        self.refuse(
            unreadable & needed,
            lambda row: f"'{self.text(name, row)}' in '{self.headers[name]}' is not a number. Correct it.",
        )
        return values

    def metres_per_unit(self, name: str, default: str) -> float:
        """The size of the length unit that the header states, or else of the field's own."""
        return _METRES.get(self.unit(name), _METRES[default])

    def words(self, name: str, meaning: Callable[[str], Any], expected: str) -> np.ndarray:
        """Each cell's `meaning`, which is None for a word that is not allowed."""
        codes, labels = self.categories(name)
        meanings = [meaning(label) for label in labels]
        self.refuse(
            np.array([value is None for value in meanings])[codes],
            lambda row: f"'{self.text(name, row)}' in '{self.headers[name]}' is not understood. Use {expected}.",
        )
        return np.array(meanings)[codes]

    def flags(self, name: str, default: bool) -> np.ndarray:
        known = {"": default, **dict.fromkeys(cells.TRUE_WORDS, True), **dict.fromkeys(cells.FALSE_WORDS, False)}
        return self.words(name, lambda text: known.get(key_of(text) or text), "true or false")
