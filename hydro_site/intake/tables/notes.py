"""What a case keeps of how its tables were read: the columns that were guessed, not read, or left unused."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from hydro_site.intake.fields import UNPRINTABLE, CaseField, InputError, quoted
from hydro_site.intake.numbers import write_number
from hydro_site.intake.tables import limits
from hydro_site.intake.tables.assigning import assign
from hydro_site.intake.tables.columns import cell_text
from hydro_site.intake.tables.context import Context
from hydro_site.intake.tables.drafts import Draft
from hydro_site.intake.tables.headers import MAX_HEADER_LENGTH
from hydro_site.intake.tables.sources import Ground, Source

__all__ = ["ChoicesField", "NotesField", "notes_of", "with_notes"]

Note = dict[str, Any]
STATES = ("unread", "guessed", "unused")
_TEXTS = ("table", "header", "state", "column", "unit")
_MAX_NOTES = 10 * limits.MAX_COLUMNS


def notes_of(table: str, draft: Draft) -> Iterator[Note]:
    """An unread column keeps its cells, so that it can still be given a meaning when the case is edited."""

    def note(source: Source, state: str) -> Note:
        return {"table": table, "header": UNPRINTABLE.sub(" ", source.header), "state": state}

    for source in draft.sources:
        if source.is_doubt and source.column:
            unit = {"unit": source.unit} if source.factor != 1 else {}
            yield note(source, "guessed") | {"column": source.column.name, **unit}
        elif source.is_doubt:
            cells = [UNPRINTABLE.sub(" ", cell_text(cell, draft.mark or ".")) for cell in source.cells]
            yield note(source, "unread") | ({"cells": cells} if any(cells) else {})
    for source in draft.unused:
        if not source.is_doubt and (source.is_listed or not source.is_empty):
            cells = ["" if math.isnan(figure) else write_number(figure) for figure in source.figures]
            yield note(source, "unused") | ({"cells": cells} if any(cells) else {})


def with_notes(rows: Draft, context: Context) -> Draft:
    """The draft of a JSON table, with the doubts that its case still has and the user's choices about them."""
    if not (context.notes or context.choices) or rows.errors:
        return rows
    draft, blank = Draft(rows.layout, rows.length), [""] * rows.length
    sources = {
        column.name: Source(column.header(), ["" if cell is None else cell for cell in cells], column, "", Ground.TOLD)
        for column in rows.layout.columns
        if (cells := rows.cells.get(column.name))
    }
    others = []
    for note in context.notes:
        if note["state"] != "guessed":
            cells = note["cells"] if len(note.get("cells", ())) == rows.length else blank
            others.append(Source(note["header"], cells, ground=Ground.TOLD, is_doubt=note["state"] == "unread"))
            others[-1].is_listed = True
        elif source := sources.get(note.get("column", "")):
            source.header, source.is_doubt = note["header"], True
            source.restate(note.get("unit", ""))
    assign(draft, [*sources.values(), *others], context)
    return draft


class NotesField(CaseField):
    """`reading`. The tables take their own notes from it, and the form then fills it again from them."""

    in_workbook = False

    def parse(self, value: Any) -> list[Note]:
        if not isinstance(value, list) or len(value) > _MAX_NOTES:
            raise InputError(_("A table is a list of rows."))
        for row, note in enumerate(value, 1):
            if not _is_note(note):
                raise InputError(_("Each entry needs a table, a header and a state, as Portata wrote them."), row=row)
        return value

    def to_json(self, value: list[Note]) -> list[Note] | None:
        return value or None

    def schema(self) -> dict[str, Any]:
        text = {"type": "string", "maxLength": 2 * MAX_HEADER_LENGTH}
        properties = {
            "table": text | {"description": _("The table's public name.")},
            "header": text | {"description": _("The header, as the file has it.")},
            "state": {"enum": list(STATES), "description": _("What became of the column.")},
            "column": text | {"description": _("The column that it was guessed to be.")},
            "unit": text | {"description": _("The unit that it was read in.")},
            "cells": {"type": "array", "items": {"type": "string"}, "description": _("Its cells, if it was not read.")},
        }
        note = {
            "type": "object",
            "properties": properties,
            "required": list(_TEXTS[:3]),
            "additionalProperties": False,
        }
        return {"type": "array", "items": note, "maxItems": _MAX_NOTES}


def _is_note(note: Any) -> bool:
    if not isinstance(note, Mapping) or not {*_TEXTS[:3]} <= note.keys() <= {*_TEXTS, "cells"}:
        return False
    texts, cells = [note.get(name, "") for name in _TEXTS], note.get("cells", [])
    are_texts = all(isinstance(text, str) and len(text) <= 2 * MAX_HEADER_LENGTH for text in texts)
    return are_texts and note["state"] in STATES and isinstance(cells, list) and set(map(type, cells)) <= {str}


class ChoicesField(CaseField):
    """`columns`: by table and header, what the user says that a column means. It is obeyed, and not stored."""

    in_workbook = False

    def parse(self, value: Any) -> dict[str, dict[str, str]]:
        tables = value.values() if isinstance(value, Mapping) else [None]
        for choices in tables:
            if not isinstance(choices, Mapping) or not set(map(type, choices.values())) <= {str}:
                example = quoted('{"nodes": {"K7": "users"}}')
                raise InputError(
                    _("Give each table's headers and their meanings, as in %(example)s.") % {"example": example}
                )
        return value

    def to_json(self, value: Any) -> None:
        return None

    def schema(self) -> dict[str, Any]:
        return {
            "type": "object",
            "additionalProperties": {"type": "object", "additionalProperties": {"type": "string"}},
        }
