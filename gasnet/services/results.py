"""A solved network as plain data: its rows, totals and the figures of one worked pipe."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from gasnet.services.faults import note
from gasnet.services.gas import AIR_MOLAR_MASS_KG_KMOL
from gasnet.services.inputs import Floats
from gasnet.services.model import Model, simultaneity_table
from gasnet.services.paths import worst_path
from gasnet.services.pipe_law import LAMINAR
from gasnet.services.quantities import bill_of_quantities, list_materials
from gasnet.services.readings import Readings
from gasnet.services.regulators import STATE_NAMES
from gasnet.services.review import injectable_sm3h
from gasnet.services.service import Whole
from gasnet.services.solver import State, absorbing, surplus_sm3h
from hydro_site.rows import ColumnRows, with_rows

Row = dict[str, Any]
AT_REST_SM3H = 1e-8


def describe(model: Model, state: State, readings: Readings) -> Row:
    return with_rows(describe_by_column(model, state, readings))


def describe_by_column(model: Model, state: State, readings: Readings) -> Row:
    case, network, gas = model.case, model.network, model.network.gas
    pressure, sources, ids = readings.pressure_mbar, network.sources, case.nodes.id
    surplus = surplus_sm3h(network, state.flow_sm3h, state.regulator_flow_sm3h)
    supply = _tidy(-surplus[sources])
    is_shut = np.isin(sources, state.shut) if state.shut.size else np.zeros(len(sources), bool)
    supply[is_shut] = 0
    inflow = 0 - network.demand_sm3h
    inflow[sources] += supply
    lowest = np.fmin(np.minimum(pressure[network.start], pressure[network.end]), readings.turn_mbar)
    users = float(model.node_users.sum() + model.pipe_users.sum())
    built, tier = model.as_built(), model.tiers.of_node + 1
    materials = list_materials(built)
    bill, price_notes = bill_of_quantities(built, materials)
    pipes = _pipe_rows(model, state, readings, lowest)
    exports = note("source_absorbs", [ids[node] for node in sources[absorbing(network, state)]])
    result = {
        "species": model.tiers.species[0],
        "simultaneity": model.simultaneity,
        "simultaneity_source": "table" if case.simultaneity is None else "typed",
        "simultaneity_table": [{"users": count, "factor": factor} for count, factor in simultaneity_table()[:-1]],
        "total_users": whole(users),
        "gas": {
            "standard_density_kg_m3": gas.standard_density,
            "gas_constant_j_kg_k": gas.constant,
            "relative_density": gas.molar_mass_kg_kmol / AIR_MOLAR_MASS_KG_KMOL,
            "temperature_k": gas.temperature_k,
            "molar_mass_kg_kmol": gas.molar_mass_kg_kmol,
            "viscosity_cp": gas.viscosity_cp,
            "compressibility": gas.compressibility,
            "net_calorific_value_mj_sm3": case.net_calorific_value_mj_sm3,
        },
        "summary": _summary(model, readings, lowest),
        "balance": _balance(model, state, surplus, users),
        "notes": model.notes + exports + price_notes,
        "tiers": _tier_rows(model, state, readings, lowest),
        "sources": [
            {"id": ids[node], "pressure_mbar": float(pressure[node]), "supply_sm3h": flow, "shut": shut}
            for node, flow, shut in zip(sources.tolist(), supply.tolist(), is_shut.tolist(), strict=True)
        ],
        "nodes": ColumnRows({"id": ids, "pressure_mbar": pressure, "inflow_sm3h": inflow, "tier": tier}),
        "pipes": pipes,
        "regulators": [
            {
                "id": name,
                "state": STATE_NAMES[state.regulator_states[row]],
                "flow_sm3h": max(0.0, float(state.regulator_flow_sm3h[row])),
                "inlet_pressure_mbar": float(pressure[network.inlet[row]]),
                "outlet_pressure_mbar": float(pressure[network.outlet[row]]),
                "set_pressure_mbar": float(network.set_mbar[row]),
            }
            for row, name in enumerate(model.regulator_ids)
        ],
        "worst_path": worst_path(model, state, readings),
        "worked_pipe": _worked_pipe(model, state, readings, pipes),
        "materials": materials,
        "bill": bill,
    }
    return _with_idle_rows(result, model.whole, built) if model.whole else result


def _with_idle_rows(result: Row, given: Whole, built: Model) -> Row:
    """A row for every element of the input, in its order. One out of service has no flow and no pressure."""
    network, sizes = built.network, built.materials.size
    flows = dict.fromkeys(
        ("flow_in_sm3h", "flow_out_sm3h", "distributed_flow_sm3h", "max_velocity_ms", "reynolds"), 0.0
    )
    idle: dict[str, Callable[[int], Row]] = {
        "node": lambda row: {"pressure_mbar": None, "inflow_sm3h": 0.0, "tier": None},
        "pipe": lambda row: {
            "size": sizes[row],
            "inner_diameter_mm": float(network.bore_mm[row]),
            "roughness_mm": float(network.roughness_mm[row]),
            **flows,
            "min_pressure_mbar": None,
            "friction_factor": None,
        },
        "regulator": lambda row: {
            "state": "idle",
            "flow_sm3h": 0.0,
            "inlet_pressure_mbar": None,
            "outlet_pressure_mbar": None,
            "set_pressure_mbar": float(network.set_mbar[row]),
        },
    }
    for element, serving in given.serving.items():
        solved, ids = iter(result[f"{element}s"]), built.ids(element)
        result[f"{element}s"] = [
            next(solved) if is_serving else {"id": ids[row], **idle[element](row)}
            for row, is_serving in enumerate(serving.tolist())
        ]
    counts = {f"{element}_count": len(serving) for element, serving in given.serving.items()}
    result["summary"] |= counts | {"length_m": float(network.length_m.sum())}
    return result


def spur_rows(model: Model, at_peak: Readings) -> list[Row]:
    """Each pipe that serves its users at a higher factor than the network's, at that peak; the least margin first."""
    network, spurs, pressure = model.network, model.spurs, at_peak.pressure_mbar
    if spurs is None:
        return []
    lowest = np.fmin(np.minimum(pressure[network.start], pressure[network.end]), at_peak.turn_mbar)
    flow, bounds = np.maximum(np.abs(at_peak.flow_in_sm3h), np.abs(at_peak.flow_out_sm3h)), model.tiers.bounds
    spare = np.minimum(
        lowest / np.maximum(bounds.min_mbar[network.start], 1) - 1,
        1 - at_peak.velocity_ms / bounds.velocity_ms[network.start],
    )
    rows = np.flatnonzero(spurs.raised["pipe"] & (spurs.users > 0))
    return [
        {
            "id": model.name("pipe", row),
            "users": whole(float(spurs.users[row])),
            "simultaneity": float(spurs.factor[row]),
            "flow_sm3h": float(flow[row]),
            "min_pressure_mbar": max(float(lowest[row]), 0.0),
            "max_velocity_ms": float(at_peak.velocity_ms[row]),
        }
        for row in rows[np.argsort(spare[rows], kind="stable")].tolist()
    ]


def whole(count: float) -> float:
    return int(count) if count.is_integer() else count


def _tidy(values: Floats) -> Floats:
    """Rounding noise in a pipe at rest is shown as 0, with no sign."""
    return np.where(np.abs(values) < AT_REST_SM3H, 0.0, values)


def _pipe_rows(model: Model, state: State, readings: Readings, lowest_mbar: Floats) -> ColumnRows:
    network, law = model.network, state.law
    reynolds = _tidy(law.rms_flow_sm3h(state.flow_sm3h)) * law.reynolds_per_flow
    moving = reynolds > 0
    factors = np.where(moving, law.friction(reynolds)[0] / np.where(moving, reynolds, 1), 0)
    return ColumnRows(
        {
            "id": model.case.pipes.id,
            "size": model.materials.size,
            "inner_diameter_mm": network.bore_mm,
            "roughness_mm": network.roughness_mm,
            "flow_in_sm3h": _tidy(readings.flow_in_sm3h),
            "flow_out_sm3h": _tidy(readings.flow_out_sm3h),
            "distributed_flow_sm3h": network.spread_sm3h,
            "min_pressure_mbar": lowest_mbar,
            "max_velocity_ms": readings.velocity_ms * moving,
            "reynolds": reynolds,
            "friction_factor": np.where(factors > 0, factors, np.nan),
        }
    )


def _summary(model: Model, readings: Readings, lowest_mbar: Floats) -> Row:
    network, pressure, connections = model.network, readings.pressure_mbar, model.case.connections
    node, pipe, fastest = int(pressure.argmin()), int(lowest_mbar.argmin()), int(readings.velocity_ms.argmax())
    element, row = ("pipe", pipe) if lowest_mbar[pipe] < pressure[node] else ("node", node)
    return {
        "node_count": network.node_count,
        "pipe_count": len(network.start),
        "connection_count": len(connections.id) if connections else 0,
        "regulator_count": len(network.inlet),
        "loop_count": len(network.start) - network.node_count + len(model.tiers.species),
        "length_m": float(network.length_m.sum()),
        "min_pressure_mbar": float(min(pressure[node], lowest_mbar[pipe])),
        "min_pressure_element": element,
        "min_pressure_id": model.name(element, row),
        "max_velocity_ms": float(readings.velocity_ms[fastest]),
        "max_velocity_pipe": model.name("pipe", fastest),
    }


def _balance(model: Model, state: State, surplus: Floats, users: float) -> Row:
    """Supply and injection against demand and export, and the most by which a node or a pipe misses its equation."""
    network = model.network
    supply = -surplus[network.sources]
    taken = np.concatenate([network.demand_sm3h, network.spread_sm3h])
    absolute = np.sqrt(state.potential[network.start]) * network.column[network.start]
    return {
        "supply_sm3h": float(np.maximum(supply, 0).sum()),
        "injection_sm3h": float(np.maximum(0 - taken, 0).sum()),
        "demand_sm3h": float(np.maximum(taken, 0).sum()),
        "export_sm3h": float(np.maximum(0 - supply, 0).sum()),
        "users_demand_sm3h": users * model.case.demand_per_user_sm3h * model.simultaneity,
        "imbalance_sm3h": float(supply.sum() - taken.sum()),
        "max_node_imbalance_sm3h": float(np.abs(surplus * np.isnan(network.fixed_mbar)).max()),
        "residual_mbar": float((np.abs(state.error) / (2 * absolute)).max()),
        "iterations": state.iterations,
    }


def _tier_rows(model: Model, state: State, readings: Readings, lowest_mbar: Floats) -> list[Row]:
    network, tiers, count = model.network, model.tiers, len(model.tiers.species)
    of_pipe = tiers.of_node[network.start]
    low, high, fastest = np.full(count, np.inf), np.zeros(count), np.zeros(count)
    np.minimum.at(low, tiers.of_node, readings.pressure_mbar)
    np.minimum.at(low, of_pipe, lowest_mbar)
    np.maximum.at(high, tiers.of_node, readings.pressure_mbar)
    np.maximum.at(high, of_pipe, np.fmax(readings.turn_mbar, 0))
    np.maximum.at(fastest, of_pipe, readings.velocity_ms)
    nodes, pipes = np.bincount(tiers.of_node), np.bincount(of_pipe, minlength=count)
    length = np.bincount(of_pipe, network.length_m, count)
    injected, injectable = np.zeros((2, count))
    if network.injects:
        injected -= np.bincount(tiers.of_node, np.minimum(network.demand_sm3h, 0), count)
        injected -= np.bincount(of_pipe, np.minimum(network.spread_sm3h, 0), count)
        injectable = injectable_sm3h(network, state)[tiers.supply_node]
    return [
        {
            "tier": tier + 1,
            "species": species,
            "supply_pressure_mbar": float(tiers.supply_mbar[tier]),
            "supply_node": model.name("node", tiers.supply_node[tier]),
            "node_count": int(nodes[tier]),
            "pipe_count": int(pipes[tier]),
            "length_m": float(length[tier]),
            "min_pressure_mbar": float(low[tier]),
            "max_pressure_mbar": float(high[tier]),
            "max_velocity_ms": float(fastest[tier]),
            "min_pressure_limit_mbar": limits["min_pressure_mbar"],
            "max_pressure_limit_mbar": None if math.isinf(limits["max_pressure_mbar"]) else limits["max_pressure_mbar"],
            "max_velocity_limit_ms": limits["max_velocity_ms"],
            "overridden": list(model.overrides.get(species, {})),
            "injection_sm3h": float(injected[tier]),
            "injectable_sm3h": float(injectable[tier]) if injected[tier] else None,
        }
        for tier, (species, limits) in enumerate(zip(tiers.species, tiers.limits, strict=True))
    ]


def _worked_pipe(model: Model, state: State, readings: Readings, rows: ColumnRows) -> Row:
    """The figures that a reader needs to repeat the calculation of the fastest pipe."""
    network, pipe = model.network, int(readings.velocity_ms.argmax())
    row, ends = rows[pipe], [network.start[pipe], network.end[pipe]]
    gauge, elevation = readings.pressure_mbar[ends], network.elevation_m[ends].tolist()
    absolute, flows = (gauge + network.air_mbar[ends]).tolist(), (abs(row["flow_in_sm3h"]), abs(row["flow_out_sm3h"]))
    faster = int(flows[1] / absolute[1] > flows[0] / absolute[0])
    fittings_m = 0.0 if network.equivalent_length_m is None else float(network.equivalent_length_m[pipe])
    if network.loss_coefficient is not None and row["friction_factor"]:
        fittings_m += float(network.loss_coefficient[pipe]) * row["inner_diameter_mm"] / 1000 / row["friction_factor"]
    return row | {
        "fittings_length_m": fittings_m,
        "from": model.name("node", ends[0]),
        "to": model.name("node", ends[1]),
        "length_m": float(network.length_m[pipe]),
        "rms_flow_sm3h": row["reynolds"] / float(state.law.reynolds_per_flow[pipe]),
        "laminar": row["reynolds"] * (row["friction_factor"] or 0) <= LAMINAR * (1 + 1e-12),
        "from_absolute_mbar": absolute[0],
        "to_absolute_mbar": absolute[1],
        "from_elevation_m": elevation[0],
        "to_elevation_m": elevation[1],
        "pressure_drop_mbar": float(gauge[0] - gauge[1]),
        "velocity_flow_sm3h": flows[faster],
        "velocity_absolute_mbar": absolute[faster],
    }
