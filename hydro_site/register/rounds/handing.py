"""Handing a list to an installer, withdrawing it, and how far it has got."""

from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from hydro_site.register import frozen, mail
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.inventory import history
from hydro_site.register.inventory.models import Visit, Well
from hydro_site.register.models import State, Submission
from hydro_site.register.rounds.models import Round, Stop
from hydro_site.register.workflow import Refusal

__all__ = ["MAX_WELLS", "Tally", "hand", "on_a_list", "open_rounds", "submissions_of", "tally", "withdraw"]

MAX_WELLS = 500


def open_rounds(installer: User) -> QuerySet[Round]:
    return Round.objects.filter(installer=installer, withdrawn_at=None).select_related("office").order_by("pk")


def on_a_list() -> Exists:
    """A condition on wells: an installer already has this one."""
    return Exists(Stop.objects.filter(well=OuterRef("pk"), round__withdrawn_at=None))


@transaction.atomic
def hand(
    office: Office,
    officer: User,
    installer: User,
    ids: Collection[int],
    *,
    name: str,
    note: str,
    key: str,
    site_url: str,
) -> Round:
    """Hand all of these wells or none. Repeating a `key` gives the same list. Raises `Refusal`."""
    # One officer at a time, so that no well goes to two installers.
    Office.objects.select_for_update(no_key=True).get(pk=office.pk)
    request_key = frozen.sha256(f"{officer.pk}\n{installer.pk}\n{sorted(ids)}\n{key}")
    if repeated := Round.objects.filter(request_key=request_key).first():
        return repeated
    wells = list(Well.objects.filter(~on_a_list(), office=office, pk__in=ids))
    if len(wells) != len(set(ids)):
        raise Refusal(_("Some of these wells were removed, or handed to someone, in the meantime. Look over the rest."))
    handed = Round.objects.create(
        office=office, installer=installer, name=name, note=note, officer_name=officer.name, request_key=request_key
    )
    Stop.objects.bulk_create(Stop(round=handed, well=well) for well in wells)
    history.record(wells, officer.name, gettext_noop("Handed to %(installer)s."), installer=str(installer))
    mail.queue(
        installer.email, installer.language, "round", {"round": handed, "count": len(wells), "site_url": site_url}
    )
    return handed


@transaction.atomic
def withdraw(handed: Round, officer: User, site_url: str) -> None:
    if Round.objects.filter(pk=handed.pk, withdrawn_at=None).update(withdrawn_at=timezone.now()):
        handed.refresh_from_db()
        wells, installer = [stop.well for stop in handed.stops.select_related("well")], handed.installer
        history.record(wells, officer.name, gettext_noop("Withdrawn from %(installer)s."), installer=str(installer))
        mail.queue(installer.email, installer.language, "round", {"round": handed, "site_url": site_url})


def follow_merge(merged: Well, survivor: Well, **signal: object) -> None:
    """The survivor takes the other's place on its lists, unless it is on that list or on an open one already."""
    own = Stop.objects.filter(well=survivor)
    moved = Stop.objects.filter(well=merged).exclude(round__in=own.values("round"))
    if own.filter(round__withdrawn_at=None).exists():
        moved = moved.exclude(round__withdrawn_at=None)
    moved.update(well=survivor)


def submissions_of(handed: Round) -> dict[int, Submission]:
    """By well, the last thing that the installer has submitted since the list was handed, unless it was rejected."""
    visits = Visit.objects.filter(
        well__in=handed.stops.values("well"),
        submission__submitter_id=handed.installer_id,
        submission__submitted_at__gte=handed.handed_at,
    ).exclude(submission__state=State.REJECTED)
    in_order = visits.select_related("submission").order_by("submission_id")
    return {visit.well_id: visit.submission for visit in in_order if visit.well_id}


@dataclass(frozen=True)
class Tally:
    """Each well counts once. `submitted` are those that wait for the office."""

    total: int
    to_do: int
    submitted: int
    returned: int
    accepted: int


def tally(total: int, submissions: Sequence[Submission]) -> Tally:
    states = Counter(submission.state for submission in submissions)
    waiting = states[State.SUBMITTED] + states[State.UNDER_REVIEW]
    return Tally(total, total - len(submissions), waiting, states[State.RETURNED], states[State.ACCEPTED])
