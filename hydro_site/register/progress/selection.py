"""The wells that pass the list's filters, summed from the running totals where those can answer."""

from typing import Any

from django.db.models import Count, F, Q, Sum

from hydro_site.cases.registry import Json
from hydro_site.register.inventory.models import WellState
from hydro_site.register.progress import grid, reading, tallies
from hydro_site.register.progress.models import CellTotal, TownTotal

__all__ = ["Cell", "Selection"]

Cell = tuple[float, float, list[int]]
"""The mean latitude and longitude of its wells, and how many are in each state, in the order of `WellState`."""

_SLACK = 1e-9


class Selection:
    def __init__(self, form: Any) -> None:
        self.form = form
        self.where = reading.kept_for(form, ("state",), TownTotal)

    def towns(self) -> list[Json]:
        """For each spelling of a municipality and each state."""
        if self.where is None:
            return list(tallies.town_sums(self.form.apply()))
        return reading.summed(reading.rows(TownTotal, self.where), reading.BY_SPELLING, tallies.TOWNS.sums)

    def states(self) -> list[Json]:
        """For each state, its `count` of wells, and how many of them are `placed`."""
        if self.where is None:
            groups = self.form.apply().order_by().values("state")
            return list(groups.annotate(count=Count("pk"), placed=Count("pk", filter=tallies.PLACED)))
        return reading.summed(reading.rows(TownTotal, self.where), ("state",), ("count", "placed"))

    def within(self, box: grid.Box) -> tallies.Rows:
        return self.form.apply().filter(latitude__range=(box.south, box.north), longitude__range=(box.west, box.east))

    def cells(self, level: int, box: grid.Box) -> list[Cell]:
        """Those that touch the box and hold a well."""
        (left, bottom), (right, top) = grid.cell(box.south, box.west, level), grid.cell(box.north, box.east, level)
        states = WellState.values
        if self.where is None or level > grid.LEVELS[-1]:
            across, up = grid.cells_a_degree(level)
            low, high = (bottom / up - 90, left / across - 180), ((top + 1) / up - 90, (right + 1) / across - 180)
            near = self.within(grid.Box(*(edge - _SLACK for edge in low), *(edge + _SLACK for edge in high)))
            wells = tallies.in_cells(near, level).filter(x__range=(left, right), y__range=(bottom, top))
            groups = wells.order_by().values("x", "y").annotate(**tallies.position_sums())
            counts: dict[str, Any] = {state: Count("pk", filter=Q(state=state)) for state in states}
            found = groups.annotate(**counts).values_list("north", "east", *states)
        else:
            kept = min(each for each in grid.LEVELS if each >= level)
            step = 2 ** (kept - level)
            totals = reading.rows(CellTotal, self.where).filter(
                level=kept,
                x__range=(left * step, (right + 1) * step - 1),
                y__range=(bottom * step, (top + 1) * step - 1),
            )
            counts = {state: Sum("count", filter=Q(state=state), default=0) for state in states}
            groups = totals.values(column=F("x") / step, line=F("y") / step)
            found = groups.annotate(Sum("north"), Sum("east"), **counts).values_list("north__sum", "east__sum", *states)
        return sorted(
            (round(north / total / grid.MICRO, 6), round(east / total / grid.MICRO, 6), by_state)
            for north, east, *by_state in found
            if (total := sum(by_state))
        )
