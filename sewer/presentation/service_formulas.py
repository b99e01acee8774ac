"""The formulas of a network in service: infiltration, pumps, splits and water levels."""

from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.reports.formulas import Formula, tex

__all__ = ["routing", "water_levels"]


def routing(data: Json, result: Json) -> dict[str, Formula]:
    seeping = [reach for reach in result["reaches"] if reach.get("infiltration_ls")]
    length, flow = (sum(reach[name] for reach in seeping) for name in ("length_m", "infiltration_ls"))
    return {
        "infiltration": Formula(
            r"Q_i = q_i \, L",
            rf"\Sigma \, Q_i = {tex(data.get('infiltration_ls_km'))} \cdot {tex(length / 1000, 3)} = "
            + tex(flow, 2, "l/s"),
            [("q_i", _("is the infiltration by length [l/(s·km)]")), ("L", _("is the reach's length [km]"))],
        ),
        "pump": Formula(
            r"Q = \max (Q_p, \, Q_a)",
            symbols=[("Q_p", _("is the pumps' flow [l/s]")), ("Q_a", _("is the flow that arrives [l/s]"))],
        ),
        "share": Formula(
            r"Q_k = s_k \, Q_a",
            symbols=[("s_k", _("is the share of branch k")), ("Q_a", _("is the flow that arrives [l/s]"))],
        ),
        "dilution": Formula(
            r"Q_o = r \, Q_m",
            symbols=[
                ("r", _("is the dilution chosen for the overflow")),
                ("Q_m", _("is the mean flow that arrives in dry weather [l/s]")),
            ],
        ),
        "overflow": Formula(
            r"Q_1 = \min (Q_a, \, Q_o), \quad Q_2 = Q_a - Q_1",
            symbols=[
                ("Q_a", _("is the flow that arrives [l/s]")),
                ("Q_o", _("is the most that goes on [l/s]")),
                ("Q_2", _("is the flow that spills [l/s]")),
            ],
        ),
    }


def water_levels() -> dict[str, Formula]:
    return {
        "varied": Formula(
            r"\frac{dE}{dx} = i - J, \quad E = h + \frac{Q^2}{2 g A^2}, \quad J = \frac{Q^2}{K_s^2 \, A^2 R^{4/3}}",
            symbols=[
                ("E", _("is the specific energy [m]")),
                ("x", _("is the distance along the flow [m]")),
                ("J", _("is the friction slope [m/m]")),
                ("Q", _("is the design flow [m³/s]")),
            ],
        ),
        "critical": Formula(
            r"\frac{Q^2 \, T}{g \, A^3} = 1", symbols=[("T", _("is the width of the water's surface [m]"))]
        ),
        "pressure": Formula(
            r"H_1 = H_2 + J_f \, L",
            symbols=[
                ("H_1, H_2", _("are the levels of the pressure line upstream and downstream [m]")),
                ("J_f", _("is the friction slope of the full section [m/m]")),
                ("L", _("is the length that runs full [m]")),
            ],
        ),
        "loss": Formula(
            r"\Delta H = k \, \frac{v^2}{2 g}",
            symbols=[
                ("k", _("is the manhole's loss coefficient")),
                ("v", _("is the velocity in the reach that leaves, uniform or at full section [m/s]")),
            ],
        ),
    }
