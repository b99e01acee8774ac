"""A sewer network, from its validated rows to its result."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from hydro_site.findings import SEVERITY, Check, Outcome, Progress, no_progress
from hydro_site.hydraulics.sections import Floats
from hydro_site.networks.columns import Mask, known_or
from hydro_site.rows import ColumnRows, with_rows
from sewer.services import catchments, rain
from sewer.services.case import SewerCase
from sewer.services.checker import Checker
from sewer.services.checks import check_reaches, check_streets
from sewer.services.doubts import doubt_flow_data, doubt_inverts, doubt_levels, doubt_reaches
from sewer.services.flows import Flows as Flows
from sewer.services.flows import dry_weather, flow_per_head_ls
from sewer.services.laying import Duty
from sewer.services.levels import carry_levels, least_depths, measure_trenches, read_levels
from sewer.services.materials import materials_of
from sewer.services.names import check_outfalls, doubt_twins
from sewer.services.network import Network, Pipes, nominal_diameters
from sewer.services.overflows import check_overflows
from sewer.services.placing import Layout, lay_out
from sewer.services.population import count_population
from sewer.services.quantities import bill_of_quantities
from sewer.services.sizing import design_pipes
from sewer.services.storm import OF_OUTFALLS, OF_REACHES, Storm, read_storm
from sewer.services.storm_checks import check_storm, doubt_stated_flows, doubt_unused_rain
from sewer.services.tree import Tree, refuse_rows
from sewer.services.uniform import Conduits
from sewer.services.water import check_water, water_levels

STATE = (
    *("capacity_ls", "depth_m", "fill_ratio", "area_m2", "wetted_perimeter_m", "hydraulic_radius_m", "velocity_ms"),
    *("angle_rad", "shear_pa", "mean_velocity_ms", "off_season_velocity_ms"),
)


@dataclass(frozen=True)
class Analysis:
    """Every figure and check of a case. `tables` holds each table of the result by column."""

    tables: dict[str, dict[str, Any]]
    figures: dict[str, Any]
    checks: list[Check]


def calculate(case: SewerCase, progress: Progress = no_progress) -> Outcome:
    outcome = calculate_by_column(case, progress)
    return Outcome(with_rows(outcome.result), outcome.checks)


def calculate_by_column(case: SewerCase, progress: Progress = no_progress) -> Outcome:
    analysis = analyse(case, progress)
    tables = {name: ColumnRows(columns) for name, columns in analysis.tables.items()}
    return Outcome(analysis.figures | tables, analysis.checks)


def analyse(case: SewerCase, progress: Progress = no_progress) -> Analysis:
    layout = Layout.as_given(case)
    flows = carried_by(layout)
    if case.place_manholes or case.place_stations:
        # Faults are refused before any reach is cut, while their rows are still the user's.
        _left_to_design(layout.network, read_levels(case.reaches, layout.network, layout.bores)[0])
        layout = lay_out(layout, partial(_duty, progress), progress)
        flows = carried_by(layout)
    return design_and_check(layout, flows, progress)


def foul_flows(layout: Layout, rains: bool = False) -> Flows:
    people = count_population(layout.case, layout.case.reaches, layout.network)
    return dry_weather(layout.case, layout.network, people, rains)


def carried_by(layout: Layout) -> Flows | Storm:
    return read_storm(layout.case, layout.network, partial(foul_flows, layout))


def _designer(layout: Layout, given: Pipes, progress: Progress) -> Callable[[Duty], Pipes]:
    own_end = layout.case.reaches.numbers("invert_to_m")
    return lambda duty: design_pipes(
        layout.case, layout.network, given, duty.flow_ls, own_end, progress, duty.cleansing_ls
    )


def _duty(progress: Progress, layout: Layout) -> Floats | Duty:
    """What the sizing of this layout designs for."""
    carried = carried_by(layout)
    if isinstance(carried, Flows):
        return carried.reaches["design_flow_ls"]
    given = read_levels(layout.case.reaches, layout.network, layout.bores)[0]
    return carried.settle(given, _designer(layout, given, progress)).duty


def _left_to_design(network: Network, given: Pipes) -> tuple[Mask, Mask]:
    """The reaches without a bore, and those without a slope."""
    sized, sloped = np.isnan([given.bore_mm, given.slope_permille]) & network.by_gravity
    refuse_rows(
        "no_slope", "reaches", "slope_permille", sloped & np.isnan(np.add(*network.at_ends("ground_m"))), network.ids
    )
    return sized, sloped


def design_and_check(layout: Layout, carried: Flows | Storm, progress: Progress = no_progress) -> Analysis:
    """Size what is blank for these flows, and check the whole. It changes neither argument, so it can be repeated."""
    case, network = layout.case, layout.network
    rows, tree = case.reaches, network.tree
    storm, dry = (carried, carried.dry) if isinstance(carried, Storm) else (None, carried)
    people, flows, outfalls = dry.people, dry.reaches, dict(dry.outfalls)
    given, level_slope = read_levels(rows, network, layout.bores)
    sized, sloped = _left_to_design(network, given)
    designed = bool(sized.any() or sloped.any())
    design, on_rain = _designer(layout, given, progress) if designed else None, Checker(network.ids)
    if storm:
        settled = storm.settle(given, design)
        pipes, (flows, outfalls) = settled.pipes, storm.columns(settled.peaks)
        check_storm(on_rain, storm, settled, flows)
        doubt_stated_flows(on_rain, case, flows["design_flow_ls"], layout.source)
    else:
        pipes = design(Duty(flows["design_flow_ls"], flows["design_flow_ls"])) if design else given
        outfalls |= dict.fromkeys(OF_OUTFALLS, np.full(len(outfalls["id"]), np.nan))
    doubt_unused_rain(on_rain, case, network, rains=bool(storm))
    pipes = carry_levels(network, pipes)
    trenches = measure_trenches(case, network, pipes)

    reaches = {
        "id": network.ids,
        "from": tree.nodes[: tree.size],
        "to": rows.values("to"),
        "length_m": network.length,
        **people.reaches,
        **flows,
        "type": np.array(["gravity", "pumped", "structure"], dtype=object)[network.pumped + 2 * network.structure],
        **{name: network.column(name) for name in ("pumped_flow_ls", "share_percent", "onward_dilution")},
        "material": materials_of(case.catalogue, rows),
        "shape": network.shapes,
        "nominal_diameter_mm": nominal_diameters(case, rows, network, pipes.bore_mm),
        "inner_diameter_mm": np.where(network.prismatic, np.nan, pipes.bore_mm),
        "width_m": np.where(network.prismatic, network.column("width_m"), np.nan),
        "height_m": known_or(
            np.where(network.prismatic, network.column("height_m"), np.nan), network.height_ratio * pipes.bore_mm / 1000
        ),
        "side_slope": np.where(network.trapezoidal, network.column("side_slope"), np.nan),
        "slope_permille": pipes.slope_permille,
        "strickler": network.strickler,
        **_uniform_flow(case, network, pipes, flows),
        "invert_from_m": np.where(network.by_gravity, pipes.invert_from, network.column("invert_from_m")),
        "invert_to_m": np.where(network.by_gravity, pipes.invert_to, network.column("invert_to_m")),
        "cover_m": trenches.cover,
        "invert_depth_m": trenches.depth,
        "drop_m": trenches.drop,
        "excavation_m3": trenches.volume,
        "bore_designed": sized,
        "slope_designed": sloped,
        "placed": layout.placed,
        "input_row": layout.source + 1,
    }
    if storm:
        reaches |= _in_dry_weather(network, pipes, dry, reaches)
    reaches |= {name: np.full(tree.size, np.nan) for name in OF_REACHES if name not in reaches}
    water = water_levels(case, network, pipes, reaches)
    reaches |= {"water_level_from_m": water.level_from, "water_level_to_m": water.level_to}
    reaches |= check_overflows(on_rain, network, pipes, dry, reaches, rains=bool(storm))
    drowned, flooded = check_water(case, network, reaches, water)
    typed_slope = np.isnan(level_slope) | (level_slope != given.slope_permille)
    on_reaches = check_reaches(case, network, reaches, np.where(typed_slope, level_slope, np.nan))
    doubted, on_nodes = doubt_reaches(network, reaches, case), doubt_levels(rows, network, sized, sloped)
    needed = least_depths(case, network, pipes)
    on_reaches.flag("no_level_fits", needed > case.max_depth_m + 1e-6, needed, float(case.max_depth_m))
    doubt_inverts(doubted, case, rows, network, trenches.cover)
    if people.served.any():
        doubt_flow_data(doubted, case)
    on_outfalls, (on_streets, restated) = check_outfalls(tree), check_streets(network, people)
    twins = doubt_twins(tree)
    checkers = [on_reaches, drowned, flooded, on_rain, doubted, on_nodes, on_outfalls, twins, on_streets, restated]
    of_catchments = catchments.doubts(case, network.ids)
    checkers += of_catchments
    reaches["flushing"] = on_reaches.misses("min_velocity")
    reaches["status"] = _statuses(
        tree,
        [on_reaches, drowned, on_rain, doubted, restated, *of_catchments[:1]],
        [on_nodes, flooded, twins],
        on_outfalls,
    )

    nodes = _nodes(network, pipes) | {"water_level_m": water.at_nodes}
    outfalls |= {name: nodes[name][tree.size :] for name in ("ground_m", "invert_m", "water_level_m")}
    if tree.branches:
        nodes = {
            name: np.asarray(column, dtype=object if name == "id" else float)[tree.real_nodes]
            for name, column in nodes.items()
        }
    figures = {
        "peak_flow_per_head_ls": flow_per_head_ls(case, case.peak_factor, case.discharge_hours),
        "mean_flow_per_head_ls": flow_per_head_ls(case, 1, 24),
        "population": float(outfalls["population"].sum()),
        "length_m": float(network.length.sum()),
        "total_flow_ls": float(outfalls["flow_ls"].sum()),
        "total_mean_flow_ls": float(outfalls["mean_flow_ls"].sum()),
        "designed": designed or bool(layout.placed.any()),
        "design_bores_mm": sorted(set(case.design_bores_mm)) if sized.any() else None,
        "lift_stations": _lift_stations(case, network, pipes, on_reaches.misses("max_depth")),
        "quantities": bill_of_quantities(case, network, reaches),
        "rain": rain.summary(storm.rain) if storm else None,
        "check_summary": [row for checker in checkers for row in checker.summary],
    }
    tables = {"outfalls": outfalls, "streets": people.streets, "reaches": reaches, "nodes": nodes}
    return Analysis(tables, figures, [check for checker in checkers for check in checker.checks])


def _statuses(tree: Tree, on_reaches: list[Checker], on_nodes: list[Checker], on_outfalls: Checker) -> Any:
    """A reach's status is the worst of all that was found of it, or of a node at either of its ends."""
    at_nodes = np.max([*(each.severity for each in on_nodes), np.pad(on_outfalls.severity, (tree.size, 0))], axis=0)
    severity = np.maximum(at_nodes[tree.start], at_nodes[tree.end])
    for checker in on_reaches:
        np.maximum(severity, checker.severity, out=severity)
    return np.array(SEVERITY, dtype=object)[severity]


def _uniform_flow(case: SewerCase, network: Network, pipes: Pipes, flows: dict[str, Floats]) -> dict[str, Floats]:
    """A force main runs full, so it has a velocity and no depth."""
    columns = {name: np.full(network.tree.size, np.nan) for name in STATE}
    for section, rows in network.by_section:
        conduits = Conduits(section, pipes.bore_mm[rows], pipes.slope_permille[rows], network.strickler[rows])
        peak, low = flows["design_flow_ls"][rows], flows["off_season_flow_ls"][rows]
        state = conduits.state(peak, conduits.fill(peak))
        state["mean_velocity_ms"] = conduits.velocity(flows["mean_flow_ls"][rows])
        state["off_season_velocity_ms"] = low if case.off_season_percent is None else conduits.velocity(low)
        if isinstance(rows, slice):
            return state
        for name, values in state.items():
            columns[name][rows] = values
    for section, rows in network.sections_of(network.pumped):
        area = section.under_pressure[0] * (pipes.bore_mm[rows] / 1000) ** 2
        flow = flows["design_flow_ls"][rows]
        columns["velocity_ms"][rows] = np.where(flow > 0, flow / 1000 / area, np.nan)
    return columns


def _in_dry_weather(network: Network, pipes: Pipes, dry: Flows, reaches: dict[str, Any]) -> dict[str, Floats]:
    """The velocities of the foul flow. A reach that carries only rain has none."""
    foul, design = dry.reaches["design_flow_ls"], reaches["design_flow_ls"]
    velocity = reaches["velocity_ms"] * foul / np.where(design > 0, design, np.nan)  # As in a force main.
    for section, rows in network.by_section:
        conduits = Conduits(section, pipes.bore_mm[rows], pipes.slope_permille[rows], network.strickler[rows])
        velocity[rows] = conduits.velocity(foul[rows])
    found = {name: reaches[name] for name in ("mean_velocity_ms", "off_season_velocity_ms")}
    return {
        name: np.where(dry.has_sewage, each, np.nan) for name, each in (found | {"dry_velocity_ms": velocity}).items()
    }


def _nodes(network: Network, pipes: Pipes) -> dict[str, Any]:
    """A manhole's invert is the lowest of its pipes', or the one given for it where that is lower."""
    tree, given = network.tree, network.at_nodes
    invert = given["invert_m"].copy()
    if not np.isnan(pipes.invert_to).all():
        invert = np.fmin(invert, tree.extreme_arriving(np.fmin, pipes.invert_to))
        np.fmin.at(invert, tree.start, pipes.invert_from)
    return {"id": tree.nodes, **given, "invert_m": invert}


def _lift_stations(case: SewerCase, network: Network, pipes: Pipes, too_deep: Mask) -> list[dict[str, Any]]:
    """The manholes at which a line first arrives deeper than the limit.

    A reach that only starts deep, below a drop on steep ground, comes up again by itself.
    """
    tree = network.tree
    depth = network.at_ends("ground_m")[1] - pipes.invert_to
    deep = too_deep & (depth > case.max_depth_m)
    places: dict[str, float] = {}
    for reach in np.flatnonzero(deep & (tree.arriving(deep.astype(float))[tree.start] == 0)).tolist():
        node = tree.nodes[tree.end[reach]]
        places[node] = max(places.get(node, 0), float(depth[reach]))
    return [{"id": node, "depth_m": deepest} for node, deepest in sorted(places.items())]
