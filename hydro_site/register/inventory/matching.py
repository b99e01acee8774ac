"""Keeping each submission's visit on the right well, and that well in step with its visits."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Exists, OuterRef, QuerySet
from django.utils.translation import gettext_noop

from hydro_site.cases.calculation import Calculation
from hydro_site.register import frozen
from hydro_site.register.accounts.models import Office
from hydro_site.register.inventory import evidence, history, standing, store
from hydro_site.register.inventory.models import FormerCode, Measurement, Visit, Well, WellState
from hydro_site.register.models import Damaged, Revision, State, Submission

__all__ = [
    "CONFIRMED",
    "by_codes",
    "finding",
    "in_doubt",
    "is_doubtful",
    "move",
    "new_well",
    "on_step",
    "own_well",
    "refresh",
    "reread",
    "settle",
    "tables",
]

_BATCH = 500
_MATCHED = gettext_noop("Submission %(protocol)s matched to this well")
_TAKEN_OFF = gettext_noop("Submission %(protocol)s taken off this well")
CONFIRMED = gettext_noop("Match of submission %(protocol)s confirmed")
_FOLLOWS = gettext_noop("Updated from submission %(protocol)s")


def tables(office_id: int) -> evidence.Tables:
    return evidence.Tables(office_id, Well, FormerCode, Visit)


def by_codes(office: Office, codes: Iterable[str]) -> dict[str, Well]:
    """The office's wells by the `store.code_key` of each code that finds one, be it a former code.

    Two codes of one well give the same object. A well found by a former code must keep its present one.
    """
    keys, found = list(dict.fromkeys(map(store.code_key, codes))), {}
    wells: dict[int, Well] = {}
    for start in range(0, len(keys), _BATCH):
        batch = keys[start : start + _BATCH]
        for former in FormerCode.objects.filter(office=office, code_key__in=batch).select_related("well"):
            found[former.code_key] = wells.setdefault(former.well_id, former.well)
        for well in Well.objects.filter(office=office, code_key__in=batch):
            found[well.code_key] = wells.setdefault(well.pk, well)
    return found


def settle(wells: Sequence[Well]) -> list[dict[str, list[Any]]]:
    """Lay what visits and measurements give over the office's values, and return each well's changes.

    Call it between writing a well's fields and `store.save`, so that a list cannot undo an accepted submission.
    """
    visits: dict[int | None, list[Visit]] = defaultdict(list)
    measurements: dict[int | None, list[Measurement]] = defaultdict(list)
    ids = [well.pk for well in wells if well.pk]
    for start in range(0, len(ids), _BATCH):
        for visit in Visit.objects.filter(well_id__in=ids[start : start + _BATCH]).select_related("submission"):
            visits[visit.well_id].append(visit)
        for measurement in Measurement.objects.filter(well_id__in=ids[start : start + _BATCH]):
            measurements[measurement.well_id].append(measurement)
    return [standing.settle(well, visits.get(well.pk, ()), measurements.get(well.pk, ())) for well in wells]


def is_doubtful(submission: Submission) -> bool:
    """Whether an officer has yet to say which well it is about."""
    return Visit.objects.filter(submission=submission).exclude(doubt="").exists()


@transaction.atomic
def on_step(submission: Submission, calculation: Calculation | None = None) -> None:
    """Follow a saved submission's step. `calculation` is that of a revision that has just arrived."""
    visit = Visit.objects.filter(submission=submission).first()
    if calculation and calculation.facts.well:
        visit = visit or Visit()
        _read(visit, calculation)
    if not visit:
        return
    visit.submission = submission
    if visit.is_unread:
        reread(visit)
    digest = evidence.Site.of(visit.code, visit.owner, submission).digest
    if submission.state == State.REJECTED:
        visit.doubt = ""
    elif (calculation and digest != visit.site_digest) or not (visit.well_id or visit.doubt):
        visit.site_digest = digest
        _match(visit)
    visit.save()
    if visit.well_id:
        refresh(visit.well_id, "", _FOLLOWS, protocol=submission.protocol)


def _read(visit: Visit, calculation: Calculation) -> None:
    assert calculation.facts.well
    stated = asdict(calculation.facts.well)
    for name, value in standing.visit_figures(stated, calculation.result.get("target_flow_ls")).items():
        setattr(visit, name, value)
    visit.code, visit.owner, visit.use = store.code_key(stated["code"]), stated["owner"][:200], stated["use"]
    visit.work_date = date.fromisoformat(stated["work_date"]) if stated["work_date"] else None
    visit.position_accuracy_m, visit.is_unread = calculation.input.get("position_accuracy_m"), False


def reread(visit: Visit) -> bool:
    """Take the figures from the frozen case. False if it cannot be read."""
    with suppress(Damaged, OSError, Revision.DoesNotExist):
        _read(visit, frozen.calculation_of(visit.submission.latest_revision()))
        return True
    return False


def _is_only_made(well: Well) -> bool:
    """Whether submissions made it, and the office has added nothing to it."""
    own = standing.own_values(well)
    is_blank = own.pop("state") == WellState.TO_SURVEY and all(value in ("", None) for value in own.values())
    if not (standing.is_generated(well.code) and is_blank) or well.note:
        return False
    # An officer's line about anything but a match, such as handing it to an installer, counts as work on it.
    by_hand = well.changes.exclude(actor_name="").exclude(what__in=(_MATCHED, _TAKEN_OFF, CONFIRMED))
    return not (well.measurements.exists() or well.former_codes.exists() or by_hand.exists())


def own_well(visit: Visit) -> Well | None:
    """The visit's well, if that rests on this visit alone."""
    well = visit.well
    if well and _is_only_made(well):
        others = well.visits.exclude(pk=visit.pk).exclude(submission__state=State.REJECTED)
        return None if others.exists() else well
    return None


def finding(visit: Visit) -> evidence.Finding:
    own = own_well(visit)
    return evidence.find(tables(visit.submission.office_id), visit, own.pk if own else None)


def _match(visit: Visit) -> None:
    found, own = finding(visit), own_well(visit)
    well = found.well or (None if found.doubt else own)
    if well and well.pk == visit.well_id:
        return
    # A correction does not overrule an officer, nor leave a known well for a new one, without an officer's word.
    was_held = visit.is_confirmed or (visit.well_id and not own and not well)
    if doubt := found.doubt or ("changed" if was_held else ""):
        visit.doubt = doubt
        move(visit, None, "")
    else:
        move(visit, well or new_well(visit.submission), found.matched_by or "new")


def new_well(submission: Submission) -> Well:
    code = evidence.generated_code(tables(submission.office_id), submission.protocol)
    store.save([well := Well(office_id=submission.office_id, code=code)])
    return Well.objects.get(office_id=submission.office_id, code_key=well.code_key)


def move(visit: Visit, well: Well | None, matched_by: str, officer_name: str = "") -> None:
    """Put a visit on another well, or on none, and bring both wells in step. An officer's move is a confirmed one."""
    left, protocol = visit.well_id, visit.submission.protocol
    visit.well, visit.matched_by, visit.is_confirmed = well, matched_by, bool(officer_name)
    visit.doubt = "" if well else visit.doubt
    visit.save()
    if left:
        refresh(left, officer_name, _TAKEN_OFF, always=True, protocol=protocol)
    if well:
        refresh(well.pk, officer_name, _MATCHED, always=True, protocol=protocol)


def refresh(
    well_id: int,
    actor_name: str,
    what: str,
    fields: dict[str, Any] | None = None,
    /,
    *,
    always: bool = False,
    **values: str,
) -> None:
    """Bring a well in step, and log `what` if it changed or `always`. One that nothing vouches for any more goes."""
    if not (well := Well.objects.select_for_update().filter(pk=well_id).first()):
        return
    given = well.given
    if standing.is_generated(well.code) and not well.visits.exclude(submission__state=State.REJECTED).exists():
        if _is_only_made(well):
            well.visits.update(well=None, matched_by="", is_confirmed=False)
            store.remove(well)
            return
        # The office has worked on it, and has nothing else to know it by.
        standing.adopt(well, (*standing.DETAILS, *standing.POSITION))
    [changed] = settle([well])
    if changed or given != well.given:
        store.save([well])
    if changed or always:
        history.record([well], actor_name, what, (fields or {}) | changed, **values)


def in_doubt(office: Office) -> QuerySet[Visit]:
    """Oldest first."""
    doubtful = Visit.objects.exclude(doubt="").order_by("submission_id")
    return doubtful.filter(Exists(Submission.objects.filter(pk=OuterRef("submission_id"), office=office)))
