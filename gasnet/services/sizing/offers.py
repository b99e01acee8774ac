"""The sizes that each pipe may be given: those asked for, unless their material cannot bear the pipe's pressure."""

from dataclasses import dataclass

import numpy as np

from gasnet.services.catalogue import MATERIALS, catalogues
from gasnet.services.criteria import Criterion, marked
from gasnet.services.inputs import Floats, Indices
from gasnet.services.model import Model

__all__ = ["Offer", "offers", "replaced_catalogue"]

_STRONGER = ("pe_sdr11", "steel")


@dataclass(frozen=True)
class Offer:
    """`catalogue` is blank for a plain list of bores, and a size is None for a bore that it does not have."""

    catalogue: str
    bores_mm: list[float]
    sizes: list[str | None]


def _bears_mbar(catalogue: str) -> float:
    material = MATERIALS[catalogues()[catalogue][0].material]
    return min(material.max_pressure_mbar, material.warning_pressure_mbar)


def _pressures_mbar(model: Model) -> Floats:
    return model.tiers.supply_mbar[model.tiers.of_node[model.network.start]]


def offers(model: Model) -> tuple[list[Offer], Indices]:
    """What was asked for, then each stronger catalogue; and for every pipe, the first that bears its pressure."""
    materials, asked = model.materials, model.case.design_catalogue
    found = [Offer(asked, materials.design_bores_mm.tolist(), materials.design_sizes)]
    if not asked:
        return found, np.zeros(len(model.network.start), np.intp)
    for catalogue in _STRONGER:
        if _bears_mbar(catalogue) > _bears_mbar(asked):
            every = catalogues()[catalogue]
            sizes = [size for size in every if size.bore_mm >= 0.9 * found[0].bores_mm[0]] or [every[-1]]
            sizes = [size for size in sizes if model.prices.price(size.name, size.bore_mm) is not None] or sizes
            found.append(Offer(catalogue, [size.bore_mm for size in sizes], [size.name for size in sizes]))
    return found, np.searchsorted([_bears_mbar(offer.catalogue) for offer in found], _pressures_mbar(model))


def replaced_catalogue(model: Model) -> list[Criterion]:
    """A warning on the pipes that are not sized from the catalogue asked for."""
    found, of_pipe = offers(model)
    return [
        criterion
        for index, offer in enumerate(found[1:], 1)
        for criterion in marked(
            "material_pressure",
            "pipe",
            model.materials.free & (of_pipe == index),
            f"sized_in_{offer.catalogue}",
            _pressures_mbar(model),
        )
    ]
