"""The rows of a list, each with what it gives and what is wrong with it. One bad row does not stop the others."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.utils.translation import gettext as _

from hydro_site.intake.fields import quoted
from hydro_site.intake.tables.columns import CellError, NumberColumn, cell_text
from hydro_site.intake.tables.drafts import Draft
from hydro_site.intake.tables.limits import MAX_ERRORS
from hydro_site.register.importing.columns import COLUMNS, NOTHING
from hydro_site.register.inventory.store import code_key

__all__ = ["Row", "read_rows", "refuse_repeats"]

# What a spreadsheet leaves of a long code, or of one such as 3-12.
_MANGLED = re.compile(r"\d[.,]\d+[eE]\+\d+|(19|20)\d\d-[01]\d-[0-3]\d( [\d:]+)?|\d\d:\d\d:\d\d")


@dataclass(slots=True)
class Row:
    """`values` has no blanks. A fault refuses the row, and a remark does not; both are a column's name and a cause."""

    line: int
    written_code: str
    code_is_number: bool
    values: dict[str, Any] = field(default_factory=dict)
    faults: list[tuple[str, str]] = field(default_factory=list)
    remarks: list[tuple[str, str]] = field(default_factory=list)
    outcome: str = "refused"

    @property
    def key(self) -> str:
        return code_key(self.values.get("code", ""))


def read_rows(draft: Draft) -> list[Row]:
    codes = next((each.cells for each in draft.sources if each.column is COLUMNS["code"]), [""] * draft.length)
    rows = [Row(line, cell_text(code), type(code) is int) for line, code in zip(draft.lines, codes, strict=True)]
    for name, cells in draft.cells.items():
        column = COLUMNS[name]
        if isinstance(column, NumberColumn):
            _read_numbers(rows, column, draft)
            continue
        for row, cell in zip(rows, cells, strict=True):
            try:
                if cell != "" and (value := column.parse(cell)) is not None:
                    row.values[name] = value
            except CellError as error:
                row.faults.append((name, str(error)))
    for row, code in zip(rows, codes, strict=True):
        if isinstance(code, float | bool) or _MANGLED.fullmatch(row.written_code):
            cause = _("“%(value)s” looks like a code that a spreadsheet has altered. Format the column as text.")
            row.faults.append(("code", cause % {"value": quoted(row.written_code)}))
        elif "code" not in row.values and all(name != "code" for name, _cause in row.faults):
            row.faults.append(("code", _("This value is needed.")))
    return rows


def _read_numbers(rows: list[Row], column: NumberColumn, draft: Draft) -> None:
    """A few cells at a time, because a column gives up after its first faults."""
    cells, unit = draft.cells[column.name], draft.units.get(column.name, "")
    # Databases write 0 for a size that nobody gave.
    blanks = {*NOTHING, 0, "0"} if column.name in ("outlet_in", "reducer_in") else NOTHING
    cells = ["" if cell in blanks else cell for cell in cells]
    for start in range(0, len(rows), MAX_ERRORS):
        values, faults = column.clean(cells[start : start + MAX_ERRORS], unit, draft.mark)
        for at in np.flatnonzero(~np.isnan(values)).tolist():
            rows[start + at].values[column.name] = float(values[at])
        for at, cause in faults:
            rows[start + at].faults.append((column.name, cause))


def refuse_repeats(rows: list[Row]) -> None:
    """Of rows that say the same the first stands. Of rows that disagree none does, since either could be right."""
    by_key = defaultdict(list)
    for row in rows:
        by_key[row.key].append(row)
    for key, same in by_key.items():
        if key and len(same) > 1:
            agree = all((row.values, row.faults) == (same[0].values, same[0].faults) for row in same)
            for row in same[agree:]:
                other = same[1] if row is same[0] else same[0]
                cause = _("The same code is also on row %(line)s.") % {"line": other.line}
                row.faults.append(("code", cause))
