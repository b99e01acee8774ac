"""A list as rows: XLSX, CSV, GeoJSON and GeoPackage."""

import csv
import io
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from functools import partial
from tempfile import TemporaryFile
from typing import Any

import numpy as np
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from hydro_site.cases.registry import calculators
from hydro_site.cases.wording import STATUS_WORDS
from hydro_site.geo.model import GeoFile, Lines
from hydro_site.geo.writing.cells import TypedLayer
from hydro_site.geo.writing.geopackage import write_geopackage
from hydro_site.intake.tables.xlsx import open_book, rounded
from hydro_site.register.models import State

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
# A column of the submission's `Visit`, blank for a case that is not a well's.
VISIT_COLUMNS = {
    "outlet_in": gettext_lazy("Diameter of the outlet [in]"),
    "reducer_in": gettext_lazy("Reducer [in]"),
    "flow_before_ls": gettext_lazy("Flow before [l/s]"),
    "flow_after_ls": gettext_lazy("Measured flow after [l/s]"),
    "owner": gettext_lazy("Owner"),
}
_LAST_COLUMNS = {
    "officer_name": gettext_lazy("Officer"),
    "authority_protocol": gettext_lazy("The authority's protocol number"),
    "well_code": gettext_lazy("Well code"),
}
_DIGITS = {"water_saved_m3_year": 0, "energy_saved_mwh": 1, "latitude": 6, "longitude": 6}
_DIGITS |= {"outlet_in": 3, "reducer_in": 3, "flow_before_ls": 3, "flow_after_ls": 3}
_DIGITS |= {"estimated_saving_m3_year": 0, "measured_saving_m3_year": 0}
_TYPES = dict.fromkeys(_DIGITS, "number") | {"revision_number": "integer", "is_likely_duplicate": "boolean"}
# What a spreadsheet would take for a formula, a number, a date, a time or a truth value.
_NOT_LEFT_AS_TEXT = re.compile(
    r"\s*[=+\-@#]|[\d\s.,:/%€$()eE+-]*\d[\d\s.,:/%€$()+-]*$|(vero|falso|true|false)$"
    r"|(\d+[ /-])?(gen|feb|mar|apr|mag|giu|lug|ago|set|ott|nov|dic)[a-z]*([ /-]\d+)*(?<=\d)$"
    r"|\d+[ /-](gen|feb|mar|apr|mag|giu|lug|ago|set|ott|nov|dic)[a-z]*$",
    re.IGNORECASE,
)


class Table:
    """The headers and the cells of each submission, in the language that is active when it is made.

    A subclass lists something else. Its first column is the row's name.
    """

    columns: dict[str, Any] = COLUMNS | VISIT_COLUMNS | _LAST_COLUMNS
    title: Any = gettext_lazy("Submissions")
    layer = "submissions"
    lists_unplaced = False
    """Whether GeoJSON also holds the rows that have no position."""

    def __init__(self) -> None:
        self.headers = [str(header) for header in self.columns.values()]
        self._words = {name: {code: str(word) for code, word in each.items()} for name, each in self.words().items()}

    def words(self) -> dict[str, dict[Any, Any]]:
        return {
            "state": dict(State.choices),
            "kind": {kind: calculator.title for kind, calculator in calculators().items()},
            "check_status": STATUS_WORDS,
            "is_likely_duplicate": {True: _("yes"), False: _("no")},
        }

    def values(self, one: Any) -> dict[str, Any]:
        """For programs: names and codes that do not change with the language."""
        visit = getattr(one, "visit", None)
        values = {name: getattr(one, name) for name in COLUMNS}
        values |= {name: getattr(visit, name, None) for name in VISIT_COLUMNS}
        code = visit.well.code if visit and visit.well else None
        return values | {
            "officer_name": one.officer_name,
            "authority_protocol": one.authority_protocol,
            "well_code": code,
        }

    def worded(self, one: Any) -> dict[str, Any]:
        values = self.values(one)
        return values | {name: words.get(values[name], values[name]) for name, words in self._words.items()}

    def cells(self, submission: Any) -> list[Any]:
        # With its country's prefix, no spreadsheet takes it for a number and drops its leading zero.
        vat_number = submission.vat_number and f"IT{submission.vat_number}"
        return list((self.worded(submission) | {"vat_number": vat_number}).values())


def _workbook_cell(name: str, value: Any) -> Any:
    return rounded(value, _DIGITS[name]) if name in _DIGITS else value


def workbook(submissions: Iterable[Any], kind: type[Table] = Table) -> Iterator[bytes]:
    """The format keeps its index at the end, so it is written to a temporary file first."""
    table = kind()
    rows = (list(map(_workbook_cell, table.columns, table.cells(submission))) for submission in submissions)
    with TemporaryFile() as file:
        with open_book(file) as book:
            sheet = book.add(table.title, table.headers, rows)
            sheet.autofilter(0, 0, sheet.dim_rowmax, len(table.columns) - 1)
        file.seek(0)
        yield from iter(partial(file.read, PIECE), b"")


def _csv_cell(value: Any) -> Any:
    if isinstance(value, float):
        return f"{value:.7f}".rstrip("0").removesuffix(".").replace(".", ",")
    if isinstance(value, datetime):
        return f"{timezone.localtime(value):%d/%m/%Y %H:%M}"
    return f"'{value}" if isinstance(value, str) and _NOT_LEFT_AS_TEXT.match(value) else value


def unguarded(text: str) -> str:
    """A cell of our own CSV, without the apostrophe that kept it as text."""
    return text[1:] if text.startswith("'") and _NOT_LEFT_AS_TEXT.match(text[1:]) else text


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


def csv_text(submissions: Iterable[Any], kind: type[Table] = Table) -> Iterator[bytes]:
    table = kind()
    yield csv_header(table.headers)
    yield from _gathered(csv_line(table.cells(submission)) for submission in submissions)


def _placed(table: Table, one: Any) -> tuple[list[float], dict[str, Any]]:
    """The row's point, empty if it has none, and its other values."""
    values = table.values(one)
    point = [values.pop("longitude"), values.pop("latitude")]
    return [] if None in point else point, values


def _feature(point: list[float], values: dict[str, Any]) -> bytes:
    geometry = {"type": "Point", "coordinates": point} if point else None
    feature = {"type": "Feature", "id": next(iter(values.values())), "geometry": geometry, "properties": values}
    return json.dumps(feature, ensure_ascii=False, default=datetime.isoformat).encode()


def geojson(submissions: Iterable[Any], kind: type[Table] = Table) -> Iterator[bytes]:
    """RFC 7946. It is for programs, so its names and codes do not change with the language."""
    table = kind()
    rows = (_placed(table, one) for one in submissions)
    features = (_feature(point, values) for point, values in rows if point or table.lists_unplaced)
    yield b'{"type": "FeatureCollection", "features": ['
    yield from _gathered((b",\n" if count else b"\n") + feature for count, feature in enumerate(features))
    yield b"\n]}\n"


def geopackage(submissions: Iterable[Any], kind: type[Table] = Table) -> Iterator[bytes]:
    """The names and codes of the GeoJSON, for every row. It is a database, and is built in memory."""
    table = kind()
    columns: dict[str, Any] = {name: [] for name in table.columns if name not in ("latitude", "longitude")}
    xy, offsets = [], [0]
    for one in submissions:
        point, values = _placed(table, one)
        xy += point
        offsets.append(len(xy) // 2)
        for name, value in values.items():
            columns[name].append(value.isoformat() if isinstance(value, datetime) else value)
    count, types = len(offsets) - 1, {name: _TYPES.get(name, "string") for name in columns}
    parts = Lines(np.array(xy, float).reshape(-1, 2), np.array(offsets, np.intp))
    layer = TypedLayer(table.layer, "points", count, parts, np.arange(count), columns, "EPSG:4326", types=types)
    yield write_geopackage(GeoFile([layer]))
