"""A whole case as a workbook: a sheet of single values, a sheet for each table, and the results."""

import io
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.utils.translation import gettext as _

from hydro_site.intake.fields import CaseField, ChoiceField, InputError, quoted
from hydro_site.intake.tables import files, scalars
from hydro_site.intake.tables.columns import ChoiceColumn, TextColumn
from hydro_site.intake.tables.field import TableField
from hydro_site.intake.tables.headers import has_figures
from hydro_site.intake.tables.joining import join
from hydro_site.intake.tables.limits import HEADER_ROWS, MAX_ROWS
from hydro_site.intake.tables.names import is_titled
from hydro_site.intake.tables.overflow import Overflow, take_overflow
from hydro_site.intake.tables.sheet import Sheet
from hydro_site.intake.tables.sources import Source
from hydro_site.intake.tables.splitting import split_tables
from hydro_site.intake.tables.xlsx import MAX_TITLE_LENGTH, Book, SheetData, offer_choices, open_book

_RESULT_TAB = "#C9741A"


def _divide(fields: Mapping[str, forms.Field]) -> tuple[dict[str, CaseField], dict[str, TableField]]:
    """The single values and the tables."""
    wanted = {
        name: field
        for name, field in fields.items()
        if isinstance(field, CaseField) and getattr(field, "in_workbook", True)
    }
    tables = {name: field for name, field in wanted.items() if isinstance(field, TableField)}
    return {name: field for name, field in wanted.items() if name not in tables}, tables


def _long(fields: Mapping[str, forms.Field]) -> dict[str, forms.Field]:
    return {name: field for name, field in fields.items() if getattr(field, "is_long", False)}


def write_workbook(
    fields: Mapping[str, forms.Field], values: Mapping[str, Any] | None = None, results: Iterable[SheetData] = ()
) -> bytes:
    """The XLSX of a case's stored input and of `results`, each (title, headers, rows). Without `values`, a template."""
    single, tables = _divide(fields)
    overflow = Overflow()
    for name in _long(fields):
        if values and values.get(name):
            overflow.keep(name, values[name])
    with open_book(target := io.BytesIO()) as book:
        scalars.write_scalars(book, single, values or {})
        for name, field in tables.items():
            notes = [note for note in (values or {}).get("reading", ()) if note["table"] == name]
            _write_table(book, name, field, (values or {}).get(name) or (), notes, overflow)
        for title, headers, rows in results:
            book.add(f"{files.RESULT_PREFIX}{title}", headers, rows).set_tab_color(_RESULT_TAB)
        headers = [_("Sheet"), _("Item"), _("Name in Portata"), _("What to write")]
        book.add(files.GUIDE_TITLE, headers, _guide(single, tables))
        overflow.write(book)
    return target.getvalue()


def _write_table(
    book: Book,
    name: str,
    field: TableField,
    rows: Sequence[Mapping[str, Any]],
    notes: Sequence[Mapping[str, Any]],
    overflow: Overflow,
) -> None:
    """What is in doubt goes into the headers, and is still in doubt when the workbook is opened."""
    columns = field.columns
    words = [column.words() if isinstance(column, ChoiceColumn) else {} for column in columns]
    guessed = {note["column"]: note["header"] for note in notes if note["state"] == "guessed"}
    unread = [note for note in notes if note["state"] == "unread" or "cells" in note]
    headers = [
        Source(guessed[column.name], (), column, is_doubt=True).annotated
        if column.name in guessed
        else column.header() + (" *" if column.required else "")
        for column in columns
    ]
    long = {column.name for column in columns if getattr(column, "is_long", False)}
    names = [column.name for column in columns]
    cells = ([overflow.cell(row.get(name)) if name in long else row.get(name) for name in names] for row in rows)
    sheet = book.add(
        field.label if len(str(field.label)) <= MAX_TITLE_LENGTH else name,
        headers + [Source(note["header"], (), is_doubt=note["state"] == "unread").annotated for note in unread],
        (
            [spelt.get(cell, cell) for spelt, cell in zip(words, row, strict=True)]
            + [note["cells"][at] or None if "cells" in note else None for note in unread]
            for at, row in enumerate(cells)
        ),
        text_columns=[position for position, column in enumerate(columns) if isinstance(column, TextColumn)],
    )
    for position, spelt in enumerate(words):
        offer_choices(sheet, list(spelt.values()), (1, position, MAX_ROWS, position))


def _guide(single: Mapping[str, CaseField], tables: Mapping[str, TableField]) -> Iterator[list[Any]]:
    def choices(owner: object) -> str:
        options = owner.options.items() if isinstance(owner, ChoiceField | ChoiceColumn) else ()
        return "; ".join(str(label) if str(value) == str(label) else f"{label} ({value})" for value, label in options)

    for name, field in single.items():
        run_on = _("One value in each cell, continuing to the right.") if field.schema().get("type") == "array" else ""
        if notes := " ".join(f"{field.help_text} {run_on} {choices(field)}".split()):
            yield [scalars.TITLE, field.label, name, notes]
    for table in tables.values():
        for column in table.columns:
            yield [table.label, column.header(), column.name, f"{column.guide()} {choices(column)}".strip()]


def read_workbook(upload: files.Upload, fields: Mapping[str, forms.Field]) -> dict[str, Any]:
    """Form data for the case in a workbook. Raises `InputError` where the workbook itself is at fault.

    Each table is left raw, for its field to clean or to show. The first carries the notices about the workbook.
    """
    content = files.read_bytes(upload)
    if not files.is_workbook(content):
        raise InputError(_("A whole case needs a workbook (XLSX, XLS or ODS) with a sheet for each table."))
    single, tables = _divide(fields)
    sheets, kept = take_overflow(files.workbook_sheets(content), _long(fields))
    found: dict[str, Sheet] = {}
    layouts = {name: field.layout for name, field in tables.items()}
    sheets = [
        part
        for sheet in sheets
        for part in [replace(each, title=name) for name, each in split_tables(sheet, layouts).items()] or [sheet]
    ]
    for name, field in tables.items():
        keys = field.sheet_keys(name)
        if len(titled := [sheet for sheet in sheets if is_titled(sheet.title, keys)]) > 1:
            raise files.several_sheets(titled)
        if titled:
            found[name] = titled[0]
            sheets = [sheet for sheet in sheets if sheet is not titled[0]]
    untitled = {name: field for name, field in tables.items() if name not in found}
    data: dict[str, Any] | None = None
    notices = []
    unplaced, unread = [], []
    for sheet in sheets:
        if data is None and scalars.holds_scalars(sheet):
            data = scalars.read_scalars(sheet, single)
        elif table := _table_by_header(sheet, tables, untitled):
            if table in found:
                raise files.several_sheets([found[table], sheet])
            found[table] = sheet
            notices.append(_read_as(sheet, tables[table]))
        else:
            unplaced.append(sheet)
    # A sheet that nearly fits a table which is needed is opened as that table, whose errors then say what it lacks.
    for sheet in unplaced:
        needed = [name for name, field in tables.items() if field.required and name not in found]
        if table := _table_by_header(sheet, tables, needed, complete=False):
            found[table] = sheet
            notices.append(_read_as(sheet, tables[table]))
        elif not _join_to_any(sheet, found, tables):
            notices.append(_("The sheet “%(title)s” was ignored.") % {"title": quoted(sheet.title)})
            if any(map(has_figures, sheet.rows[:HEADER_ROWS])):
                unread.append(_("Sheet %(title)s") % {"title": quoted(sheet.title)})
    if data is None and not found:
        titles = ", ".join(str(title) for title in [scalars.TITLE, *(field.label for field in tables.values())])
        raise InputError(_("The workbook has none of this calculation's sheets: %(titles)s.") % {"titles": titles})
    if found:
        next(iter(found.values())).notices += notices
        next(iter(found.values())).unread += unread
    return {**(data or {}), **kept, **found}


def _join_to_any(sheet: Sheet, found: dict[str, Sheet], tables: Mapping[str, TableField]) -> bool:
    for name, first in found.items():
        if joined := join(first, sheet, tables[name].layout, tables[name].from_second_sheet):
            found[name] = joined
            return True
    return False


def _read_as(sheet: Sheet, field: TableField) -> str:
    return _("The sheet “%(title)s” was read as “%(table)s”.") % {"title": quoted(sheet.title), "table": field.label}


def _table_by_header(
    sheet: Sheet, tables: Mapping[str, TableField], open_names: Iterable[str], *, complete: bool = True
) -> str | None:
    """The table, among `open_names`, that the sheet's header fits better than any other."""
    merits = {}
    for name, field in tables.items():
        header = field.layout.find_header(sheet.rows)
        if header and len(header.names) > 1 and (not complete or field.layout.is_complete(header)):
            merits[name] = len(header.names)
    best = [name for name, merit in merits.items() if merit == max(merits.values())]
    return best[0] if len(best) == 1 and best[0] in open_names else None
