"""The report's formulas, with the case's numbers put in."""

from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.hydraulics.friction import GRAVITY
from hydro_site.reports.formulas import Formula, tex
from sewer.detention.services.storage import Catchment

__all__ = ["formulas"]


def formulas(data: Json, result: Json, catchment: Catchment) -> dict[str, Formula]:
    rain, steady, orifice = catchment.rain, catchment.steady_ls, result["orifice"]
    hours, factor = result["critical_duration_h"], tex(3.6)
    area, a, n = tex(catchment.effective_area_ha, 4), tex(rain.a_mm, 2), tex(rain.n_short if hours < 1 else rain.n, 4)

    def net(flow: str, less: str) -> str:
        return f"({flow} - {less})" if steady else flow

    allowed, outflow = net("Q_u", "Q_b"), net(tex(result["outflow_ls"], 2), tex(steady))
    of_steady = [("Q_b", _("is the steady inflow, in l/s"))] if steady else []
    found = {
        "volume": Formula(
            rf"W = 10 \, \varphi A \, a \, t^n - {factor} \, {allowed} \, t",
            rf"W = 10 \cdot {area} \cdot {a} \cdot {tex(hours, 3)}^{{{n}}} - {factor} \cdot {outflow} \cdot "
            rf"{tex(hours, 3)} = {tex(result['volume_m3'], 1, 'm³')}",
            [
                (r"\varphi A", _("is the impervious area, in ha")),
                ("t", _("is the duration of the storm, in hours")),
                ("Q_u", _("is the allowed outflow, in l/s")),
                *of_steady,
            ],
        ),
        "duration": Formula(
            rf"t_w = \left( \frac{{10 \, \varphi A \, a \, n}}{{{factor} \, {allowed}}} \right)^{{1/(1-n)}}",
            rf"t_w = \left( \frac{{10 \cdot {area} \cdot {a} \cdot {n}}}{{{factor} \cdot {outflow}}} \right)"
            rf"^{{1/(1-{n})}} = {tex(hours, 3, 'h')}"
            if hours != 1
            else (),
        ),
    }
    emptied, time = tex(result["emptied_volume_m3"], 1), tex(result["emptying_time_h"], 1, "h")
    held = [("V", _("is the volume to be emptied, in m³"))]
    if not orifice:
        worked = rf"t_s = \frac{{{emptied}}}{{{factor} \cdot {outflow}}} = {time}"
        return found | {"emptying": Formula(rf"t_s = \frac{{V}}{{{factor} \, {allowed}}}", worked, held)}
    full = net(tex(min(orifice["flow_ls"], result["outflow_ls"]), 2), tex(steady))
    layer = 1 + orifice["diameter_mm"] / (2000 * data["head_m"])
    routed = result["orifice_volume_m3"] / layer
    return found | {
        "emptying": Formula(
            rf"t_s = \frac{{2 \, V}}{{{factor} \, {net('Q_o', 'Q_b')}}}",
            rf"t_s = \frac{{2 \cdot {emptied}}}{{{factor} \cdot {full}}} = {time}",
            held,
        ),
        "orifice": Formula(
            r"Q_o = 1000 \, \mu \, \frac{\pi D^2}{4} \sqrt{2 g H}",
            rf"Q_o = 1000 \cdot {tex(data['discharge_coefficient'])} \cdot \frac{{\pi \cdot "
            rf"{tex(orifice['diameter_mm'] / 1000, 4)}^2}}{{4}} \sqrt{{2 \cdot {tex(GRAVITY)} \cdot "
            rf"{tex(data['head_m'])}}} = {tex(orifice['flow_ls'], 2, 'l/s')}",
            [
                (r"\mu", _("is the discharge coefficient of the orifice")),
                ("D", _("is its bore, in m")),
                ("H", _("is the head on its centre with the basin full, in m")),
            ],
        ),
        "routing": Formula(
            r"\frac{dw}{dt} = " + factor + r" \left( Q_e - Q_o \sqrt{w / W_o} \right)",
            rf"W_o \left( 1 + \frac{{D}}{{2 H}} \right) = {tex(routed, 1)} \cdot {tex(layer, 3)} = "
            rf"{tex(result['orifice_volume_m3'], 1, 'm³')} \quad (t = {tex(result['orifice_duration_h'], 2, 'h')})",
            [
                ("w", _("is the volume held at each moment")),
                ("Q_e", _("is the flow into the basin, in l/s")),
                ("W_o", _("is the volume above the centre of the orifice that the worst storm just fills")),
            ],
        ),
    }
