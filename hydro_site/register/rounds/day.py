"""Submitting the wells of a day: what stands in the way of each, and submitting each once."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypedDict

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.models import Case
from hydro_site.cases.registry import calculators
from hydro_site.findings import Progress, no_progress
from hydro_site.register import duplicates, requirements, submitting
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.inventory.store import code_key
from hydro_site.register.models import Submission
from hydro_site.register.rounds.models import Call, Round
from hydro_site.register.workflow import Refusal

__all__ = [
    "MAX_LISTED",
    "Candidate",
    "Line",
    "candidates",
    "report",
    "submit_all",
    "submit_one",
    "unsubmitted",
    "usual_office",
]

MAX_LISTED = 60
Ticked = Sequence[Sequence[int]]
"""Pairs of a case's id and the version of it that the page showed."""


@dataclass(frozen=True)
class Candidate:
    case: Case
    calculation: Calculation
    office: Office
    obstacle: str
    is_repeat: bool
    """Its site was submitted before, or is that of another unsubmitted well."""

    @property
    def is_proposed(self) -> bool:
        """Ticked to begin with: today's, with nothing to think about."""
        is_clear = not self.obstacle and not self.is_repeat and self.case.status == "pass"
        return is_clear and self.calculation.day == timezone.localdate()


class Line(TypedDict):
    case: Case | None
    submission: Submission | None
    cause: str


def unsubmitted(user: User) -> QuerySet[Case]:
    kinds = [kind for kind, calculator in calculators().items() if calculator.field_work]
    return Case.objects.filter(owner=user, kind__in=kinds, submission=None).order_by("-calculated_at")


def usual_office(user: User) -> Office | None:
    """The only one, or that of the last submission or list."""
    if len(offices := list(Office.objects.all()[:2])) == 1:
        return offices[0]
    last = Submission.objects.filter(submitter=user).last() or Round.objects.filter(installer=user).last()
    return last.office if last else None


def _office_for(case: Case, chosen: Office) -> Office:
    call = Call.objects.filter(case=case).select_related("office").first()
    return call.office if call else chosen


def _obstacle(user: User, office: Office, calculation: Calculation) -> str:
    if calculation.is_outdated:
        return _("The method has changed since this case was calculated. Calculate it again first.")
    return str(requirements.refusal(user, office, calculation))


def _marks(calculation: Calculation) -> set[str]:
    facts = calculation.facts
    return {*facts.site_keys, *([f"code {code_key(facts.well.code)}"] if facts.well and facts.well.code else [])}


def candidates(user: User, chosen: Office) -> list[Candidate]:
    cases = [(case, case.calculation()) for case in unsubmitted(user)[:MAX_LISTED]]
    seen = Counter(mark for _case, calculation in cases for mark in _marks(calculation))
    found = []
    for case, calculation in cases:
        office = _office_for(case, chosen)
        is_repeat = any(seen[mark] > 1 for mark in _marks(calculation)) or duplicates.already_sent(calculation, user)
        found.append(Candidate(case, calculation, office, _obstacle(user, office, calculation), bool(is_repeat)))
    return found


def submit_one(case: Case, office: Office, user: User, site_url: str) -> str:
    """Submit a case that was never submitted, or say why not. It bears repeating, and never sends a correction.

    Raises `NotStored`, after which a retry may work.
    """
    if Submission.objects.filter(case=case).exists():
        return ""
    if obstacle := _obstacle(user, office, case.calculation()):
        return obstacle
    try:
        submitting.submit(case, office, user, site_url=site_url, key="first")
    except submitting.NotStored:
        raise
    except Refusal as refusal:
        return refusal.message
    return ""


def submit_all(
    ticked: Ticked, chosen: Office, user: User, site_url: str, progress: Progress = no_progress
) -> dict[str, str]:
    """The cause for each case that was not submitted, by its id. One that fails holds up no other."""
    causes = {}
    for done, (pk, version) in enumerate(ticked):
        progress(done / len(ticked))
        if case := Case.objects.filter(pk=pk, owner=user, version=version).first():
            try:
                causes[str(pk)] = submit_one(case, _office_for(case, chosen), user, site_url)
            except submitting.NotStored as refusal:
                causes[str(pk)] = refusal.message
        else:
            causes[str(pk)] = _("The case has changed since you opened this page. Look it over, then send it again.")
    return causes


def report(ticked: Ticked, causes: dict[str, str], user: User) -> list[Line]:
    """The numbers are read from the register, so they hold for a job that was stopped half way too."""
    ids = [pk for pk, _version in ticked]
    cases = Case.objects.filter(owner=user).defer("input", "result", "checks").in_bulk(ids)
    sent = {found.case_id: found for found in Submission.objects.filter(case__in=ids, submitter=user)}
    stopped = _("The work stopped before this well.")
    return [
        Line(case=cases.get(pk), submission=sent.get(pk), cause="" if pk in sent else causes.get(str(pk)) or stopped)
        for pk in ids
    ]
