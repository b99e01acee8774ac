"""Submissions as rows: XLSX, CSV and GeoJSON."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import partial
from tempfile import TemporaryFile
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from hydro_site.cases.registry import calculators
from hydro_site.cases.wording import STATUS_WORDS
from hydro_site.intake.tables.xlsx import open_book, rounded
from hydro_site.register.models import State, Submission

PIECE = 64 * 1024
# A column of `Submission`, and its header.
COLUMNS = {
    "protocol": gettext_lazy("Protocol number"),
    "submitted_at": gettext_lazy("Submitted on"),
    "state": gettext_lazy("State"),
    "updated_at": gettext_lazy("Last step"),
    "revision_number": gettext_lazy("Revision"),
    "kind": gettext_lazy("Kind of case"),
    "title": gettext_lazy("Subject"),
    "municipality": gettext_lazy("Municipality"),
    "address": gettext_lazy("Address"),
    "cadastral_reference": gettext_lazy("Cadastral reference"),
    "submitter_name": gettext_lazy("Submitter"),
    "submitter_email": gettext_lazy("E-mail address"),
    "fiscal_code": gettext_lazy("Codice fiscale"),
    "vat_number": gettext_lazy("Partita IVA"),
    "check_status": gettext_lazy("Checks"),
    "water_saved_m3_year": gettext_lazy("Water saved [m³/year]"),
    "energy_saved_mwh": gettext_lazy("Energy saved [MWh]"),
    "latitude": gettext_lazy("Latitude"),
    "longitude": gettext_lazy("Longitude"),
    "is_likely_duplicate": gettext_lazy("Likely duplicate"),
    "digest": gettext_lazy("Digest (SHA-256)"),
}
_DIGITS = {"water_saved_m3_year": 0, "energy_saved_mwh": 1, "latitude": 6, "longitude": 6}
# What a spreadsheet would take for a formula, a number, a date, a time or a truth value.
_NOT_LEFT_AS_TEXT = re.compile(
    r"\s*[=+\-@#]|[\d\s.,:/%€$()eE+-]*\d[\d\s.,:/%€$()+-]*$|(vero|falso|true|false)$"
    r"|(\d+[ /-])?(gen|feb|mar|apr|mag|giu|lug|ago|set|ott|nov|dic)[a-z]*([ /-]\d+)*(?<=\d)$"
    r"|\d+[ /-](gen|feb|mar|apr|mag|giu|lug|ago|set|ott|nov|dic)[a-z]*$",
    re.IGNORECASE,
)


class Table:
    """The headers and the cells of each submission, in the language that is active when it is made."""

    def __init__(self) -> None:
        self.headers = [str(header) for header in COLUMNS.values()]
        words: dict[str, dict[Any, Any]] = {
            "state": dict(State.choices),
            "kind": {kind: calculator.title for kind, calculator in calculators().items()},
            "check_status": STATUS_WORDS,
            "is_likely_duplicate": {True: _("yes"), False: _("no")},
        }
        self._words = {name: {code: str(word) for code, word in each.items()} for name, each in words.items()}

    def cells(self, submission: Submission) -> list[Any]:
        values = {name: getattr(submission, name) for name in COLUMNS}
        values |= {name: words.get(values[name], values[name]) for name, words in self._words.items()}
        # With its country's prefix, no spreadsheet takes it for a number and drops its leading zero.
        values["vat_number"] = submission.vat_number and f"IT{submission.vat_number}"
        return list(values.values())


def _workbook_cell(name: str, value: Any) -> Any:
    return rounded(value, _DIGITS[name]) if name in _DIGITS else value


def workbook(submissions: Iterable[Submission]) -> Iterator[bytes]:
    """The format keeps its index at the end, so it is written to a temporary file first."""
    table = Table()
    rows = (list(map(_workbook_cell, COLUMNS, table.cells(submission))) for submission in submissions)
    with TemporaryFile() as file:
        with open_book(file) as book:
            sheet = book.add(_("Submissions"), table.headers, rows)
            sheet.autofilter(0, 0, sheet.dim_rowmax, len(COLUMNS) - 1)
        file.seek(0)
        yield from iter(partial(file.read, PIECE), b"")


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.7f}".rstrip("0").removesuffix(".").replace(".", ",")
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%d/%m/%Y %H:%M}"
    return f"'{value}" if isinstance(value, str) and _NOT_LEFT_AS_TEXT.match(value) else value


def csv_line(cells: Sequence[Any]) -> bytes:
    """As an Italian Excel reads it: semicolons, decimal commas, and an apostrophe before text that it would convert."""
    csv.writer(text := io.StringIO(), delimiter=";").writerow(map(_csv_cell, cells))
    return text.getvalue().encode()


def csv_header(headers: Sequence[str]) -> bytes:
    return "\ufeff".encode() + csv_line(headers)


def _gathered(lines: Iterable[bytes]) -> Iterator[bytes]:
    piece = bytearray()
    for line in lines:
        piece += line
        if len(piece) >= PIECE:
            yield bytes(piece)
            piece.clear()
    yield bytes(piece)


def csv_text(submissions: Iterable[Submission]) -> Iterator[bytes]:
    table = Table()
    yield csv_header(table.headers)
    yield from _gathered(csv_line(table.cells(submission)) for submission in submissions)


def _feature(submission: Submission) -> bytes:
    names = [name for name in COLUMNS if name not in ("latitude", "longitude")]
    feature = {
        "type": "Feature",
        "id": submission.protocol,
        "geometry": {"type": "Point", "coordinates": [submission.longitude, submission.latitude]},
        "properties": {name: getattr(submission, name) for name in names},
    }
    return json.dumps(feature, ensure_ascii=False, default=datetime.isoformat).encode()


def geojson(submissions: Iterable[Submission]) -> Iterator[bytes]:
    """RFC 7946. It is for programs, so its names and codes do not change with the language."""
    placed = (one for one in submissions if one.latitude is not None and one.longitude is not None)
    yield b'{"type": "FeatureCollection", "features": ['
    yield from _gathered((b",\n" if count else b"\n") + _feature(one) for count, one in enumerate(placed))
    yield b"\n]}\n"
