"""A column as the user gave it, what it was taken for, and the header that carries both through a page or a workbook.

`Utenze ← K7` is the user's `K7` read as users, and `- ← K7` the same set aside. A final ` ?` marks a reading that the
user has yet to settle. static/tables/headers.js reads the same marks.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from hydro_site.intake.tables.columns import Column, NumberColumn, cell_text
from hydro_site.intake.tables.units import conversion, convert

__all__ = ["ASIDE", "DERIVED", "Ground", "Source", "annotation"]

ASIDE = "-"
DERIVED = "= "
"""Starts the header of a column that was worked out from others, which it names."""
_ARROW, _UNSETTLED = " ← ", " ?"


class Ground(IntEnum):
    """Why a column was taken for what it was, from the firmest reason."""

    TOLD = 0
    NAME = 1
    ALIAS = 2
    PARTS = 3
    GUESS = 4
    NONE = 5


@dataclass(eq=False)
class Source:
    """`column` is None for one that is not read. `unit` is blank for the column's own, if `states_unit`."""

    header: str
    cells: Sequence[Any]
    column: Column | None = None
    unit: str = ""
    ground: Ground = Ground.NONE
    is_doubt: bool = False
    states_unit: bool = True
    is_listed: bool = False
    """Whether it stands for a column that held something, of which only the header is kept."""
    figures: Sequence[float] = ()
    """Its numbers, NaN where blank, if a result is to be compared with them. The case keeps them though unused."""

    @property
    def factor(self) -> float | None:
        """What converts the cells to the column's unit, or None if nothing does."""
        if not self.unit or not isinstance(self.column, NumberColumn):
            return 1.0
        return conversion(self.unit, self.column.unit)

    @property
    def target(self) -> str:
        return self.column.header("" if self.factor == 1 else self.unit) if self.column else ASIDE

    @property
    def annotated(self) -> str:
        if self.header == self.target and not self.is_doubt:
            return self.header
        return f"{self.target}{_ARROW}{self.header}{_UNSETTLED * self.is_doubt}"

    @property
    def is_empty(self) -> bool:
        return all(cell == "" for cell in self.cells)

    @property
    def texts(self) -> list[str]:
        return [cell_text(cell) for cell in self.cells]

    def restate(self, unit: str) -> None:
        """Put cells that are in the column's own unit back into the one in which they were given."""
        is_plain = all(cell == "" or type(cell) in (int, float) for cell in self.cells)
        if self.column and unit and is_plain and (factor := conversion(unit, self.column.unit)):
            self.cells, self.unit = [cell and convert(cell, 1 / factor) for cell in self.cells], unit

    def read_as(self, column: Column | None, ground: Ground, unit: str = "") -> None:
        self.column, self.ground, self.unit, self.is_doubt = column, ground, unit, ground >= Ground.GUESS


def annotation(header: str) -> tuple[str, str, bool] | None:
    """The target, the user's own header and whether it is unsettled, if the header has them."""
    target, arrow, origin = header.partition(_ARROW)
    if not arrow:
        return None
    return target.strip(), origin.removesuffix(_UNSETTLED).strip(), origin.endswith(_UNSETTLED)
