"""What the map shows: where it opens, and the groups, wells and names in a view."""

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import TypedDict

from django.db.models import Q

from hydro_site.intake.places import display_name
from hydro_site.register.accounts.models import Office
from hydro_site.register.inventory.models import Well, WellState
from hydro_site.register.progress import grid, reading
from hydro_site.register.progress.models import EVERYWHERE, CellTotal, TownTotal
from hydro_site.register.progress.selection import Cell, Selection

__all__ = ["FAR_DEGREES", "MAX_SINGLE", "MAX_ZOOM", "Opening", "View", "opening", "view"]

MAX_SINGLE = 300
MAX_ZOOM = 19
FAR_DEGREES = 10
_MAX_NAMES = 150
_MAX_CELLS_ACROSS = 64
# A cell of this much more than the map's zoom is 64 pixels wide.
_LEVEL_OVER_ZOOM = 2
_NAMES_LEVEL, _TOWN_DEGREES = 7, 0.5


class Opening(TypedDict):
    """`far` counts the wells left out of `box`, which is None if no well has a position."""

    box: grid.Box | None
    far: int


class Single(TypedDict):
    at: tuple[float, float]
    state: int
    code: str
    about: str
    url: str


class View(TypedDict):
    """It has `groups` or `wells`, not both. `is_cut` says that at the closest zoom there are more than it holds."""

    groups: list[Cell]
    wells: list[Single]
    is_cut: bool
    names: list[tuple[float, float, str]]


def _near_the_fullest(cells: Sequence[Cell], degrees: float) -> list[Cell]:
    north, east, _counts = max(cells, key=lambda cell: sum(cell[2]))
    return [cell for cell in cells if max(abs(cell[0] - north), abs(cell[1] - east)) <= degrees]


def _around(cells: Sequence[Cell], level: int, cells_beyond: float) -> grid.Box:
    wide, tall = (cells_beyond / each for each in grid.cells_a_degree(level))
    north, east = [cell[0] for cell in cells], [cell[1] for cell in cells]
    return grid.Box(min(north) - tall, min(east) - wide, max(north) + tall, max(east) + wide)


def _level_of(box: grid.Box, cells_across: int) -> int:
    """The finest at which the box is no more than so many cells across."""
    across, up = grid.cells_a_degree(0)
    share = max((box.east - box.west) * across, (box.north - box.south) * up, 1e-9)
    return math.floor(math.log2(cells_across / share))


def opening(selection: Selection) -> Opening:
    """Around the wells, but for those so far from the rest that their coordinates must be wrong."""
    level = _NAMES_LEVEL
    if not (everywhere := selection.cells(level, grid.WORLD)):
        return {"box": None, "far": 0}
    cells = _near_the_fullest(everywhere, FAR_DEGREES)
    far = sum(sum(cell[2]) for cell in everywhere) - sum(sum(cell[2]) for cell in cells)
    # A cell's wells lie within a cell of their mean, so each look narrows down the next.
    while (finer := min(_level_of(box := _around(cells, level, 1), 24), grid.LEVELS[-1])) > level:
        level, cells = finer, selection.cells(finer, box) or cells
    return {"box": _around(cells, level, 0.5), "far": far}


def view(selection: Selection, office: Office, box: grid.Box, zoom: int) -> View:
    cells = selection.cells(min(zoom + _LEVEL_OVER_ZOOM, _level_of(box, _MAX_CELLS_ACROSS)), box)
    names = _names(office, box)
    if zoom < MAX_ZOOM and sum(sum(cell[2]) for cell in cells) > MAX_SINGLE:
        return {"groups": cells, "wells": [], "is_cut": False, "names": names}
    # Sorted here: asked to sort, the database would walk the whole office in the order of its codes.
    found = sorted(selection.within(box).order_by()[: MAX_SINGLE + 1] if cells else (), key=lambda well: well.code_key)
    wells = [_single(well) for well in found[:MAX_SINGLE]]
    return {"groups": [], "wells": wells, "is_cut": len(found) > MAX_SINGLE, "names": names}


def _single(well: Well) -> Single:
    return {
        "at": (well.latitude or 0, well.longitude or 0),
        "state": WellState.values.index(well.state),
        "code": well.code,
        "about": " · ".join(filter(None, (well.owner, well.address, display_name(well.municipality)))),
        "url": well.get_absolute_url(),
    }


def _names(office: Office, box: grid.Box) -> list[tuple[float, float, str]]:
    """Each municipality at the centre of its wells, whatever the filters, fullest first. Strays do not move it."""
    totals = CellTotal.objects.filter(~Q(municipality_key__in=[EVERYWHERE, ""]), office=office, level=_NAMES_LEVEL)
    towns: dict[str, list[Cell]] = defaultdict(list)
    for row in reading.summed(totals, ("municipality_key", "x", "y"), ("count", "north", "east")):
        scale = row["count"] * grid.MICRO
        towns[row["municipality_key"]].append((row["north"] / scale, row["east"] / scale, [row["count"]]))
    centres = []
    for key, cells in towns.items():
        near = _near_the_fullest(cells, _TOWN_DEGREES)
        count = sum(counts[0] for _north, _east, counts in near)
        north = sum(each * counts[0] for each, _east, counts in near) / count
        east = sum(each * counts[0] for _north, each, counts in near) / count
        if box.south <= north <= box.north and box.west <= east <= box.east:
            centres.append((-count, key, round(north, 5), round(east, 5)))
    spelt = reading.summed(TownTotal.objects.filter(office=office), ("municipality_key", "municipality"), ("count",))
    names = reading.town_names(spelt)
    return [(north, east, names[key]) for _count, key, north, east in sorted(centres)[:_MAX_NAMES] if key in names]
