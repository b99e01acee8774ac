"""The consumption before and after, and the Δp–Q and η–Q diagrams."""

import textwrap
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np
from django.utils.translation import gettext as _

from hydro_site.reports.charts import AMBER, GREY, INK, LINE, PASS, TEAL, is_narrow
from hydro_site.reports.formatting import number
from pumps.outputs import CURVES

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Rows = Sequence[dict[str, Any]]

# The dashes tell the curves apart on a black-and-white print.
_STYLES = {
    "system": (GREY, "-", 1.0),
    "open_system": (GREY, ":", 1.4),
    "old": (AMBER, "-", 1.9),
    "slowed": (TEAL, "--", 1.7),
    "new": (PASS, "-.", 1.7),
}


def _label_totals(axes: "Axes", places: Sequence[float], totals: Sequence[float], **style: Any) -> None:
    for place, total in zip(places, totals, strict=True):
        text = number(total, 1 if total >= 10 else 2)
        axes.annotate(text, (total, place), (4, 0), textcoords="offset points", va="center", **style)


def _finish_bars(figure: "Figure", axes: "Axes", names: Sequence[str], longest: float, columns: int) -> None:
    axes.set_yticks(range(len(names)), names, color=INK)
    axes.set(xlim=(0, 1.17 * longest), ylim=(len(names) - 0.5, -0.5), xlabel=_("Electricity [MWh/year]"))
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="y", visible=False)
    figure.legend(loc="outside lower center", ncols=2 if is_narrow(figure) else columns)


def before_and_after(figure: "Figure", bars: Sequence[tuple[str, Sequence[float]]]) -> None:
    """Each bar is a name and the energy in the water, at the shaft, into the motor and from the mains."""
    axes = figure.subplots()
    levels = np.array([each for _name, each in bars])
    totals = levels[:, -1]
    # A measurement below the hydraulic power is drawn as it is, without negative losses.
    levels = np.minimum(np.maximum.accumulate(levels, axis=1), totals[:, None])
    parts = np.diff(levels, prepend=0)
    names = (_("Hydraulic energy"), _("Losses of the pump"), _("Losses of the motor"), _("Losses of the drive"))
    places = range(len(bars))
    for name, colour, part, level in zip(names, (TEAL, AMBER, GREY, LINE), parts.T, levels.T, strict=True):
        if part.max() > 1e-9 * totals.max():
            axes.barh(places, part, 0.6, level - part, color=colour, edgecolor="white", lw=0.6, label=name)
    _label_totals(axes, places, totals.tolist(), fontweight="bold")
    width = 13 if is_narrow(figure) else 24
    _finish_bars(figure, axes, [textwrap.fill(name, width) for name, _each in bars], totals.max(), 4)


def lines_before_and_after(figure: "Figure", lines: Sequence[tuple[str, float, float]]) -> None:
    axes = figure.subplots()
    names, before, after = zip(*lines, strict=True)
    for shift, totals, colour, label in ((-0.2, before, AMBER, _("Before")), (0.2, after, TEAL, _("After"))):
        places = [place + shift for place in range(len(lines))]
        axes.barh(places, totals, 0.38, color=colour, label=label)
        _label_totals(axes, places, totals, fontsize=8)
    width = 14 if is_narrow(figure) else 24
    _finish_bars(figure, axes, [textwrap.fill(name, width) for name in names], max(*before, *after), 2)


def duty_diagrams(figure: "Figure", curves: Rows, points: Rows) -> None:
    """As the measure's figures 1 and 2: pressure above, efficiency below."""
    top, bottom = figure.subplots(2, 1, sharex=True, height_ratios=(3, 2))
    flows = np.linspace(0, 1.35 * max(point["flow_m3h"] for point in points), 200)
    for curve in curves:
        name = curve["id"]
        state, _sep, quantity = name.partition("_")
        colour, dashes, width = _STYLES.get(name) or _STYLES[state]
        axes = bottom if quantity == "efficiency" else top
        is_named = axes is top or not any(other["id"] == f"{state}_pump" for other in curves)
        label = str(CURVES[f"{state}_pump" if axes is bottom else name]) if is_named else None
        values = np.polyval([curve["a"], curve["b"], curve["c"]], flows)
        axes.plot(flows, values, color=colour, ls=dashes, lw=width, label=label)
    highest = max(curve["c"] for curve in curves)
    top.set(xlim=(0, flows[-1]), ylim=(0, 1.12 * highest), ylabel="Δp [kPa]")
    bottom.set(ylim=(0, 115), yticks=range(0, 101, 20), ylabel="η [%]", xlabel=_("Flow Q [m³/h]"))
    for flow in {point["flow_m3h"] for point in points}:
        for axes in (top, bottom):
            axes.axvline(flow, color=GREY, lw=0.5, ls=(0, (2, 3)), zorder=1)
    _number_points(top, points, "pressure_kpa")
    _number_points(bottom, points, "efficiency_pct")
    figure.legend(
        loc="outside lower center", ncols=2 if is_narrow(figure) else 3, fontsize=7 if is_narrow(figure) else 9
    )


def _number_points(axes: "Axes", points: Rows, key: str) -> None:
    """The highest point at a flow is numbered above, and the others below, to one side and then the other."""
    badge = {"boxstyle": "circle,pad=0.22", "fc": "white", "ec": INK, "lw": 0.8}
    leader = {"arrowstyle": "-", "color": INK, "lw": 0.6, "shrinkA": 0, "shrinkB": 2}
    shown = sorted((point for point in points if point[key] is not None), key=lambda point: -point[key])
    for rank, point in enumerate(shown):
        above = sum(other["flow_m3h"] == point["flow_m3h"] for other in shown[:rank])
        place = (point["flow_m3h"], point[key])
        axes.plot(*place, "o", color=INK, ms=4.5, zorder=5)
        offset = ((12, 13), (-14, -16), (14, -18))[above]
        style: dict[str, Any] = {"ha": "center", "va": "center", "fontweight": "bold", "fontsize": 8.5, "zorder": 6}
        axes.annotate(point["id"], place, offset, textcoords="offset points", bbox=badge, arrowprops=leader, **style)
