"""The rain that a table has worked out itself: set aside where its areas are read, and asked about where not."""

import re
from collections.abc import Iterable

import numpy as np

from hydro_site.intake.tables.reading import Reading
from hydro_site.intake.tables.sources import Ground, Source
from hydro_site.intake.tables.units import conversion
from hydro_site.networks.columns import Floats
from sewer.reading.areas import AREAS, ask_about
from sewer.reading.rain_headers import is_intensity, is_rain_result, named

__all__ = ["keep_storm_flows", "read_storm_results", "stated_flows"]

_RAIN_FLOW = re.compile(r"q ?(?:p|b|pl|pluv|met|cr?|crit)(?: max)?|.*\b(?:colmo|piena|critica)\b.*")
_CAPACITY = re.compile(r"sez|riemp|capacit|full|smalt")
_TOTAL_FLOW = re.compile(r"q ?(?:t|tot)|.*\b(?:tot|total[ei]?|complessiva|mista|prog|progetto|design|calcolo)\b.*")
_NOT_RAIN = ["foul", "industrial", "supply"]
_YIELD_LS_HA = 5, 1000
"""Outside this range, a table's greatest flow is not the rain on its areas."""


def read_storm_results(reading: Reading) -> None:
    areas = [reading.measures(name) for name in AREAS if reading.source(name)]
    for source in [each for each in reading.sources if each.ground != Ground.TOLD and not each.is_empty]:
        if is_intensity(source.header) or (source.ground >= Ground.PARTS and is_rain_result(source.header)):
            if areas or not any(text.strip("0.,-–— ") for text in source.texts):
                reading.set_aside(source)
            else:
                ask_about(source)
    if not areas:
        return
    _doubt_slope(reading)
    hectares = sum(float(np.nansum(each)) for each in areas if each is not None)
    reading.release("inflow_ls", Ground.ALIAS)
    for source in reading.unread():
        _settle_flow(reading, source, hectares)


def _doubt_slope(reading: Reading) -> None:
    """Beside areas, a bare `i` may be the intensity. As a slope it would pass any pipe."""
    slopes = [each for each in reading.sources if each.column and each.column.name == "slope_permille"]
    for source in [
        each for each in slopes if each.ground != Ground.TOLD and named(each.header) in (("i", ""), ("j", ""))
    ]:
        values = reading.numbers(source)
        if values is not None and (values > 0).any() and np.nanmedian(values) >= 12:
            if any(each is not source and not each.is_empty for each in slopes):
                reading.set_aside(source)
            else:
                source.is_doubt = True


def _settle_flow(reading: Reading, source: Source, hectares: float) -> None:
    """A flow that does not say that it is foul may hold the rain, and reading it would count that twice."""
    words, unit = named(source.header)
    factor = conversion(unit or "l/s", "l/s")
    is_rain = bool(_RAIN_FLOW.fullmatch(words)) or reading.says(source, ["rain"])
    is_flow = bool(unit) or words.startswith(("q", "portata", "flow"))
    if not (factor and is_flow and (is_rain or unit or any("flow" in parts for parts in reading.ways(source)[:1]))):
        return
    if reading.says(source, _NOT_RAIN) or _CAPACITY.search(words) or re.match(r"q ?n\b|.*(?:immess|scaric)", words):
        return
    flows = reading.numbers(source)
    if flows is None or not (flows > 0).any():
        return
    most = float(np.nanmax(flows)) * factor
    if is_rain and _YIELD_LS_HA[0] * hectares <= most <= _YIELD_LS_HA[1] * hectares:
        reading.set_aside(source)
    else:
        ask_about(source)


def keep_storm_flows(reading: Reading) -> None:
    """A storm or total flow that is not read keeps its figures, for the result to be compared with them."""
    for source in [each for each in reading.sources if each.column is None]:
        words, unit = named(source.header)
        is_flow = conversion(unit, "l/s") if unit else words.startswith(("q", "portata", "flow"))
        if not is_flow or _CAPACITY.search(words):
            continue
        is_storm = _RAIN_FLOW.fullmatch(words) or _TOTAL_FLOW.fullmatch(words) or reading.says(source, ["rain"])
        if is_storm and (flows := reading.numbers(source)) is not None:
            source.figures = flows.tolist()


def stated_flows(sources: Iterable[Source]) -> dict[str, Floats]:
    """By header, in l/s, the kept flows that were set aside. Those still in doubt warn already."""
    return {
        source.header: np.array(source.figures) * (conversion(named(source.header)[1] or "l/s", "l/s") or 1)
        for source in sources
        if source.figures and not (source.column or source.is_doubt)
    }
