"""The bill of quantities: pipe by size, manholes and excavation, at the user's prices."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from hydro_site.networks.bills import priced, total_eur
from hydro_site.networks.columns import known_or, plain
from sewer.services.case import SewerCase
from sewer.services.network import Network
from sewer.services.tree import refuse_repeats


def _item(item: str, quantity: float, price: float | None, **size: Any) -> dict[str, Any]:
    quantity, cost = priced(quantity, price)
    return {"item": item, **size, "quantity": quantity, "price_eur": price, "cost_eur": cost}


def bill_of_quantities(case: SewerCase, network: Network, reaches: Mapping[str, Any]) -> dict[str, Any]:
    """Pipe is in m, and is priced by its nominal diameter or else by its bore. Excavation is in m³.

    There is a manhole at the head of every reach, and with `manhole_spacing_m` as many more as keep to that spacing.
    """
    listed = case.pipe_prices
    offered = list(
        zip([shape or "circular" for shape in listed.values("shape")], listed.values("diameter_mm"), strict=True)
    )
    refuse_repeats(
        "pipe_prices",
        "diameter_mm",
        [f"{size:g} ({shape})" if shape == "ovoid" else f"{size:g}" for shape, size in offered],
    )
    prices = dict(zip(offered, listed.values("price_eur_m"), strict=True))
    bore, nominal = reaches["inner_diameter_mm"], reaches["nominal_diameter_mm"]
    # Sorting one number is far quicker than sorting rows of three; sizes that differ by under 0.01 mm are one.
    key = network.ovoid * 1e14 + np.rint(bore * 100) * 1e7 + np.rint(known_or(nominal, 0) * 100)
    sizes = np.unique(key)
    size = np.searchsorted(sizes, key)
    sample = np.empty(len(sizes), dtype=np.intp)
    sample[size] = np.arange(len(key))
    items = []
    for reach, length in zip(sample.tolist(), np.bincount(size, network.length).tolist(), strict=True):
        shape, inner, named = "ovoid" if network.ovoid[reach] else "circular", plain(bore[reach]), plain(nominal[reach])
        price = prices.get((shape, named), prices.get((shape, inner)))
        items.append(_item("pipe", length, price, shape=shape, inner_diameter_mm=inner, nominal_diameter_mm=named))

    spans = np.ceil(network.length / case.manhole_spacing_m - 1e-9).sum() if case.manhole_spacing_m else len(key)
    items.append(_item("manholes", int(spans), case.manhole_price_eur))
    dug = ~np.isnan(reaches["excavation_m3"])
    if dug.any():
        items.append(_item("excavation", float(reaches["excavation_m3"][dug].sum()), case.excavation_price_eur_m3))
    costs = [item["cost_eur"] for item in items]
    return {
        "items": items,
        "total_eur": total_eur(costs),
        "unpriced_items": costs.count(None),
        "reaches_without_excavation": int(np.count_nonzero(~dug)),
    }
