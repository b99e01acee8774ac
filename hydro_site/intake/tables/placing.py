"""Put the cells of a sheet under the columns that its header names."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import chain, zip_longest
from typing import Any

from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_col_to_name

from hydro_site.intake.fields import InputError, quoted
from hydro_site.intake.tables import asides, limits
from hydro_site.intake.tables.assigning import assign, source_of
from hydro_site.intake.tables.context import Context
from hydro_site.intake.tables.drafts import Draft
from hydro_site.intake.tables.headers import Header, Layout, has_figures
from hydro_site.intake.tables.sheet import Sheet
from hydro_site.intake.tables.sources import Ground, Source

_MAX_ASIDES_NAMED = 10


def from_sheet(sheet: Sheet, layout: Layout, context: Context | None = None) -> Draft:
    """The draft of a file or of pasted text. Raises `InputError` if there is no header to go by."""
    context = context or Context()
    if not sheet.rows:
        return Draft(layout)
    if not (header := layout.find_header(sheet.rows)):
        message = _("No header row was found. Above the data, name the columns: %(columns)s.")
        raise InputError(message % {"columns": "; ".join(column.header() for column in layout.columns)})
    # A header repeated further down comes from a page break, or from two tables pasted together.
    heading = sheet.rows[header.start : header.end] if len(header.names) > 1 else []
    body = list(range(header.end, len(sheet.rows)))
    if any(sheet.rows.count(row) > 1 for row in heading):
        body = [index for index in body if sheet.rows[index] not in heading]
    left_out = asides.footnotes(sheet, body, layout, header)
    body = body[: len(body) - len(left_out)]
    draft = _place(sheet, layout, header, context, body)
    if totals := {body[row] for row in asides.totals(draft, [sheet.rows[index] for index in body])}:
        draft = _place(sheet, layout, header, context, [index for index in body if index not in totals])
    for index in sorted([*totals, *left_out])[:_MAX_ASIDES_NAMED]:
        words = {"line": sheet.lines[index], "text": quoted(asides.first_text(sheet.rows[index]))}
        draft.notices.append(_("Line %(line)s, “%(text)s”, was taken for a total or a note, and ignored.") % words)
    return draft


def _place(sheet: Sheet, layout: Layout, header: Header, context: Context, body: list[int]) -> Draft:
    """The draft of the sheet's rows with the indexes in `body`."""
    rows = [sheet.rows[index] for index in body]
    draft = Draft(layout, len(rows), lines=[sheet.lines[index] for index in body], is_file=sheet.is_file)
    draft.notices += sheet.notices
    if any(has_figures(row) for row in sheet.rows[: header.start]):
        message = _("The header is on line %(line)s. What stands above it was ignored.")
        draft.notices.append(message % {"line": sheet.lines[header.start]})
    if rows:
        _fill_merged(draft, sheet, rows)
        around = [*sheet.rows[: header.start], *sheet.rows[body[-1] + 1 :]]
        unread = [*sheet.unread, *filter(None, map(asides.instruction, around))]
        sources = [source_of(layout, *column) for column in _columns_of(draft, header.texts, rows)]
        sources += [Source(part, [""] * len(rows), ground=Ground.TOLD, is_doubt=True) for part in unread]
        assign(draft, sources, context)
    return draft


def _fill_merged(draft: Draft, sheet: Sheet, rows: list[Sequence[Any]]) -> None:
    """Give the value of a cell merged down several rows to each of them."""
    filled = 0
    for first, last, position in sheet.merged:
        top, end = bisect_left(draft.lines, first), bisect_right(draft.lines, last)
        if end - top < 2 or draft.lines[top] != first or position >= min(len(rows[top]), limits.MAX_COLUMNS):
            continue
        filled += (end - top) * len(rows[top])
        if filled > limits.MAX_CELLS:
            raise limits.too_many_cells()
        for index in range(top + 1, end):
            rows[index] = (*rows[index][:position], rows[top][position], *rows[index][position + 1 :])
    if filled:
        draft.notices.append(_("The value of a cell merged down several rows was given to each of them."))


def _columns_of(draft: Draft, headers: list[str], rows: list[Sequence[Any]]) -> list[tuple[str, Sequence[Any]]]:
    """Each header with its cells. A column without a header is named by its letter."""
    width = max(map(len, rows))
    if width > limits.MAX_COLUMNS:
        if any(row[limits.MAX_COLUMNS :].count("") < len(row) - limits.MAX_COLUMNS for row in rows):
            raise limits.too_many_cells()
        rows = [row[: limits.MAX_COLUMNS] for row in rows]
    if min(width, limits.MAX_COLUMNS) * len(rows) > limits.MAX_CELLS:
        raise limits.too_many_cells()
    if width > len(headers):
        overlong = (index for index, row in enumerate(rows) if any(row[len(headers) :]))
        if (index := next(overlong, None)) is not None:
            cause = _(
                "Line %(line)s has more cells than the header. If commas separate the cells, "
                "a decimal comma splits a number in two: separate them with semicolons."
            )
            raise InputError(cause % {"line": draft.lines[index]}, row=index + 1)
    columns = []
    blank = ("",) * len(rows)
    by_column = zip_longest(headers, _transposed(rows))
    for position, (header, cells) in enumerate(by_column):
        if header or (cells or blank) != blank:
            columns.append((header or _("Column %(letter)s") % {"letter": xl_col_to_name(position)}, cells or blank))
    return columns


def _transposed(rows: list[Sequence[Any]]) -> Iterable[Sequence[Any]]:
    if len(widths := set(map(len, rows))) > 1:
        return zip_longest(*rows, fillvalue="")
    cells, width = tuple(chain.from_iterable(rows)), widths.pop()
    return [cells[at::width] for at in range(width)]
