"""The title block (cartiglio) of a case, as data: for a report's cover, a drawing's corner and a set's list."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.title_fields import PHASES, Revision

__all__ = ["TitleBlock", "heading_block", "title_block"]


@dataclass(frozen=True)
class TitleBlock:
    """What was not given is blank. `works` can be 600 characters long, and `logo` is a data URI."""

    authority: str
    works: str
    phase: str
    document_title: str
    document_number: str
    cup: str
    cig: str
    rup: str
    client: str
    place: str
    designers: tuple[str, ...]
    """The author first, with their registration."""
    revision: str
    day: date
    revisions: tuple[Revision, ...]
    letterhead: tuple[str, ...]
    logo: str

    @property
    def is_formal(self) -> bool:
        """Whether it holds more than an ordinary heading."""
        given = (self.authority, self.phase, self.document_number, self.cup, self.cig, self.rup, self.revisions)
        return any(given) or len(self.designers) > 1

    @property
    def codes(self) -> list[tuple[str, str]]:
        return [(label, code) for label, code in (("CUP", self.cup), ("CIG", self.cig)) if code]

    @property
    def revision_rows(self) -> list[dict[str, object]]:
        """The revisions, each with its `day` as a date."""
        return [{**row, "day": date.fromisoformat(row["date"])} for row in self.revisions]

    @property
    def is_crowded(self) -> bool:
        """Whether a cover needs smaller type and closer lines to hold it."""
        texts = (self.works, self.authority, self.client, self.rup, *self.designers, *self.letterhead)
        return sum(map(len, texts)) + sum(40 + len(" ".join(map(str, row.values()))) for row in self.revisions) > 750

    @property
    def lines(self) -> list[tuple[str, str]]:
        """Label and text of all that is given, in the order of a title block."""
        lines = [
            (_("Contracting authority"), self.authority),
            (_("Client"), self.client),
            (_("Works"), self.works),
            (_("Design phase"), self.phase),
            *self.codes,
            ("RUP", self.rup),
            (_("Designers"), "; ".join(self.designers)),
            (_("Document no."), self.document_number),
            (_("Revision"), self.revision),
            (_("Date"), f"{self.day:%d/%m/%Y}"),
        ]
        return [(label, text) for label, text in lines if text]


def _lines(text: str) -> list[str]:
    return [line.strip() for line in text.splitlines() if line.strip()]


def title_block(calculation: Calculation) -> TitleBlock:
    return heading_block(calculation.input, calculation.report_title, calculation.day)


def heading_block(data: Mapping[str, Any], title: str, made_on: date) -> TitleBlock:
    """From an input or a project's heading. The last revision gives the revision and date that it does not state."""
    revisions = tuple(data.get("revisions", ()))
    last = revisions[-1] if revisions else {}
    day = data.get("report_date") or last.get("date")
    author = ", ".join(data[name] for name in ("author", "registration") if data.get(name))
    others = [line for line in _lines(data.get("designers", "")) if line not in (author, data.get("author"))]
    return TitleBlock(
        works=data.get("subject", ""),
        phase=str(PHASES.get(data.get("design_phase", ""), "")),
        document_title=title,
        designers=tuple(filter(None, [author, *others])),
        revision=data.get("revision") or last.get("number", "0"),
        day=date.fromisoformat(day) if day else made_on,
        revisions=revisions,
        letterhead=tuple(_lines(data.get("letterhead", ""))),
        **{
            name: data.get(name, "")
            for name in ("authority", "document_number", "cup", "cig", "rup", "client", "place", "logo")
        },
    )
