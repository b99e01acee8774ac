"""Inflow against outflow: as volumes for every duration, and as flows in the critical storm."""

from typing import TYPE_CHECKING

import numpy as np
from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.reports.charts import AMBER, GREY, INK, TEAL, WATER, is_narrow
from hydro_site.reports.formatting import quantity
from sewer.detention.services.storage import M3_H_PER_LS, Catchment

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = ["flows", "volumes"]


def volumes(figure: "Figure", catchment: Catchment, result: Json, volume_m3: float) -> None:
    axes, critical = figure.subplots(), result["critical_duration_h"]
    hours = np.linspace(0, 2.5 * critical, 251)
    inflow = catchment.runoff_m3(hours) + M3_H_PER_LS * catchment.steady_ls * hours
    outflow = M3_H_PER_LS * result["outflow_ls"] * hours
    axes.plot(hours, inflow, color=TEAL, label=_("Volume in"))
    axes.plot(hours, outflow, color=AMBER, label=_("Volume out"))
    axes.plot(hours, np.maximum(inflow - outflow, 0), color=GREY, linestyle="--", label=_("Volume held"))
    label = f"{quantity(volume_m3, 'm³', 1)}, {quantity(critical, 'h', 2)}"
    axes.plot([critical] * 2, [outflow[100], inflow[100]], color=INK, marker="_", label=label)
    axes.set(xlabel=_("Duration of the storm [h]"), ylabel=_("Volume [m³]"), xlim=(0, hours[-1]), ylim=(0, None))
    figure.legend(loc="outside lower center", ncols=2 if is_narrow(figure) else 4)


def flows(figure: "Figure", catchment: Catchment, result: Json) -> None:
    axes, steady = figure.subplots(), catchment.steady_ls
    duration = result["orifice_duration_h" if result["orifice"] else "critical_duration_h"]
    inflow = float(catchment.inflow_ls(duration))
    if result["orifice"] and result["orifice_volume_m3"]:
        full = min(result["orifice"]["flow_ls"], result["outflow_ls"])
        routed = result["orifice_volume_m3"] - result["sill_volume_m3"]
        ratio, start, scale = inflow / full, steady / full, 2 * routed / (M3_H_PER_LS * full)
        up, down = np.linspace(start, 1, 80), np.linspace(1, start + (1 - start) / 100, 80)
        rising = scale * (start - up + ratio * np.log1p((up - start) / (ratio - up)))
        falling = duration + scale * (1 - down + start * np.log((1 - start) / (down - start)))
        hours, outflow = np.append(rising, falling), full * np.append(up, down)
    else:
        end = duration + result["volume_m3"] / (M3_H_PER_LS * (result["outflow_ls"] - steady))
        hours, outflow = np.array([0, duration, end, end]), np.array([*[result["outflow_ls"]] * 3, steady])
    last = 1.05 * hours[-1]
    during = hours <= duration * (1 + 1e-6)
    axes.fill_between(hours[during], outflow[during], inflow, color=WATER, linewidth=0, label=_("Volume held"))
    axes.plot(
        [0, duration, duration, last], [inflow, inflow, steady, steady], color=TEAL, label=_("Flow into the basin")
    )
    axes.plot(hours, outflow, color=AMBER, label=_("Flow out of the basin"))
    axes.set(xlabel=_("Time [h]"), ylabel=_("Flow [l/s]"), xlim=(0, last), ylim=(0, None))
    figure.legend(loc="outside lower center", ncols=2 if is_narrow(figure) else 3)
