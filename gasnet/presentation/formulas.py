"""The equations of the method, and the same with the figures of one pipe."""

import math

from django.utils.translation import gettext as _

from gasnet.services.gas import (
    PA_PER_MBAR,
    SECONDS_PER_HOUR,
    STANDARD_PRESSURE_MBAR,
    STANDARD_TEMPERATURE_K,
    air_pressure_mbar,
)
from hydro_site.cases.registry import Json
from hydro_site.hydraulics.friction import GRAVITY
from hydro_site.reports.formulas import Formula, tex

_ENDS = r"p_0^2 \, e^{-s} - p_L^2 \, e^{s}"
_RESISTANCE = r"K = \frac{16 \, z \, R_G \, T \, \rho_S^2 \, L}{\pi^2 D^5}"
_SLOPE = r"s = \frac{g \, (h_L - h_0)}{z \, R_G \, T}"
_REYNOLDS = r"\text{Re} = \frac{4 \, \rho_S \, Q_m}{\pi \, \mu \, D}"
_VELOCITY = r"U = \frac{4 \, Q}{\pi D^2} \cdot \frac{p_S}{p} \cdot \frac{z \, T}{T_S}"


def theory() -> dict[str, Formula]:
    colebrook = rf"\frac{{\varepsilon}}{{{tex(3.71)} \, D}} + \frac{{{tex(2.51)}}}{{\text{{Re}} \sqrt{{\lambda}}}}"
    air = rf"\left(1 - \frac{{{tex(0.0065)} \, h}}{{{tex(STANDARD_TEMPERATURE_K)}}}\right)^{{{tex(5.255)}}}"
    return {
        "continuity": Formula(
            r"\frac{dQ}{dx} = -q",
            symbols=[
                ("Q", _("is the flow at standard conditions")),
                ("x", _("is the distance along the pipe")),
                ("q", _("is the flow delivered for each unit of length")),
            ],
        ),
        "momentum": Formula(
            r"\frac{dp}{dx} + \lambda \, \frac{\rho \, U \, |U|}{2 D} + \rho \, g \, \frac{dh}{dx} = 0",
            symbols=[
                ("p", _("is the absolute pressure")),
                (r"\lambda", _("is Darcy's friction factor")),
                (r"\rho", _("is the density of the gas")),
                ("U", _("is its mean velocity")),
                ("D", _("is the bore of the pipe")),
                ("g", _("is the acceleration of gravity")),
                ("h", _("is the elevation")),
            ],
        ),
        "state": Formula(
            r"\rho = \frac{p}{z \, R_G \, T}",
            symbols=[
                ("z", _("is the compressibility factor")),
                ("R_G", _("is the universal gas constant divided by the molar mass")),
                ("T", _("is the absolute temperature")),
            ],
        ),
        "velocity": Formula(_VELOCITY),
        "pipe": Formula(
            rf"{_ENDS} = K \, \lambda \, Q \, |Q|",
            [rf"{_RESISTANCE} \qquad {_SLOPE}"],
            [
                (r"\rho_S = p_S / (R_G \, T_S)", _("is the density at standard conditions")),
                ("s", _("accounts for the weight of the gas, and is 0 in a level pipe")),
            ],
        ),
        "spread": Formula(
            rf"{_ENDS} = K \, \lambda \, \frac{{|Q_0|^3 - |Q_L|^3}}{{3 \, Q_R}}",
            symbols=[
                ("Q_R = q L", _("is the flow delivered along the pipe")),
                ("Q_0", _("is the flow at its start")),
                ("Q_L = Q_0 - Q_R", _("is the flow at its end")),
            ],
        ),
        "colebrook": Formula(
            rf"\frac{{1}}{{\sqrt{{\lambda}}}} = -2 \, \log_{{10}} \left({colebrook}\right) \qquad {_REYNOLDS}",
            symbols=[
                (r"\varepsilon", _("is the roughness of the wall")),
                (r"\mu", _("is the dynamic viscosity")),
                ("Q_m", _("is the root-mean-square flow along the pipe")),
            ],
        ),
        "laminar": Formula(r"\lambda = \frac{64}{\text{Re}}"),
        "air": Formula(
            rf"p_a = {tex(STANDARD_PRESSURE_MBAR)} \, {air}",
            symbols=[("p_a", _("is in mbar")), ("h", _("is in metres above sea level"))],
        ),
    }


def _scientific(value: float) -> str:
    mantissa, exponent = f"{value:.4e}".split("e")
    digits = tex(float(mantissa), 4)
    return rf"{digits} \cdot 10^{{{int(exponent)}}}" if int(exponent) else digits


def _per_second(flow_sm3h: float) -> str:
    text = tex(flow_sm3h / SECONDS_PER_HOUR, 6)
    return f"({text})" if flow_sm3h < 0 else text


def _pascals(pressure_mbar: float) -> str:
    return tex(pressure_mbar * PA_PER_MBAR, 1)


def worked(data: Json, result: Json) -> dict[str, Formula] | None:
    """The fastest pipe, in SI units. None for a network at rest."""
    pipe, gas = result["worked_pipe"], data | result["gas"]
    if pipe["friction_factor"] is None:
        return None
    bore, viscosity = tex(pipe["inner_diameter_mm"] / 1000), _scientific(gas["viscosity_cp"] / 1000)
    mass_flow = rf"{tex(gas['standard_density_kg_m3'], 4)} \cdot {_per_second(pipe['rms_flow_sm3h'])}"
    expansion = rf"{tex(gas['compressibility'])} \cdot {tex(gas['temperature_k'], 2)}"
    velocity = [
        rf"\frac{{4 \cdot {_per_second(pipe['velocity_flow_sm3h'])}}}{{\pi \cdot {bore}^2}}",
        rf"\frac{{{tex(STANDARD_PRESSURE_MBAR * PA_PER_MBAR)}}}{{{_pascals(pipe['velocity_absolute_mbar'])}}}",
        rf"\frac{{{expansion}}}{{{tex(STANDARD_TEMPERATURE_K)}}}",
    ]
    return {
        "reynolds": Formula(
            rf"\text{{Re}} = \frac{{4 \cdot {mass_flow}}}{{\pi \cdot {viscosity} \cdot {bore}}}"
            f" = {tex(pipe['reynolds'], 0)}"
        ),
        "loss": _worked_loss(pipe, gas, gas["compressibility"]),
        "velocity": Formula("U = " + r" \cdot ".join(velocity) + f" = {tex(pipe['max_velocity_ms'], 2, 'm/s')}"),
    }


def _mean_square_flow(pipe: Json) -> tuple[float, str]:
    """Q·|Q|, or its mean along a pipe that delivers gas, in SI units; and the same with its figures."""
    first, last, spread = pipe["flow_in_sm3h"], pipe["flow_out_sm3h"], pipe["distributed_flow_sm3h"]
    if not spread:
        return first * abs(first) / SECONDS_PER_HOUR**2, rf"{_per_second(first)} \cdot {_per_second(abs(first))}"
    figures = rf"\frac{{{_per_second(abs(first))}^3 - {_per_second(abs(last))}^3}}{{3 \cdot {_per_second(spread)}}}"
    return (abs(first) ** 3 - abs(last) ** 3) / (3 * spread) / SECONDS_PER_HOUR**2, figures


def _worked_loss(pipe: Json, gas: Json, compressibility: float) -> Formula:
    """The outlet pressure as the printed equation gives it, which is a check on the solver's own."""
    constant, kelvin, density = gas["gas_constant_j_kg_k"], gas["temperature_k"], gas["standard_density_kg_m3"]
    state = compressibility * constant * kelvin
    state_figures = rf"{tex(compressibility)} \cdot {tex(constant, 2)} \cdot {tex(kelvin, 2)}"
    bore_m, rise_m = pipe["inner_diameter_mm"] / 1000, pipe["to_elevation_m"] - pipe["from_elevation_m"]
    fittings_m, length = pipe.get("fittings_length_m", 0), tex(pipe["length_m"], 2)
    length = f"({length} + {tex(fittings_m, 2)})" if fittings_m else length
    resistance = 16 * state * density**2 * (pipe["length_m"] + fittings_m) / (math.pi**2 * bore_m**5)
    squares, squares_figures = _mean_square_flow(pipe)
    loss, lift = resistance * pipe["friction_factor"] * squares, math.exp(-GRAVITY * rise_m / state)
    outlet_mbar = math.sqrt(((pipe["from_absolute_mbar"] * PA_PER_MBAR) ** 2 * lift - loss) * lift) / PA_PER_MBAR
    air_mbar = float(air_pressure_mbar(pipe["to_elevation_m"]))

    times_lift = rf" \cdot {tex(lift, 6)}" if rise_m else ""
    square = f"{_pascals(pipe['from_absolute_mbar'])}^2{times_lift} {'+' if loss < 0 else '-'} {_scientific(abs(loss))}"
    square = f"({square}){times_lift}" if rise_m else square
    slope = rf"s = \frac{{{tex(GRAVITY)} \cdot ({tex(rise_m, 2)})}}{{{state_figures}}} \qquad e^{{-s}} = {tex(lift, 6)}"
    return Formula(
        rf"K = \frac{{16 \cdot {state_figures} \cdot {tex(density, 4)}^2 \cdot {length}}}"
        rf"{{\pi^2 \cdot {tex(bore_m)}^5}} = {_scientific(resistance)}",
        [
            *([slope] if rise_m else []),
            rf"{_ENDS} = {_scientific(resistance)} \cdot {tex(pipe['friction_factor'], 5)} \cdot {squares_figures}"
            rf" = {_scientific(loss)} \; \text{{Pa}}^2",
            rf"p_L = \sqrt{{{square}}} = {_pascals(outlet_mbar)} \; \text{{Pa}}",
            rf"p_L - p_a = {tex(outlet_mbar, 2)} - {tex(air_mbar, 2)} = {tex(outlet_mbar - air_mbar, 2, 'mbar')}",
        ],
    )
