"""Where a submission says something else than the office's record of its well."""

from collections.abc import Iterator, Sequence
from copy import copy
from datetime import timedelta
from typing import Any, TypedDict

from django.utils.translation import gettext as _

from hydro_site.register.inventory import standing, wording
from hydro_site.register.inventory.models import Measurement, Visit, Well, WellState
from hydro_site.register.inventory.spelling import Address
from hydro_site.register.models import State, Submission

__all__ = ["Contradiction", "of"]

# Trade sizes are at least a sixth apart, and a bore differs a little from its trade size.
_OUTLET_TOLERANCE = 0.1
_OLDEST_WORK = timedelta(days=365)
Row = tuple[Any, Any, Any]


class Contradiction(TypedDict):
    subject: str
    stated: str
    recorded: str


def of(submission: Submission) -> list[Contradiction]:
    """Against what the well would be without this submission, so that accepting it hides none."""
    visit = Visit.objects.filter(submission=submission).select_related("submission", "well").first()
    if not visit or not visit.well or submission.state == State.REJECTED:
        return []
    record, measurements = copy(visit.well), list(visit.well.measurements.order_by("day", "pk"))
    standing.settle(record, list(record.visits.exclude(pk=visit.pk).select_related("submission")), measurements)
    rows = [*_of_the_well(visit, record, measurements), *(_of_the_work(visit, record, measurements))]
    return [{"subject": str(subject), "stated": str(stated), "recorded": str(held)} for subject, stated, held in rows]


def _of_the_well(visit: Visit, record: Well, measurements: Sequence[Measurement]) -> Iterator[Row]:
    before = [each.flow_ls for each in measurements if not standing.is_after_work(each, visit)]
    for name, held, tolerance in (
        ("outlet_in", record.outlet_in, _OUTLET_TOLERANCE),
        ("flow_before_ls", before[-1] if before else record.flow_before_ls, standing.FLOW_TOLERANCE),
    ):
        stated = getattr(visit, name)
        if stated is not None and held is not None and abs(stated - held) > tolerance * held:
            yield wording.LABELS[name], wording.written(name, stated), wording.written(name, held)
    if Address.of(visit.submission.address).contradicts(Address.of(record.address)):
        yield wording.LABELS["address"], visit.submission.address, record.address


def _of_the_work(visit: Visit, record: Well, measurements: Sequence[Measurement]) -> Iterator[Row]:
    if not visit.work_done:
        return
    work = wording.WORKS[visit.work_done]
    if record.state in (WellState.EXEMPT, *standing.FITTED):
        yield wording.LABELS["state"], work, wording.written("state", record.state)
    if visit.work_done == "shut" and (record.use or visit.use) == "domestic":
        yield wording.LABELS["use"], work, wording.written("use", "domestic")
    if not visit.work_date:
        return
    subject, stated, sent = _("Date of the work"), f"{visit.work_date:%d/%m/%Y}", standing.day_sent(visit)
    if sent - visit.work_date > _OLDEST_WORK:
        yield subject, stated, _("Submitted over a year later, on %(day)s") % {"day": f"{sent:%d/%m/%Y}"}
    # An earlier date would turn the office's flow before the work into a check of it.
    elif unaware := [each.day for each in measurements if each.day > visit.work_date and not each.after_work]:
        yield subject, stated, _("Measured on %(day)s, with no work known") % {"day": f"{unaware[-1]:%d/%m/%Y}"}
