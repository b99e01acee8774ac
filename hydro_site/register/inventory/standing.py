"""A well's state and figures: the office's own values, under what its accepted visits and its measurements give.

`Well.given` remembers what was covered, so that everything given can be taken back. A field that no longer holds the
value given was written by the office since, by hand or from a list, and so holds the office's own value.
Nothing here queries the database, and the first migration calls it with its own models.
"""

import re
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.utils import timezone

__all__ = [
    "DETAILS",
    "FIELDS",
    "FIGURES",
    "FITTED",
    "POSITION",
    "SURVEY",
    "adopt",
    "allowed_flow_ls",
    "day_sent",
    "fitting",
    "is_after_work",
    "is_generated",
    "nominal_flow_ls",
    "own_values",
    "settle",
    "visit_figures",
    "yearly_m3",
]

Values = dict[str, Any]
DETAILS = ("owner", "use", "municipality", "address", "cadastral_reference")
POSITION = ("latitude", "longitude")
SURVEY = ("outlet_in", "reducer_in", "flow_before_ls")
FIGURES = (*SURVEY, "flow_after_ls", "estimated_saving_m3_year", "measured_saving_m3_year")
FIELDS = ("state", *DETAILS, *POSITION, *FIGURES)
FITTED = ("fitted", "checked")
GENERATED_MARK = "AUTO-"
_GENERATED = re.compile(r"AUTO-\S+-\d{4}-\d{6,}(-\d+)?", re.IGNORECASE)
# The same as the calculator allows the installer's own measurement.
FLOW_TOLERANCE = 0.25


def is_generated(code: str) -> bool:
    """Whether a code has the shape of those that Portata gives: a mark and a protocol number."""
    return bool(_GENERATED.fullmatch(code))


def yearly_m3(before_ls: float, after_ls: float) -> float:
    """A flow that grew saves nothing, and takes nothing off other wells' savings.

    >>> yearly_m3(1.5, 0.5)
    31536.0
    """
    return max(before_ls - after_ls, 0) * 365 * 24 * 3600 / 1000


def nominal_flow_ls(values: Values) -> float | None:
    """What the reducer leaves of a free jet, by the ratio of the nominal areas."""
    outlet, reducer, before = (values[name] for name in SURVEY)
    return before * (reducer / outlet) ** 2 if outlet and reducer and before else None


def visit_figures(stated: Values, target_ls: float | None) -> Values:
    """A visit's columns from a case's facts. The estimate is for the work done, which may not be the one designed."""
    figures = {name: stated[name] for name in FIGURES}
    before, work, left = stated["flow_before_ls"], stated["work_done"], nominal_flow_ls(stated)
    aimed = target_ls if target_ls is not None and target_ls < before else None
    left = {"reducer": left, "valve": aimed, "shut": 0.0}.get(work)
    if work:
        figures["estimated_saving_m3_year"] = None if left is None else yearly_m3(before, left)
    if stated["flow_after_ls"] is not None:
        figures["measured_saving_m3_year"] = yearly_m3(before, stated["flow_after_ls"])
    expected = max(left, aimed or 0) if work == "reducer" and left is not None else left
    return figures | {"work_done": work, "expected_flow_ls": expected}


def own_values(well: Any) -> Values:
    values = {name: getattr(well, name) for name in FIELDS}
    values |= {name: own for name, (own, given) in well.given.items() if values[name] == given}
    # A position is one value: moving a well due north makes both of its coordinates the office's.
    if any(values[name] is not None for name in POSITION):
        values |= {name: getattr(well, name) for name in POSITION}
    return values


def adopt(well: Any, names: Sequence[str]) -> None:
    """Make what these fields now hold the office's own."""
    well.given = {name: pair for name, pair in well.given.items() if name not in names}


def _latest_first(visits: Sequence[Any], *states: str) -> list[Any]:
    found = [visit for visit in visits if visit.submission.state in states]
    return sorted(found, key=lambda v: (v.work_date or v.submission.submitted_at.date(), v.submission_id), reverse=True)


def fitting(visits: Sequence[Any]) -> Any:
    """The one visit whose work counts: the latest that was accepted. None if there is none."""
    return next((visit for visit in _latest_first(visits, "accepted") if visit.work_done), None)


def day_sent(visit: Any) -> date:
    return timezone.localdate(visit.submission.submitted_at)


def is_after_work(measurement: Any, work: Any) -> bool:
    if work and work.work_date and measurement.day != work.work_date:
        return bool(measurement.day > work.work_date)
    if work and not work.work_date and measurement.day < day_sent(work):
        return False
    return bool(measurement.after_work)


def allowed_flow_ls(values: Values, work: Any) -> float | None:
    """The most that may flow if the fitting is as stated. None where too little is known to say.

    However small the cut, at least half of it must show.
    """
    before, expected = values["flow_before_ls"], work.expected_flow_ls if work else nominal_flow_ls(values)
    if work and work.work_done == "reducer" and expected and before:
        # A reducer leaves a share of the flow, so an overstated flow must not widen the limit.
        expected *= min(before / work.flow_before_ls, 1)
    if expected is None or not before or expected >= before:
        return None
    return float(min(expected * (1 + FLOW_TOLERANCE), (expected + before) / 2))


def settle(well: Any, visits: Sequence[Any], measurements: Sequence[Any]) -> dict[str, list[Any]]:
    """Set the well's fields, without saving it. Returns the old and new value of each that changed."""
    own = own_values(well)
    values = dict(own)
    accepted, work = _latest_first(visits, "accepted"), fitting(visits)
    # A well that a submission made has nothing else to be known by.
    waiting = _latest_first(visits, "submitted", "under_review", "returned")[::-1] if is_generated(well.code) else []
    for visit in accepted + waiting:
        _fill_blanks(values, visit)
    if work:
        values |= {name: getattr(work, name) for name in FIGURES} | {"state": "fitted"}
        # A list's flow may be old or a guess, so it only ever lowers the saving.
        if own["flow_before_ls"] and own["flow_before_ls"] < work.flow_before_ls:
            _start_from(values, work, own["flow_before_ls"])
    elif accepted and own["state"] not in FITTED:
        if read := next((visit for visit in accepted if not visit.is_unread), None):
            values |= {name: getattr(read, name) for name in SURVEY}
        values["state"] = "surveyed" if own["state"] == "to_survey" else own["state"]
    _measure(values, work, sorted(measurements, key=lambda each: (each.day, each.pk)))
    if not work and values["state"] in FITTED and values["estimated_saving_m3_year"] is None:
        left = nominal_flow_ls(values)
        values["estimated_saving_m3_year"] = left and yearly_m3(values["flow_before_ls"], left)
    changed = {name: [getattr(well, name), value] for name, value in values.items() if getattr(well, name) != value}
    well.given = {name: [own[name], value] for name, value in values.items() if own[name] != value}
    for name, value in values.items():
        setattr(well, name, value)
    return changed


def _fill_blanks(values: Values, visit: Any) -> None:
    for name in DETAILS:
        values[name] = values[name] or getattr(visit if name in ("owner", "use") else visit.submission, name)
    if values["latitude"] is None:
        values |= {name: getattr(visit.submission, name) for name in POSITION}


def _start_from(values: Values, work: Any, before_ls: float) -> None:
    """Work the savings out again from the office's flow before the work, in place of the installer's."""
    values["flow_before_ls"] = before_ls
    left = (nominal_flow_ls(values) or 0.0) if work.work_done == "reducer" else work.expected_flow_ls
    if work.estimated_saving_m3_year is not None:
        values["estimated_saving_m3_year"] = yearly_m3(before_ls, left)
    if work.flow_after_ls is not None:
        values["measured_saving_m3_year"] = yearly_m3(before_ls, work.flow_after_ls)


def _measure(values: Values, work: Any, measurements: Sequence[Any]) -> None:
    before = [each for each in measurements if not is_after_work(each, work)]
    after = [each for each in measurements if is_after_work(each, work)]
    if before and work:
        _start_from(values, work, before[-1].flow_ls)
    elif before:
        values["flow_before_ls"] = before[-1].flow_ls
        values["state"] = "surveyed" if values["state"] == "to_survey" else values["state"]
    if after and values["state"] in FITTED:
        flow, allowed, first = after[-1].flow_ls, allowed_flow_ls(values, work), values["flow_before_ls"]
        values["state"] = "checked" if allowed is not None and flow <= allowed else "fitted"
        values["flow_after_ls"] = flow
        values["measured_saving_m3_year"] = None if first is None else yearly_m3(first, flow)
