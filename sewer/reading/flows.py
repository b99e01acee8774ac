"""A column of flows on the reaches: their own, a running total, or the result of an earlier calculation."""

import re
from collections import defaultdict

import numpy as np

from hydro_site.intake.tables.evidence import has_results
from hydro_site.intake.tables.parts import Parts
from hydro_site.intake.tables.reading import Reading
from hydro_site.intake.tables.sources import Ground, Source
from hydro_site.intake.tables.units import conversion
from hydro_site.networks.columns import Floats

__all__ = ["MOST_FLOW_EACH_LS", "arriving", "read_flows"]

MOST_FLOW_EACH_LS = 0.02
"""Half as much again as the default supply gives at its peak."""
_PEOPLE = ("residents", "future_residents", "equivalent_inhabitants", "street_residents")
_FROM_OUTSIDE = frozenset(["industrial", "supply"])
_OF_A_LOAD = _FROM_OUTSIDE | {"flow", "partial", "foul", "most", "mean", "running", "total", "computed", "link", "name"}
_SUMMED = re.compile(r"progett|design|calcol|verific", re.I)
_MAY_BE_CAPACITY = re.compile(r"max|massim", re.I)
_OWN = re.compile(r"immess[ae]|apport[oi]|scaric(?:o|at[ae])|inflow", re.I)
_PEAK_SYMBOL = re.compile(r"^q[ _.]?n?p\b", re.I)


def read_flows(reading: Reading) -> None:
    """Only the column's own name is believed outright. Any other header is weighed against the table."""
    reading.release("inflow_ls", Ground.ALIAS)
    loads = [(source, parts) for source in reading.unread() if (parts := _as_load(reading, source))]
    loads.sort(key=lambda load: (not load[1] & _FROM_OUTSIDE, "partial" not in load[1], "mean" in load[1]))
    if loads and not reading.source("inflow_ls"):
        _read(reading, *loads[0])
    for source in reading.unread("flow"):
        if _is_old_flow(reading, source):
            reading.set_aside(source)


def _as_load(reading: Reading, source: Source) -> Parts | None:
    """The ideas of a header that names a foul flow and nothing else: not rain, and not a pipe's capacity."""
    header = _OWN.sub(" portata immissione ", _PEAK_SYMBOL.sub("portata punta ", source.header))
    unit, ways = reading.stated_unit(source), reading.ways(Source(header, ()))
    if unit and conversion(unit, "l/s") is None:
        return None
    if not any(re.search(r"\d", text) for text in source.texts):
        return None
    if conversion(header, "l/s"):
        return frozenset(["flow"])
    return next((parts for parts in ways if parts <= _OF_A_LOAD and (unit or "flow" in parts)), None)


def _read(reading: Reading, source: Source, parts: Parts) -> None:
    unit = reading.stated_unit(source) or (source.header if conversion(source.header, "l/s") else "")
    given = np.array([text.strip("0.,-–— ") != "" for text in source.texts])
    if not given.any():
        return
    has_people = _has_people(reading)
    is_beside_people = bool((has_people & given).any())
    # Those people's own flow, most likely: to read it would count them twice.
    if is_beside_people and not parts & _FROM_OUTSIDE:
        return
    flows = reading.numbers(source)
    added = None if flows is None else _increments(reading, np.nan_to_num(flows))
    is_summed = bool(parts & {"running", "total"} or _SUMMED.search(source.header)) and "partial" not in parts
    if is_summed and added is not None and not has_people.any():
        reading.derive("inflow_ls", np.round(added, 9).tolist(), source, is_doubt=True).unit = unit
        return
    is_plainly_own = bool(parts & {"partial", *_FROM_OUTSIDE})
    is_doubt = is_summed or is_beside_people or "mean" in parts
    is_doubt |= not unit and (flows is not None or not all(re.search(r"/|^$", text) for text in source.texts))
    if not is_plainly_own:
        grows = flows is not None and added is not None and bool((added < np.nan_to_num(flows)).any())
        is_doubt |= grows or bool(_MAY_BE_CAPACITY.search(source.header)) or _has_pumps(reading, given)
    source.read_as(reading.column("inflow_ls"), Ground.GUESS if is_doubt else Ground.PARTS, unit)


def _has_people(reading: Reading) -> np.ndarray:
    """For each row. A street's residents may be in another table."""
    found = np.zeros(len(reading.sources[0].cells), dtype=bool)
    names = [*_PEOPLE, "street"] if reading.context.values.get("streets") else _PEOPLE
    for source in filter(None, map(reading.source, names)):
        found |= [text.strip("0.,-–— ") != "" for text in source.texts]
    return found


def _has_pumps(reading: Reading, rows: np.ndarray) -> bool:
    """On a pumped reach, a plain flow may be that of its pumps."""
    kinds = reading.source("type")
    choices = kinds.column.clean(kinds.cells)[0] if kinds and kinds.column else []
    return any(kind == "pumped" and is_given for kind, is_given in zip(choices, rows, strict=False))


def arriving(reading: Reading, values: Floats) -> Floats | None:
    """For each reach, the sum over those that feed it. None in a table without both ends."""
    start, end = reading.source("from"), reading.source("to")
    if not (start and end):
        return None
    sums = defaultdict[str, float](float)
    for node, value in zip(end.texts, values.tolist(), strict=True):
        sums[node] += value
    return np.array([sums[node] for node in start.texts])


def _increments(reading: Reading, flows: Floats) -> Floats | None:
    """What each reach adds to those that feed it, if the flows can be running totals."""
    if (fed := arriving(reading, flows)) is None:
        return None
    # Totals are rounded, and peak factors fall as a network grows.
    is_total = (flows >= 0.8 * fed).all() and flows[fed > 0].sum() >= 0.95 * fed.sum()
    return np.maximum(flows - fed, 0) if is_total else None


def _is_old_flow(reading: Reading, source: Source) -> bool:
    """Beside other results, in every row, and no more than all the table's people could give."""
    if not has_results(reading) or reading.says(source, ["rain", *_FROM_OUTSIDE]):
        return False
    counted = filter(None, map(reading.source, _PEOPLE))
    people = sum(float(np.nansum(values)) for each in counted if (values := reading.numbers(each)) is not None)
    flows, factor = reading.numbers(source), conversion(reading.stated_unit(source) or "l/s", "l/s")
    return flows is not None and bool(factor and (flows * factor <= people * MOST_FLOW_EACH_LS).all())
