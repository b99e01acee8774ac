"""What the values of a sewer's tables say of columns whose headers leave it open."""

import re

import numpy as np
from django.utils.translation import gettext as _

from hydro_site.intake.tables.columns import cell_text
from hydro_site.intake.tables.evidence import has_results
from hydro_site.intake.tables.reading import Reading
from hydro_site.intake.tables.sources import Ground, Source
from hydro_site.intake.tables.units import conversion
from sewer.services.case import SewerCase
from sewer.services.network import CATALOGUES, catalogue_bores

__all__ = ["refine_nodes", "refine_reaches"]

_PVC = re.compile(r"p\.?v\.?c", re.I)
_BY_BORE = re.compile(r"gres|cls|calcestr|cement|c\.a\.|ghisa|concrete|clay|stoneware|iron", re.I)
"""Materials whose nominal diameter is the bore, and which are rougher than plastic."""
_STIFFNESS = re.compile(r"sn ?([248])\b", re.I)
_SIZE = re.compile(r"(?<![\d.,])(\d{3,4})(?![\d.,])")
MOST_FLOW_EACH_LS = 0.02
"""Half as much again as the default supply gives at its peak."""
_THICKEST = "pvc_sn8"


def refine_reaches(reading: Reading) -> None:
    _scale_diameters(reading)
    _pipes(reading)
    _slope(reading)
    _manning(reading)
    _total_people(reading)
    _future_people(reading)
    for source in filter(lambda each: _is_old_flow(reading, each), reading.unread("flow")):
        reading.set_aside(source)
    for source in reading.unread("depth") + (reading.unread("rise") if reading.source("slope_permille") else []):
        reading.set_aside(source)


def _is_old_flow(reading: Reading, source: Source) -> bool:
    """Beside other results, in every row, and no more than all the table's people could give."""
    if not has_results(reading) or reading.says(source, ["rain", "industrial", "supply"]):
        return False
    counted = filter(
        None, map(reading.source, ("residents", "future_residents", "equivalent_inhabitants", "street_residents"))
    )
    people = sum(float(np.nansum(values)) for each in counted if (values := reading.numbers(each)) is not None)
    flows, factor = reading.numbers(source), conversion(reading.stated_unit(source) or "l/s", "l/s")
    return flows is not None and bool(factor and (flows * factor <= people * MOST_FLOW_EACH_LS).all())


def _future_people(reading: Reading) -> None:
    """Future residents are added to the present ones. Where they are never fewer, they may already include them."""
    present, future = reading.source("residents"), reading.source("future_residents")
    if present and future and future.ground > Ground.NAME:
        now, later = reading.numbers(present), reading.numbers(future)
        future.is_doubt |= now is not None and later is not None and bool((later >= now).all())


def refine_nodes(reading: Reading) -> None:
    """A depth gives the invert where that is not given, and otherwise only repeats it."""
    ground = reading.source("ground_m")
    for depth in reading.unread("depth"):
        levels, depths = ground and reading.numbers(ground), reading.numbers(depth)
        factor = conversion(reading.stated_unit(depth) or "m", "m")
        if reading.source("invert_m"):
            reading.set_aside(depth)
        elif ground and ground.factor == 1 and levels is not None and depths is not None and factor:
            inverts = ["" if np.isnan(value) else value for value in np.round(levels - depths * factor, 4).tolist()]
            reading.derive("invert_m", inverts, ground, depth, is_doubt=bool(np.nanmax(depths) * factor > 15))
    for source in (
        reading.unread("running")
        + reading.unread("length")
        + reading.unread("diameter")
        + reading.unread("nominal_size")
    ):
        if not reading.says(source, ["flow", "people", "equivalent_people"]):
            reading.set_aside(source)


def _scale_diameters(reading: Reading) -> None:
    for name in ("inner_diameter_mm", "nominal_diameter_mm"):
        if (found := reading.unitless(name)) and found[1].max() < 100:
            reading.measure(found[0], "m" if found[1].max() < 4 else "cm", is_doubt=found[1].max() >= 4)


def _slope(reading: Reading) -> None:
    """With no unit, 0.005 is a ratio and 25 is per mille. Between them only the inverts can tell."""
    if not (found := reading.unitless("slope_permille")):
        return
    source, typical = found[0], float(np.median(found[1]))
    columns = [reading.source(name) for name in ("invert_from_m", "invert_to_m", "length_m")]
    start, end, length = (reading.numbers(each) if each else None for each in columns)
    if start is not None and end is not None and length is not None and (length > 0).all():
        falls = np.abs(start - end) / length
        fall = float(np.median(falls[falls > 0])) if (falls > 0).any() else 0
        for unit, size in (("m/m", 1), ("%", 100), ("‰", 1000)):
            if 0.7 * typical < fall * size < 1.4 * typical:
                return reading.measure(source, unit, is_doubt=False)
    if typical < 0.1:
        reading.measure(source, "m/m", is_doubt=typical > 0.04)
    elif typical < 12:
        reading.measure(source, "%" if typical < 1.5 else "‰", is_doubt=True)


def _manning(reading: Reading) -> None:
    for source in reading.unread("manning")[:1]:
        values = reading.numbers(source)
        if (
            values is not None
            and not reading.source("strickler")
            and 0.005 < np.nanmin(values) <= np.nanmax(values) < 0.1
        ):
            reading.derive("strickler", ["" if np.isnan(n) else round(1 / n, 2) for n in values.tolist()], source)


def _total_people(reading: Reading) -> None:
    """`Abitanti totali` is the street's only beside a street. Otherwise it may be the reach's, or a running total."""
    source = reading.source("street_residents")
    if source and source.ground > Ground.NAME and not reading.says(source, ["street"]):
        if reading.source("residents") or reading.source("equivalent_inhabitants"):
            if source.ground > Ground.ALIAS or not reading.source("street"):
                source.read_as(None, Ground.NONE)
        elif not reading.source("street"):
            source.read_as(reading.column("residents"), Ground.GUESS)


def _texts(source: Source) -> list[str]:
    return [cell_text(cell) for cell in source.cells]


def _names_materials(source: Source) -> bool:
    return all(_PVC.search(text) or _BY_BORE.search(text) for text in map(str, source.cells))


def _pipes(reading: Reading) -> None:
    """A material says whether a diameter is the bore, and PVC's stiffness gives the bore of its outer diameter."""
    inner, nominal = reading.source("inner_diameter_mm"), reading.source("nominal_diameter_mm")
    for source in reading.sources:
        is_name = source.column and source.column.name == "id" and Ground.ALIAS <= source.ground <= Ground.GUESS
        if is_name and _names_materials(source):
            source.read_as(None, Ground.NONE)
    labels = [*reading.unread("material")[:1], *reading.unread("series")[:1]]
    labels = labels or list(filter(_names_materials, reading.unread()))[:1]
    is_open = inner is not None and inner.ground > Ground.NAME and not reading.says(inner, ["inner", "bore"])
    given = nominal or (inner if is_open else None) or (None if inner or not labels else labels[0])
    if given and not (inner and nominal):
        _bores(reading, given, labels)
    typed = reading.context.values.get("strickler")
    is_default = typed in (None, "", SewerCase.strickler, f"{SewerCase.strickler:g}")
    has_ks = reading.source("strickler") or reading.unread("manning") or not is_default
    for label in [each for each in labels if each.column is None]:
        reading.set_aside(label)
        if not has_ks and any(map(_BY_BORE.search, set(_texts(label)))):
            reading.ask(_("%(header)s, for the roughness Ks") % {"header": label.header})


def _bores(reading: Reading, given: Source, labels: list[Source]) -> None:
    numbers, chosen = reading.numbers(given), reading.context.values.get("catalogue")
    chosen = chosen if chosen in list(CATALOGUES) else None
    origins = list(dict.fromkeys([given, *labels]))
    worded = labels if numbers is not None else origins
    names = [" ".join(cells) for cells in zip(*map(_texts, worded), strict=True)] or [""] * len(given.cells)
    if numbers is None:
        sizes = [_SIZE.findall(text) for text in _texts(given)]
        if any(len(found) != bool(text) for found, text in zip(sizes, _texts(given), strict=True)):
            return
        diameters = [float(found[0]) if found else np.nan for found in sizes]
    else:
        diameters = np.round(numbers * (given.factor or 1), 3).tolist()
    is_nominal = given is reading.source("nominal_diameter_mm") or numbers is None
    if not any(names) and (is_nominal and chosen and numbers is not None):
        return
    rows = list(zip(names, diameters, strict=True))
    found = {row: _bore(*row, chosen, is_nominal) for row in set(rows) if row[1] > 0}
    if not is_nominal and all(bore == row[1] for row, (bore, _sure) in found.items()):
        given.is_doubt |= not all(is_sure for _bore_mm, is_sure in found.values())
        return
    if any(bore is None for bore, _sure in found.values()):
        return
    if numbers is None:
        given.read_as(None, Ground.PARTS)
        reading.derive("nominal_diameter_mm", [size if size > 0 else "" for size in diameters], given)
    elif not is_nominal:
        given.read_as(reading.column("nominal_diameter_mm"), Ground.PARTS, given.unit)
    bores = [found[row][0] if row[1] > 0 else "" for row in rows]
    reading.derive("inner_diameter_mm", bores, *origins, is_doubt=not all(sure for _bore_mm, sure in found.values()))


def _bore(name: str, diameter: float, chosen: str | None, is_nominal: bool) -> tuple[float | None, bool]:
    """The bore of one pipe, None if there is no telling, and whether that is certain."""
    if _BY_BORE.search(name):
        return diameter, True
    stiffness = _STIFFNESS.search(name) or re.search(r" ([248])$", name)
    catalogue = f"pvc_sn{stiffness[1]}" if stiffness else chosen
    bore, is_pvc = catalogue_bores(catalogue or _THICKEST).get(diameter), bool(_PVC.search(name))
    if bore and (is_pvc or (chosen and not name)):
        return bore, is_pvc and catalogue is not None
    if is_nominal:
        return (bore, False) if name else (None, False)
    if bore and (name or diameter in (110, 160, 315, 355, 630, 710)):
        return bore, False
    return diameter, not bore
