"""The list of materials and the bill of quantities."""

from typing import Any

import numpy as np

from gasnet.services.catalogue import find_size
from gasnet.services.faults import note
from gasnet.services.model import Model
from hydro_site.networks.bills import priced, total_eur

Row = dict[str, Any]


def list_materials(model: Model) -> list[Row]:
    """One row for each combination of size, bore and roughness, by bore."""
    network, names = model.network, model.materials.size
    group = _ranks(network.bore_mm)
    columns = [network.roughness_mm]
    if len(distinct := set(names)) > 1:
        number = {name: index for index, name in enumerate(sorted(distinct, key=str))}
        columns.append(np.array([number[name] for name in names]))
    for column in columns:
        if (column != column[0]).any():
            group = _ranks(group * len(names) + _ranks(column))
    sample = np.empty(group.max() + 1, dtype=np.intp)
    sample[group] = np.arange(len(group))
    totals = zip(sample.tolist(), np.bincount(group).tolist(), np.bincount(group, network.length_m), strict=True)
    return [
        {
            "size": names[pipe],
            "inner_diameter_mm": float(network.bore_mm[pipe]),
            "wall_mm": size.wall_mm or None if (size := find_size(names[pipe] or "")) else None,
            "roughness_mm": float(network.roughness_mm[pipe]),
            "pipe_count": count,
            "length_m": float(length),
        }
        for pipe, count, length in totals
    ]


def _ranks(values: np.ndarray) -> np.ndarray:
    return np.unique(values).searchsorted(values)


def bill_of_quantities(model: Model, materials: list[Row]) -> tuple[Row, list[Row]]:
    """The bill, and a note on the prices that no pipe uses. An item without a price is listed, with no cost."""
    case, prices = model.case, model.prices
    lengths: dict[tuple[str | None, float], float] = {}
    for material in materials:
        key = material["size"], material["inner_diameter_mm"]
        lengths[key] = lengths.get(key, 0) + material["length_m"]
    items = [_item("pipe", length, "m", prices.price(*key), *key) for key, length in lengths.items()]
    if case.trench_price_eur_m is not None:
        items.append(_item("trench", sum(lengths.values()), "m", case.trench_price_eur_m))
    for item, table, price in (
        ("connection", case.connections, case.connection_price_eur),
        ("regulator", case.regulators, case.regulator_price_eur),
    ):
        count = len(table.id) if table else 0
        if count or price is not None:
            items.append(_item(item, count, "each", price))
    costs = [item["cost_eur"] for item in items]
    offered = zip(model.materials.design_sizes, model.materials.design_bores_mm.tolist(), strict=True)
    used = {prices.row(*key) for key in (*lengths, *offered)}
    unused = [str(row + 1) for row in range(len(prices.price_eur_m)) if row not in used]
    bill = {"items": items, "total_eur": total_eur(costs), "complete": None not in costs}
    return bill, note("prices_unused", unused)


def _item(
    item: str, quantity: float, unit: str, price: float | None, size: str | None = None, bore_mm: float | None = None
) -> Row:
    quantity, cost = priced(quantity, price)
    return {
        "item": item,
        "size": size,
        "inner_diameter_mm": bore_mm,
        "quantity": quantity,
        "unit": unit,
        "unit_price_eur": price,
        "cost_eur": cost,
    }
