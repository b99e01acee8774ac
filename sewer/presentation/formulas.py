"""The method's formulas, with a case's numbers put in."""

from django.utils.translation import gettext as _

from hydro_site.cases.registry import Json
from hydro_site.hydraulics.friction import GRAVITY
from hydro_site.reports.formulas import Formula, tex
from sewer.services.lifts import arriving_ls
from sewer.services.uniform import WATER_DENSITY


def _short(value: float, digits: int) -> str:
    return tex(round(value, digits))


def residents(reach: Json) -> Formula:
    numbers = rf"{_short(reach['street_residents'], 1)} \cdot "
    numbers += rf"\frac{{{_short(reach['length_m'], 2)}}}{{{_short(reach['street_length_m'], 2)}}}"
    return Formula(
        rf"N_r = N_s \, \frac{{L}}{{L_s}} = {numbers} = {tex(reach['residents'], 1)}",
        symbols=[
            ("N_s", _("is the number of the street's residents")),
            ("L_s", _("is the street's length [m]")),
            ("L", _("is the reach's length [m]")),
        ],
    )


def _added_flows(result: Json) -> dict[str, float]:
    """What the total flow holds besides the population's, by symbol."""
    reaches, outfalls = result["reaches"], {row["id"] for row in result["outfalls"]}
    at_outfalls = sum(node["inflow_ls"] for node in result["nodes"] if node["id"] in outfalls)
    pumped = [] if result.get("rain") else [row for row in reaches if row.get("type") == "pumped"]
    excess = sum(row["design_flow_ls"] - arriving_ls(row) for row in pumped)
    return {
        "Q_c": sum(reach["inflow_ls"] for reach in reaches) + at_outfalls,
        "Q_i": sum(reach.get("infiltration_ls", 0) for reach in reaches),
        r"\Delta Q_p": round(excess, 6),
    }


def flows(data: Json, result: Json) -> dict[str, Formula]:
    """With rain they are those of dry weather, and φ is kept for the runoff coefficient."""
    has_rain = bool(result.get("rain"))
    returned, flow_symbol, total_symbol = ("c_r", "Q_n", "Q_{n,tot}") if has_rain else (r"\varphi", "Q", "Q_{tot}")
    supply = rf"{tex(data['return_factor'])} \cdot {tex(data['water_supply_l_day'])}"
    peak = rf"\frac{{{tex(data['peak_factor'])} \cdot {supply}}}{{3600 \cdot {tex(data['discharge_hours'])}}}"
    per_head = result["peak_flow_per_head_ls"]
    added = _added_flows(result)
    total = rf"{tex(per_head, 6)} \cdot {tex(result['population'], 1)}"
    total += "".join(f" + {tex(flow, 2)}" for flow in added.values() if flow)
    terms = "".join(rf" + \Sigma \, {symbol}" for symbol, flow in added.items() if flow or symbol == "Q_c")
    seeps = bool(added["Q_i"])
    total_ls = per_head * result["population"] + sum(added.values()) if has_rain else result["total_flow_ls"]
    arriving = (
        _("are the dry-weather flows of the reaches that arrive there [l/s]")
        if has_rain
        else _("are the design flows of the reaches that arrive there [l/s]")
    )
    return {
        "peak": Formula(
            rf"q = \frac{{c_p \, {returned} \, d}}{{3600 \, t}} = {peak} = {tex(per_head, 6, 'l/s')}",
            symbols=[
                ("c_p", _("is the peak factor")),
                (returned, _("is the return factor of the water supply") if has_rain else _("is the return factor")),
                ("d", _("is the daily water supply per inhabitant [l]")),
                ("t", _("is the daily discharge period [h]")),
            ],
        ),
        "design": Formula(
            rf"{flow_symbol} = q \, (N_r + N_f + N_e) + Q_c" + " + Q_i" * seeps + r" + \Sigma \, Q_u",
            symbols=[
                ("N_r", _("is the number of the reach's residents")),
                ("N_f", _("that of its future residents")),
                ("N_e", _("that of its equivalent inhabitants")),
                ("Q_c", _("is the flow given for it or for its upstream node [l/s]")),
                *[("Q_i", _("is its infiltration [l/s]"))] * seeps,
                ("Q_u", arriving),
            ],
        ),
        "total": Formula(
            rf"{total_symbol} = q \, \Sigma \, N{terms} = {total} = {tex(total_ls, 2, 'l/s')}",
            symbols=[(r"\Delta Q_p", _("is what a station's pumps deliver beyond the flow that arrives [l/s]"))]
            * bool(added[r"\Delta Q_p"]),
        ),
        "mean": Formula(
            rf"q_m = \frac{{{returned} \, d}}{{{tex(86400)}}} = \frac{{{supply}}}{{{tex(86400)}}} = "
            + tex(result["mean_flow_per_head_ls"], 6, "l/s")
        ),
    }


def uniform_flow(pipe: Json | None, *, has_rain: bool = False) -> dict[str, Formula]:
    """`pipe` has a reach's columns. Without one that runs freely, the formulas have symbols only."""
    worked = _worked(pipe) if pipe and pipe["depth_m"] else {}
    density = _("is the density of the water [kg/m³]") if has_rain else _("is the density of the sewage [kg/m³]")
    return {
        "velocity": Formula(
            r"v = K_s \, R^{2/3} \sqrt{i}, \quad R = \frac{A}{P}, \quad Q = v \, A",
            worked.get("velocity", ()),
            [
                ("v", _("is the mean velocity [m/s]")),
                ("K_s", _("is Strickler's coefficient")),
                ("R", _("is the hydraulic radius [m]")),
                ("i", _("is the slope [m/m]")),
                ("A", _("is the wetted area [m²]")),
                ("P", _("is the wetted perimeter [m]")),
            ],
        ),
        "circle": Formula(
            r"\alpha = 2 \arccos \left(1 - \frac{2 h}{D}\right), \quad A = \frac{D^2}{8} \, (\alpha - \sin \alpha), "
            r"\quad P = \frac{\alpha \, D}{2}",
            worked.get("circle", ()),
            [
                (r"\alpha", _("is the central angle [rad]")),
                ("h", _("is the depth of flow [m]")),
                ("D", _("is the inner diameter [m]")),
            ],
        ),
        "prism": Formula(
            r"A = (B + m \, h) \, h, \quad P = B + 2 \, h \sqrt{1 + m^2}",
            worked.get("prism", ()),
            [
                ("B", _("is the width at the bottom [m]")),
                ("m", _("is the slope of the sides, as run over rise, and 0 in a rectangle")),
                ("h", _("is the depth of flow [m]")),
            ],
        ),
        "shear": Formula(
            r"\tau = \rho \, g \, R \, i" + "".join(worked.get("shear", ())),
            symbols=[(r"\rho", density), ("g", _("is gravity [m/s²]"))],
        ),
    }


def _worked(pipe: Json) -> dict[str, list[str]]:
    slope = _short(pipe["slope_permille"] / 1000, 6)
    area, perimeter = tex(pipe["area_m2"], 5), tex(pipe["wetted_perimeter_m"], 4)
    radius, velocity = tex(pipe["hydraulic_radius_m"], 4), tex(pipe["velocity_ms"], 3)
    flow = tex(pipe["velocity_ms"] * pipe["area_m2"], 5, "m³/s")
    worked = {
        "velocity": [
            rf"R = \frac{{{area}}}{{{perimeter}}} = {tex(pipe['hydraulic_radius_m'], 4, 'm')}, \quad "
            rf"v = {_short(pipe['strickler'], 3)} \cdot {radius}^{{2/3}} \cdot \sqrt{{{slope}}} = "
            + tex(pipe["velocity_ms"], 3, "m/s"),
            rf"Q = {velocity} \cdot {area} = {flow}",
        ],
        "shear": [
            rf" = {tex(WATER_DENSITY)} \cdot {_short(GRAVITY, 2)} \cdot {radius} \cdot {slope} = "
            + tex(pipe["shear_pa"], 2, "Pa")
        ],
    }
    if pipe.get("width_m") is not None:
        width, side, depth = tex(pipe["width_m"]), tex(pipe["side_slope"] or 0), tex(pipe["depth_m"], 4)
        worked["prism"] = [
            rf"A = ({width} + {side} \cdot {depth}) \cdot {depth} = {tex(pipe['area_m2'], 5, 'm²')}, \quad "
            rf"P = {tex(pipe['wetted_perimeter_m'], 4, 'm')}"
        ]
    elif pipe["angle_rad"] is not None:
        bore = _short(pipe["inner_diameter_mm"] / 1000, 4)
        worked["circle"] = [
            rf"\alpha = 2 \arccos \left(1 - \frac{{2 \cdot {tex(pipe['depth_m'], 4)}}}{{{bore}}}\right) = "
            rf"{tex(pipe['angle_rad'], 3)}, \quad A = {tex(pipe['area_m2'], 5, 'm²')}, \quad "
            rf"P = {tex(pipe['wetted_perimeter_m'], 4, 'm')}"
        ]
    return worked


def excavation(data: Json) -> Formula:
    return Formula(
        r"V = L \, (D + b) \, (z + s)",
        rf"b = {tex(data['trench_allowance_m'], 2, 'm')}, \quad s = {tex(data['bedding_m'], 2, 'm')}",
        [
            ("L", _("is the reach's length [m]")),
            ("b", _("is the trench's width beyond the bore")),
            ("z", _("is the mean depth of the invert [m]")),
            ("s", _("is the trench's depth below the invert")),
        ],
    )
