"""The equations of the method, and the same with the figures of one pipe."""

import math

from django.utils.translation import gettext as _

from gasnet.services.gas import PA_PER_MBAR, SECONDS_PER_HOUR, STANDARD_PRESSURE_MBAR, STANDARD_TEMPERATURE_K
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


def worked(data: Json, result: Json) -> dict[str, Formula] | None:
    """The fastest pipe, in SI units. None for a network at rest."""
    pipe, gas = result["worked_pipe"], result["gas"]
    if pipe["friction_factor"] is None:
        return None
    bore_m, density = pipe["inner_diameter_mm"] / 1000, gas["standard_density_kg_m3"]
    z, constant, kelvin = data["compressibility"], gas["gas_constant_j_kg_k"], gas["temperature_k"]
    resistance = 16 * z * constant * kelvin * density**2 * pipe["length_m"] / (math.pi**2 * bore_m**5)
    slope = GRAVITY * (pipe["to_elevation_m"] - pipe["from_elevation_m"]) / (z * constant * kelvin)
    bore, state = tex(bore_m), rf"{tex(z)} \cdot {tex(constant, 2)} \cdot {tex(kelvin, 2)}"

    def per_second(name: str) -> str:
        text = tex(pipe[name] / SECONDS_PER_HOUR, 6)
        return f"({text})" if pipe[name] < 0 else text

    def pascals(name: str) -> str:
        return tex(pipe[name] * PA_PER_MBAR, 1)

    first, last = (tex(abs(pipe[name]) / SECONDS_PER_HOUR, 6) for name in ("flow_in_sm3h", "flow_out_sm3h"))
    flow_in, flow_out, spread = (pipe[f"{name}_sm3h"] for name in ("flow_in", "flow_out", "distributed_flow"))
    if spread:
        squares = (abs(flow_in) ** 3 - abs(flow_out) ** 3) / (3 * spread)
        flows = rf"\frac{{{first}^3 - {last}^3}}{{3 \cdot {per_second('distributed_flow_sm3h')}}}"
    else:
        squares, flows = flow_in * abs(flow_in), rf"{per_second('flow_in_sm3h')} \cdot {first}"
    loss = resistance * pipe["friction_factor"] * squares / SECONDS_PER_HOUR**2
    lift = rf" \cdot {tex(math.exp(-slope), 6)}" if slope else ""
    outlet = f"{pascals('from_absolute_mbar')}^2{lift} {'+' if loss < 0 else '-'} {_scientific(abs(loss))}"
    outlet = f"({outlet}){lift}" if slope else outlet
    viscosity = _scientific(data["viscosity_cp"] / 1000)
    return {
        "reynolds": Formula(
            rf"\text{{Re}} = \frac{{4 \cdot {tex(density, 4)} \cdot {per_second('rms_flow_sm3h')}}}"
            rf"{{\pi \cdot {viscosity} \cdot {bore}}} = {tex(pipe['reynolds'], 0)}"
        ),
        "loss": Formula(
            rf"K = \frac{{16 \cdot {state} \cdot {tex(density, 4)}^2 \cdot {tex(pipe['length_m'], 2)}}}"
            rf"{{\pi^2 \cdot {bore}^5}} = {_scientific(resistance)}",
            [
                rf"{_ENDS} = {_scientific(resistance)} \cdot {tex(pipe['friction_factor'], 5)} \cdot {flows}"
                rf" = {_scientific(loss)} \; \text{{Pa}}^2",
                rf"p_L = \sqrt{{{outlet}}} = {pascals('to_absolute_mbar')} \; \text{{Pa}}",
            ],
        ),
        "velocity": Formula(
            rf"U = \frac{{4 \cdot {per_second('velocity_flow_sm3h')}}}{{\pi \cdot {bore}^2}} \cdot "
            rf"\frac{{{tex(STANDARD_PRESSURE_MBAR * PA_PER_MBAR)}}}{{{pascals('velocity_absolute_mbar')}}} \cdot "
            rf"\frac{{{tex(z)} \cdot {tex(kelvin, 2)}}}{{{tex(STANDARD_TEMPERATURE_K)}}}"
            rf" = {tex(pipe['max_velocity_ms'], 2, 'm/s')}"
        ),
    }
