"""What an officer does to the inventory: add, edit, measure, match and merge. Each raises `Refusal`."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.http import Http404
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from hydro_site.register import access
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.inventory import history, matching, standing, store
from hydro_site.register.inventory.models import FormerCode, Measurement, Visit, Well, WellState, merging
from hydro_site.register.models import State, Submission
from hydro_site.register.workflow import Refusal

__all__ = ["EDITABLE", "add", "edit", "match", "measure", "merge", "stamp", "well_of", "withdraw"]

EDITABLE = ("code", "state", *standing.DETAILS, *standing.POSITION, *standing.SURVEY, "note")
_SITE = (*standing.DETAILS, *standing.POSITION)


def well_of(office: Office, pk: int) -> Well:
    """Another office's well is as absent as one that never existed."""
    if well := Well.objects.filter(office=office, pk=pk).first():
        return well
    raise Http404


def stamp(well: Well) -> str:
    """Changes whenever the well does."""
    return f"{well.updated_at.timestamp():.6f}"


def _locked(well: Well, seen: str = "") -> Well:
    if not (current := Well.objects.select_for_update().filter(pk=well.pk).first()):
        raise Refusal(_("This well has been merged or removed in the meantime."))
    if seen not in ("", stamp(current)):
        raise Refusal(_("Someone changed this well in the meantime. Check it, then try again."))
    return current


def _check_code(well: Well, code: str) -> None:
    holder = matching.tables(well.office_id).by_code(store.code_key(code))
    if holder and holder.pk != well.pk:
        raise Refusal(_("This code belongs to well %(code)s.") % {"code": holder.code}, "code")
    if not holder and standing.is_generated(code):
        raise Refusal(_("Codes of this form are kept for the wells that submissions make."), "code")


def _store(well: Well) -> None:
    try:
        store.save([well])
    except IntegrityError:
        raise Refusal(_("This code belongs to well %(code)s.") % {"code": well.code}, "code") from None


@transaction.atomic
def add(office: Office, values: Mapping[str, Any], officer: User) -> Well:
    well = Well(office=office, **values)
    _check_code(well, well.code)
    matching.settle([well])
    _store(well)
    history.record([well], officer.name, gettext_noop("Added to the inventory"))
    return well


@transaction.atomic
def edit(well: Well, values: Mapping[str, Any], officer: User, seen: str = "") -> Well:
    """`values` are those to change. What an accepted submission or a measurement gives is not overwritten."""
    well = _locked(well, seen)
    before = {name: getattr(well, name) for name in (*EDITABLE, *standing.FIGURES)}
    if not (typed := {name: value for name, value in values.items() if value != before[name]}):
        return well
    if "code" in typed:
        _rename(well, typed["code"])
    if typed.get("state") == WellState.FITTED:
        standing.adopt(well, standing.SURVEY)
    for name, value in typed.items():
        setattr(well, name, value)
    if typed.keys() & set(standing.SURVEY):
        _drop_own_savings(well)
    matching.settle([well])
    for name in (name for name, value in typed.items() if getattr(well, name) != value):
        message = _("A submission or a measured flow gives this value. Reopen, match again or withdraw that first.")
        raise Refusal(message, name)
    _store(well)
    changed = {name: [old, getattr(well, name)] for name, old in before.items() if getattr(well, name) != old}
    history.record([well], officer.name, gettext_noop("Edited"), changed)
    return well


def _rename(well: Well, code: str) -> None:
    _check_code(well, code)
    if store.code_key(code) != well.code_key:
        well.former_codes.filter(code_key=store.code_key(code)).delete()
        FormerCode.objects.create(office_id=well.office_id, well=well, code_key=well.code_key)
    if standing.is_generated(well.code):
        standing.adopt(well, _SITE)


def _drop_own_savings(well: Well) -> None:
    """Those that came with the office's list were worked out from the figures that it is now changing."""
    own = standing.own_values(well)
    before, after = own["flow_before_ls"], own["flow_after_ls"]
    standing.adopt(well, ("estimated_saving_m3_year", "measured_saving_m3_year"))
    well.estimated_saving_m3_year = None
    well.measured_saving_m3_year = None if None in (before, after) else standing.yearly_m3(before, after)


@transaction.atomic
def measure(well: Well, day: date, flow_ls: float, note: str, officer: User) -> None:
    """Sending the same measurement twice records it once."""
    well = _locked(well)
    stated = well.visits.exclude(work_done="").exclude(submission__state=State.REJECTED)
    after_work = well.state in standing.FITTED or stated.exists()
    if not well.measurements.filter(day=day, flow_ls=flow_ls, note=note, after_work=after_work).exists():
        well.measurements.create(day=day, flow_ls=flow_ls, after_work=after_work, actor_name=officer.name, note=note)
        what = gettext_noop("Flow measured on %(day)s recorded")
        matching.refresh(well.pk, officer.name, what, always=True, day=f"{day:%d/%m/%Y}")


@transaction.atomic
def withdraw(measurement: Measurement, officer: User) -> None:
    well = _locked(measurement.well)
    if well.measurements.filter(pk=measurement.pk).delete()[0]:
        what = gettext_noop("Flow measured on %(day)s withdrawn")
        withdrawn = {"flow_ls": [measurement.flow_ls, None]}
        matching.refresh(well.pk, officer.name, what, withdrawn, always=True, day=f"{measurement.day:%d/%m/%Y}")


@transaction.atomic
def match(submission: Submission, well: Well | None, officer: User, revision: int | None = None) -> Well:
    """Confirm or correct a submission's well. With no `well` it is one that the office did not know."""
    if not access.may_review(officer, submission) or (well and well.office_id != submission.office_id):
        raise PermissionDenied
    current = Submission.objects.select_for_update().get(pk=submission.pk)
    if revision not in (None, current.revision_number):
        raise Refusal(_("A newer revision has arrived. Read it before you decide."))
    if current.state == State.REJECTED:
        raise Refusal(_("A rejected submission gives nothing to any well."))
    visit = Visit.objects.get(submission=current)
    was_unread = visit.is_unread
    if was_unread:
        matching.reread(visit)
    chosen = _locked(well) if well else matching.own_well(visit) or matching.new_well(current)
    if chosen.pk != visit.well_id:
        matching.move(visit, chosen, "officer" if well else "new", officer.name)
    elif was_unread or not visit.is_confirmed:
        visit.is_confirmed = True
        visit.save()
        matching.refresh(chosen.pk, officer.name, matching.CONFIRMED, always=True, protocol=current.protocol)
    return chosen


@transaction.atomic
def merge(merged: Well, survivor: Well, officer: User, seen: tuple[str, str] = ("", "")) -> Well:
    """The survivor keeps its own values, fills its blanks from the other's, and takes all that was the other's."""
    if merged.pk == survivor.pk or merged.office_id != survivor.office_id:
        raise Refusal(_("Choose another of the office's wells."), "code")
    pair = sorted(zip((merged, survivor), seen, strict=True), key=lambda each: each[0].pk)
    locked = {well.pk: _locked(well, its_stamp) for well, its_stamp in pair}
    merged, survivor = locked[merged.pk], locked[survivor.pk]
    before = {name: getattr(survivor, name) for name in standing.FIELDS}
    for name, value in _joined(standing.own_values(survivor), standing.own_values(merged)).items():
        setattr(survivor, name, value)
    survivor.given, survivor.note = {}, "\n".join(dict.fromkeys(filter(None, [survivor.note, merged.note])))
    for rows in (merged.visits, merged.measurements, merged.changes, merged.former_codes):
        rows.update(well=survivor)
    merging.send(Well, merged=merged, survivor=survivor)
    FormerCode.objects.create(office_id=survivor.office_id, well=survivor, code_key=merged.code_key)
    lost = {name: [getattr(merged, name), None] for name in standing.FIELDS if getattr(merged, name) not in ("", None)}
    store.remove(merged)
    matching.settle([survivor])
    store.save([survivor])
    changed = {name: [old, getattr(survivor, name)] for name, old in before.items() if getattr(survivor, name) != old}
    lost = {name: pair for name, pair in lost.items() if pair[0] != getattr(survivor, name)}
    if lost:
        history.record([survivor], officer.name, gettext_noop("Not kept of well %(code)s"), lost, code=merged.code)
    history.record([survivor], officer.name, gettext_noop("Well %(code)s merged into this"), changed, code=merged.code)
    return survivor


def _joined(kept: dict[str, Any], other: dict[str, Any]) -> dict[str, Any]:
    """A state goes with its figures, and a latitude with its longitude: neither pair is mixed from two records."""
    joined = kept | {name: kept[name] or other[name] for name in standing.DETAILS}
    if kept["latitude"] is None:
        joined |= {name: other[name] for name in standing.POSITION}
    order = (WellState.TO_SURVEY, WellState.SURVEYED, WellState.EXEMPT, WellState.FITTED, WellState.CHECKED)
    ahead = order.index(other["state"]) - order.index(kept["state"])
    if ahead > 0 or (ahead == 0 and all(kept[name] is None for name in standing.FIGURES)):
        joined |= {name: other[name] for name in ("state", *standing.FIGURES)}
    return joined
