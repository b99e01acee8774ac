"""A table's raw cells under their columns: what is validated, and what is shown again to be mended."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from hydro_site.intake.fields import UNPRINTABLE, InputError, decimal_mark, quoted
from hydro_site.intake.numbers import Mark
from hydro_site.intake.tables import limits
from hydro_site.intake.tables.bulk import decimal_mark_of
from hydro_site.intake.tables.columns import Column, NumberColumn, cell_text
from hydro_site.intake.tables.headers import Layout
from hydro_site.intake.tables.table import Table


@dataclass
class Draft:
    """`units` holds those that differ from the column's own; `others` the header and cells of each unused column."""

    layout: Layout
    length: int = 0
    cells: dict[str, Sequence[Any]] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    others: list[tuple[str, Sequence[Any]]] = field(default_factory=list)
    lines: Sequence[int] = ()
    is_file: bool = False
    notices: list[str] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)

    @cached_property
    def mark(self) -> Mark | None:
        numeric = [column.name for column in self.layout.columns if isinstance(column, NumberColumn)]
        return decimal_mark_of(self.cells[name] for name in numeric if name in self.cells)

    def error(self, index: int, column: Column | None, cause: str) -> InputError:
        message = f"{column.label}: {cause}" if column else cause
        if self.is_file:
            message += " " + _("(Line %(line)s of the file.)") % {"line": self.lines[index]}
        return InputError(message, row=index + 1, column=column.name if column else None)

    def validate(self) -> Table:
        """Raises a `ValidationError` that holds the first `InputError`s, in the order of the rows."""
        errors = list(self.errors)
        reported = {(error.row, error.column) for error in errors}
        values = {}
        for column in self.layout.columns:
            if (None, column.name) in reported:
                continue
            cells = self.cells.get(column.name) or [None] * self.length
            values[column.name], faults = column.clean(cells, self.units.get(column.name, ""), self.mark)
            errors += [self.error(at, column, why) for at, why in faults if (at + 1, column.name) not in reported]
        if not errors:
            return Table(self.layout.columns, values, self.notices)
        errors.sort(key=lambda error: error.row or 0)
        if len(errors) > limits.MAX_ERRORS:
            more = _("There are more errors: only the first %(limit)s are shown.") % {"limit": limits.MAX_ERRORS}
            errors[limits.MAX_ERRORS :] = [InputError(more)]
        raise ValidationError(errors)

    def as_text_rows(self) -> list[Sequence[str]]:
        """The header and the rows, as text that reads back the same."""
        mark = self.mark or decimal_mark()
        blank = [""] * self.length
        columns = []
        for column in self.layout.columns:
            texts = (
                [column.spell(cell, mark) for cell in self.cells[column.name]] if column.name in self.cells else blank
            )
            columns.append([column.header(self.units.get(column.name, "")), *texts])
        columns += [[header, *(cell_text(cell, mark) for cell in cells)] for header, cells in self.others]
        return list(zip(*([UNPRINTABLE.sub(" ", text) for text in texts] for texts in columns), strict=True))


def from_rows(rows: Sequence[Any], layout: Layout) -> Draft:
    """The draft of a JSON list of rows."""
    draft = Draft(layout, len(rows))
    names = dict.fromkeys(column.name for column in layout.columns)
    given: set[str] = set()
    for index, row in enumerate(rows):
        if type(row) is not dict and not isinstance(row, Mapping):
            raise draft.error(index, None, _("A row must be an object whose keys are the names of the columns."))
        if given.issuperset(row):
            continue
        given.update(key for key in row if key in names)
        for key in row:
            if key not in names and len(draft.errors) <= limits.MAX_ERRORS:
                message = _("“%(name)s” is not a column of this table. The columns are: %(columns)s.")
                words = {"name": quoted(key), "columns": ", ".join(names)}
                draft.errors.append(InputError(message % words, row=index + 1, column=quoted(key)))
    draft.cells = {name: [row.get(name) for row in rows] for name in given}
    return draft
