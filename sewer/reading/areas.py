"""The areas and runoff coefficients of a storm table: a reach's own, running totals, or already multiplied."""

import re
from dataclasses import dataclass

import numpy as np

from hydro_site.intake.tables.evidence import has_results
from hydro_site.intake.tables.reading import Reading
from hydro_site.intake.tables.sources import Ground, Source
from hydro_site.intake.tables.units import conversion
from hydro_site.networks.columns import Floats
from sewer.reading.flows import arriving
from sewer.reading.rain_headers import SURFACES, UNKNOWN, Ideas, area_ideas, coefficient_ideas, named

__all__ = ["AREAS", "ask_about", "read_areas", "refine_catchments"]

AREAS = ("area_ha", *(f"{kind}_area_ha" for kind in SURFACES))
_COEFFICIENT = "runoff_coefficient"
_DIAMETERS = ("inner_diameter_mm", "nominal_diameter_mm")
_MOST_WETTED_M2 = 20
_MOST_TYPICAL_HA = 30
"""With no unit, a greater median is taken for square metres."""
_ROUNDING = 0.02
_WHOLE = re.compile(r"\d*|-|[1-9]\d{0,2}(?:[.,]\d{3})+")


@dataclass(eq=False)
class _Area:
    """`hectares` has zeros for blanks, and is None where the cells are not bare numbers."""

    source: Source
    ideas: Ideas
    unit: str
    hectares: Floats | None

    @property
    def kind(self) -> str:
        return next((kind for kind in ("reduced", *SURFACES) if kind in self.ideas), "whole")

    @property
    def is_summed(self) -> bool:
        return "summed" in self.ideas and "own" not in self.ideas


def ask_about(source: Source) -> None:
    """Leave it unread, where no later rule can take it for something else or call it harmless."""
    source.read_as(None, Ground.GUESS)


def read_areas(reading: Reading) -> None:
    """What is not read is set aside only where its figures follow from what is."""
    sources = [each for each in reading.sources if not each.is_empty and each.ground != Ground.TOLD]
    found = [(each, ideas) for each in sources if (ideas := area_ideas(each.header)) is not None]
    found = [(each, ideas) for each, ideas in found if _has_figures(each) and not _names_nodes(each)]
    if found or any(map(reading.source, AREAS)):
        _read_coefficient(reading)
    example = _ungroup(reading, *found[0]) if len(found) == 1 and reading.source(_COEFFICIENT) else ""
    _read_found(reading, found)
    if example:
        found[0][0].header += f": {example}"
        found[0][0].is_doubt = True


def _ungroup(reading: Reading, source: Source, ideas: Ideas) -> str:
    """No catchment is 2.500 m² to three decimals, whatever mark the other columns use. Returns a cell so reread."""
    if "wetted" in ideas or conversion(named(source.header)[1] or "ha", "m²") != 1:
        return ""
    if not all(isinstance(cell, str) and _WHOLE.fullmatch(cell) for cell in source.cells):
        return ""
    values, whole = reading.numbers(source), [re.sub(r"[.,]", "", cell) for cell in source.cells]
    for cell, digits, value in zip(source.cells, whole, () if values is None else values, strict=False):
        if cell != digits and value != float(digits):
            source.cells = whole
            return f"{cell} → {digits}"
    return ""


def _read_found(reading: Reading, found: list[tuple[Source, Ideas]]) -> None:
    if all(each.ground == Ground.NAME and each.states_unit for each, _ideas in found):
        return
    is_told = any(each.ground == Ground.TOLD for each in filter(None, map(reading.source, AREAS)))
    areas = [area for each, ideas in found if (area := _measured(reading, each, ideas))]
    known = sorted((area for area in areas if UNKNOWN not in area.ideas), key=lambda area: "own" not in area.ideas)
    if not is_told:
        _choose(reading, known or (areas if len(areas) == 1 else []))
    for area in areas:
        if area.source.column is None and area.hectares is not None and _follows(reading, area, area.hectares):
            reading.set_aside(area.source)


def refine_catchments(reading: Reading) -> None:
    _read_coefficient(reading)
    for source in [each for each in reading.sources if each.ground > Ground.NAME and _has_figures(each)]:
        ideas = area_ideas(source.header)
        if ideas is not None and (area := _measured(reading, source, ideas)) and not reading.source("area_ha"):
            is_doubt = not named(source.header)[1] or not ideas <= {"catchment", "own"}
            source.read_as(reading.column("area_ha"), Ground.GUESS if is_doubt else Ground.PARTS, area.unit)
    if (found := reading.unitless("area_ha")) and np.median(found[1]) > _MOST_TYPICAL_HA:
        reading.measure(found[0], "m²", is_doubt=True)


def _names_nodes(source: Source) -> bool:
    return source.column is not None and source.column.name in ("id", "from", "to") and source.ground <= Ground.ALIAS


def _has_figures(source: Source) -> bool:
    return any(text[:1].isdigit() and text.strip("0.,") for text in map(str, source.cells))


def _measured(reading: Reading, source: Source, ideas: Ideas) -> _Area | None:
    """None for the wetted area of a section, and for a bare `Area`, which may be that or a district's number."""
    unit, values = named(source.header)[1], reading.numbers(source)
    values = None if values is None else np.nan_to_num(values)
    is_small = values is not None and values.max() * (conversion(unit or "m²", "m²") or 1) < _MOST_WETTED_M2
    ask_about(source)
    if "wetted" in ideas or (unit and is_small and ideas <= {UNKNOWN}):
        if is_small and ("wetted" in ideas or has_results(reading)):
            reading.set_aside(source)
        return None
    if not unit and ideas <= {UNKNOWN} and not reading.source(_COEFFICIENT):
        return None
    if not unit:
        is_large = values is not None and (values > 0).any() and np.median(values[values > 0]) > _MOST_TYPICAL_HA
        unit = "m²" if is_large else "ha"
    return _Area(source, ideas, unit, None if values is None else values * (conversion(unit, "ha") or 1))


def _read_coefficient(reading: Reading) -> None:
    found = []
    for source in [each for each in reading.sources if each.ground != Ground.TOLD and not each.is_empty]:
        if (ideas := coefficient_ideas(source.header)) is not None and not _is_diameter(reading, source, ideas):
            is_ours = source.ground == Ground.NAME and source.factor == 1
            found += [] if is_ours else [(source, ideas)]
    for source, _ideas in found:
        ask_about(source)
    usable = [(source, ideas) for source, ideas in found if ideas.isdisjoint([*SURFACES, UNKNOWN])]
    usable.sort(key=lambda each: (bool(each[1] & {"mean", "summed"}), not each[1] & {"phi", "runoff"}))
    if usable and not reading.source(_COEFFICIENT):
        source, ideas = usable.pop(0)
        # A capital phi is as often a diameter in metres.
        is_doubt = ideas <= {"coefficient"} or "summed" in ideas
        is_doubt |= source.header == "Φ" and not any(map(reading.source, _DIAMETERS))
        _as_fractions(reading, source, is_doubt)
    for source, ideas in usable:
        if ideas & {"mean", "summed"}:
            reading.set_aside(source)


def _is_diameter(reading: Reading, source: Source, ideas: Ideas) -> bool:
    values = reading.numbers(source)
    if "runoff" in ideas or "%" in source.header or "ψ" in source.header.lower():
        return False
    if values is None or not np.isfinite(values).any():
        return not any(text.endswith("%") for text in source.texts)
    # `Ø interno` may be written with a phi.
    return bool(np.nanmax(values) > 100) or (UNKNOWN in ideas and source.column is not None)


def _as_fractions(reading: Reading, source: Source, is_doubt: bool) -> None:
    """Percentages become fractions. A column that mixes the two is left for its cells to be asked about."""
    values, says_percent = reading.numbers(source), "%" in source.header
    given = np.empty(0) if values is None else values[values > 0]
    are_percent = given.size and given.max() <= 100 and (given.max() > 1 if says_percent else given.min() >= 5)
    if values is not None and are_percent:
        is_doubt |= not says_percent or bool(given.min() < 1)
        reading.derive(_COEFFICIENT, _cells(values / 100), source, is_doubt=is_doubt)
    else:
        is_doubt |= says_percent and bool(given.size)
        source.read_as(reading.column(_COEFFICIENT), Ground.GUESS if is_doubt else Ground.PARTS)


def _cells(values: Floats) -> list[float | str]:
    return ["" if np.isnan(value) else value for value in np.round(values, 9).tolist()]


def _choose(reading: Reading, areas: list[_Area]) -> None:
    first: dict[str, _Area] = {}
    for area in sorted(areas, key=lambda area: area.is_summed):
        first.setdefault(area.kind, area)
    whole, reduced, phi = first.get("whole"), first.get("reduced"), reading.source(_COEFFICIENT)
    surfaces = [first[kind] for kind in SURFACES if kind in first]
    if whole and phi:
        _take_with_coefficient(reading, whole, phi, areas)
    elif surfaces:
        _take_surfaces(reading, surfaces, whole, areas)
    elif whole or reduced:
        _take_reduced(reading, whole, reduced, areas)


def _take(reading: Reading, area: _Area, name: str, areas: list[_Area], *, is_doubt: bool = False) -> Floats | None:
    """Read it into a column, and return the reaches' own hectares."""
    steps = _steps(reading, area.hectares)
    if area.is_summed and steps is not None:
        reading.derive(name, _cells(steps), area.source, is_doubt=True)
        return steps
    has_total = any(other.is_summed and _runs(reading, other.hectares, area.hectares) for other in areas)
    is_doubt |= area.is_summed or UNKNOWN in area.ideas or not named(area.source.header)[1]
    is_doubt |= steps is not None and "own" not in area.ideas and not has_total
    has_units = area.hectares is None and not named(area.source.header)[1]
    area.source.read_as(
        reading.column(name), Ground.GUESS if is_doubt else Ground.PARTS, "" if has_units else area.unit
    )
    area.source.states_unit = True
    return area.hectares


def _take_with_coefficient(reading: Reading, whole: _Area, phi: Source, areas: list[_Area]) -> None:
    """Beside a running total, a coefficient is the mean of all that lies upstream."""
    own, means = _take(reading, whole, "area_ha", areas), reading.numbers(phi)
    is_mean = "mean" in (coefficient_ideas(phi.header) or ())
    if own is whole.hectares or own is None or whole.hectares is None or means is None:
        phi.is_doubt |= is_mean and any(area.is_summed for area in areas)
        return
    phi.is_doubt = True
    added = _steps(reading, np.nan_to_num(means) * whole.hectares)
    if added is not None and phi.ground != Ground.TOLD and (added <= own * (1 + _ROUNDING)).all():
        shares = np.divide(added, own, out=means.copy(), where=own > 0)
        reading.derive(_COEFFICIENT, _cells(np.minimum(shares, 1).round(4)), phi, is_doubt=True)


def _take_surfaces(reading: Reading, surfaces: list[_Area], whole: _Area | None, areas: list[_Area]) -> None:
    """`A imp` alone may be an area times its coefficient. What the kinds leave of a whole is taken as pervious."""
    is_alone = [area.kind for area in surfaces] == ["impervious"]
    if is_alone and reading.source(_COEFFICIENT):
        _take(reading, surfaces[0], "area_ha", areas, is_doubt=True)
        return
    own = [_take(reading, area, f"{area.kind}_area_ha", areas, is_doubt=is_alone) for area in surfaces]
    parts = [each for each in own if each is not None]
    if whole and whole.hectares is not None and len(parts) == len(own) and not reading.source("pervious_area_ha"):
        steps = _steps(reading, whole.hectares) if whole.is_summed else None
        rest = (whole.hectares if steps is None else steps) - np.sum(parts, axis=0)
        if rest.min() > -1e-9 and rest.max() > 1e-9:
            reading.derive("pervious_area_ha", _cells(np.maximum(rest, 0)), whole.source, is_doubt=True)


def _take_reduced(reading: Reading, whole: _Area | None, reduced: _Area | None, areas: list[_Area]) -> None:
    """φ·A gives the coefficient of an area, or else stands for an area with a coefficient of 1."""
    if whole:
        own = _take(reading, whole, "area_ha", areas)
        if reduced and own is not None:
            part = _steps(reading, reduced.hectares) if reduced.is_summed else reduced.hectares
            if part is not None and (part <= own * (1 + _ROUNDING)).all():
                shares = np.divide(part, own, out=np.full(len(own), np.nan), where=own > 0)
                reading.derive(_COEFFICIENT, _cells(np.minimum(shares, 1).round(4)), reduced.source, is_doubt=True)
    elif reduced and not reading.source(_COEFFICIENT):
        _take(reading, reduced, "area_ha", areas, is_doubt=True)
        ones = ["" if cell == "" else 1 for cell in reduced.source.cells]
        reading.derive(_COEFFICIENT, ones, reduced.source, is_doubt=True)


def _steps(reading: Reading, totals: Floats | None) -> Floats | None:
    """What each reach adds to those that feed it, if the figures never fall downstream and somewhere grow."""
    if totals is None or (fed := arriving(reading, totals)) is None:
        return None
    grows = (totals >= fed * (1 - _ROUNDING)).all() and (totals > fed)[fed > 0].any()
    return np.maximum(totals - fed, 0) if grows else None


def _alike(given: Floats, ours: Floats) -> bool:
    """But for the rounding of a printed table."""
    return bool(np.allclose(given, ours, rtol=_ROUNDING, atol=min(0.0101, _ROUNDING * float(ours.max()))))


def _runs(reading: Reading, totals: Floats | None, own: Floats | None) -> bool:
    """Whether these are the running totals of those, with or without each reach's own."""
    if totals is None or own is None or (fed := arriving(reading, totals)) is None:
        return False
    above = arriving(reading, totals + own)
    return _alike(totals, fed + own) or (above is not None and _alike(totals, above))


def _follows(reading: Reading, area: _Area, hectares: Floats) -> bool:
    read = {name: np.nan_to_num(values) for name in AREAS if (values := reading.measures(name)) is not None}
    if not read:
        return False
    whole, phi = np.sum(list(read.values()), axis=0), reading.measures(_COEFFICIENT)
    if area.kind in SURFACES and "area_ha" in read and phi is not None:
        # The coefficient already weighs the kinds of surface.
        return area.is_summed or bool((hectares <= whole * (1 + _ROUNDING)).all())
    if area.kind == "reduced":
        own = None if phi is None else whole * np.nan_to_num(phi)
    else:
        own = whole if area.kind == "whole" else read.get(f"{area.kind}_area_ha")
    return own is not None and (_alike(hectares, own) or _runs(reading, hectares, own))
