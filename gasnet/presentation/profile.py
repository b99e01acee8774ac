"""The chart of pressure along the path to the worst point."""

from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.reports.charts import FAIL, TEAL, Chart, is_narrow
from hydro_site.reports.formatting import number, quantity

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

MOST_PANELS = 3
MOST_DOTS = 40
LONGEST_NAME = 12
_LABEL: Json = {"textcoords": "offset points", "ha": "center", "fontsize": 8}


def profile_chart(path: list[Json]) -> Chart | None:
    """A panel for each tier on the way, since their pressures would not share an axis. None for a single point."""
    legs: list[list[Json]] = []
    for point in path:
        if point["link_kind"] != "pipe":
            legs.append([])
        legs[-1].append(point)
    legs = [leg for leg in legs if len(leg) > 1][-MOST_PANELS:]
    return Chart(_draw, legs, height_in=1.1 + 1.4 * len(legs)) if legs else None


def _draw(figure: "Figure", legs: list[list[Json]]) -> None:
    panels = figure.subplots(len(legs), squeeze=False)[:, 0]
    for axes, leg in zip(panels, legs, strict=True):
        _draw_leg(axes, leg, 5 if is_narrow(figure) else 14)
    panels[-1].set_xlabel(_("Distance from the supply [m]"))


def _draw_leg(axes: "Axes", leg: list[Json], most_names: int) -> None:
    distances, pressures = ([point[name] for point in leg] for name in ("distance_m", "pressure_mbar"))
    axes.plot(distances, pressures, "o-" if len(leg) <= MOST_DOTS else "-", color=TEAL, markersize=4)
    axes.set_ylabel(_("Pressure [mbar]"))
    axes.margins(0.06, 0.25)
    limit, span = leg[-1]["min_pressure_limit_mbar"], max(pressures) - min(pressures)
    # A limit far below the line would flatten it.
    if min(pressures) - limit <= 1.5 * span:
        label = _("Minimum allowed: %(limit)s") % {"limit": quantity(limit, "mbar")}
        axes.axhline(limit, color=FAIL, linestyle="--", linewidth=1)
        beside: Json = {"xycoords": axes.get_yaxis_transform(), "ha": "left"}
        axes.annotate(label, (0.01, limit), (0, -10), color=FAIL, **_LABEL | beside)
    axes.set_ylim(bottom=max(axes.get_ylim()[0], -0.15 * span))
    gap, named_at = (distances[-1] - distances[0]) / most_names, float("inf")
    for point in reversed(leg):
        is_end = point is leg[0] or point is leg[-1]
        distance = point["distance_m"]
        if not is_end and min(named_at - distance, distance - distances[0]) < gap * (1 + len(point["node"]) // 5):
            continue
        name, named_at = (point["node"] or point["link"])[:LONGEST_NAME], distance
        at = (distance, point["pressure_mbar"])
        axes.annotate(name, at, (0, 6), fontweight="bold", **_LABEL)
        if is_end:
            axes.annotate(number(point["pressure_mbar"], 2), at, (0, -13), **_LABEL)
