"""What the page shows of a table that was not plain: each column, a few of its values, and what it was taken for."""

from dataclasses import dataclass
from itertools import islice
from zlib import crc32

from django.utils.translation import gettext as _

from hydro_site.intake.fields import UNPRINTABLE, decimal_mark, quoted
from hydro_site.intake.tables.columns import NumberColumn, cell_text
from hydro_site.intake.tables.drafts import Draft
from hydro_site.intake.tables.sources import Source
from hydro_site.intake.tables.units import units_like

__all__ = ["Line", "all_lines", "lines_of"]

VALUES_SHOWN = 3


@dataclass(frozen=True)
class Line:
    """`meaning` and `unit` are in words. `choice` is the value that settles the column as it stands."""

    key: str
    header: str
    values: list[str]
    meaning: str
    choice: str
    unit: str
    units: list[str]
    is_doubt: bool
    is_read: bool


def lines_of(draft: Draft) -> list[Line]:
    """Those to settle come first. None for a plain table."""
    return [] if draft.is_plain else all_lines(draft)


def all_lines(draft: Draft) -> list[Line]:
    return [_line(source) for source in sorted(draft.sources, key=lambda source: not source.is_doubt)]


def _line(source: Source) -> Line:
    column = source.column
    filled = (quoted(cell_text(cell, decimal_mark())) for cell in source.cells if cell != "")
    own = str(column.unit) if isinstance(column, NumberColumn) else ""
    unit = own if source.factor == 1 else source.unit
    return Line(
        key=f"{crc32(source.header.encode(errors='replace')):x}",
        header=UNPRINTABLE.sub(" ", source.header),
        values=list(islice(filled, VALUES_SHOWN)),
        meaning=str(column.label) if column else _("Not read") if source.is_doubt else _("Not used"),
        choice=column.name if column else "-",
        unit=unit,
        units=[other for other in units_like(own) if other != unit] if own else [],
        is_doubt=source.is_doubt,
        is_read=column is not None,
    )
