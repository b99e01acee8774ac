"""CSV, TSV and pasted text, in the encodings and with the separators that spreadsheets use."""

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain, islice, repeat

from django.utils.translation import gettext as _

from hydro_site.intake.fields import InputError
from hydro_site.intake.tables import limits
from hydro_site.intake.tables.headers import Layout
from hydro_site.intake.tables.sheet import Sheet

_DELIMITERS = "\t;,| "
_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A spreadsheet can save every one of its 1,048,576 rows, blank or not.
_MAX_LINES = 1_100_000
_SAMPLE_LENGTH = 100_000
_LAST_LINE = "\x00"
_INVISIBLE = "\ufeff\u200b\x1a"
# In a file that quotes no cell, a quotation mark alone in one is a ditto mark.
_OPENS_CELL = re.compile(r'(?<![^;\t,|\n\r])"(?![;\t,|\n\r]|$)')
_LONE_QUOTE = re.compile(r'(?<![^;\t,|\n\r])"(?=[;\t,|\n\r]|$)')
# Text copied from a chat or a Markdown page comes between such lines.
_FENCE = re.compile(r"^```\w*[ \t]*(?=\r?$)", re.MULTILINE)
# ="01" is how exports keep a spreadsheet from dropping the zero.
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    start = data[:2000]
    if start.count(0) > len(start) / 4:
        return ["utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"]
    return ["utf-8", "cp1252"]


def decode(data: bytes) -> tuple[str, list[str]]:
    """The text of a file, and a notice if its encoding had to be assumed."""
    for encoding in _encodings(data):
        with suppress(UnicodeDecodeError):
            text = data.decode(encoding).rstrip("\x00")
            if "\x00" in text or text.startswith("%PDF"):
                break
            assumed = _("The file is not in UTF-8 and was read as Windows-1252: check its accented letters.")
            return text, [assumed] if encoding == "cp1252" else []
    raise InputError(_("This file cannot be read as a table. Save it as XLSX, or as CSV in UTF-8."))


def _records(text: str, delimiter: str) -> Iterator[tuple[int, tuple[str, ...]]]:
    """Each record that holds anything, with the line where it starts."""
    lines = chain(io.StringIO(text, newline=None), [_LAST_LINE])
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line = 1
    with suppress(csv.Error):
        for record in reader:
            if record == [_LAST_LINE]:
                return
            if record and record[-1].endswith(_LAST_LINE):
                break
            # The garbage collector soon stops visiting a tuple of text, while lists would slow it more with each row.
            if any(cells := tuple(map(str.strip, record))):
                yield line, cells
            line = reader.line_num + 1
    message = _("Line %(line)s opens a quotation mark that is never closed, or has a cell that is far too long.")
    raise InputError(message % {"line": line})


def _choose_delimiter(text: str, layout: Layout) -> str:
    """The separator with which the header names most columns."""
    sample = text[:_SAMPLE_LENGTH]

    def merit(delimiter: str) -> tuple[int, int]:
        rows = []
        with suppress(InputError):
            for _line, cells in islice(_records(sample, delimiter), limits.HEADER_ROWS):
                rows.append(cells[: limits.MAX_COLUMNS])
        header = layout.find_header(rows)
        # Spaces split any title into words that may look like headers, so they need rows that line up as well.
        if not header or (delimiter == " " and any(len(row) != len(header.texts) for row in rows[header.end : -1])):
            return 0, 0
        return len(header.names), len(header.texts) if delimiter != " " else 0

    return max([_DELIMITERS[0], *(mark for mark in _DELIMITERS[1:] if mark in sample)], key=merit)


def _bare_lines(text: str, delimiter: str, most: int) -> list[str] | None:
    """The first lines of a text that needs only splitting: no quotes, no spaces to strip and no blank rows."""
    if '"' in text or delimiter == " ":
        return None
    text = text.replace("\r\n", "\n").removesuffix("\n")
    cells = f"\n{text}\n".replace(delimiter, "\n")
    if not cells.replace("\n", "x").isprintable() or (" " in cells and ("\n " in cells or " \n" in cells)):
        return None
    lines = text.split("\n", most)[:most]
    is_bare = all(map(str.strip, lines, repeat(delimiter))) and max(map(len, lines)) <= csv.field_size_limit()
    return lines if is_bare else None


def read_delimited(text: str, layout: Layout, *, is_file: bool) -> Sheet:
    if len(text) > limits.MAX_FILE_BYTES:
        raise limits.too_large()
    if max(text.count("\n"), text.count("\r")) > _MAX_LINES:
        raise limits.too_many_rows()
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    text = text.replace("\x00", " ")
    if '"' in text and not _OPENS_CELL.search(text):
        text = _LONE_QUOTE.sub("〃", text)
    if "```" in text:
        text = _FENCE.sub("", text)
    delimiter = _choose_delimiter(text, layout)
    if text.count(delimiter) > limits.MAX_CELLS:
        raise limits.too_many_cells()
    sheet, most = Sheet([], [], is_file=is_file), limits.MAX_ROWS + limits.HEADER_ROWS + 1
    if lines := _bare_lines(text, delimiter, most):
        sheet.rows, sheet.lines = [tuple(line.split(delimiter)) for line in lines], list(range(1, len(lines) + 1))
    else:
        for line, cells in islice(_records(text, delimiter), most):
            sheet.lines.append(line)
            sheet.rows.append(cells)
    if len(sheet.rows) > limits.MAX_ROWS + limits.HEADER_ROWS:
        raise limits.too_many_rows()
    if '="' in text:
        sheet.rows = [[_without_formula(cell) for cell in row] for row in sheet.rows]
    return sheet


def _without_formula(cell: str) -> str:
    return formula[1] if (formula := _TEXT_FORMULA.fullmatch(cell)) else cell


def write_delimited(rows: Iterable[Sequence[str]]) -> str:
    """The text area's own form. Its separator is the semicolon, since a tab cannot be typed there."""
    text = io.StringIO()
    csv.writer(text, delimiter=";", lineterminator="\n").writerows(rows)
    return text.getvalue()
