"""The dimensioned section of the wet well, along its row of chambers. Metres, from the floor's left inner corner."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from hydro_site.cases.registry import Json
from hydro_site.reports.charts import AMBER, FAIL, GREY, INK, LINE, TEAL, WATER, is_narrow
from hydro_site.reports.formatting import number
from sewer.station.presentation.figures import level_marks

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CONCRETE, DEAD_WATER = "#d9dcdb", "#93c3d0"
_LINE_PT = 11
_DIMENSIONS_PT = 50
"""The margin to the left of the structure. Text keeps its size, so margins are in points and not in metres."""
_BELOW_PT, _ABOVE_PT = 42, 16
_MAX_STRETCH = 3
"""A well this many times wider or narrower than the space for it is drawn out of proportion."""


@dataclass(frozen=True)
class Shape:
    """Where no structure is given, `wall`, `base` and `top` are only for the drawing, and get no dimension."""

    lefts: list[float]
    span: float
    wall: float
    base: float
    cover: float
    top: float

    @property
    def right(self) -> float:
        return self.lefts[-1] + self.span + self.wall


def _shape(sizes: Json, levels: Json) -> Shape:
    span = sizes["chamber_diameter_m"] or sizes["chamber_length_m"]
    wall = sizes["wall_thickness_m"] or span / 20
    pitch = span + (2 * wall if sizes["chamber_diameter_m"] else wall)
    lefts = [chamber * pitch for chamber in range(sizes["chambers"])]
    top = sizes["well_depth_m"] or 1.2 * levels["alarm_m"]
    return Shape(lefts, span, wall, sizes["base_thickness_m"] or wall, sizes["cover_thickness_m"], top)


def wet_well_section(figure: "Figure", sizes: Json, levels: Json, pumps: int) -> None:
    shape = _shape(sizes, levels)
    marks = level_marks(levels)
    if levels["inlet_m"] is not None:
        marks.append((levels["inlet_m"], _("Invert of the inlet")))
    if sizes["well_depth_m"]:
        marks.append((shape.top, pgettext("on a section", "Ground level")))
    axes, across, up = _frame(figure, shape, max(shape.top, levels["alarm_m"]))
    _structure(axes, shape, levels)
    _pumps(axes, shape, pumps, levels["pumps"][0]["stop_m"], across / up)
    if sizes["well_depth_m"]:
        axes.plot([-shape.wall - 14 * across, shape.right + 8 * across], [shape.top] * 2, color=INK, lw=1.4)
    if (inlet := levels["inlet_m"]) is not None:
        _box(axes, shape.right - shape.wall, inlet, shape.wall + 8 * across, 9 * up, "white", lw=0.8)
        arrow = {"arrowstyle": "-|>", "color": TEAL, "lw": 1, "shrinkA": 0, "shrinkB": 0}
        middle = inlet + 4.5 * up
        axes.annotate("", (shape.right - shape.wall - 9 * across, middle), (shape.right, middle), arrowprops=arrow)
    _name_levels(axes, sorted([(0, _("Floor of the well")), *marks]), shape.right, across, up, is_narrow(figure))
    _dimensions(axes, shape, sizes, across, up)


def _frame(figure: "Figure", shape: Shape, highest: float) -> tuple["Axes", float, float]:
    """Bare axes that fill the figure, and the metres in a point across and up."""
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1))
    axes.set_axis_off()
    width, height = 72 * figure.get_figwidth(), 72 * figure.get_figheight()
    names = 100 if is_narrow(figure) else 190
    across = (shape.right + shape.wall) / (width - _DIMENSIONS_PT - names)
    up = (highest + shape.base) / (height - _BELOW_PT - _ABOVE_PT)
    if 1 / _MAX_STRETCH < across / up < _MAX_STRETCH and not is_narrow(figure):
        across = up = max(across, up)
    elif abs(across / up - 1) > 0.01:
        figure.text(0.99, 0.005, _("Not in proportion"), ha="right", va="bottom", fontsize=7, color=GREY)
        across = max(across, up / _MAX_STRETCH)
    spare = width - _DIMENSIONS_PT - names - (shape.right + shape.wall) / across
    left, bottom = -shape.wall - (_DIMENSIONS_PT + spare / 2) * across, -shape.base - _BELOW_PT * up
    axes.set(xlim=(left, left + width * across), ylim=(bottom, bottom + height * up))
    return axes, across, up


def _box(axes: "Axes", x: float, y: float, width: float, height: float, colour: str, **style: Any) -> None:
    axes.fill([x, x + width, x + width, x], [y, y, y + height, y + height], fc=colour, ec=INK, **{"lw": 0, **style})


def _structure(axes: "Axes", shape: Shape, levels: Json) -> None:
    _box(axes, -shape.wall, -shape.base, shape.right + shape.wall, shape.base + shape.top, CONCRETE, lw=1)
    ceiling, stop = shape.top - shape.cover, levels["pumps"][0]["stop_m"]
    for left in shape.lefts:
        _box(axes, left, 0, shape.span, ceiling, "white")
        _box(axes, left, 0, shape.span, min(levels["pumps"][-1]["start_m"], ceiling), WATER)
        _box(axes, left, 0, shape.span, min(stop, ceiling), DEAD_WATER)
        _box(axes, left, 0, shape.span, ceiling, "none", lw=1)
        ends = (left, left + shape.span)
        axes.hlines([stop, *(row["start_m"] for row in levels["pumps"])], *ends, color=TEAL, lw=0.8)
        axes.hlines(levels["alarm_m"], *ends, color=FAIL, lw=0.8, ls="--")


def _pumps(axes: "Axes", shape: Shape, pumps: int, stop_m: float, stretch: float) -> None:
    """Symbols, shared out among the chambers, each with its riser."""
    most = -(-pumps // len(shape.lefts))
    height = min(max(1.3 * stop_m, shape.top / 10), shape.top / 4)
    width = min(shape.span / most / 3, height * stretch / 2)
    for chamber, left in enumerate(shape.lefts):
        here = len(range(chamber, pumps, len(shape.lefts)))
        for place in range(here):
            x = left + shape.span * (place + 0.5) / here - width
            riser = [x + width, x + 1.6 * width, x + 1.6 * width]
            axes.plot(riser, [0.25 * height, 0.25 * height, 0.9 * (shape.top - shape.cover)], color=GREY, lw=2)
            _box(axes, x + width / 6, 0.4 * height, width / 1.5, 0.6 * height, AMBER, lw=0.6, zorder=3)
            _box(axes, x, 0.1 * height, width, 0.3 * height, AMBER, lw=0.6, zorder=3)


def _name_levels(
    axes: "Axes", marks: list[tuple[float, str]], right: float, across: float, up: float, narrow: bool
) -> None:
    """Each level's height and name, moved apart where they would overlap, with a leader to the level."""
    gap = min((2 if narrow else 1) * _LINE_PT * up, (axes.get_ylim()[1] - axes.get_ylim()[0]) / (len(marks) + 1))
    places = [height for height, _name in marks]
    for index in range(1, len(places)):
        places[index] = max(places[index], places[index - 1] + gap)
    limit = axes.get_ylim()[1] - _LINE_PT * up
    for index in reversed(range(len(places))):
        places[index] = min(places[index], limit)
        limit = places[index] - gap
    for (height, name), place in zip(marks, places, strict=True):
        axes.plot([right + step * across for step in (0, 9, 16, 19)], [height, height, place, place], c=GREY, lw=0.6)
        text = f"+{number(height, 2)}" + (f"\n{name.partition(',')[0]}" if narrow else f"   {name}")
        axes.text(right + 23 * across, place, text, va="center", fontsize=7.5 if narrow else 8.5)


def _dimensions(axes: "Axes", shape: Shape, sizes: Json, across: float, up: float) -> None:
    style: dict[str, Any] = {"color": INK, "lw": 0.6, "marker": (2, 0, -45), "ms": 6, "mew": 0.9}

    def flat(start: float, end: float, row: int, sign: str = "") -> None:
        level = -shape.base - 17 * row * up
        axes.plot([start, end], [level] * 2, **style)
        axes.vlines([start, end], level, -shape.base - 3 * up, color=LINE, lw=0.5, zorder=1)
        if (end - start) / across > 13:
            axes.text((start + end) / 2, level + 2 * up, sign + number(end - start, 2), ha="center", size=7.5)

    def upright(start: float, end: float, column: int) -> None:
        place = -shape.wall - (4 + 16 * column) * across
        axes.plot([place] * 2, [start, end], **style)
        axes.hlines([start, end], place, -shape.wall - 3 * across, color=LINE, lw=0.5, zorder=1)
        label = number(end - start, 2)
        axes.text(place - 2 * across, (start + end) / 2, label, rotation=90, ha="right", va="center", size=7.5)

    for left in shape.lefts:
        flat(left, left + shape.span, 1, "Ø " if sizes["chamber_diameter_m"] else "")
    if sizes["well_depth_m"]:
        upright(0, shape.top - shape.cover, 1)
    if sizes["wall_thickness_m"]:
        for start in (-shape.wall, *(left + shape.span for left in shape.lefts)):
            flat(start, start + shape.wall, 1)
        flat(-shape.wall, shape.right, 2)
        upright(-shape.base, 0, 1)
        upright(-shape.base, shape.top, 2)
        if shape.cover:
            upright(shape.top - shape.cover, shape.top, 1)
