"""The formulas of the kinematic method, with one reach's numbers put in."""

from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.reports.formulas import Formula, tex

__all__ = ["MM_H_HA_IN_LS", "combined", "kinematic"]

MM_H_HA_IN_LS = 0.36


def _worked(rain: Json, reach: Json, head_min: float) -> dict[str, str]:
    time, intensity = reach["concentration_time_min"], reach["rain_intensity_mm_h"]
    exponent = tex(round(rain["n_short" if time < 60 else "n"], 3))
    travel = rf"\frac{{{tex(round(reach['length_m'], 2))}}}{{60 \cdot {tex(reach['velocity_ms'], 2)}}}"
    return {
        "time": rf"t_c = {tex(head_min, 2)} + {travel} = {tex(time, 2, 'min')}",
        "intensity": rf"i_c = {tex(round(rain['a_mm'], 2))} \cdot \left(\frac{{{tex(time, 2)}}}{{60}}\right)"
        rf"^{{{exponent} - 1}} = {tex(intensity, 2, 'mm/h')}",
        "flow": rf"Q_r = \frac{{{tex(intensity, 2)} \cdot {tex(reach['effective_area_ha'], 4)}}}"
        rf"{{{tex(MM_H_HA_IN_LS)}}} = {tex(reach['storm_flow_ls'], 1, 'l/s')}",
    }


def kinematic(rain: Json, reach: Json | None, head_min: float) -> dict[str, Formula]:
    """`head_min` is the time at the head of the reach. Without a reach, the formulas have symbols only."""
    worked = _worked(rain, reach, head_min) if reach else {}
    return {
        "coefficient": Formula(
            r"\varphi = \frac{\Sigma \, \varphi_k \, A_k}{\Sigma \, A_k}",
            symbols=[
                (r"\varphi_k", _("is the runoff coefficient of a surface")),
                ("A_k", _("is that surface's area [ha]")),
            ],
        ),
        "time": Formula(
            r"t_c = \max (t_e, \, t_u) + \frac{L}{60 \, v}",
            worked.get("time", ()),
            [
                ("t_c", _("is the time of concentration at the foot of the reach [min]")),
                ("t_e", _("is the entry time [min]")),
                ("t_u", _("is the longest time of concentration among the reaches that feed it [min]")),
                ("L", _("is the reach's length [m]")),
                ("v", _("is its velocity in uniform flow, at the design flow [m/s]")),
            ],
        ),
        "intensity": Formula(
            r"i_c = a \, \left(\frac{t_c}{60}\right)^{n - 1}",
            worked.get("intensity", ()),
            [
                ("i_c", _("is the intensity of the critical rain [mm/h]")),
                ("a, n", _("are the parameters of the rain curve for that duration")),
            ],
        ),
        "flow": Formula(
            rf"Q_r = \frac{{i_c \, \Sigma \, \varphi \, A}}{{{tex(MM_H_HA_IN_LS)}}}",
            worked.get("flow", ()),
            [
                ("Q_r", _("is the storm flow [l/s]")),
                (r"\Sigma \, \varphi \, A", _("is the effective area of the reach and of all those upstream [ha]")),
            ],
        ),
    }


def combined(reach: Json | None) -> dict[str, Formula]:
    flows = [reach[name] for name in ("storm_flow_ls", "foul_flow_ls", "design_flow_ls")] if reach else []
    worked = []
    if flows and abs(flows[0] + flows[1] - flows[2]) < 0.005:
        worked = [rf"Q = {tex(flows[0], 2)} + {tex(flows[1], 2)} = {tex(flows[2], 2, 'l/s')}"]
    return {"design": Formula("Q = Q_r + Q_n", worked, [("Q_n", _("is the peak flow in dry weather [l/s]"))])}
