"""What the values of a sewer's tables say of columns whose headers leave it open."""

import re

import numpy as np

from hydro_site.intake.tables.reading import Reading
from hydro_site.intake.tables.sources import Ground
from hydro_site.intake.tables.units import conversion
from sewer.reading.areas import read_areas, refine_catchments
from sewer.reading.flows import MOST_FLOW_EACH_LS as MOST_FLOW_EACH_LS
from sewer.reading.flows import read_flows
from sewer.reading.kinds import read_types
from sewer.reading.pipes import find_materials, read_pipes
from sewer.reading.sections import release_heights, take_pairs, write_sections
from sewer.reading.storms import keep_storm_flows, read_storm_results

__all__ = ["refine_catchments", "refine_nodes", "refine_reaches"]

_WATER = re.compile(r"livell|pelo|idric|acqua|level|water", re.I)


def refine_reaches(reading: Reading) -> None:
    read_types(reading)
    read_areas(reading)
    read_storm_results(reading)
    release_heights(reading)
    materials = find_materials(reading)
    pairs = take_pairs(reading)
    _scale_diameters(reading)
    read_pipes(reading, materials)
    write_sections(reading, pairs)
    _slope(reading)
    _manning(reading)
    _total_people(reading)
    _future_people(reading)
    read_flows(reading)
    for source in reading.unread("depth") + (reading.unread("rise") if reading.source("slope_permille") else []):
        reading.set_aside(source)
    keep_storm_flows(reading)


def _future_people(reading: Reading) -> None:
    """Future residents are added to the present ones. Where they are never fewer, they may already include them."""
    present, future = reading.source("residents"), reading.source("future_residents")
    if present and future and future.ground > Ground.NAME:
        now, later = reading.numbers(present), reading.numbers(future)
        future.is_doubt |= now is not None and later is not None and bool((later >= now).all())


def refine_nodes(reading: Reading) -> None:
    """A depth gives the invert where that is not given, and otherwise only repeats it."""
    _water_levels(reading)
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


def _water_levels(reading: Reading) -> None:
    """A level at most of the manholes is an earlier result, and `Quota recapito` may be the outfall's invert."""
    source = reading.source("water_level_m")
    if source and source.ground > Ground.NAME:
        given = sum(text not in ("", "-") for text in source.texts)
        if given > max(1, len(source.cells) / 2) and not re.search(r"recap|ricett|sbocc|outfall", source.header, re.I):
            reading.release("water_level_m", Ground.ALIAS)
        else:
            source.is_doubt |= not _WATER.search(source.header)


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
