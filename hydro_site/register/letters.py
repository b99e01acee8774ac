"""The letter of a decision: made from the log when it is first asked for, sealed, and from then on kept.

Deciding therefore waits for no typesetting. A letter gets a new edition when its decision is reopened or the
authority's number changes, and the earlier editions stay in the store.
"""

from collections.abc import Iterator

from django.conf import settings
from django.core.files.base import ContentFile
from django.http import Http404
from django.template.loader import render_to_string
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from hydro_site.cases.registry import Json
from hydro_site.register import frozen, stamps, workflow
from hydro_site.register.models import Letter, State, Submission
from hydro_site.register.seals import sealing
from hydro_site.register.seals.models import SealKey
from hydro_site.reports.pdf import html_to_pdf

__all__ = ["TITLES", "entries", "faults", "letter"]

TITLES: dict[str, object] = {
    State.ACCEPTED: gettext_lazy("Notice of acceptance"),
    State.RETURNED: gettext_lazy("Request for further information"),
    State.REJECTED: gettext_lazy("Notice of rejection"),
}


def letter(submission: Submission, line: int) -> tuple[str, bytes]:
    """The name and content of the letter of a line. Raises `Http404`, `Damaged`, `CannotSeal` or `StoreAway`."""
    steps = workflow.steps(submission)
    if not (1 <= line <= len(steps) and (step := steps[line - 1]).is_decision):
        raise Http404
    edition = {
        "event": step.event,
        "is_reopened": step.reopened_by is not None,
        "authority_protocol": submission.authority_protocol,
    }
    if not (kept := Letter.objects.filter(**edition).first()):
        _check_log(submission, steps)
        folder = frozen.Folder()
        with translation.override(settings.LANGUAGE_CODE):
            name = f"{submission.protocol}-{_('letter')}-{line}.pdf"
            entry = folder.add("letter.pdf", name, ContentFile(_written(submission, step)))
        kept, is_first = Letter.objects.get_or_create(**edition, defaults={"file": entry})
        if not is_first:
            folder.discard()
    return kept.file["name"], frozen.read(kept.file)


def _check_log(submission: Submission, steps: list[workflow.Step]) -> None:
    """The office's seal is not put to a decision that was altered in the database."""
    revisions, previous = dict(submission.revisions.values_list("number", "digest")), ""
    for step in steps:
        if step.event.digest != workflow.event_digest(
            previous, revisions.get(step.event.revision_number, ""), step.event
        ):
            raise frozen.Damaged(f"line {step.line} of the log of {submission.protocol}")
        previous = step.event.digest


def _written(submission: Submission, step: workflow.Step) -> bytes:
    revision = submission.revisions.get(number=step.event.revision_number)
    title = str(TITLES[step.event.state])
    context = {
        "title": title,
        "submission": submission,
        "event": step.event,
        "reopening": step.reopened_by,
        "revision": revision,
        "record": revision.record,
        "qr": stamps.qr_uri(revision.record["verification_url"]),
    }
    return sealing.seal(html_to_pdf(render_to_string("register/letter.html", context)), submission.office, title)


def entries() -> Iterator[Json]:
    """Every stored letter's file, for a backup."""
    return Letter.objects.values_list("file", flat=True).iterator()


def faults() -> Iterator[str]:
    """For `portata verify`."""
    from hydro_site.register.seals import pades

    keys = set(SealKey.objects.values_list("office_id", "fingerprint"))
    kept = Letter.objects.values_list("event__submission__protocol", "event__submission__office_id", "file")
    for protocol, office_id, entry in kept.order_by("pk").iterator():
        try:
            seal = pades.read(frozen.read(entry))
        except frozen.Damaged as damage:
            yield f"{protocol}: {entry['path']} {'is missing or unreadable' if damage.__cause__ else 'was altered'}"
        else:
            if not seal or (office_id, seal.fingerprint) not in keys:
                yield f"{protocol}: {entry['path']} does not carry the office's seal"
