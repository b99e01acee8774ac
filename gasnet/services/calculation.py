"""The gas calculation, from a case to its result and checks."""

from dataclasses import replace
from functools import partial

from gasnet.services.checks import flag_elements, list_checks, refuse_undeliverable
from gasnet.services.faults import Faults
from gasnet.services.inputs import GasCase
from gasnet.services.model import build
from gasnet.services.outages import rank_outages
from gasnet.services.readings import read
from gasnet.services.results import describe_by_column, spur_rows
from gasnet.services.review import review, solve_peak, widened
from gasnet.services.sizing import size_pipes
from gasnet.services.sizing.offers import replaced_catalogue
from gasnet.services.solver import solve
from gasnet.services.spare import spare_capacity
from gasnet.services.spurs import find_spurs
from hydro_site.findings import Outcome, Progress, no_progress
from hydro_site.rows import with_rows

MAX_DESIGN_PIPES = 10_000
"""Sizing and outages solve the network about once for each pipe, so their time grows as the square of its size."""


def calculate(case: GasCase, progress: Progress = no_progress) -> Outcome:
    outcome = calculate_by_column(case, progress)
    return Outcome(with_rows(outcome.result), outcome.checks)


def calculate_by_column(case: GasCase, progress: Progress = no_progress) -> Outcome:
    model, extras = build(case), {}
    sizing, faults = bool(model.materials.free.any()), Faults()
    for field, asked in (("design_bores_mm", sizing), ("outage_analysis", case.outage_analysis)):
        if asked and len(case.pipes.id) > MAX_DESIGN_PIPES:
            faults.add("too_many_pipes", field, count=len(case.pipes.id), limit=MAX_DESIGN_PIPES)
    faults.refuse()
    stages = _stages(progress, 20 * sizing, 1, 20 * case.outage_analysis, 4 * bool(case.spare_capacity_node))
    on_sizing, on_solving, on_outages, on_spare = stages

    replaced = []
    if sizing:
        replaced = widened(model, replaced_catalogue(model))
        model, extras["sizing"] = size_pipes(model, on_sizing)
    network = model.network
    state = solve(network, progress=on_solving)
    readings = read(network, state)
    refuse_undeliverable(model, state, readings)
    if state.shut.size and model.case.simultaneity is None:
        # A part hangs on one pipe as long as its other supply is shut.
        users = model.node_users, model.pipe_users, case.demand_per_user_sm3h, model.simultaneity
        model = replace(model, spurs=find_spurs(network.without_supplies(state.shut), *users))
    peak = solve_peak(network, model.spurs, model.tiers.bounds, state) if model.spurs else None
    built, found = model.as_built(), review(model, state, readings, peak) + replaced
    checks, counts = list_checks(built, state, readings, found)
    result = describe_by_column(model, state, readings)
    result |= {"check_counts": counts, "flagged": flag_elements(built, found), **extras}
    if peak:
        result["spurs"] = spur_rows(model, peak.readings)
    if case.outage_analysis:
        result["outages"] = rank_outages(model, state, on_outages)
    if case.spare_capacity_node:
        result["spare_capacity"] = spare_capacity(model, state, on_spare)
    progress(1.0)
    return Outcome(result, checks)


def _stages(progress: Progress, *weights: float) -> list[Progress]:
    """One `Progress` for each stage, covering that stage's share of the whole."""

    def report(stage: int, share: float) -> None:
        progress((sum(weights[:stage]) + share * weights[stage]) / sum(weights))

    return [partial(report, stage) for stage in range(len(weights))]
