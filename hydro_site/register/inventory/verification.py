"""What `portata verify` checks of the inventory: that each well says what its submissions and measurements do."""

from collections.abc import Iterator
from itertools import islice

from django.db.models import Exists, F, OuterRef, Q

from hydro_site.register.inventory import matching, standing, store
from hydro_site.register.inventory.models import FormerCode, Measurement, Visit, Well
from hydro_site.register.models import State, Submission

__all__ = ["faults"]

_BATCH = 500
_STATED = ("work_done", "work_date", "owner", "code", "expected_flow_ls", *standing.FIGURES)


def faults() -> Iterator[str]:
    yield from _visit_faults()
    yield from _well_faults()
    taken = Well.objects.filter(office=OuterRef("office"), code_key=OuterRef("code_key"))
    for former in FormerCode.objects.filter(Exists(taken) | ~Q(office=F("well__office"))).select_related("office"):
        yield f"{former.office.code}, well {former.code_key}: its code was merged into another well, and is in use"


def _visit_faults() -> Iterator[str]:
    for protocol in Submission.objects.filter(kind="well", visit=None).values_list("protocol", flat=True).iterator():
        yield f"{protocol}: it is missing from the inventory"
    for visit in Visit.objects.select_related("submission", "well").order_by("pk").iterator(_BATCH):
        submission = visit.submission
        if visit.well and visit.well.office_id != submission.office_id:
            yield f"{submission.protocol}: it is matched to another office's well"
        if not (visit.well or visit.doubt or submission.state == State.REJECTED):
            yield f"{submission.protocol}: it has no well, and waits for no officer"
        # A file that cannot be read is the register's fault to report.
        if not matching.reread(frozen := Visit(submission=submission)):
            continue
        if visit.is_unread:
            yield f"{submission.protocol}: its well lacks its figures, until an officer confirms the match"
        elif altered := [name for name in _STATED if getattr(visit, name) != getattr(frozen, name)]:
            yield f"{submission.protocol}: the inventory differs from the frozen case in {', '.join(altered)}"


def _well_faults() -> Iterator[str]:
    has_more = Exists(Visit.objects.filter(well=OuterRef("pk"))) | Exists(
        Measurement.objects.filter(well=OuterRef("pk"))
    )
    wells = Well.objects.annotate(has_more=has_more, office_code=F("office__code")).order_by("pk").iterator(_BATCH)
    while batch := list(islice(wells, _BATCH)):
        for well in batch:
            keys = store.code_key(well.code), store.parcel_key(well.cadastral_reference)
            if keys != (well.code_key, well.parcel_key):
                yield f"{well.office_code}, well {well.code}: it cannot be found by its code or its parcel"
        derived = [well for well in batch if well.has_more or well.given]
        for well, changed in zip(derived, matching.settle(derived), strict=True):
            if changed:
                names = ", ".join(changed)
                fault = f"it differs from its submissions and measurements in {names}"
                yield f"{well.office_code}, well {well.code}: {fault}"
