"""Put the cells of a sheet under the columns that its header names."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from django.utils.translation import gettext as _
from xlsxwriter.utility import xl_col_to_name

from hydro_site.intake.fields import InputError, quoted
from hydro_site.intake.tables import asides, limits
from hydro_site.intake.tables.columns import JoinedColumn, TextColumn
from hydro_site.intake.tables.drafts import Draft
from hydro_site.intake.tables.headers import Header, Layout, Match, has_figures
from hydro_site.intake.tables.sheet import Sheet

_MAX_ASIDES_NAMED = 10


def from_sheet(sheet: Sheet, layout: Layout) -> Draft:
    """The draft of a file or of pasted text. Raises `InputError` if there is no header to go by."""
    if not sheet.rows:
        return Draft(layout)
    if not (header := layout.find_header(sheet.rows)):
        message = _("No header row was found. Above the data, name the columns: %(columns)s.")
        raise InputError(message % {"columns": "; ".join(column.header() for column in layout.columns)})
    # A header repeated further down comes from a page break, or from two tables pasted together.
    heading = sheet.rows[header.start : header.end] if len(header.names) > 1 else []
    body = [index for index in range(header.end, len(sheet.rows)) if sheet.rows[index] not in heading]
    left_out = asides.footnotes(sheet, body, layout, header)
    body = body[: len(body) - len(left_out)]
    draft = _place(sheet, layout, header, body)
    if totals := {body[row] for row in asides.totals(draft, [sheet.rows[index] for index in body])}:
        draft = _place(sheet, layout, header, [index for index in body if index not in totals])
    for index in sorted([*totals, *left_out])[:_MAX_ASIDES_NAMED]:
        words = {"line": sheet.lines[index], "text": quoted(asides.first_text(sheet.rows[index]))}
        draft.notices.append(_("Line %(line)s, “%(text)s”, was taken for a total or a note, and ignored.") % words)
    return draft


def _place(sheet: Sheet, layout: Layout, header: Header, body: list[int]) -> Draft:
    """The draft of the sheet's rows with the indexes in `body`."""
    rows = [sheet.rows[index] for index in body]
    draft = Draft(layout, len(rows), lines=[sheet.lines[index] for index in body], is_file=sheet.is_file)
    draft.notices += sheet.notices
    if any(has_figures(row) for row in sheet.rows[: header.start]):
        message = _("The header is on line %(line)s. What stands above it was ignored.")
        draft.notices.append(message % {"line": sheet.lines[header.start]})
    if rows:
        _fill_merged(draft, sheet, rows)
        _assign(draft, _columns_of(draft, header.texts, rows))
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
    by_column = zip_longest(headers, zip_longest(*rows, fillvalue=""))
    for position, (header, cells) in enumerate(by_column):
        if header or (cells or blank) != blank:
            columns.append((header or _("Column %(letter)s") % {"letter": xl_col_to_name(position)}, cells or blank))
    return columns


def _is_empty(cells: Sequence[Any]) -> bool:
    return all(cell == "" for cell in cells)


def _assign(draft: Draft, columns: list[tuple[str, Sequence[Any]]]) -> None:
    layout = draft.layout
    for joined in layout.joined:
        columns = _split(draft, joined, columns)
    claims: dict[str, list[tuple[Match, str, Sequence[Any]]]] = defaultdict(list)
    for header, cells in columns:
        if match := layout.match(header):
            claims[match.column.name].append((match, header, cells))
        else:
            _ignore(draft, header, cells)
    for column in layout.columns:
        if filled := [claim for claim in claims[column.name] if not _is_empty(claim[2])]:
            _take(draft, sorted(filled, key=lambda claim: claim[0].by_alias))
        elif column.required and not claims[column.name] and column.name not in draft.cells:
            message = _("The column “%(header)s” is missing.") % {"header": column.header()}
            draft.errors.append(InputError(message, column=column.name))
    if draft.others and any(error.row is None for error in draft.errors):
        message = _("These headers were not recognised: %(headers)s.")
        draft.errors.append(
            InputError(message % {"headers": "; ".join(quoted(name) for name, _c in draft.others[:20])})
        )


def _ignore(draft: Draft, header: str, cells: Sequence[Any]) -> None:
    draft.others.append((header, cells))
    draft.notices.append(_("The column “%(header)s” was ignored.") % {"header": quoted(header)})


def _take(draft: Draft, claims: list[tuple[Match, str, Sequence[Any]]]) -> None:
    """Give a column the cells of the first header that claims it. Its own name outranks an alias."""
    (match, header, cells), *rivals = claims
    column = match.column
    words = {"header": quoted(header), "given": quoted(match.unit), "unit": column.unit, "label": column.label}
    draft.cells[column.name] = _as_text(cells) if isinstance(column, TextColumn) else cells
    if match.factor != 1:
        draft.units[column.name] = match.unit
    if match.factor is None:
        message = _("The column “%(header)s” is in %(given)s, which cannot be converted. Give it as “%(ours)s”.")
        draft.errors.append(InputError(message % (words | {"ours": column.header()}), column=column.name))
    elif match.factor != 1:
        draft.notices.append(_("The column “%(header)s” was converted from %(given)s to %(unit)s.") % words)
    elif not match.unit and column.unit == "‰" and header != column.name:
        draft.notices.append(_("The column “%(header)s” states no unit, and was read in %(unit)s.") % words)
    for rival, other, other_cells in rivals:
        if rival.by_alias == match.by_alias and (other_cells != cells or rival.factor != match.factor):
            message = _("Both “%(header)s” and “%(other)s” could be the column “%(label)s”. Delete or rename one.")
            draft.errors.append(InputError(message % (words | {"other": quoted(other)}), column=column.name))
            # Shown again under the column's own name, it is still a rival.
            draft.others.append((column.header(rival.unit), other_cells))
        else:
            _ignore(draft, other, other_cells)


def _as_text(cells: Sequence[Any]) -> Sequence[str]:
    return cells if set(map(type, cells)) == {str} else [str(cell) for cell in cells]


def _split(
    draft: Draft, joined: JoinedColumn, columns: list[tuple[str, Sequence[Any]]]
) -> list[tuple[str, Sequence[Any]]]:
    """Fill both ends from a joined column, if the file gives neither. Returns the columns still to assign."""
    layout = draft.layout
    filled = [at for at, (_header, cells) in enumerate(columns) if not _is_empty(cells)]
    named = {at: match.column.name for at in filled if (match := layout.match(columns[at][0]))}
    sources = [at for at in filled if layout.match_joined(columns[at][0]) is joined]
    sources += [at for at, name in named.items() if name == joined.whole]
    # A column of plain ids is not a joined one.
    source = next((at for at in sources if any(map(joined.split, _as_text(columns[at][1][:100])))), None)
    if source is None or {joined.first, joined.second} & set(named.values()):
        return columns
    texts = _as_text(columns[source][1])
    pairs = [joined.split(text) for text in texts]
    draft.cells[joined.first] = [pair[0] if pair else text for pair, text in zip(pairs, texts, strict=True)]
    draft.cells[joined.second] = [pair[1] if pair else "" for pair in pairs]
    if joined.whole:
        draft.cells[joined.whole] = texts
    second = next(column for column in layout.columns if column.name == joined.second)
    for index in [index for index, pair in enumerate(pairs) if texts[index] and not pair][: limits.MAX_ERRORS + 1]:
        cause = _("“%(value)s” does not name two ends. Write it as “A - B”.") % {"value": quoted(texts[index])}
        draft.errors.append(draft.error(index, second, cause))
    return columns[:source] + columns[source + 1 :]
