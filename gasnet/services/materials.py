"""Each pipe's bore and roughness, from what was typed and from the catalogues."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from gasnet.services.catalogue import PE_ROUGHNESS_MM, Size, catalogues, find_size, usual_roughness_mm
from gasnet.services.faults import Faults, note
from gasnet.services.inputs import Floats, GasCase, Mask, Pipes, filled

BORE_AGREEMENT = 0.03


@dataclass(frozen=True)
class Materials:
    """`bore_mm` is NaN where none was given. `free` marks the pipes to size, each with one of `design_bores_mm`.

    `label` is all that the case says of each pipe's material, or None if it says nothing of any.
    """

    bore_mm: Floats
    roughness_mm: Floats
    size: list[str | None]
    free: Mask
    design_bores_mm: Floats
    design_sizes: list[str | None]
    notes: list[dict[str, Any]]
    label: list[str] | None = None


def resolve(case: GasCase, faults: Faults) -> Materials:
    pipes, count = case.pipes, len(case.pipes.id)
    ids, bore, roughness = pipes.id, filled(pipes.inner_diameter_mm, count), filled(pipes.roughness_mm, count)
    faults.positive("pipes", "inner_diameter_mm", ids, bore, optional=True)
    blank, usual_roughness = np.isnan(bore), np.full(count, PE_ROUGHNESS_MM)
    names: list[str | None] = [None] * count
    label = _labels(pipes)
    if label:
        by_name = {name: usual_roughness_mm(name) for name in set(label)}
        usual_roughness = np.array([by_name[name] for name in label])
    if pipes.size is not None and any(pipes.size):
        typed = pipes.size
        known = {name: size for name in set(typed) if (size := find_size(name))}
        names = [known[name].name if name in known else name or None for name in typed]
        listed = np.array([known[name].bore_mm if name in known else np.nan for name in typed])
        named = np.array([bool(name) for name in typed])
        unknown = blank & named & np.isnan(listed)
        faults.rows("unknown_size", "pipes", "size", unknown, lambda row: {"id": ids[row], "size": typed[row]})
        faults.rows(
            "size_conflict",
            "pipes",
            "inner_diameter_mm",
            (bore > 0) & (np.abs(bore - listed) > BORE_AGREEMENT * listed),
            lambda row: {
                "id": ids[row],
                "size": typed[row],
                "bore_mm": float(bore[row]),
                "catalogue_bore_mm": float(listed[row]),
            },
        )
        bore, blank = np.where(blank, listed, bore), blank & ~named

    choices, catalogue = _design_choices(case, faults)
    free = np.full(count, bool(choices.size)) & (blank | case.resize_all)
    if not (choices.size or case.design_catalogue or case.resize_all):
        faults.rows("bore_missing", "pipes", "inner_diameter_mm", blank, lambda row: {"id": ids[row]})
    if catalogue:
        usual_roughness[free] = catalogue[0].roughness_mm
    if case.default_roughness_mm is not None:
        usual_roughness[:] = case.default_roughness_mm
    roughness = np.where(np.isnan(roughness), usual_roughness, roughness)
    notes = roughness_notes(pipes, roughness)
    narrowest = np.where(free, choices[0], bore) if choices.size else bore
    too_rough = (narrowest > 0) & (roughness >= narrowest / 2)
    faults.rows("roughness_too_large", "pipes", "roughness_mm", too_rough, lambda row: {"id": ids[row]})
    if choices.size and not free.any():
        notes += note("nothing_to_size", ids)
    by_bore = {size.bore_mm: size.name for size in catalogue}
    offered = [by_bore.get(bore) for bore in choices.tolist()]
    return Materials(bore, roughness, names, free, choices, offered, notes, label)


def roughness_notes(pipes: Pipes, roughness_mm: Floats) -> list[dict[str, Any]]:
    """A remark for each value that was assumed."""
    assumed = np.isnan(filled(pipes.roughness_mm, len(roughness_mm)))
    values = np.unique(roughness_mm[assumed]).tolist() if assumed.any() else []
    return [
        each
        for value in values
        for each in note("default_roughness", pipes.id, assumed & (roughness_mm == value), value)
    ]


def _labels(pipes: Pipes) -> list[str] | None:
    columns = [column for column in (pipes.size, pipes.material) if column is not None and any(column)]
    if len(columns) < 2:
        return list(columns[0]) if columns else None
    return [size if material in size else f"{material} {size}".strip() for size, material in zip(*columns, strict=True)]


def _design_choices(case: GasCase, faults: Faults) -> tuple[Floats, tuple[Size, ...]]:
    catalogue = catalogues().get(case.design_catalogue, ())
    choices = np.array(sorted(set(case.design_bores_mm) or {size.bore_mm for size in catalogue}), dtype=float)
    if case.design_catalogue and not catalogue:
        faults.add("unknown_catalogue", "design_catalogue", name=case.design_catalogue)
    elif case.resize_all and not choices.size:
        faults.add("design_bores_missing", "design_bores_mm")
    if choices.size and choices[0] <= 0:
        faults.add("not_positive", "design_bores_mm", id=f"{choices[0]:g}")
    return choices, catalogue
