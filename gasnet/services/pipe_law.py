"""The loss of potential along a pipe, with or without demand spread along it."""

import numpy as np

from gasnet.services.gas import PA_PER_MBAR, SECONDS_PER_HOUR
from gasnet.services.inputs import Floats, Indices
from gasnet.services.network import Network
from hydro_site.hydraulics.friction import colebrook

LAMINAR = 64.0
LOWEST_COLEBROOK_REYNOLDS = 100.0


class PipeLaw:
    """Φ₀ − Φ_L = R·λ·(|Q₀|³ − |Q_L|³)/(3·Q_R), with R = 16·z·R_G·T·ρ_s²·L·exp(2·g·h/(z·R_G·T))/(π²·D⁵).

    Flows are in Sm³/h at mid-pipe, Φ is in mbar² and h is the mid-pipe elevation. λ is taken at the root-mean-square
    flow. The law is worked in λ·Re, which is finite at rest. L includes the equivalent length of the fittings, and
    their loss coefficients add ζ·D/L to λ.
    """

    def __init__(self, network: Network) -> None:
        gas, bore_m = network.gas, network.bore_mm / 1000
        mass_per_flow = gas.standard_density / SECONDS_PER_HOUR
        height = network.column[network.start] * network.column[network.end]
        scale = 16 * gas.pressure_per_density * (mass_per_flow / np.pi / PA_PER_MBAR) ** 2
        length_m, fittings = network.length_m, network.loss_coefficient
        if network.equivalent_length_m is not None:
            length_m = length_m + network.equivalent_length_m
        self.local_friction = None if fittings is None else fittings * bore_m / length_m
        self.resistance = scale * length_m * height / ((bore_m**2) ** 2 * bore_m)
        self.reynolds_per_flow = 4 * mass_per_flow / (np.pi * gas.viscosity_cp / 1000) / bore_m
        self.viscous_resistance = self.resistance / self.reynolds_per_flow
        self.relative_roughness = network.roughness_mm / network.bore_mm
        self.spread = np.flatnonzero(network.spread_sm3h)
        self.half_spread_sm3h = np.abs(network.spread_sm3h[self.spread]) / 2

    def rms_flow_sm3h(self, flow_sm3h: Floats) -> Floats:
        """√(Q² + Q_R²/12)."""
        rms = np.abs(flow_sm3h)
        if self.spread.size:
            rms[self.spread] = np.hypot(rms[self.spread], self.half_spread_sm3h / np.sqrt(3))
        return rms

    def friction(self, reynolds: Floats) -> tuple[Floats, Floats]:
        """λ·Re, by the larger of Colebrook-White and 64/Re, and n = d ln(λ·Q²)/d ln Q, from 1 (laminar) to 2."""
        held = np.maximum(reynolds, LOWEST_COLEBROOK_REYNOLDS)
        factor = colebrook(held, self.relative_roughness)
        turbulent = factor * reynolds
        viscous_share = 2 / np.log(10) / (self.relative_roughness / 3.71 / 2.51 * held + 1 / np.sqrt(factor))
        return np.maximum(turbulent, LAMINAR), np.where(turbulent > LAMINAR, 2 / (1 + viscous_share), 1.0)

    def _with_fittings(self, reynolds: Floats) -> tuple[Floats, Floats]:
        product, exponent = self.friction(reynolds)
        if self.local_friction is None:
            return product, exponent
        local = self.local_friction * reynolds
        return product + local, (product * exponent + 2 * local) / (product + local)

    def drag(self, flow_sm3h: Floats, pipes: Indices) -> Floats:
        """R·λ of the given pipes, none of which may be at rest."""
        rms = self.rms_flow_sm3h(flow_sm3h)
        return (self.viscous_resistance * self._with_fittings(rms * self.reynolds_per_flow)[0])[pipes] / rms[pipes]

    def loss(self, flow_sm3h: Floats) -> tuple[Floats, Floats]:
        """Φ₀ − Φ_L and its derivative by the flow, which is always positive."""
        rms = self.rms_flow_sm3h(flow_sm3h)
        product, exponent = self._with_fittings(rms * self.reynolds_per_flow)
        secant = self.viscous_resistance * product
        loss, slope = secant * flow_sm3h, secant * exponent
        if self.spread.size:
            at, half = self.spread, self.half_spread_sm3h
            flow, rms = flow_sm3h[at] / rms[at], rms[at]
            half = half / rms
            one_way = np.abs(flow) >= half
            mean = np.where(one_way, np.sign(flow), flow * (flow**2 / (3 * half) + half))
            mean_slope = np.where(one_way, 2 * np.abs(flow), flow**2 / half + half)
            loss[at] = secant[at] * rms * mean
            slope[at] = secant[at] * (mean_slope + (exponent[at] - 2) * mean * flow)
        return loss, slope
