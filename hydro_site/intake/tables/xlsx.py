"""Write XLSX in constant memory, with text that stays text and numbers that keep every digit."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from decimal import Decimal
from numbers import Real
from tempfile import TemporaryDirectory
from typing import IO, Any

import numpy as np
import xlsxwriter
from django.utils import timezone

from hydro_site.intake.fields import UNPRINTABLE

XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MAX_TITLE_LENGTH = 31
MAX_SHEET_ROWS = 1_048_576

# A title, the headers and the rows.
SheetData = tuple[Any, Sequence[Any], Iterable[Sequence[Any]]]


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, and some floats need 17."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0")


class Book:
    """A workbook that is being written, a sheet at a time."""

    def __init__(self, workbook: xlsxwriter.Workbook) -> None:
        self._workbook = workbook
        self._titles: set[str] = set()
        self._header = workbook.add_format(
            {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#E3EDF2", "bottom": 1}
        )
        self._text = workbook.add_format({"num_format": "@"})
        self._day = workbook.add_format({"num_format": "dd/mm/yyyy"})
        self._moment = workbook.add_format({"num_format": "dd/mm/yyyy hh:mm"})

    def add(
        self,
        title: Any,
        headers: Sequence[Any],
        rows: Iterable[Sequence[Any]],
        *,
        widths: Sequence[int] = (),
        text_columns: Sequence[int] = (),
    ) -> Any:
        """Write a sheet and return it. In `text_columns` a spreadsheet leaves `01` and `1-2` as they are typed."""
        sheet = self._workbook.add_worksheet(self._free_title(str(title)))
        sheet.freeze_panes(1, 0)
        for position, header in enumerate(map(str, headers)):
            width = widths[position] if position < len(widths) else min(max(len(header) + 2, 14), 36)
            sheet.set_column(position, position, width, self._text if position in text_columns else None)
            self._write_text(sheet, 0, position, header, self._header)
        for line, row in enumerate(rows, 1):
            if line == MAX_SHEET_ROWS:
                raise ValueError(f"A sheet holds at most {MAX_SHEET_ROWS} rows.")
            for position, value in enumerate(row):
                if value is not None:
                    self._write(sheet, line, position, value)
        return sheet

    def _free_title(self, wanted: str) -> str:
        wanted = re.sub(r"[\[\]:*?/\\\s]", " ", UNPRINTABLE.sub(" ", wanted))[:MAX_TITLE_LENGTH].strip("' ") or "-"
        title, copy = wanted, 1
        while title.lower() in self._titles:
            copy += 1
            title = f"{wanted[: MAX_TITLE_LENGTH - 4]} {copy}"
        self._titles.add(title.lower())
        return title

    def _write(self, sheet: Any, line: int, position: int, value: Any) -> None:
        if isinstance(value, str):
            self._write_text(sheet, line, position, value)
        elif isinstance(value, bool | np.bool_):
            sheet.write_boolean(line, position, bool(value))
        elif isinstance(value, float | int | Decimal | Real):
            if math.isfinite(value):
                sheet.write_number(line, position, _Exact(value))
        elif isinstance(value, datetime):
            local = timezone.make_naive(value) if timezone.is_aware(value) else value
            sheet.write_datetime(line, position, local, self._moment)
        elif isinstance(value, date):
            sheet.write_datetime(line, position, value, self._day)
        else:
            self._write_text(sheet, line, position, str(value))

    def _write_text(self, sheet: Any, line: int, position: int, text: str, *style: Any) -> None:
        text = UNPRINTABLE.sub(" ", text)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would take this for its own markup and write it unescaped. In pieces, it is escaped.
            sheet.write_rich_string(line, position, text[0], text[1], text[2:], *style)
        elif text:
            sheet.write_string(line, position, text, *style)


@contextmanager
def open_book(target: IO[bytes]) -> Iterator[Book]:
    with (
        TemporaryDirectory() as folder,
        xlsxwriter.Workbook(target, {"constant_memory": True, "tmpdir": folder}) as workbook,
    ):
        yield Book(workbook)


def write_sheets(target: IO[bytes], sheets: Iterable[SheetData]) -> None:
    """Write a workbook of (title, headers, rows) to a binary file. Rows may be generators; NaN and None are blank."""
    with open_book(target) as book:
        for title, headers, rows in sheets:
            book.add(title, headers, rows)
