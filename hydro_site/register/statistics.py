"""The dashboard. A submission is one row, holding its latest revision's figures, so each counts once."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from django.db.models import Count, Min, Q, QuerySet, Sum
from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.register import figures
from hydro_site.register.models import State, Submission
from hydro_site.reports.charts import Chart
from hydro_site.reports.outputs import Output
from hydro_site.reports.tables import DataTable

CHARTED_MONTHS = 24
CHARTED_MUNICIPALITIES = 12
_CREDITED = Q(state=State.ACCEPTED)
_PENDING = Q(state__in=[State.SUBMITTED, State.UNDER_REVIEW, State.RETURNED])


def dashboard(submissions: QuerySet[Submission]) -> Json:
    """Savings are credited once accepted and pending until then. Those of a rejected case count nowhere."""
    months, towns = _by_month(submissions.order_by()), _by_municipality(submissions.order_by())
    if not months:
        return {"totals": None}
    totals = {name: sum(row[name] for row in months) for name in (*State.values, "total", "mwh", "pending_mwh")}
    totals |= {name: sum(row[name] for row in towns) for name in ("cases", "water", "pending_water")}
    recent, first = months[-CHARTED_MONTHS:], towns[:CHARTED_MUNICIPALITIES]
    names, parts = [row["label"] for row in recent], [_("Credited"), _("Pending")]
    by_state = [(state.value, str(state.label), [row[state] for row in recent]) for state in figures.STACKED_STATES]
    energy = [[row[name] for row in recent] for name in ("mwh", "pending_mwh")]
    water = [[row[name] for row in first] for name in ("water", "pending_water")]
    places = [row["municipality"] for row in first]
    return {
        "totals": totals | {"waiting": totals[State.SUBMITTED] + totals[State.UNDER_REVIEW]},
        "cases_chart": Chart(figures.cases_by_month, names, by_state),
        "energy_chart": Chart(figures.energy_by_month, names, parts, energy) if any(map(any, energy)) else None,
        "water_chart": Chart(figures.water_by_municipality, places, parts, water) if towns else None,
        "months": DataTable("months", _month_columns(months), months[::-1], {**totals, "month": _("Total")}),
        "towns": DataTable("towns", _town_columns(), towns, {**totals, "municipality": _("Total")}),
    }


def _by_month(submissions: QuerySet[Submission]) -> list[Json]:
    """By the month of the protocol number, from the first to the last, empty ones included."""
    sums: dict[int, Counter[str]] = defaultdict(Counter)
    groups = submissions.values("year", "month", "state").annotate(count=Count("pk"), mwh=Sum("energy_saved_mwh"))
    for group in groups:
        month, state = sums[group["year"] * 12 + group["month"] - 1], group["state"]
        month[state] += group["count"]
        month["total"] += group["count"]
        if state != State.REJECTED:
            month["mwh" if state == State.ACCEPTED else "pending_mwh"] += group["mwh"] or 0
    return [
        {"month": str(index), "label": f"{index % 12 + 1:02}/{index // 12}"}
        | {name: sums[index][name] for name in (*State.values, "total", "mwh", "pending_mwh")}
        for index in (range(min(sums), max(sums) + 1) if sums else ())
    ]


def _by_municipality(submissions: QuerySet[Submission]) -> list[Json]:
    groups: Any = (
        submissions.filter(_CREDITED | _PENDING, water_saved_m3_year__isnull=False)
        .values("municipality_key")
        .annotate(
            spelt=Min("municipality"),
            cases=Count("pk"),
            water=Sum("water_saved_m3_year", filter=_CREDITED, default=0),
            pending_water=Sum("water_saved_m3_year", filter=_PENDING, default=0),
        )
    )
    rows = [{**group, "municipality": group["spelt"] or _("Not given")} for group in groups]
    return sorted(rows, key=lambda row: (-row["water"] - row["pending_water"], row["municipality"]))


def _month_columns(months: Sequence[Json]) -> list[Output]:
    return [
        Output("month", _("Month"), type="string", words={row["month"]: row["label"] for row in months}),
        *(Output(state.value, state.label, digits=0) for state in State),
        Output("total", _("Total"), digits=0),
        Output("mwh", _("Credited"), "MWh", 1),
        Output("pending_mwh", _("Pending"), "MWh", 1),
    ]


def _town_columns() -> list[Output]:
    return [
        Output("municipality", _("Municipality"), type="string"),
        Output("cases", _("Submissions"), digits=0),
        Output("water", _("Credited"), _("m³/year"), 0),
        Output("pending_water", _("Pending"), _("m³/year"), 0),
    ]
