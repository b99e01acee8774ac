"""Rows that stand among a table's data without being data: footnotes and totals."""

import math
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from hydro_site.intake.numbers import ANY, NumberError, parse_number
from hydro_site.intake.tables.columns import CellError, ChoiceColumn, NumberColumn
from hydro_site.intake.tables.drafts import Draft
from hydro_site.intake.tables.headers import MAX_HEADER_LENGTH, Header, Layout
from hydro_site.intake.tables.sheet import Sheet
from hydro_site.intake.tables.units import conversion, is_unit

_TOTAL = re.compile(r"\b(?:sub-?)?total[eis]?\b|^(?:tot|somma|sum)\b", re.IGNORECASE)
_FOOTNOTE = re.compile(r"(?:\*+|\([*\d]+\)|#|(?:not[ae]|notes|n\.? ?b|fonte|source)\b[.:]?) ?\S+ \S", re.IGNORECASE)
_STATED_UNIT = re.compile(r"\b(?i:in) (\S+)")
_PARAMETER = re.compile(r"= ?\d|\b(?:dotazione|coeff\w*|scabrezza|contemporaneit\w+)\b\D{0,25}\d", re.IGNORECASE)
_OUR_OWN = ("m", "metri", "metres", "meters", "mm", "mbar")
_BLANKS = ("", "-", "–", "—")
_CELLS_IN_A_TITLE = 12
_WORDS_IN_A_SENTENCE = 5
# A total may have been added up before its terms were rounded.
_SUM_TOLERANCE = 1e-3


def first_text(row: Sequence[Any]) -> str:
    return str(next((cell for cell in row if cell != ""), ""))


def _is_a_choice(row: Sequence[Any], layout: Layout, header: Header) -> bool:
    """Whether the row's one cell is among its column's choices, which may be long: a fitting's name is a whole row."""
    match = next((layout.match(name) for name, cell in zip(header.texts, row, strict=False) if cell != ""), None)
    if match and isinstance(match.column, ChoiceColumn):
        with suppress(CellError):
            return match.column.parse(first_text(row)) is not None
    return False


def footnotes(sheet: Sheet, body: Sequence[int], layout: Layout, header: Header) -> list[int]:
    """Of the rows in `body`, those that close the sheet with a lone cell of prose."""
    # The grid posts every column, and what is typed in it is a row, however wordy or unfinished.
    if not sheet.is_file and len(header.names) == len(layout.columns):
        return []
    found = []
    for index in reversed(body[1:]):
        row = sheet.rows[index]
        text = first_text(row)
        is_prose = _FOOTNOTE.match(text) or len(text.split()) >= _WORDS_IN_A_SENTENCE
        if row.count("") != len(row) - 1 or not is_prose or _is_a_choice(row, layout, header):
            break
        found.append(index)
    return found[::-1]


def totals(draft: Draft, rows: Sequence[Sequence[Any]]) -> list[int]:
    """The rows with two of a total's signs: the word, a required value missing, and being the last and a sum."""
    required = [draft.cells.get(column.name, ()) for column in draft.layout.columns if column.required]
    lacking = {index for cells in required if "" in cells for index, cell in enumerate(cells) if cell == ""}
    found = {index for index in lacking if _TOTAL.search(first_text(rows[index]))}
    last = len(rows) - 1
    if last > 1 and (last in lacking or _TOTAL.search(first_text(rows[last]))) and _ends_in_sums(draft):
        found.add(last)
    return sorted(found) if len(found) < len(rows) else []


def _ends_in_sums(draft: Draft) -> bool:
    """Whether the last row has numbers, not all zero, and each is the sum of those above it."""
    columns = [draft.cells.get(column.name) for column in draft.layout.columns if isinstance(column, NumberColumn)]
    try:
        numbers = [
            [parse_number(cell, ANY, draft.mark) for cell in cells if cell not in _BLANKS]
            for cells in columns
            if cells and cells[-1] not in _BLANKS
        ]
    except NumberError:
        return False
    are_sums = all(math.isclose(sum(column[:-1]), column[-1], rel_tol=_SUM_TOLERANCE) for column in numbers)
    return are_sums and any(column[-1] for column in numbers)


def instruction(row: Sequence[Any]) -> str:
    """The text of a title or a footnote that gives a unit or a parameter, which nothing reads. Otherwise a blank."""
    text = " ".join(str(cell) for cell in row[:_CELLS_IN_A_TITLE] if cell != "")[:MAX_HEADER_LENGTH]
    if _TOTAL.search(text):
        return ""
    units = [word.strip("()[].,;:") for word in _STATED_UNIT.findall(text)]
    is_measure = any(is_unit(unit) and conversion(unit, "") is None and unit not in _OUR_OWN for unit in units)
    return text if is_measure or _PARAMETER.search(text) else ""
