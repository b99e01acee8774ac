"""The user's unit prices for pipe."""

from dataclasses import dataclass

import numpy as np

from gasnet.services.catalogue import find_size
from gasnet.services.faults import Faults
from gasnet.services.inputs import Prices, filled


def _name_key(name: str) -> str:
    size = find_size(name)
    return " ".join((size.name if size else name).casefold().split())


@dataclass(frozen=True)
class PriceList:
    """The rows of the price table, found by size name or by bore to the nearest 0.1 mm."""

    price_eur_m: list[float]
    by_name: dict[str, int]
    by_bore: dict[float, int]
    by_catalogue_bore: dict[float, int]

    def row(self, size: str | None, bore_mm: float) -> int | None:
        """A price by name comes first. A pipe with no name also takes the price of a catalogue size with its bore."""
        by_bore = self.by_bore.get(round(bore_mm, 1))
        if size:
            return self.by_name.get(_name_key(size), by_bore)
        return self.by_catalogue_bore.get(round(bore_mm, 1)) if by_bore is None else by_bore

    def price(self, size: str | None, bore_mm: float) -> float | None:
        row = self.row(size, bore_mm)
        return None if row is None else self.price_eur_m[row]


def read_prices(table: Prices | None, faults: Faults) -> PriceList:
    if table is None:
        return PriceList([], {}, {}, {})
    count = len(table.price_eur_m)
    prices = PriceList(table.price_eur_m.tolist(), {}, {}, {})
    names, bores = table.size or [""] * count, filled(table.inner_diameter_mm, count).tolist()
    nameless, repeated = [], {}
    for row, (name, bore) in enumerate(zip(names, bores, strict=True)):
        if name:
            first = prices.by_name.setdefault(_name_key(name), row)
            size = find_size(name)
            if not np.isnan(bore) or size:
                prices.by_catalogue_bore.setdefault(round(size.bore_mm if size and np.isnan(bore) else bore, 1), row)
        elif np.isnan(bore):
            nameless.append(row)
            continue
        else:
            first = prices.by_bore.setdefault(round(bore, 1), row)
        if first != row:
            repeated[row] = first
    faults.rows("blank_cell", "prices", "price_eur_m", np.isnan(table.price_eur_m), lambda row: {})
    faults.rows("price_without_pipe", "prices", "size", nameless, lambda row: {})
    faults.rows("duplicate_price", "prices", "size", repeated, lambda row: {"first_row": repeated[row] + 1})
    return prices
