"""Accepting many submissions at once. Whatever would make an officer stop and read leaves a submission out."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.db import transaction
from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import calculators
from hydro_site.register import access, duplicates, frozen, requirements, workflow
from hydro_site.register.accounts.models import User
from hydro_site.register.inventory import contradictions, evidence, matching
from hydro_site.register.inventory.models import Visit
from hydro_site.register.models import Submission
from hydro_site.register.seals import checking, signatures

__all__ = ["MAX_AT_ONCE", "Verdict", "accept", "hesitations", "judge"]

MAX_AT_ONCE = 100


@dataclass(frozen=True)
class Verdict:
    """`reasons` holds a code and its words for each thing that keeps the submission out."""

    protocol: str
    revision: int
    submission: Submission | None
    reasons: dict[str, str]


def judge(user: User, listed: Mapping[str, int]) -> list[Verdict]:
    """`listed` gives, by protocol number, the revision that the officer saw. Nothing is changed."""
    found = access.office_submissions(user).select_related("office").in_bulk(list(listed), field_name="protocol")
    verdicts = []
    for protocol, revision in listed.items():
        if submission := found.get(protocol):
            reasons = _in_the_register(submission, user, revision)
            if "state" not in reasons:
                reasons |= _in_the_files(submission)
        else:
            reasons = {"unknown": _("The office has no submission with this number.")}
        verdicts.append(Verdict(protocol, revision, submission, reasons))
    return verdicts


def accept(user: User, listed: Mapping[str, int], site_url: str) -> list[Verdict]:
    """Accept those that nothing keeps out, each in a transaction of its own and judged again under its lock."""
    return [verdict if verdict.reasons else _accepted(verdict, user, site_url) for verdict in judge(user, listed)]


@transaction.atomic
def _accepted(verdict: Verdict, user: User, site_url: str) -> Verdict:
    current = Submission.objects.select_for_update().get(protocol=verdict.protocol)
    if not (reasons := _in_the_register(current, user, verdict.revision)):
        current = workflow.review(current, user, "accepted", take_on=True, site_url=site_url)
    return Verdict(verdict.protocol, verdict.revision, current, reasons)


def _in_the_register(submission: Submission, user: User, revision: int) -> dict[str, str]:
    if not submission.waiting_since:
        return {"state": _("The submission is now “%(state)s”.") % {"state": submission.get_state_display()}}
    reasons = {}
    if not access.may_review(user, submission):
        reasons["own"] = _("You submitted this yourself, so a colleague has to review it.")
    elif submission.assignee_id not in (None, user.pk):
        reasons["colleague"] = _("It is assigned to %(name)s.") % {"name": submission.officer_name}
    if revision != submission.revision_number:
        reasons["revision"] = _("A newer revision has arrived. Read it before you decide.")
    if any(step.is_reopening for step in workflow.steps(submission)):
        reasons["reopened"] = _("A decision on it was reopened.")
    return reasons | _of_the_site(submission)


def _of_the_site(submission: Submission) -> dict[str, str]:
    reasons = {}
    if others := duplicates.likely_duplicates(submission) or list(duplicates.on_its_well(submission)[:3]):
        numbers = ", ".join(other.protocol for other in others[:3])
        reasons["duplicate"] = _("It may be about the same site as %(numbers)s.") % {"numbers": numbers}
    if matching.is_doubtful(submission) or _names_another_owner(submission):
        reasons["match"] = _("Which well it is about has to be confirmed.")
    if found := contradictions.of(submission):
        subjects = "; ".join("{subject} ({stated} / {recorded})".format(**row) for row in found)
        reasons["record"] = _("It contradicts the office's record: %(subjects)s.") % {"subjects": subjects}
    return reasons


def _names_another_owner(submission: Submission) -> bool:
    """A code is enough to match a well, but a mistyped one may be a neighbour's."""
    unconfirmed = Visit.objects.filter(submission=submission, is_confirmed=False, well__isnull=False)
    return any(evidence.are_other_people(*owners) for owners in unconfirmed.values_list("owner", "well__owner"))


def _in_the_files(submission: Submission) -> dict[str, str]:
    """The frozen revision is judged, not the register's copy of its outcome."""
    if submission.kind not in calculators():
        return {"method": _("This kind of case is no longer calculated here.")}
    try:
        revision = submission.latest_revision()
        for entry in frozen.entries(revision.record):
            for _chunk in frozen.chunks(entry):
                pass
        if checking.check(revision, submission.office_id)["state"] == "broken":
            raise frozen.Damaged(revision.digest)
        calculation, signed = frozen.calculation_of(revision), signatures.signed_attachments(revision)
    except frozen.Damaged:
        return {"damaged": _("A file of this submission is missing or was altered.")}
    reasons = _of_the_calculation(submission, calculation)
    if not all(map(_is_the_signed_report, signed)):
        reasons["signature"] = _("A signed attachment has to be looked at.")
    return reasons


def _is_the_signed_report(signed: signatures.Signed) -> bool:
    """Whether the signer is trusted is not asked: a case needs no signature at all."""
    found = signed.finding
    is_sound = all(one["integrity"] in ("intact", "extended") and not one["is_out_of_date"] for one in found["signers"])
    return is_sound and "problem" not in found and found.get("report") == "same"


def hesitations(submission: Submission, calculation: Calculation) -> list[str]:
    """What to remind an officer of who is about to accept this one alone."""
    return list((_of_the_calculation(submission, calculation) | _of_the_site(submission)).values())


def _of_the_calculation(submission: Submission, calculation: Calculation) -> dict[str, str]:
    reasons = {}
    if calculation.is_outdated:
        reasons["method"] = _("The method has changed since it was calculated.")
    if failed := calculation.titles("fail"):
        reasons["fails"] = _("Checks that fail: %(titles)s.") % {"titles": failed}
    if warned := calculation.titles("warn"):
        reasons["warns"] = _("Checks that warn: %(titles)s.") % {"titles": warned}
    # What came before the office's present requirements has no stored flag.
    if flags := dict.fromkeys([*submission.flags, *requirements.flags(submission.office, calculation)]):
        reasons["flags"] = " ".join(str(requirements.flag_words(code)) for code in flags)
    return reasons
