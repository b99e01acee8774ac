"""Several tables on one sheet, side by side or one below another."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from hydro_site.intake.tables.headers import MAX_HEADER_DEPTH, Layout, has_figures
from hydro_site.intake.tables.limits import GRID_ROWS, HEADER_ROWS, MAX_COLUMNS
from hydro_site.intake.tables.sheet import Sheet

__all__ = ["split_tables"]

_MOST_CUTS = 12


def split_tables(sheet: Sheet, layouts: Mapping[str, Layout]) -> dict[str, Sheet]:
    """Each table by its name. Nothing unless the sheet falls into parts that are each the whole of another table."""
    if len(layouts) < 2 or not sheet.rows:
        return {}
    for parts in (_beside(sheet), _below(sheet, layouts)):
        names = [_table_of(part.rows, layouts) for part in parts] if len(parts) > 1 else [None]
        if None not in names and len(set(names)) == len(names):
            return dict(zip(map(str, names), parts, strict=True))
    return {}


def _table_of(rows: Sequence[Sequence[Any]], layouts: Mapping[str, Layout]) -> str | None:
    """The table whose needs the header meets with most columns. Of equals, the first."""
    headers = ((name, layout, layout.find_header(rows)) for name, layout in layouts.items())
    merits = {name: len(header.names) for name, layout, header in headers if header and layout.is_complete(header)}
    best = max(merits, key=merits.__getitem__, default=None)
    return best if best and merits[best] > 1 else None


def _beside(sheet: Sheet) -> list[Sheet]:
    """The parts between columns that are blank throughout."""
    top = sheet.rows[:HEADER_ROWS]
    width = min(max(map(len, top)), MAX_COLUMNS)
    used = [at for at in range(width) if any(row[at : at + 1] not in ((), [], ("",), [""]) for row in top)]
    gaps = [right - 1 for left, right in pairwise(used) if right > left + 1]
    if not gaps or len(gaps) > _MOST_CUTS or any(any(row[at : at + 1]) for at in gaps for row in sheet.rows):
        return []
    return [_part(sheet, slice(None), slice(left + 1, right)) for left, right in pairwise([-1, *gaps, MAX_COLUMNS])]


def _below(sheet: Sheet, layouts: Mapping[str, Layout]) -> list[Sheet]:
    """The parts that start where words follow figures and head another table."""
    if len(sheet.rows) > GRID_ROWS:
        return []
    cuts, current = [0], None
    for tried, start in enumerate(_after_figures(sheet.rows)):
        current = current or _table_of(sheet.rows[:start], layouts)
        name = _table_of(sheet.rows[start : start + MAX_HEADER_DEPTH + 1], layouts)
        if name and name != current:
            cuts.append(start)
            current = name
        if tried > _MOST_CUTS:
            break
    return [_part(sheet, slice(*ends), slice(None)) for ends in pairwise([*cuts, None])] if cuts[1:] else []


def _after_figures(rows: Sequence[Sequence[Any]]) -> Iterator[int]:
    marks = list(map(has_figures, rows))
    return (at for at in range(1, len(rows)) if marks[at - 1] and not marks[at])


def _part(sheet: Sheet, rows: slice, columns: slice) -> Sheet:
    cut = ((row[columns], line) for row, line in zip(sheet.rows[rows], sheet.lines[rows], strict=True))
    kept = [(row, line) for row, line in cut if row.count("") < len(row)]
    left, right, _step = columns.indices(MAX_COLUMNS)
    merged = [(first, last, at - left) for first, last, at in sheet.merged if left <= at < right]
    return replace(sheet, rows=[row for row, _ in kept], lines=[line for _, line in kept], merged=merged, notices=[])
