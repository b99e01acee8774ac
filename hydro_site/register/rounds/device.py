"""What an installer's phone keeps of their lists, and what becomes of a well that it sends back."""

from typing import Any, TypedDict

from django.utils.formats import number_format
from django.utils.translation import gettext as _

from hydro_site.cases.models import Case
from hydro_site.register import requirements
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.inventory.models import Well
from hydro_site.register.models import Submission
from hydro_site.register.rounds import day, handing
from hydro_site.register.rounds.models import Call, Round, Stop

__all__ = ["Standing", "lists_of", "receive", "standing"]

_RECENT = 300
_SITE = ("owner", "municipality", "address", "cadastral_reference")


class Standing(TypedDict):
    protocol: str
    url: str
    state: str
    words: str


def _standing(submission: Submission) -> Standing:
    words = str(submission.get_state_display())
    return Standing(
        protocol=submission.protocol, url=submission.get_absolute_url(), state=submission.state, words=words
    )


def standing(case: Case, user_id: int | None) -> Standing | None:
    found = Submission.objects.filter(case=case, submitter_id=user_id or 0).first()
    return _standing(found) if found else None


def _fields(well: Well) -> dict[str, str]:
    """For the well form. The office's notes and figures stay with the office."""
    fields = {"well_code": well.code, **{name: getattr(well, name) for name in _SITE}}
    for name in ("latitude", "longitude"):
        degrees = getattr(well, name)
        fields[name] = "" if degrees is None else number_format(f"{degrees:.6f}")
    return fields


def _list(handed: Round) -> dict[str, Any]:
    submissions = handing.submissions_of(handed)
    calls = Call.objects.filter(stop__round=handed, case__owner_id=handed.installer_id, case__submission=None)
    saved = {stop: Case(token=token).get_absolute_url() for stop, token in calls.values_list("stop", "case__token")}
    stops = handed.stops.select_related("well").order_by("well__municipality_key", "well__code_key")
    return {
        "name": handed.name,
        "note": handed.note,
        "office": handed.office_id,
        "office_name": handed.office.name,
        "needs": _needs(handed.office),
        "wells": [_well(stop, submissions.get(stop.well_id), saved.get(stop.pk)) for stop in stops],
    }


def _well(stop: Stop, submission: Submission | None, saved_url: str | None) -> dict[str, Any]:
    is_surveyed = bool(submission and not submission.is_returned and not submission.visit.work_done)
    # Work that was saved after a survey is what is left to submit.
    shown = None if is_surveyed and saved_url else submission
    return {
        "stop": stop.pk,
        "fields": _fields(stop.well),
        "url": saved_url,
        "submission": _standing(shown) if shown else None,
        "is_surveyed": is_surveyed,
    }


def _needs(office: Office) -> list[dict[str, Any]]:
    """So that the phone can ask while the installer is still at the well. One of each need's `fields` will do."""
    wanted = [one for code, one in requirements.REQUIREMENTS.items() if code in office.required and one.of_wells]
    why = _("The office asks for it.")
    return [{"fields": one.fields, "message": f"{one.flag} {why}"} for one in wanted]


def lists_of(user: User) -> dict[str, Any]:
    """With how the user's last submissions stand, by the address of their case."""
    recent = Submission.objects.filter(submitter=user, case__isnull=False).select_related("case").order_by("-pk")
    recent = recent.only("protocol", "state", "case__token")[:_RECENT]
    return {
        "account": user.pk,
        "lists": [_list(handed) for handed in handing.open_rounds(user)],
        "submissions": {one.case.get_absolute_url(): _standing(one) for one in recent if one.case},
    }


def receive(case: Case, user: User, office_id: int, stop_id: int, *, submit: bool, site_url: str) -> str:
    """Note which list a case came from, and submit it if asked. Gives the reason why it was not. Raises `NotStored`.

    Work that was done before the phone learnt of a withdrawal is submitted all the same.
    """
    office = Office.objects.filter(pk=office_id).first()
    if not office or case.owner_id != user.pk:
        return _("This well's list is not yours, or its office is no longer on this site.")
    stop = Stop.objects.filter(pk=stop_id, round__installer=user, round__office=office).first()
    Call.objects.get_or_create(case=case, defaults={"office": office, "stop": stop})
    if (
        sent := Submission.objects.filter(case=case).first()
    ) and case.calculated_at > sent.latest_revision().submitted_at:
        return _("You have edited this case since. The office holds it as it was when you submitted it.")
    return day.submit_one(case, office, user, site_url) if submit else ""
