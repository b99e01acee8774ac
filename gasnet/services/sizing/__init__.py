"""Automatic sizing: the catalogue bores that pass every check at the least cost."""

from dataclasses import replace
from typing import Any

import numpy as np

from gasnet.services.catalogue import catalogues
from gasnet.services.checks import refuse_trapped
from gasnet.services.criteria import worst_failure
from gasnet.services.faults import Faults
from gasnet.services.inputs import Floats, Indices, filled
from gasnet.services.materials import roughness_notes
from gasnet.services.model import Model, suspects
from gasnet.services.review import spur_criteria
from gasnet.services.sizing.offers import Offer, offers
from gasnet.services.sizing.search import cheapest
from gasnet.services.sizing.trials import Trial, Trials
from hydro_site.findings import Problem, Progress, Refused

Row = dict[str, Any]


def size_pipes(model: Model, progress: Progress) -> tuple[Model, Row]:
    """The model with its bores chosen, and an account of what changed."""
    free, (offered, of_pipe) = np.flatnonzero(model.materials.free), offers(model)
    model, of_free = _with_usual_roughness(model, offered, of_pipe), of_pipe[free]
    materials, network, used = model.materials, model.network, np.unique(of_free).tolist()
    width = max(len(offered[index].bores_mm) for index in used)
    prices = _unit_prices(model, offered, used)
    bores = _padded([offer.bores_mm for offer in offered], width)[of_free]
    unit_costs = _padded(prices, width)[of_free] if prices else bores
    peak = model.spurs.at_peak(network) if model.spurs else None
    trials = Trials(network, model.tiers.bounds, free, bores, unit_costs, progress, peak)
    before = materials.bore_mm[free]
    nearest = None if np.isnan(before).any() else np.abs(before[:, None] - bores).argmin(axis=1)
    best, exhaustive = cheapest(trials, nearest)
    _refuse_failing(model, best, exhaustive, float(bores.max()))

    sizes, labels = list(materials.size), list(materials.label or [""] * len(materials.size))
    rows, previous_costs = [], []
    for row, (pipe, size, old) in enumerate(zip(free.tolist(), best.design.tolist(), before.tolist(), strict=True)):
        length, bore, offer = float(network.length_m[pipe]), float(bores[row, size]), offered[of_free[row]]
        old_unit_cost = None if np.isnan(old) else model.prices.price(sizes[pipe], old) if prices else old
        previous_costs.append(np.nan if old_unit_cost is None else old_unit_cost * length)
        named = offer.sizes[min(size, len(offer.sizes) - 1)]
        sizes[pipe] = named or (sizes[pipe] if bore == old else None)
        if offer.catalogue:
            labels[pipe] = named or catalogues()[offer.catalogue][0].name
        rows.append(
            {
                "id": model.name("pipe", pipe),
                "size": sizes[pipe],
                "inner_diameter_mm": bore,
                "previous_size": materials.size[pipe],
                "previous_inner_diameter_mm": None if np.isnan(old) else old,
                "changed": bore != old,
                "length_m": length,
                "cost": float(trials.costs[row, size]),
            }
        )
    previous = float(np.sum(previous_costs))
    account = {
        "objective": "price" if prices else "length_bore",
        "bores_mm": sorted({bore for index in used for bore in offered[index].bores_mm}),
        "sized_count": len(rows),
        "changed_count": sum(row["changed"] for row in rows),
        "cost": best.cost,
        "previous_cost": None if np.isnan(previous) else previous,
        "saving": None if np.isnan(previous) else previous - best.cost,
        "optimal": exhaustive,
        "pipes": rows,
    }
    sized = replace(materials, size=sizes, bore_mm=best.network.bore_mm, label=labels if any(labels) else None)
    return replace(model, network=network.with_bores(sized.bore_mm), materials=sized), account


def _padded(rows: list[list[float]], width: int) -> Floats:
    """A shorter list repeats its last value."""
    return np.array([(row + row[-1:] * width)[:width] for row in rows])


def _with_usual_roughness(model: Model, offered: list[Offer], of_pipe: Indices) -> Model:
    """A pipe that is sized in another material than the one asked for takes that material's roughness."""
    case, materials = model.case, model.materials
    changed = materials.free & (of_pipe > 0) & np.isnan(filled(case.pipes.roughness_mm, len(of_pipe)))
    if case.default_roughness_mm is not None or not changed.any():
        return model
    usual = np.array([catalogues()[offer.catalogue][0].roughness_mm for offer in offered])
    roughness = np.where(changed, usual[of_pipe], materials.roughness_mm)
    notes = [each for each in model.notes if each["code"] != "default_roughness"]
    notes += roughness_notes(case.pipes, roughness)
    network, materials = replace(model.network, roughness_mm=roughness), replace(materials, roughness_mm=roughness)
    return replace(model, network=network, materials=materials, notes=notes)


def _unit_prices(model: Model, offered: list[Offer], used: list[int]) -> list[list[float]]:
    """Empty without a price list, or if it has none for a catalogue that stands in for the one asked for."""
    if not model.prices.price_eur_m:
        return []
    prices = [[model.prices.price(*key) for key in zip(each.sizes, each.bores_mm, strict=True)] for each in offered]
    faults = Faults()
    for bore, price in zip(offered[0].bores_mm, prices[0], strict=True):
        if price is None and 0 in used:
            faults.add("price_missing", "prices", bore_mm=bore)
    faults.refuse()
    return [] if any(None in prices[index] for index in used) else [[each or 0 for each in row] for row in prices]


def _refuse_failing(model: Model, best: Trial, exhaustive: bool, widest_mm: float) -> None:
    """Name the limit that the design nearest to passing breaks most. A pressure that runs out is given as 0."""
    refuse_trapped(model, best.state)
    failure = worst_failure(best.off_peak)
    if failure is None and model.spurs:
        failure = worst_failure(spur_criteria(best.criteria, model.spurs))
    if (failure := failure or worst_failure(best.criteria)) is None:
        return
    criterion, row = failure
    details = {
        "check": criterion.check,
        "measure": criterion.measure,
        "element": criterion.element,
        "subject": model.name(criterion.element, row),
        "value": max(float(criterion.value[row]), 0.0),
        "limit": float(criterion.limit[row]),
        "exhaustive": exhaustive,
        "widest_mm": widest_mm,
    }
    field = "design_catalogue" if model.case.design_catalogue else "design_bores_mm"
    causes = suspects(model) if criterion.measure == "least_pressure" else []
    place = Problem("sizing_place", f"{criterion.element}s", model.row(criterion.element, row), "id")
    raise Refused(Problem("no_sizing", field, details=details), place, *causes)
