"""A case as a pandapipes network, with the same gas and friction law. Needs the `bench` extra."""

import numpy as np
import pandapipes
from pandapipes.properties.fluids import Fluid, FluidPropertyConstant, FluidPropertyLinear

from gasnet.services.gas import STANDARD_TEMPERATURE_K, ZERO_CELSIUS_K
from gasnet.services.model import build
from tests.gasnet.services.cases import typed


def peer_network(case):
    """pandapipes has no demand along pipes, and fails on smooth or idle ones: the case must have none."""
    network = build(typed(case)).network
    assert not network.spread_sm3h.any()
    gas = network.gas
    constants = {
        "density": gas.standard_density * STANDARD_TEMPERATURE_K / ZERO_CELSIUS_K,
        "viscosity": gas.viscosity_cp / 1000,
        "molar_mass": gas.molar_mass_kg_kmol,
        "heat_capacity": 2200.0,
        "der_compressibility": 0.0,
    }
    properties = {name: FluidPropertyConstant(value) for name, value in constants.items()}
    fluid = Fluid("gas", "gas", compressibility=FluidPropertyLinear(0.0, gas.compressibility), **properties)
    net = pandapipes.create_empty_network(fluid=fluid)
    pandapipes.create_junctions(
        net, network.node_count, np.nanmax(network.fixed_mbar) / 1000, gas.temperature_k, height_m=network.elevation_m
    )
    pandapipes.create_pipes_from_parameters(
        net, network.start, network.end, network.length_m / 1000, network.bore_mm, k_mm=network.roughness_mm
    )
    drawing = np.flatnonzero(network.demand_sm3h)
    pandapipes.create_sinks(net, drawing, network.demand_sm3h[drawing] * gas.standard_density / 3600)
    for node in network.sources:
        pandapipes.create_ext_grid(net, node, network.fixed_mbar[node] / 1000, gas.temperature_k)
    for inlet, outlet, pressure in zip(network.inlet, network.outlet, network.set_mbar, strict=True):
        pandapipes.create_pressure_control(net, inlet, outlet, outlet, pressure / 1000)
    pandapipes.set_user_pf_options(net, ambient_temperature=gas.temperature_k)
    return net


def peer_solve(net, **options):
    pandapipes.pipeflow(
        net, friction_model="colebrook", use_numba=True, max_iter_hyd=100, max_iter_colebrook=100, **options
    )


def peer_pressures_mbar(net):
    return net.res_junction.p_bar.to_numpy() * 1000


def peer_flows_sm3h(net, result):
    return net.res_pipe.mdot_from_kg_per_s.to_numpy() * 3600 / result["gas"]["standard_density_kg_m3"]
