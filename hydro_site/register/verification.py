"""Checking the whole record: files, manifests and their digests, seals, logs, and the run of numbers."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from datetime import datetime

from hydro_site.register import frozen, letters
from hydro_site.register.inventory import verification as inventory
from hydro_site.register.models import Counter, Revision, State, Submission, protocol_number
from hydro_site.register.progress import totals
from hydro_site.register.seals import checking
from hydro_site.register.workflow import event_digest

_BATCH = 200


def faults() -> Iterator[str]:
    """Each thing that is wrong, in a line. Call it within a `snapshot()` if the site is running."""
    submissions = Submission.objects.select_related("office").prefetch_related("revisions", "events").order_by("pk")
    for submission in submissions.iterator(_BATCH):
        yield from (f"{submission.protocol}: {fault}" for fault in _submission_faults(submission))
    yield from _numbering_faults()
    yield from letters.faults()
    yield from inventory.faults()
    yield from totals.faults()


def _submission_faults(submission: Submission) -> Iterator[str]:
    revisions = {revision.number: revision for revision in submission.revisions.all()}
    for number in range(1, max([1, submission.revision_number, *revisions]) + 1):
        if number not in revisions:
            yield f"revision {number} is missing"
        else:
            yield from (f"revision {number}: {fault}" for fault in _revision_faults(submission, revisions[number]))
    yield from _log_faults(submission, revisions)


def _revision_faults(submission: Submission, revision: Revision) -> Iterator[str]:
    if frozen.sha256(revision.manifest) != revision.digest:
        yield "its manifest was altered"
        return
    record = revision.record
    for entry in frozen.entries(record):
        try:
            for _chunk in frozen.chunks(entry):
                pass
        except frozen.Damaged as damage:
            yield f"{entry['path']} {'is missing or unreadable' if damage.__cause__ else 'was altered'}"
    with suppress(frozen.Damaged):
        if fault := checking.check(revision, submission.office_id).get("fault"):
            yield fault
    received_at = datetime.fromisoformat(record["submitted_at"])
    copies = {"protocol": record["protocol"], "kind": record["kind"]}
    if revision.number == 1:
        copies["submitted_at"] = received_at
    if revision.number >= submission.revision_number:
        copies |= {**record["summary"], "digest": revision.digest, "revision_number": record["revision"]}
    if altered := [name for name, value in copies.items() if getattr(submission, name) != value]:
        yield f"the register differs from the manifest in {', '.join(altered)}"
    if not record["verification_url"].endswith(f"/{submission.public_token}/"):
        yield "its QR code no longer leads to it"
    if (revision.number, revision.submitted_at) != (record["revision"], received_at):
        yield "its number or date was altered"


def _log_faults(submission: Submission, revisions: dict[int, Revision]) -> Iterator[str]:
    previous, state = "", State.SUBMITTED.value
    for line, event in enumerate(submission.events.all(), 1):
        revision = revisions.get(event.revision_number)
        if event.digest != event_digest(previous, revision.digest if revision else "", event):
            yield f"the log does not hold at line {line}"
            return
        previous, state = event.digest, event.state
    if previous != submission.log_digest:
        yield "the end of the log is missing"
    elif state != submission.state:
        yield "its state is not the one in the log"


def _numbering_faults() -> Iterator[str]:
    given = {(counter.office.code, counter.year): counter.last for counter in Counter.objects.select_related("office")}
    rows = Submission.objects.values_list("office__code", "year", "number", "protocol")
    seen: dict[tuple[str, int], int] = defaultdict(int)
    for code, year, number, protocol in rows.order_by("office_id", "year", "number").iterator():
        yield from _missing(code, year, seen[code, year] + 1, number - 1)
        seen[code, year] = number
        if protocol != protocol_number(code, year, number) or number > given.get((code, year), 0):
            yield f"{protocol}: its office has not given this number"
    for (code, year), last in given.items():
        yield from _missing(code, year, seen[code, year] + 1, last)


def _missing(code: str, year: int, first: int, last: int) -> Iterator[str]:
    if first <= last:
        numbers = " to ".join(dict.fromkeys(protocol_number(code, year, number) for number in (first, last)))
        yield f"{numbers}: missing from the register"
