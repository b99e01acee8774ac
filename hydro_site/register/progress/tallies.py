"""What each running total sums, said twice: for one record in Python, and for many in SQL. `verify` compares them."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from django.db.models import BigIntegerField, Count, F, Q, Sum, Value
from django.db.models.functions import Cast, Floor, Greatest, Least

from hydro_site.register.progress import grid
from hydro_site.register.progress.models import EVERYWHERE

__all__ = [
    "CELLS",
    "DONE",
    "MONTHS",
    "OF_SUBMISSIONS",
    "OF_WELLS",
    "PLACED",
    "SAVINGS",
    "SUBMISSION_COLUMNS",
    "TOWNS",
    "WELL_COLUMNS",
    "Entry",
    "Record",
    "Tally",
    "in_cells",
    "month_sums",
    "position_sums",
    "saving_sums",
    "town_sums",
]

Record = Mapping[str, Any]
Entry = tuple[tuple[Any, ...], tuple[int, ...]]
Rows = Any
"""A queryset, of today's model or of a migration's."""

DONE = ("fitted", "checked")
PLACED = Q(latitude__isnull=False, longitude__isnull=False)
_PLACE = ("office_id", "state", "municipality_key", "municipality")
WELL_COLUMNS = (*_PLACE, "latitude", "longitude", "measured_saving_m3_year", "estimated_saving_m3_year")
SUBMISSION_COLUMNS = (*_PLACE, "kind", "year", "month", "water_saved_m3_year", "energy_saved_mwh")
# In m³ a year or MWh: far past any real saving, and small enough that no sum overflows.
_LARGEST = 1e10


@dataclass(frozen=True)
class Tally:
    """`entries` gives the keys and sums that a record adds. `direct` gives querysets of rows with those names."""

    model: str
    title: str
    keys: tuple[str, ...]
    sums: tuple[str, ...]
    entries: Callable[[Record], Iterator[Entry]]
    direct: Callable[[Rows], Iterator[Rows]]


def _thousandths(amount: float | None) -> int:
    return math.floor(max(min(amount or 0, _LARGEST), -_LARGEST) * 1000 + 0.5)


def _whole(amount: Any) -> Cast:
    return Cast(Floor(amount), BigIntegerField())


def _sum_of_thousandths(column: str, where: Q | None = None) -> Sum:
    bounded = Greatest(Least(column, Value(_LARGEST)), Value(-_LARGEST))
    given = Q(**{f"{column}__isnull": False})
    return Sum(_whole(bounded * 1000.0 + 0.5), filter=given & (where or Q()), default=0)


def _position(well: Record) -> tuple[int, int] | None:
    if well["latitude"] is None or well["longitude"] is None:
        return None
    return math.floor(well["latitude"] * grid.MICRO), math.floor(well["longitude"] * grid.MICRO)


def position_sums() -> dict[str, Sum]:
    columns = {"north": "latitude", "east": "longitude"}
    return {name: Sum(_whole(F(column) * grid.MICRO), filter=PLACED, default=0) for name, column in columns.items()}


def _cell_entries(well: Record) -> Iterator[Entry]:
    if position := _position(well):
        for level in grid.LEVELS:
            x, y = grid.cell(well["latitude"], well["longitude"], level)
            for town in (EVERYWHERE, well["municipality_key"]):
                yield (town, level, x, y, well["state"]), (1, *position)


def in_cells(wells: Rows, level: int) -> Rows:
    across, up = grid.cells_a_degree(level)
    x, y = _whole((F("longitude") + 180.0) * across), _whole((F("latitude") + 90.0) * up)
    return wells.filter(PLACED).annotate(x=x, y=y)


def _cell_sums(wells: Rows, *by: str) -> Rows:
    """Of what `in_cells` gives."""
    return wells.order_by().values("x", "y", "state", *by).annotate(count=Count("pk"), **position_sums())


def _direct_cells(wells: Rows) -> Iterator[Rows]:
    for level in grid.LEVELS:
        for by in ((), ("municipality_key",)):
            yield _cell_sums(in_cells(wells, level), *by).annotate(level=Value(level))


def _town_entries(well: Record) -> Iterator[Entry]:
    """A well saves water only once it is fitted, and its measured saving takes the place of its estimate."""
    position, is_done = _position(well), well["state"] in DONE
    measured = well["measured_saving_m3_year"] if is_done else None
    estimated = well["estimated_saving_m3_year"] if is_done and measured is None else None
    savings = (int(measured is not None), _thousandths(measured), int(estimated is not None), _thousandths(estimated))
    key = (well["municipality_key"], well["municipality"], well["state"])
    yield key, (1, int(position is not None), *savings)


def town_sums(wells: Rows) -> Rows:
    measured = Q(state__in=DONE, measured_saving_m3_year__isnull=False)
    estimated = Q(state__in=DONE, measured_saving_m3_year__isnull=True, estimated_saving_m3_year__isnull=False)
    groups = wells.order_by().values("municipality_key", "municipality", "state")
    return groups.annotate(
        count=Count("pk"),
        placed=Count("pk", filter=PLACED),
        measured=Count("pk", filter=measured),
        measured_litres=_sum_of_thousandths("measured_saving_m3_year", measured),
        estimated=Count("pk", filter=estimated),
        estimated_litres=_sum_of_thousandths("estimated_saving_m3_year", estimated),
    )


def _month_entries(case: Record) -> Iterator[Entry]:
    sums = (1, _thousandths(case["energy_saved_mwh"]))
    for town in (EVERYWHERE, case["municipality_key"]):
        yield (town, case["year"], case["month"], case["kind"], case["state"]), sums


def month_sums(submissions: Rows, *by: str) -> Rows:
    groups = submissions.order_by().values("year", "month", "state", *by)
    return groups.annotate(count=Count("pk"), kwh=_sum_of_thousandths("energy_saved_mwh"))


def _saving_entries(case: Record) -> Iterator[Entry]:
    if (water := case["water_saved_m3_year"]) is not None:
        yield (case["municipality_key"], case["municipality"], case["kind"], case["state"]), (1, _thousandths(water))


def saving_sums(submissions: Rows, *by: str) -> Rows:
    stating = submissions.order_by().filter(water_saved_m3_year__isnull=False)
    groups = stating.values("municipality_key", "municipality", "state", *by)
    return groups.annotate(count=Count("pk"), litres=_sum_of_thousandths("water_saved_m3_year"))


CELLS = Tally(
    "CellTotal",
    "wells on the map",
    ("municipality_key", "level", "x", "y", "state"),
    ("count", "north", "east"),
    _cell_entries,
    _direct_cells,
)
TOWNS = Tally(
    "TownTotal",
    "wells by municipality",
    ("municipality_key", "municipality", "state"),
    ("count", "placed", "measured", "measured_litres", "estimated", "estimated_litres"),
    _town_entries,
    lambda wells: iter([town_sums(wells)]),
)
MONTHS = Tally(
    "MonthTotal",
    "submissions by month",
    ("municipality_key", "year", "month", "kind", "state"),
    ("count", "kwh"),
    _month_entries,
    lambda cases: iter([month_sums(cases, "kind"), month_sums(cases, "kind", "municipality_key")]),
)
SAVINGS = Tally(
    "SavingTotal",
    "submissions by municipality",
    ("municipality_key", "municipality", "kind", "state"),
    ("count", "litres"),
    _saving_entries,
    lambda cases: iter([saving_sums(cases, "kind")]),
)
OF_WELLS, OF_SUBMISSIONS = (CELLS, TOWNS), (MONTHS, SAVINGS)
