"""The dashboard. A submission is one row, holding its latest revision's figures, so each counts once."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.register import figures
from hydro_site.register.filters import Filters
from hydro_site.register.models import State, Submission
from hydro_site.register.progress import reading, tallies
from hydro_site.register.progress.models import MonthTotal, SavingTotal
from hydro_site.reports.charts import Chart
from hydro_site.reports.outputs import Output
from hydro_site.reports.tables import DataTable

CHARTED_MONTHS = 24
CHARTED_MUNICIPALITIES = 12


def dashboard_of(form: Filters) -> Json:
    """From the running totals where they can answer the filters, and else from the submissions."""
    if (where := reading.kept_for(form, ("kind", "state"), MonthTotal)) is None:
        return dashboard(form.apply())
    months = reading.summed(reading.rows(MonthTotal, where), ("year", "month", "state"), tallies.MONTHS.sums)
    towns = reading.summed(reading.rows(SavingTotal, where), reading.BY_SPELLING, tallies.SAVINGS.sums)
    return _dashboard(months, towns)


def dashboard(submissions: QuerySet[Submission]) -> Json:
    return _dashboard(tallies.month_sums(submissions), tallies.saving_sums(submissions))


def _dashboard(month_sums: Iterable[Json], saving_sums: Iterable[Json]) -> Json:
    """Savings are credited once accepted and pending until then. Those of a rejected case count nowhere."""
    months, towns = _by_month(month_sums), _by_municipality(saving_sums)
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


def _by_month(groups: Iterable[Json]) -> list[Json]:
    """By the month of the protocol number, from the first to the last, empty ones included."""
    sums: dict[int, Counter[str]] = defaultdict(Counter)
    for group in groups:
        month, state = sums[group["year"] * 12 + group["month"] - 1], group["state"]
        month[state] += group["count"]
        month["total"] += group["count"]
        if state != State.REJECTED:
            month["mwh" if state == State.ACCEPTED else "pending_mwh"] += group["kwh"]
    return [
        {"month": str(index), "label": f"{index % 12 + 1:02}/{index // 12}"}
        | {name: sums[index][name] for name in (*State.values, "total")}
        | {name: sums[index][name] / 1000 for name in ("mwh", "pending_mwh")}
        for index in (range(min(sums), max(sums) + 1) if sums else ())
    ]


def _by_municipality(groups: Iterable[Json]) -> list[Json]:
    sums: dict[str, Counter[str]] = defaultdict(Counter)
    counted = [group for group in groups if group["state"] != State.REJECTED]
    for group in counted:
        town = sums[group["municipality_key"]]
        town["cases"] += group["count"]
        town["water" if group["state"] == State.ACCEPTED else "pending_water"] += group["litres"]
    names = reading.town_names(counted)
    rows: list[Json] = [
        {"municipality": names[key] or _("Not given"), "cases": town["cases"]}
        | {name: town[name] / 1000 for name in ("water", "pending_water")}
        for key, town in sums.items()
    ]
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
