"""The simultaneity chart."""

from typing import TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from hydro_site.reports.charts import AMBER, GREY, LINE, TEAL
from hydro_site.reports.formatting import number
from wells.services.demand import KNEE_UNITS, design_flow_ls

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def simultaneity(figure: "Figure", total_units: float, curve: float, flow_ls: float) -> None:
    axes = figure.subplots()
    first, last = min(1, total_units), max(1000, total_units * 1.4)
    for each in sorted({2, 3, 4, 5, 8, 15, curve}, key=lambda each: each == curve):
        # On log-log paper each curve is straight between these points.
        units = [first, each, KNEE_UNITS, last]
        is_used = each == curve
        axes.loglog(units, [design_flow_ls(unit, each) for unit in units], color=TEAL if is_used else LINE, lw=1.6)
        style: dict[str, Any] = {
            "color": TEAL if is_used else GREY,
            "fontsize": 8,
            "xytext": (-2, 1),
            "textcoords": "offset points",
        }
        axes.annotate(number(each), (each, design_flow_ls(each, each)), ha="right", **style)
    axes.set(xlim=(first, last), xlabel=_("Total loading units"), ylabel=_("Flow [l/s]"))
    floor = axes.get_ylim()[0]
    axes.plot([total_units, total_units, first], [floor, flow_ls, flow_ls], color=AMBER, lw=1, ls="--")
    axes.plot(total_units, flow_ls, "o", color=AMBER)
    axes.set_yticks([tick for tick in (0.1, 0.2, 0.5, 1, 2, 5) if tick < axes.get_ylim()[1]])
    axes.set_ylim(bottom=floor)
    label = _("%(units)s LU: %(flow)s l/s") % {"units": number(total_units), "flow": number(flow_ls, 2)}
    is_right = total_units > 150
    axes.annotate(
        label,
        (total_units, flow_ls),
        (-6 if is_right else 6, -24 if is_right else -13 if total_units > 1.5 else 0),
        textcoords="offset points",
        ha="right" if is_right else "left",
        fontweight="bold",
    )
