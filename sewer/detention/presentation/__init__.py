"""The figures, formulas and charts of a basin's result page and report."""

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json
from hydro_site.reports.charts import Chart
from hydro_site.reports.outputs import output_of
from sewer.detention import outputs
from sewer.detention.forms import BasinForm
from sewer.detention.presentation import figures
from sewer.detention.presentation.formulas import formulas
from sewer.detention.services.basin import rounded_up
from sewer.detention.services.storage import Catchment
from sewer.link_checks import link_check
from sewer.rain import presentation as rain
from sewer.services.rain import RainCurve

__all__ = ["context"]

_GIVEN = ("area_ha", "runoff_coefficient", "steady_inflow_ls", "concentration_time_min", "outflow_ls")
_GIVEN_LIMITS = ("outflow_ls_ha", "least_volume_m3_ha", "max_emptying_h", "provided_volume_m3", "head_m")
_ROUNDED_UP = ("volume_m3", "least_volume_m3", "orifice_volume_m3", "design_volume_m3", "emptied_volume_m3")


def context(calculation: Calculation) -> Json:
    data, result = calculation.input, calculation.result
    shown = result | {name: rounded_up(result[name]) for name in _ROUNDED_UP if result[name]}
    adopted = data | {name: result[name] for name in ("outflow_ls_ha", "least_volume_m3_ha")}
    curve = RainCurve(*(result["rain"][name] for name in ("a_mm", "n", "n_short")))
    catchment = Catchment(curve, result["effective_area_ha"], data.get("steady_inflow_ls", 0))
    figures_only = {name: value for name, value in result.items() if name != "rain"}
    groups, link = calculation.check_groups(), link_check(calculation)
    return rain.context(calculation) | {
        "shown": shown,
        "network_link": link,
        "takes_rain": bool(link and link.details.get("takes_rain")),
        "adopted": adopted,
        "given": [
            output_of(BasinForm.base_fields, name)
            for name in (*_GIVEN, *_GIVEN_LIMITS)
            if adopted.get(name) is not None
        ],
        "found": {
            "storm": outputs.STORM,
            "volumes": [each for each in outputs.VOLUMES if result[each.name] is not None],
            "orifice": outputs.ORIFICE,
        },
        "formulas": formulas(data, shown, catchment),
        "volumes_chart": Chart(figures.volumes, catchment, figures_only, shown["volume_m3"]),
        "flows_chart": Chart(figures.flows, catchment, figures_only, height_in=2.8),
        "orifice_excess_pct": 100 * (result["orifice_volume_m3"] / result["volume_m3"] - 1)
        if result["volume_m3"]
        else 0,
        "failed": [group for group in groups if group["status"] == "fail"],
        "warned": [group for group in groups if group["status"] == "warn"],
    }
