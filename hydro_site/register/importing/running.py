"""One import, or its preview, from the files to the counts and the report."""

import base64
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import islice
from typing import TypedDict

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from hydro_site.findings import Progress, no_progress
from hydro_site.geo.model import GeoError
from hydro_site.geo.wording import MESSAGES
from hydro_site.intake.fields import UNPRINTABLE, InputError, quoted
from hydro_site.intake.tables.drafts import Draft
from hydro_site.intake.tables.sources import DERIVED
from hydro_site.register import housekeeping
from hydro_site.register.accounts.models import Office
from hydro_site.register.exports.lists import csv_header, csv_line
from hydro_site.register.importing import positions
from hydro_site.register.importing.columns import COLUMNS
from hydro_site.register.importing.files import read_list
from hydro_site.register.importing.merging import Merger
from hydro_site.register.importing.rows import Row, read_rows, refuse_repeats

__all__ = ["DOUBTED", "OUTCOMES", "Counts", "Finding", "Order", "Outcome", "run"]

OUTCOMES = {
    "added": pgettext_lazy("a well in a list", "Added"),
    "updated": pgettext_lazy("a well in a list", "Updated"),
    "unchanged": pgettext_lazy("a well in a list", "Unchanged"),
    "refused": pgettext_lazy("a well in a list", "Refused"),
}
DOUBTED = {
    "refuse": gettext_lazy("Refuse the row"),
    "omit": gettext_lazy("Take the well without its position"),
    "keep": gettext_lazy("Take the position as it is"),
}
_PAIRS = (("latitude", "longitude"), ("northing", "easting"))
_MANY = 1000


class Counts(TypedDict):
    added: int
    updated: int
    unchanged: int
    refused: int


class Finding(TypedDict):
    """`row` is the line of the file, or the number of a layer's feature. `column` is the file's own header."""

    row: int
    code: str
    outcome: str
    column: str
    message: str


@dataclass(frozen=True)
class Order:
    """What is asked for, as a job can carry it: `files` has each file in Base64, by its name."""

    files: dict[str, str]
    columns: dict[str, str] = field(default_factory=dict)
    crs: str = ""
    doubted: str = "refuse"
    writes: bool = False

    @staticmethod
    def packed(files: Mapping[str, bytes]) -> dict[str, str]:
        return {UNPRINTABLE.sub(" ", name)[-200:]: base64.b64encode(data).decode() for name, data in files.items()}

    @property
    def file_name(self) -> str:
        return max(self.files, key=lambda name: name.lower().endswith(".shp"), default="")

    @property
    def is_short(self) -> bool:
        """A thousand or two rows, which a request can wait for."""
        return sum(map(len, self.files.values())) < 150_000


@dataclass
class Outcome:
    """With `errors` nothing was written. `draft` is there whenever the file's columns could be told."""

    draft: Draft | None = None
    rows: list[Row] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    errors: list[InputError] = field(default_factory=list)

    @property
    def counts(self) -> Counts:
        of = Counter(row.outcome for row in self.rows)
        return Counts(added=of["added"], updated=of["updated"], unchanged=of["unchanged"], refused=of["refused"])

    def findings(self) -> Iterator[Finding]:
        """Why rows were refused, and then what was remarked on those that were taken."""
        sources = self.draft.sources if self.draft else []
        headers = {each.column.name: each.header.removeprefix(DERIVED) for each in sources if each.column}
        pair = next((pair for pair in _PAIRS if headers.keys() >= set(pair)), None)
        headers["position"] = ", ".join(headers[name] for name in pair) if pair else _("Position")
        for are_refused in (True, False):
            for row in self.rows:
                for name, cause in row.faults if are_refused else () if row.faults else row.remarks:
                    column = UNPRINTABLE.sub(" ", headers.get(name) or str(COLUMNS[name].label))
                    code = UNPRINTABLE.sub(" ", row.values.get("code") or quoted(row.written_code))
                    yield Finding(row=row.line, code=code, outcome=row.outcome, column=column, message=cause)

    def first_findings(self, count: int) -> list[Finding]:
        return list(islice(self.findings(), count))

    def report(self) -> Iterator[bytes]:
        yield csv_header([_("Row"), _("Well code"), _("Outcome"), _("Column"), _("Cause")])
        words = {name: str(word) for name, word in OUTCOMES.items()}
        for each in self.findings():
            yield csv_line([each["row"], each["code"], words[each["outcome"]], each["column"], each["message"]])


def run(order: Order, office: Office, actor_name: str, progress: Progress = no_progress) -> Outcome:
    outcome = Outcome()
    try:
        listing = read_list({name: base64.b64decode(text) for name, text in order.files.items()}, order.columns)
        outcome.draft, outcome.notices, outcome.errors = listing.draft, listing.draft.notices, listing.draft.errors
        if outcome.errors:
            return outcome
        rows = read_rows(listing.draft)
        outcome.notices += positions.place(listing, rows, order.crs)
    except InputError as error:
        outcome.errors = [error]
    except GeoError as error:
        words = UNPRINTABLE.sub(" ", str(MESSAGES[error.code]) % error.details)
        outcome.errors = [InputError(words, column="crs" if error.code == "unknown_system" else None)]
    else:
        refuse_repeats(rows)
        Merger(office, actor_name, order.file_name, order.doubted, order.writes).run(rows, progress)
        outcome.rows = rows
        if order.writes and outcome.counts["added"] > _MANY:
            housekeeping.refresh_statistics()
    return outcome
