"""A table's raw cells under their columns: what is validated, and what is shown again to be mended."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from hydro_site.intake.fields import UNPRINTABLE, InputError, decimal_mark, is_blank, quoted
from hydro_site.intake.numbers import Mark
from hydro_site.intake.tables import limits
from hydro_site.intake.tables.bulk import decimal_mark_of
from hydro_site.intake.tables.columns import Column, NumberColumn, cell_text
from hydro_site.intake.tables.headers import Layout
from hydro_site.intake.tables.sources import DERIVED, Ground, Source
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
    sources: list[Source] = field(default_factory=list)
    """The columns as they were given, each with what it was taken for. JSON rows have none."""
    column_notices: list[str] = field(default_factory=list)
    """Those of `notices` that say what became of a column."""
    is_misdirected: bool = False
    """Whether one of the user's choices names a header or a column that is not there."""
    signature: str = ""
    chosen: dict[str, str] = field(default_factory=dict)
    """By header, the choices that the user made."""

    @property
    def is_plain(self) -> bool:
        """Whether every column has one of our names, so that there is nothing to show or to ask."""
        return all(
            (each.column and each.ground in (Ground.NAME, Ground.ALIAS) and not each.is_doubt)
            or each.header == each.annotated
            for each in self.sources
        )

    @property
    def unused(self) -> list[Source]:
        """Those that are not read, and from which nothing was worked out."""
        derived = [each.header.removeprefix(DERIVED) for each in self.sources if each.header.startswith(DERIVED)]
        used = {name for header in derived for name in header.split(" + ")}
        return [each for each in self.sources if not each.column and (each.is_doubt or each.header not in used)]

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
            if column.name not in self.cells and not column.required:
                values[column.name] = column.blanks(self.length)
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

    def rows(self) -> list[dict[str, Any]]:
        """As JSON rows, however incomplete. A cell that its column does not accept stays as it was written."""
        rows: list[dict[str, Any]] = [{} for _row in range(self.length)]
        for column in self.layout.columns:
            unit, known = self.units.get(column.name, ""), {}
            for row, cell in zip(rows, self.cells.get(column.name, ()), strict=False):
                if not is_blank(cell) and (key := repr(cell)) not in known:
                    values, faults = column.clean([cell], unit, self.mark)
                    raw = f"{cell_text(cell)} {unit}".strip()
                    known[key] = raw if faults else Table([column], {column.name: values}).values(column.name)[0]
                if not is_blank(cell) and known[key] is not None:
                    row[column.name] = known[key]
        return rows

    def headers(self) -> list[str]:
        """Those of the table's columns and then of `others`. Unless it is plain, they say what the user had written."""
        read: dict[Column, Source] = {}
        rest = [each for each in self.sources if not each.column or read.setdefault(each.column, each) is not each]
        noted = {} if self.is_plain else {column: source.annotated for column, source in read.items()}
        own = [noted.get(column) or column.header(self.units.get(column.name, "")) for column in self.layout.columns]
        return own + [source.annotated for source in rest]

    def as_text_rows(self) -> list[Sequence[str]]:
        """The header and the rows, as text that reads back the same."""
        mark = self.mark or decimal_mark()
        blank = [""] * self.length
        headers, columns = self.headers(), []
        for column, header in zip(self.layout.columns, headers, strict=False):
            cells = self.cells.get(column.name)
            columns.append([header, *([column.spell(cell, mark) for cell in cells] if cells else blank)])
        rest = zip(headers[len(columns) :], self.others, strict=True)
        columns += [[header, *(cell_text(cell, mark) for cell in cells)] for header, (_own, cells) in rest]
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
