"""Automatic sizing: the catalogue bores that pass every check at the least cost."""

from dataclasses import replace
from typing import Any

import numpy as np

from gasnet.services.checks import refuse_trapped
from gasnet.services.criteria import worst_failure
from gasnet.services.faults import Faults
from gasnet.services.inputs import Floats
from gasnet.services.model import Model, suspects
from gasnet.services.sizing.search import cheapest
from gasnet.services.sizing.trials import Trial, Trials
from hydro_site.findings import Problem, Progress, Refused


def size_pipes(model: Model, progress: Progress) -> tuple[Model, dict[str, Any]]:
    """The model with its bores chosen, and an account of what changed."""
    materials, priced = model.materials, bool(model.prices.price_eur_m)
    free, bores = np.flatnonzero(materials.free), materials.design_bores_mm
    trials = Trials(model.network, model.tiers.bounds, free, bores, _unit_costs(model) if priced else bores, progress)
    before = materials.bore_mm[free]
    nearest = None if np.isnan(before).any() else np.abs(before[:, None] - bores).argmin(axis=1)
    best, exhaustive = cheapest(trials, nearest)
    _refuse_failing(model, best, exhaustive)

    sizes, rows, previous_costs = list(materials.size), [], []
    for row, (pipe, size, old) in enumerate(zip(free.tolist(), best.design.tolist(), before.tolist(), strict=True)):
        length, bore = float(model.network.length_m[pipe]), float(bores[size])
        old_unit_cost = None if np.isnan(old) else model.prices.price(sizes[pipe], old) if priced else old
        previous_costs.append(np.nan if old_unit_cost is None else old_unit_cost * length)
        sizes[pipe] = materials.design_sizes[size] or (sizes[pipe] if bore == old else None)
        rows.append(
            {
                "id": model.name("pipe", pipe),
                "size": sizes[pipe],
                "inner_diameter_mm": bore,
                "previous_inner_diameter_mm": None if np.isnan(old) else old,
                "changed": bore != old,
                "length_m": length,
                "cost": float(trials.costs[row, size]),
            }
        )
    previous = float(np.sum(previous_costs))
    account = {
        "objective": "price" if priced else "length_bore",
        "bores_mm": bores.tolist(),
        "sized_count": len(rows),
        "changed_count": sum(row["changed"] for row in rows),
        "cost": best.cost,
        "previous_cost": None if np.isnan(previous) else previous,
        "saving": None if np.isnan(previous) else previous - best.cost,
        "optimal": exhaustive,
        "pipes": rows,
    }
    sized = replace(materials, size=sizes, bore_mm=best.network.bore_mm)
    return replace(model, network=best.network, materials=sized), account


def _unit_costs(model: Model) -> Floats:
    bores, faults = model.materials.design_bores_mm.tolist(), Faults()
    prices = [model.prices.price(*key) for key in zip(model.materials.design_sizes, bores, strict=True)]
    for bore, price in zip(bores, prices, strict=True):
        if price is None:
            faults.add("price_missing", "prices", bore_mm=bore)
    faults.refuse()
    return np.array(prices, dtype=float)


def _refuse_failing(model: Model, best: Trial, exhaustive: bool) -> None:
    """Name the limit that the design nearest to passing breaks most. A pressure that runs out is given as 0."""
    refuse_trapped(model, best.state)
    if (failure := worst_failure(best.criteria)) is None:
        return
    criterion, row = failure
    details = {
        "check": criterion.check,
        "element": criterion.element,
        "subject": model.name(criterion.element, row),
        "value": max(float(criterion.value[row]), 0.0),
        "limit": float(criterion.limit[row]),
        "exhaustive": exhaustive,
        "widest_mm": float(model.materials.design_bores_mm[-1]),
    }
    field = "design_catalogue" if model.case.design_catalogue else "design_bores_mm"
    causes = suspects(model) if criterion.check == "min_pressure" else []
    raise Refused(Problem("no_sizing", field, details=details), *causes)
