"""What the values of a gas table say of columns whose headers leave it open."""

import re
from collections.abc import Sequence

from gasnet.services.catalogue import every_series, every_size, find_size, material_of, names_series
from hydro_site.intake.tables.columns import cell_text
from hydro_site.intake.tables.evidence import has_results
from hydro_site.intake.tables.reading import Reading
from hydro_site.intake.tables.sources import Ground, Source
from hydro_site.intake.tables.units import conversion

__all__ = ["refine_demands", "refine_pipes"]

BAR_LIKE = 13
"""No supply is at so few millibar, and no distribution network at more bar."""
_DRAWN = ("users", "industrial", "spread", "required")
_SERIES = {"11": "SDR 11", "17": "SDR 17", "17.6": "SDR 17.6", "5": "S5", "8": "S8"}


def refine_demands(reading: Reading) -> None:
    """For nodes, connections and regulators."""
    for name in ("fixed_pressure_mbar", "outlet_pressure_mbar", "min_inlet_pressure_mbar"):
        if (found := reading.unitless(name)) and found[1].max() < BAR_LIKE:
            reading.measure(found[0], "bar", is_doubt=True)
    _standard_volumes(reading)
    users, demand = reading.source("users"), reading.source("demand_sm3h")
    if users and demand and demand.ground > Ground.NAME:
        counts, flows = reading.numbers(users), reading.numbers(demand)
        if counts is not None and flows is not None and (served := counts > 0).sum() > 1:
            # The same flow for each user everywhere is the users' own, which would be counted twice.
            each = flows[served] / counts[served]
            demand.is_doubt |= bool(each[0] > 0 and (abs(each / each[0] - 1) < 0.02).all())


def _standard_volumes(reading: Reading) -> None:
    """Plain m³/h does not state its conditions. The trade means standard ones, but a meter's are the actual."""
    for source in reading.sources:
        if conversion(unit := reading.stated_unit(source), "m³/h") == 1 and source.ground != Ground.TOLD:
            match = reading.layout.match(source.header.replace(unit, "Sm3/h"))
            if match and match.factor == 1:
                source.read_as(match.column, Ground.GUESS)


def refine_pipes(reading: Reading) -> None:
    _standard_volumes(reading)
    _names_of_pipes(reading)
    _plain_diameter(reading)
    _sizes_by_value(reading)
    _complete_sizes(reading)
    flow = reading.source("demand_sm3h")
    if flow and flow.ground >= Ground.PARTS and not reading.says(flow, _DRAWN):
        # A pipe's plain flow is more often the one that it carries than one drawn from it.
        flow.read_as(None, Ground.NONE)
    results = (
        reading.unread("pressure") + reading.unread("depth") + (reading.unread("flow") if has_results(reading) else [])
    )
    for source in results:
        if not reading.says(source, _DRAWN) and ("" not in source.cells or not reading.says(source, ["flow"])):
            reading.set_aside(source)


def _texts(source: Source | None, rows: int) -> list[str]:
    return [cell_text(cell) for cell in source.cells] if source else [""] * rows


def _names_of_pipes(reading: Reading) -> None:
    """`Tubo` and `Tipo` may hold a pipe's size, its material or its name."""
    for source in reading.sources:
        if source.column and source.column.name == "size" and source.ground != Ground.TOLD and not source.is_empty:
            values = set(map(str, source.cells[:500])) - {""}
            if reading.says(source, ["diameter", "nominal_size"]) or any(map(find_size, values)):
                continue
            if all(material_of(value).name != "unknown" for value in values) and not reading.source("material"):
                source.read_as(reading.column("material"), Ground.PARTS)
            elif all(re.fullmatch(r"[A-Za-z]{0,2}[-_ .]?\d{1,4}", value) for value in values) and not reading.source(
                "id"
            ):
                is_name = len(values) == len(source.cells[:500]) and not any(find_size(f"PE {each}") for each in values)
                if is_name:
                    source.read_as(reading.column("id"), Ground.PARTS)
            elif reading.says(source, ["type"]) and not any(re.search(r"\d\d", value) for value in values):
                source.read_as(None, Ground.NONE)


def _plain_diameter(reading: Reading) -> None:
    """A diameter that is not called inner or outer. Where its values are a catalogue's sizes, it is not the bore."""
    source = reading.source("inner_diameter_mm")
    if not source or source.ground <= Ground.NAME or reading.says(source, ["inner", "bore"]):
        return
    if reading.source("size"):
        source.is_doubt |= _texts(source, 0) == _texts(reading.source("size"), 0)
        return
    size, numbers = reading.column("size"), reading.numbers(source)
    if numbers is None or conversion(source.unit, "in") == 1:
        if (
            not all(re.fullmatch(r"[\d.,]* ?(?:mm|cm|m)?", text) for text in set(_texts(source, 0)))
            or numbers is not None
        ):
            source.read_as(size, Ground.PARTS, source.unit)
        return
    if source.factor != 1:
        source.is_doubt = True
        return
    materials = _texts(reading.source("material"), len(numbers))
    pairs = {(material, value) for material, value in zip(materials, numbers.tolist(), strict=True) if value > 0}
    usual = reading.context.values.get("default_catalogue")
    series = every_series()[usual][0].name.rpartition(" ")[0] if usual in list(every_series()) else ""
    bores = {each.bore_mm for each in every_size()}
    if all(find_size(f"{material or series} {value:g}") for material, value in pairs):
        is_open = all(value in bores for _material, value in pairs) or not any(materials)
        source.read_as(size, Ground.GUESS if is_open else Ground.PARTS)
    elif not any(materials) and _are_of_polyethylene([value for _material, value in pairs]):
        reading.set_aside(source)
        reading.derive("size", [f"PE {value:g}" if value > 0 else "" for value in numbers], source, is_doubt=True)
    else:
        source.is_doubt |= any(value.is_integer() and value not in bores for _material, value in pairs)


def _sizes_by_value(reading: Reading) -> None:
    """With no size or bore, a column of catalogue pipes gives them, with the material that its header may name."""
    if reading.source("size") or reading.source("inner_diameter_mm"):
        return
    for source in reading.unread():
        material = {"pe": "PE", "steel": "Steel"}.get(material_of(source.header).name, "")
        names = [f"{material} {text}".strip() if text else "" for text in _texts(source, 0)]
        if all(find_size(name) for name in set(names) - {""}):
            reading.derive("size", names, source)
            return


def _are_of_polyethylene(values: Sequence[float]) -> bool:
    is_steel = all(find_size(f"steel {value:g}") for value in values)
    return not is_steel and all(find_size(f"PE {value:g}") for value in values) and set(values) != {90}


def _complete_sizes(reading: Reading) -> None:
    """Inches stated in the header, and a series or a wall in a column of its own, belong to the size."""
    size, extras = reading.source("size"), [*reading.unread("series")[:1], *reading.unread("wall")[:1]]
    if size is None:
        if reading.source("inner_diameter_mm"):
            for source in reading.unread("wall"):
                reading.set_aside(source)
        return
    rows, in_inches = len(size.cells), conversion(reading.stated_unit(size), "in") == 1 and size.ground != Ground.TOLD
    if not (extras or in_inches):
        return
    texts, materials = _texts(size, rows), _texts(reading.source("material"), rows)
    walls, outers = reading.numbers(extras[-1]) if extras else None, reading.numbers(size)
    is_bare = not (any(materials) or in_inches or reading.context.values.get("default_catalogue"))
    is_outer = reading.says(size, ["outer", "nominal_size"]) and "dn" not in size.header.lower()
    is_open = is_bare and is_outer and not reading.source("inner_diameter_mm")
    if is_open and walls is not None and outers is not None and reading.says(extras[-1], ["wall"]):
        reading.set_aside(size)
        reading.derive(
            "inner_diameter_mm",
            [bore if bore > 0 else "" for bore in (outers - 2 * walls).round(3).tolist()],
            size,
            extras[-1],
        )
        return
    if in_inches:
        texts = [f'{text}"' if text and '"' not in text else text for text in texts]
    for source in extras:
        is_series = reading.says(source, ["series"])
        for row, cell in enumerate(text.replace(",", ".") for text in _texts(source, rows)):
            name = f"{materials[row]} {texts[row]}"
            if texts[row] and cell.strip("-–") and not names_series(name):
                is_steel = material_of(name).name == "steel"
                if not is_series:
                    texts[row] += f"x{cell}"
                elif not is_steel:
                    texts[row] += " " + _SERIES.get(cell, f"SDR {cell}" if cell[0].isdigit() else cell)
    reading.derive("size", texts, size, *extras)
