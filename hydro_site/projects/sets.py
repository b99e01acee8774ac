"""A project's cases as one numbered set: a ZIP of their reports, with the list of documents."""

import io
import re
import zipfile
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import TypedDict

from django.http import HttpRequest
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.text import slugify
from django.utils.translation import gettext as _

from hydro_site.cases.models import Case, Project
from hydro_site.cases.report import file_name, report_pdf
from hydro_site.cases.tasks import has_long_report
from hydro_site.cases.title_block import heading_block
from hydro_site.findings import Progress, no_progress
from hydro_site.jobs.registry import Download, Failed
from hydro_site.projects.forms import TitleBlockForm
from hydro_site.reports.document import break_long_words
from hydro_site.reports.pdf import html_to_pdf

__all__ = ["Entry", "entries", "is_long", "list_html", "refusal", "write_set"]

MAX_DOCUMENTS = 200
MOST_AT_ONCE = 2


class Entry(TypedDict):
    """A row of the list. A case that is not issued has the reason in `gap`, and no `status`."""

    token: str
    version: int
    number: str
    title: str
    about: str
    name: str
    """For the page. No document prints it."""
    revision: str
    day: str
    status: str
    gap: str
    is_long: bool


def _gap(request: HttpRequest, case: Case) -> str:
    if case.is_unfinished:
        return _("The network is unfinished, and has no result.")
    if case.is_outdated:
        return _("It was calculated by an earlier method, and must be calculated again.")
    if case.calculator.follow and case.calculator.follow(request, case):
        return _("The case that it draws on has changed, so it must be calculated again.")
    return ""


def _entry(request: HttpRequest, case: Case) -> Entry:
    data = case.input
    if case.is_unfinished:
        # Its input was never validated.
        (form := TitleBlockForm(data)).full_clean()
        data = form.heading
    gap, block = _gap(request, case), heading_block(data, "", timezone.localdate(case.calculated_at))
    return Entry(
        token=case.token,
        version=case.version,
        number=block.document_number,
        title=str(case.calculator.report_title) if gap else case.calculation().report_title,
        about=case.title,
        name=case.name,
        revision=block.revision,
        day=f"{block.day:%d/%m/%Y}",
        status="" if gap else case.status,
        gap=gap,
        is_long=not gap and has_long_report(case.calculation()),
    )


def _key(number: str) -> tuple[str, ...]:
    """2 comes before 10, and 1 is the same as 01."""
    return tuple(part.zfill(20) if part.isdecimal() else part for part in re.split(r"(\d+)", number.casefold()))


def entries(request: HttpRequest, project: Project) -> list[Entry]:
    """Every case, by number. Those without one take the free numbers, oldest first, whether issued or not."""
    # One at a time: a town's network is large.
    found = [_entry(request, case) for case in project.cases.order_by("pk").iterator(chunk_size=1)]
    taken = {_key(entry["number"]) for entry in found}
    free = (f"{number:02}" for number in count(1) if _key(str(number)) not in taken)
    for entry in found:
        entry["number"] = entry["number"] or next(free)
    return sorted(found, key=lambda entry: _key(entry["number"]))


def refusal(rows: Sequence[Entry]) -> str:
    """Why there can be no set, or blank."""
    if len(rows) > MAX_DOCUMENTS:
        return _("A set holds at most %(limit)s documents.") % {"limit": MAX_DOCUMENTS}
    uses = Counter(_key(row["number"]) for row in rows)
    if twice := next((row for row in rows if uses[_key(row["number"])] > 1), None):
        return _("More than one case has the number %(number)s. Change it in their title blocks.") % twice
    return "" if any(not row["gap"] for row in rows) else _("No case of this project is ready to be issued.")


def is_long(rows: Sequence[Entry]) -> bool:
    return sum(not row["gap"] for row in rows) > MOST_AT_ONCE or any(row["is_long"] for row in rows)


def list_html(project: Project, rows: Sequence[Entry]) -> str:
    cover = heading_block(project.heading, _("List of documents"), timezone.localdate())
    lines = [(_("Project"), project.name), *(line for line in cover.lines if line[0] != _("Revision"))]
    context = {"lines": lines, "cover": cover, "rows": rows, "gaps": [row for row in rows if row["gap"]]}
    return break_long_words(render_to_string("projects/set_list.html", context))


def write_set(project: Project, rows: Sequence[Entry], progress: Progress = no_progress) -> Download:
    """Each report stays a file of its own, to be signed and reopened. Raises `Failed` if a case has changed."""
    issued, buffer = [row for row in rows if not row["gap"]], io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(f"00-{slugify(_('List of documents'))}.pdf", html_to_pdf(list_html(project, rows)))
        for done, row in enumerate(issued):
            if not (case := project.cases.filter(token=row["token"], version=row["version"]).first()):
                raise Failed(_("Document %(number)s changed while the set was being written. Issue it again.") % row)
            numbered = replace(case.calculation(), input=case.input | {"document_number": row["number"]})
            name = file_name(numbered, ".pdf")
            if name in archive.namelist():
                name = file_name(numbered, f"-{done + 1}.pdf")

            def advance(share: float, done: int = done) -> None:
                progress((done + share) / len(issued))

            archive.writestr(name, report_pdf(numbered, progress=advance))
    words = [project.name[:60], _("documents"), _("incomplete") if len(issued) < len(rows) else ""]
    return Download(f"{slugify(' '.join(words))}.zip", "application/zip", [buffer.getvalue()])
