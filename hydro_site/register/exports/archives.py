"""ZIP archives, given out while they are written: an office's reports, and all that is held about a user."""

import io
import json
import time
import zipfile
from collections.abc import Iterable, Iterator
from datetime import datetime
from functools import partial
from itertools import islice
from tempfile import TemporaryFile
from typing import Any

from django.utils.translation import gettext as _

from hydro_site.cases import casefile
from hydro_site.cases.access import projects_of
from hydro_site.cases.filing import letterhead_of
from hydro_site.cases.models import Case
from hydro_site.register import access, frozen
from hydro_site.register.accounts.models import User
from hydro_site.register.exports import lists
from hydro_site.register.models import Revision, Submission

Member = tuple[str, Iterable[bytes]]


class _Outlet(io.RawIOBase):
    """A file that cannot seek, and holds what was written only until it is taken."""

    def __init__(self) -> None:
        self._held: list[bytes] = []

    def write(self, content: Any) -> int:
        self._held.append(bytes(content))
        return len(content)

    def take(self) -> Iterator[bytes]:
        held, self._held = b"".join(self._held), []
        if held:
            yield held


def zipped(members: Iterable[Member]) -> Iterator[bytes]:
    outlet: Any = _Outlet()
    with zipfile.ZipFile(outlet, "w") as archive:
        for name, pieces in members:
            info = zipfile.ZipInfo(name, time.localtime()[:6])
            info.compress_type, info.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
            with archive.open(info, "w") as member:
                for piece in pieces:
                    member.write(piece)
                    yield from outlet.take()
    yield from outlet.take()


def reports(submissions: Iterable[Submission]) -> Iterator[bytes]:
    return zipped(_reports(submissions))


def _index_row(name: str, cells: list[Any], digest: str) -> list[Any]:
    """Programs find the PDF's digest straight after the submission's own columns."""
    own = len(lists.COLUMNS)
    return [name, *cells[:own], digest, *cells[own:]]


def _reports(submissions: Iterable[Submission]) -> Iterator[Member]:
    """The latest frozen PDF of each. One that is damaged is left out, and the index says so."""
    table = lists.Table()
    with TemporaryFile() as index:
        index.write(lists.csv_header(_index_row(_("File"), table.headers, _("SHA-256 of the PDF"))))
        for submission, revision in _with_latest_revisions(submissions):
            try:
                entry = revision.record["report"]
                name, digest, content = entry["name"], entry["sha256"], frozen.read(entry)
            except frozen.Damaged:
                name, digest = _("The stored file is damaged"), ""
            else:
                yield name, [content]
            index.write(lists.csv_line(_index_row(name, table.cells(submission), digest)))
        index.seek(0)
        yield "index.csv", iter(partial(index.read, lists.PIECE), b"")


def _with_latest_revisions(submissions: Iterable[Submission]) -> Iterator[tuple[Submission, Revision]]:
    remaining = iter(submissions)
    while batch := list(islice(remaining, 200)):
        revisions = {(one.submission_id, one.number): one for one in Revision.objects.filter(submission__in=batch)}
        yield from ((submission, revisions[submission.pk, submission.revision_number]) for submission in batch)


def personal_data(user: User) -> Iterator[bytes]:
    return zipped(_personal_data(user))


def _json(content: Any) -> list[bytes]:
    return [json.dumps(content, ensure_ascii=False, indent=1, default=datetime.isoformat).encode()]


def _personal_data(user: User) -> Iterator[Member]:
    names = ("name", "email", "fiscal_code", "vat_number", "language", "role", "joined_at", "last_login")
    office = user.office.name if user.office else None
    yield "account.json", _json({name: getattr(user, name) for name in names} | {"office": office})
    if letterhead := letterhead_of(user.pk):
        yield "letterhead.json", _json(letterhead)
    filed = []
    for number, case in enumerate(Case.objects.filter(owner=user).order_by("pk").iterator(10), 1):
        yield (file := f"cases/{number}-{case.kind}.json"), [casefile.write(case.content())]
        if case.name or case.project:
            filed.append({"file": file, "name": case.name, "project": case.project and case.project.name})
    if (projects := list(projects_of(user.pk).values("name", "heading", "created_at"))) or filed:
        yield "projects.json", _json({"projects": projects, "cases": filed})
    for submission in access.own_submissions(user).order_by("pk").iterator():
        folder = f"submissions/{submission.protocol}"
        steps = submission.events.values("at", "state", "revision_number", "actor_name", "note")
        yield f"{folder}/log.json", _json(list(steps))
        for revision in submission.revisions.all():
            yield from _revision_files(revision, f"{folder}/r{revision.number}")


def _revision_files(revision: Revision, folder: str) -> Iterator[Member]:
    excuse = [_("The stored file is damaged").encode()]
    try:
        entries = frozen.entries(revision.record)
    except frozen.Damaged:
        yield f"{folder}/manifest.json.txt", excuse
        return
    yield f"{folder}/manifest.json", [revision.manifest.encode()]
    for position, entry in enumerate(entries, 1):
        name = f"{folder}/{position}-{entry['name']}"
        try:
            yield name, [frozen.read(entry)]
        except frozen.Damaged:
            yield f"{name}.txt", excuse
