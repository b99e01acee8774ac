"""Progress by municipality. A well counts once, and saves water only once it is fitted or checked."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import TypedDict

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from hydro_site.cases.registry import Json
from hydro_site.register import figures
from hydro_site.register.inventory.models import WellState
from hydro_site.register.progress import reading
from hydro_site.register.progress.tallies import DONE
from hydro_site.reports.charts import Chart
from hydro_site.reports.outputs import Output
from hydro_site.reports.tables import DataTable

__all__ = ["Town", "by_town", "page"]

_CHARTED = 12


class Town(TypedDict):
    """`fitted` includes `checked`. `measured`, `estimated` and `unknown` part the fitted wells by their saving.

    `share` is of the wells that need work. `checked_m3_year` is the part of the measured saving on checked wells.
    """

    municipality: str
    known: int
    due: int
    fitted: int
    checked: int
    exempt: int
    share: float
    measured: int
    estimated: int
    unknown: int
    measured_m3_year: float
    checked_m3_year: float
    estimated_m3_year: float


def _town(name: str, sums: Mapping[str, int]) -> Town:
    fitted = sum(sums[state] for state in DONE)
    due = sums["count"] - sums[WellState.EXEMPT]
    return {
        "municipality": name,
        "known": sums["count"],
        "due": due,
        "fitted": fitted,
        "checked": sums[WellState.CHECKED],
        "exempt": sums[WellState.EXEMPT],
        # Rounded down, so that 100% means every well that needs work.
        "share": 1000 * fitted // due / 10 if due else 100.0,
        "measured": sums["measured"],
        "estimated": sums["estimated"],
        "unknown": fitted - sums["measured"] - sums["estimated"],
        "measured_m3_year": sums["measured_litres"] / 1000,
        "checked_m3_year": sums["checked_litres"] / 1000,
        "estimated_m3_year": sums["estimated_litres"] / 1000,
    }


def by_town(groups: Iterable[Json]) -> tuple[list[Town], Town | None]:
    """The municipalities with the most wells first, and their total."""
    groups, whole = list(groups), Counter[str]()
    sums: dict[str, Counter[str]] = defaultdict(Counter)
    for group in groups:
        for total in (sums[group["municipality_key"]], whole):
            total[group["state"]] += group["count"]
            for name in ("count", "measured", "estimated", "measured_litres", "estimated_litres"):
                total[name] += group[name]
            if group["state"] == WellState.CHECKED:
                total["checked_litres"] += group["measured_litres"]
    names = reading.town_names(groups)
    towns = [_town(names[key] or _("Not given"), town) for key, town in sums.items()]
    towns.sort(key=lambda town: (-town["known"], town["municipality"]))
    return towns, _town(_("Total"), whole) if towns else None


def page(groups: Iterable[Json]) -> Json:
    towns, total = by_town(groups)
    if total is None:
        return {"total": None}
    first = towns[:_CHARTED]
    names = [town["municipality"] for town in first]
    wells = [
        [town["fitted"] for town in first],
        [town["known"] - town["fitted"] - town["exempt"] for town in first],
        [town["exempt"] for town in first],
    ]
    water = [[town["measured_m3_year"] for town in first], [town["estimated_m3_year"] for town in first]]
    stages = [pgettext("wells", "Fitted"), pgettext("wells", "Still to do"), pgettext("wells", "Need no work")]
    sources = [pgettext("saving", "Measured"), pgettext("saving", "Estimated")]
    return {
        "total": total,
        "wells_chart": Chart(figures.wells_by_municipality, names, stages, wells),
        "water_chart": Chart(figures.water_by_municipality, names, sources, water) if any(map(any, water)) else None,
        "towns": DataTable("towns", _columns(), towns, total),
    }


def _columns() -> list[Output]:
    return [
        Output("municipality", _("Municipality"), type="string"),
        Output("fitted", pgettext("wells", "Fitted"), digits=0),
        Output("checked", pgettext("wells", "Of the fitted, checked"), digits=0),
        Output("known", pgettext("wells", "Known"), digits=0),
        Output("exempt", WellState.EXEMPT.label, digits=0),
        Output("share", pgettext("wells", "Progress"), "%", 1),
        Output("measured_m3_year", _("Saving, measured"), _("m³/year"), 0),
        Output("checked_m3_year", _("Of which on checked wells"), _("m³/year"), 0),
        Output("estimated_m3_year", _("Saving, estimated"), _("m³/year"), 0),
    ]
