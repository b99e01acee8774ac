"""Submitting a case, or a correction of one: freeze it, number it, log it."""

import json
import logging
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied
from django.core.files import File
from django.core.files.base import ContentFile
from django.db import IntegrityError, transaction
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.models import Case, new_token
from hydro_site.cases.registry import Json
from hydro_site.cases.report import report_pdf
from hydro_site.register import attachments as uploads
from hydro_site.register import duplicates, frozen, numbering, requirements, search, stamps
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.inventory import matching
from hydro_site.register.models import Revision, State, Submission, protocol_number
from hydro_site.register.seals import given, sealing
from hydro_site.register.workflow import Clock, Refusal, log_step, overtaken

_SEARCHED_INPUTS = ("subject", "client", "place", "author", "owner", "address", "cadastral_reference")
logger = logging.getLogger(__name__)


class NotStored(Refusal):
    """The files could not be sealed, or written, as on a full disk. Nothing was registered, and a retry is safe."""


@dataclass(frozen=True)
class _Parcel:
    """What is being sent."""

    calculation: Calculation
    case_file: bytes
    user: User
    note: str
    attachments: Sequence["File[Any]"]
    kept: list[Json]


def submit(
    case: Case,
    office: Office,
    user: User,
    *,
    site_url: str,
    key: str = "",
    note: str = "",
    attachments: Sequence["File[Any]"] = (),
    dropped: Collection[str] = (),
    clock: Clock = timezone.now,
) -> Submission:
    """Submit the user's case, or its correction if it was returned. Raises `PermissionDenied` or `Refusal`.

    Repeating a `key`, or sending again what the office already holds, returns the submission as it stands. A correction
    keeps the earlier attachments, but for those whose SHA-256 is in `dropped`. Call it outside any transaction.
    A result of an earlier method is refused, as its verdict may since have been found undeserved.
    """
    if case.owner_id != user.pk:
        raise PermissionDenied
    request_key = frozen.sha256(f"{user.pk}\n{case.token}\n{key or new_token()}")
    calculation, folder = case.calculation(), frozen.Folder()
    case_file = frozen.case_file(calculation)
    try:
        with numbering.turn(office):
            if repeated := Submission.objects.filter(revisions__request_key=request_key).first():
                return repeated
            submission = Submission.objects.filter(case=case).first()
            held = submission.latest_revision().record if submission else None
            kept = [entry for entry in held["attachments"] if entry["sha256"] not in dropped] if held else []
            parcel = _Parcel(calculation, case_file, user, note, uploads.new_among(attachments, kept), kept)
            if submission and held and not _is_correction(submission, office, held, parcel):
                return submission
            if calculation.is_outdated:
                raise Refusal(_("The method has changed since this case was calculated. Calculate it again first."))
            now = clock()
            submission = submission or _numbered(case, office, user, now)
            manifest = _freeze(submission, parcel, folder, now, site_url)
            _register(submission, parcel, manifest, request_key, now, site_url)
    # PostgreSQL checks foreign keys only as the turn ends. After any other error the commit may have gone through.
    except IntegrityError as error:
        folder.discard()
        raise Refusal(_("The case was deleted, or sent to another office, in the meantime.")) from error
    except Refusal:
        folder.discard()
        raise
    return submission


def _is_correction(submission: Submission, office: Office, held: Json, parcel: _Parcel) -> bool:
    """False for a mere repeat of what the office holds. Raises `Refusal` for what is neither."""
    is_repeat = (
        held["case"]["sha256"] == frozen.sha256(parcel.case_file)
        and held["attachments"] == parcel.kept
        and not parcel.attachments
        and parcel.note in ("", held["note"])
    )
    if submission.office_id != office.pk or not (is_repeat or submission.is_returned):
        message = _("This case is already registered as %(protocol)s. It can be corrected only if it is returned.")
        raise Refusal(message % {"protocol": submission.protocol})
    if is_repeat and submission.is_returned:
        raise Refusal(_("Nothing has changed since it was returned. Edit the case, attach a file or write a note."))
    return not is_repeat


def _numbered(case: Case, office: Office, user: User, now: datetime) -> Submission:
    day = timezone.localdate(now)
    number = numbering.next_number(office, day.year)
    return Submission(
        office=office,
        year=day.year,
        month=day.month,
        number=number,
        protocol=protocol_number(office.code, day.year, number),
        submitted_at=now,
        kind=case.kind,
        submitter=user,
        case=case,
        revision_number=0,
    )


def _freeze(submission: Submission, parcel: _Parcel, folder: frozen.Folder, now: datetime, site_url: str) -> Json:
    """Write the next revision's files, and return its manifest."""
    calculation, number = parcel.calculation, submission.revision_number + 1
    address, stem = site_url + submission.public_path, f"{submission.protocol}-r{number}"
    # The office's copy is in Italian, whatever language the submitter reads the site in.
    with translation.override(settings.LANGUAGE_CODE):
        report = report_pdf(calculation, stamps.stamp(submission, number, now, address))
        summary = _summary(calculation, parcel.user)
    try:
        report, seal = sealing.seal_and_describe(report, submission.office, stem)
    except sealing.CannotSeal as refusal:
        logger.error("Office %s cannot seal. Run `portata seal`.", submission.office.code)
        raise NotStored(f"{_('Nothing was submitted.')} {refusal}") from None
    try:
        files = {
            "case": folder.add("case.json", f"{stem}.json", ContentFile(parcel.case_file)),
            "report": folder.add("report.pdf", f"{stem}.pdf", ContentFile(report)),
            "attachments": parcel.kept
            + [folder.add(f"attachment-{n}", uploads.name_of(file), file) for n, file in enumerate(parcel.attachments)],
        }
    except OSError as error:
        logger.error("A submission's files could not be stored: %s", error.strerror)
        raise NotStored(_("The server could not store the files, so nothing was submitted. Try again later.")) from None
    return {
        "format_version": frozen.FORMAT_VERSION,
        "office": submission.office.name,
        "protocol": submission.protocol,
        "revision": number,
        "submitted_at": timezone.localtime(now).isoformat(),
        "verification_url": address,
        "kind": submission.kind,
        "method_version": calculation.method_version,
        "calculated_on": calculation.day.isoformat(),
        "summary": summary,
        "note": parcel.note,
        **files,
        "seal": seal,
        "given_reports": given.reports_of(submission.case_id, parcel.case_file),
    }


def _summary(calculation: Calculation, user: User) -> Json:
    """By the names of the columns of `Submission` that it is copied to."""
    facts = calculation.facts
    return {
        "title": calculation.title[:400],
        "check_status": calculation.status,
        "municipality": facts.municipality[:200],
        "address": calculation.input.get("address", "")[:200],
        "cadastral_reference": calculation.input.get("cadastral_reference", "")[:200],
        "latitude": facts.latitude,
        "longitude": facts.longitude,
        "water_saved_m3_year": facts.water_saved_m3_year,
        "energy_saved_mwh": facts.energy_saved_mwh,
        "submitter_name": user.name,
        "submitter_email": user.email,
        "fiscal_code": user.fiscal_code,
        "vat_number": user.vat_number,
    }


@transaction.atomic
def _register(
    submission: Submission, parcel: _Parcel, manifest: Json, request_key: str, now: datetime, site_url: str
) -> None:
    text, user = json.dumps(manifest, ensure_ascii=False, indent=1) + "\n", parcel.user
    if submission.pk is None:
        numbering.spend(submission.office, submission.year, submission.number)
    elif not (current := Submission.objects.select_for_update().get(pk=submission.pk)).is_returned:
        raise overtaken(current)
    for name, value in manifest["summary"].items():
        setattr(submission, name, value)
    submission.revision_number, submission.digest = manifest["revision"], frozen.sha256(text)
    submission.municipality_key = search.municipality_key(submission.municipality)
    submission.flags = requirements.flags(submission.office, parcel.calculation)
    submission.submitter_words = search.word_column(user.name, user.email, user.fiscal_code, user.vat_number)
    typed = [str(parcel.calculation.input.get(name, "")) for name in _SEARCHED_INPUTS]
    typed += [submission.title, parcel.note, submission.protocol, str(submission.number)]
    submission.text_words = search.word_column(*typed, submission.submitter_words)
    log_step(submission, State.SUBMITTED, user, parcel.note, now, site_url)
    Revision.objects.create(
        submission=submission,
        number=submission.revision_number,
        submitted_at=now,
        manifest=text,
        digest=submission.digest,
        request_key=request_key,
    )
    search.index(submission, parcel.calculation.facts.site_keys)
    matching.on_step(submission, parcel.calculation)
    submission.is_likely_duplicate = duplicates.is_repeat(submission)
    submission.save(update_fields=["is_likely_duplicate"])
