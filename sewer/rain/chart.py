"""The rain curve drawn, and the Gumbel laws behind a fitted one."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from hydro_site.reports.charts import AMBER, GREY, TEAL, is_narrow
from hydro_site.reports.formatting import number
from sewer.rain.wording import duration
from sewer.services.gumbel import reduced_variate
from sewer.services.rain import RainCurve

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["Record", "draw_curve", "draw_laws"]

Record = tuple[float, float, float, float, Sequence[float]]
"""A duration's hours, location, scale and quantile, and its maxima in rising order."""

_TICKS_H = (5 / 60, 0.25, 1, 3, 6, 12, 24)
_PERIODS = (2, 5, 10, 20, 50, 100, 200, 500, 1000)


def draw_curve(figure: "Figure", a_mm: float, n: float, n_short: float, records: Sequence[Record]) -> None:
    from matplotlib.ticker import LogLocator

    axes = figure.subplots()
    hours = np.array([_TICKS_H[0], 1, _TICKS_H[-1]])
    axes.loglog(hours, RainCurve(a_mm, n, n_short).depth_mm(hours), color=TEAL, label="h = a·tⁿ")
    if records:
        seen = [(record[0], depth) for record in records for depth in record[4]]
        axes.plot(*zip(*seen, strict=True), "_", color=GREY, alpha=0.6, label=_("Annual maxima"), zorder=1)
        axes.plot([each[0] for each in records], [each[3] for each in records], "o", color=AMBER, label=_("Quantile"))
        axes.legend(loc="upper left")
    ticks = [each for each in _TICKS_H if not (is_narrow(figure) and each in (3, 12))]
    axes.set_xticks(ticks, [duration(each) for each in ticks])
    axes.set_xticks([], minor=True)
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 3, 5)))
    axes.set(xlabel=_("Duration of the rain"), ylabel=_("Depth of rain [mm]"))


def draw_laws(figure: "Figure", period_years: float, records: Sequence[Record]) -> None:
    """On Gumbel's paper, where each law is a line. The maxima stand at Gringorten's positions."""
    from matplotlib import colormaps

    axes, design = figure.subplots(), reduced_variate(period_years)
    places = [-np.log(-np.log((np.arange(len(each[4])) + 0.56) / (len(each[4]) + 0.12))) for each in records]
    ends = np.array([min(each[0] for each in places), max(design, *(each[-1] for each in places)) + 0.3])
    colours = colormaps["viridis"](np.linspace(0.8, 0, len(records)))
    for (hours, location, scale, _quantile, maxima), place, colour in zip(records, places, colours, strict=True):
        axes.plot(ends, location + scale * ends, color=colour, linewidth=1, label=duration(hours))
        axes.plot(place, maxima, "o", color=colour, markersize=2.5)
    axes.axvline(design, color=AMBER, linestyle="--", linewidth=1)
    periods = [each for each in _PERIODS[:: 2 if is_narrow(figure) else 1] if reduced_variate(each) <= ends[1]]
    axes.set_xticks([reduced_variate(each) for each in periods], [number(each) for each in periods])
    axes.set(xlabel=_("Return period [years]"), ylabel=_("Depth of rain [mm]"), ylim=(0, None))
    figure.legend(loc="outside right upper", reverse=True, handlelength=1)
