"""What a column's values say of it, where its header says too little."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import combinations
from operator import eq

import numpy as np

from hydro_site.intake.tables.columns import ChoiceColumn, NumberColumn, TextColumn
from hydro_site.intake.tables.names import name_key
from hydro_site.intake.tables.parts import is_unknown
from hydro_site.intake.tables.reading import SAMPLE_ROWS, Reading
from hydro_site.intake.tables.sources import Ground, Source
from hydro_site.intake.tables.units import conversion
from hydro_site.intake.tables.vocabulary import QUANTITIES, REMARKS, RESULTS

__all__ = ["drop_misfits", "find_by_unit", "find_ends", "find_ids", "find_lengths", "has_results", "set_aside_harmless"]

_MOST_CANDIDATES = 12
_FLAGS = {"yes", "true", "false", "vero", "falso", "off"}
_OTHER_THAN_USUAL = {"running", "total", "computed", "limit", "equivalent", "absolute", "future", "rain", "each"}
_OTHER_THAN_USUAL |= {"least", "level", "depth", "rise", "diameter", "street", "x", "y"}
_NEVER_HARMLESS = {"limit", "rain"}
_YEAR = re.compile(r"(?:\d\d?[-/.]\d\d?[-/.])?(?:19\d|20[0-4])\d(?:-\d\d-\d\d.*)?")
_LOAD = re.compile(r"\d ?(?:[sn]?(?:mc|m3|m³)/h|l/s|kw\b|a\.?e\b|abitanti|utenze)", re.IGNORECASE)
_TELLING = re.compile(
    r"premen|pression|pomp|sollev|sifon|sfior|scolm|\bmist[ao]|bianc|meteor|pluv|dismes|chius[ao]|fuori|closed|shut|"
    r"abandon|storm|combined|ovoid|rettang|trapez|\bpe(?:ad)?\b|poliet|acciaio|steel|ghisa|pvc|gres|\bcls|calcestr",
    re.IGNORECASE,
)
"""Words that, in a column of text, could change a result."""


def _texts(source: Source) -> list[str]:
    return [str(cell) for cell in source.cells[:SAMPLE_ROWS]]


def drop_misfits(reading: Reading) -> None:
    """A header that was only understood, and not named, is not believed against its cells."""
    for source in reading.sources:
        is_measured = source.ground == Ground.ALIAS and all(re.search(r"\d{3}", text) for text in _texts(source)[:40])
        if isinstance(source.column, ChoiceColumn) and is_measured and source.column.clean(source.cells[:1])[1]:
            source.read_as(None, Ground.NONE)
        if source.column and source.ground >= Ground.PARTS and not isinstance(source.column, TextColumn):
            cells = [cell for cell in source.cells[:40] if cell != ""]
            if isinstance(source.column, NumberColumn):
                faults = sum(not re.search(r"\d|^[-–—#]", str(cell)) for cell in cells)
                faults *= "diameter" not in source.column.name
            else:
                faults = len(source.column.clean(cells)[1])
            if faults > len(cells) / 2:
                source.read_as(None, Ground.NONE)


def find_ends(reading: Reading) -> None:
    """Two columns that share their names, or the names of the nodes, are a link's ends."""
    if not reading.layout.joined or (reading.source("from") and reading.source("to")):
        return
    known = [each for each in reading.sources if each.column and each.column.name in ("from", "to")]
    nodes = set(reading.context.names_in("nodes"))
    candidates = [each for each in reading.sources if each in known or each in reading.unread()][:_MOST_CANDIDATES]
    for pair in combinations([each for each in candidates if all(_texts(each))], 2):
        first, second = map(_texts, pair)
        is_listed = bool(nodes) and nodes >= {*first, *second}
        is_chain = len(set(first) & set(second)) >= max(1, min(len(set(first)), len(set(second))) / 2)
        if (is_listed or is_chain) and set(known) <= set(pair) and all(map(str.__ne__, first, second)):
            # `Nodo A` and `Nodo B` both name an end, in the order in which they stand.
            ground = Ground.PARTS if len(known) == 2 or (is_listed and not reading.layout.is_directed) else Ground.GUESS
            names = ["from", "to"]
            if len(known) == 1 and known[0].column and known[0].column.name != names[pair.index(known[0])]:
                names.reverse()
            for source, name in zip(pair, names, strict=True):
                if known != [source]:
                    source.read_as(reading.column(name), ground)
            return


def find_ids(reading: Reading) -> None:
    """Ids that are needed: a column of distinct names, or else a link's two ends."""
    column = next((each for each in reading.layout.columns if each.name == "id"), None)
    if column is None or reading.source("id"):
        return
    distinct = [each for each in reading.unread() if all(texts := _texts(each)) and len(set(texts)) == len(texts)]
    start, end = reading.source("from"), reading.source("to")
    if start and end:
        seen, ids = Counter[str](), []
        for name in map("{}-{}".format, start.cells, end.cells):
            seen[name] += 1
            ids.append(name if seen[name] == 1 else f"{name}/{seen[name]}")
        if named := [each for each in distinct[:1] if each is reading.sources[0] and reading.numbers(each) is None]:
            named[0].read_as(column, Ground.GUESS)
        elif column.required:
            reading.sources = [each for each in reading.sources if each.column is not column]
            reading.sources.append(Source(column.header(), ids, column, ground=Ground.PARTS))
        return
    links = (name for name, layout in reading.context.siblings.items() if layout.joined)
    referred = {name for table in links for name in reading.context.names_in(table)} if distinct else set()
    if listed := [each for each in distinct if referred.issuperset(_texts(each))]:
        listed[0].read_as(column, Ground.PARTS)
    elif distinct and distinct[0] is reading.sources[0]:
        distinct[0].read_as(column, Ground.GUESS)


def find_lengths(reading: Reading) -> None:
    """A link's length is what it adds to a running total, and a length that only grows may be such a total."""
    start, end = reading.source("from"), reading.source("to")
    if not (start and end and any(column.name == "length_m" for column in reading.layout.columns)):
        return
    source = reading.source("length_m")
    rows = min(len(start.cells), SAMPLE_ROWS) if source else len(start.cells)
    follows = np.array([False, *map(eq, end.cells[: rows - 1], start.cells[1:rows])])
    if source:
        values = None if source.ground <= Ground.NAME and source.states_unit else reading.numbers(source, SAMPLE_ROWS)
        if values is not None and len(values) > 4 and follows[1:].all() and not reading.says(source, ["partial"]):
            source.is_doubt |= bool((np.diff(values) > 0).all() and values[-1] > 3 * values[0])
        return
    for source in reading.unread("running"):
        is_length = all(parts.isdisjoint(QUANTITIES.keys() - {"length"}) for parts in reading.ways(source)[:1])
        if is_length and (values := reading.numbers(source)) is not None:
            steps = np.where(follows, np.diff(values, prepend=0), values)
            if (steps > 0).all():
                derived = reading.derive("length_m", np.round(steps, 6).tolist(), source, is_doubt=True)
                derived.unit = reading.stated_unit(source)
                return


def find_by_unit(reading: Reading) -> None:
    """A usual column that the table lacks is guessed from its unit, if only one unread column is in it."""
    for column in reading.layout.columns:
        if not isinstance(column, NumberColumn) or not column.usual or reading.source(column.name):
            continue
        if column.unit in ("m", "mm") and not column.required:
            continue
        found = []
        for source in reading.unread():
            unit = reading.stated_unit(source) or source.header
            if column.name == "residents":
                is_alike = name_key(unit) in ("ab", "abitanti")
            else:
                is_alike = bool(column.unit) and unit != "%" and conversion(unit, column.unit) is not None
                is_alike = is_alike and not (column.unit == "m" and unit in ("cm", "mm"))
            says = reading.ways(source)[0] if reading.ways(source) else frozenset[str]()
            if is_alike and says.isdisjoint(_OTHER_THAN_USUAL) and reading.numbers(source, SAMPLE_ROWS) is not None:
                found.append((source, unit if column.unit else ""))
        if len(found) == 1:
            found[0][0].read_as(column, Ground.GUESS, found[0][1])


def has_results(reading: Reading) -> bool:
    """Whether the table has the results of an earlier calculation beside its data."""
    unused = (source for source in reading.sources if source.column is None)
    return any(not parts.isdisjoint(RESULTS) for source in unused for parts in reading.ways(source)[:1])


def set_aside_harmless(reading: Reading) -> None:
    for source in reading.sources:
        if source.ground == Ground.NONE and (_holds_nothing(source) or _is_idle(reading, source)):
            reading.set_aside(source)
    for source in reading.unread():
        if _repeats_another(reading, source):
            reading.set_aside(source)


def _holds_nothing(source: Source) -> bool:
    return all(not str(cell).strip("0.,-–— ") for cell in source.cells)


def _is_idle(reading: Reading, source: Source) -> bool:
    """Whether its header names something that no calculation reads, or its cells could be nothing that one does."""
    ways = reading.ways(source) or (frozenset(),)
    if not ways[0].isdisjoint(_NEVER_HARMLESS):
        return False
    fewest, named = sum(map(is_unknown, ways[0])), ways[0] & QUANTITIES.keys()
    texts = set(_texts(source)) - {""}
    are_years = all(_YEAR.fullmatch(text) for text in texts)
    if ways[0] & RESULTS.keys() and named <= {"pressure", "flow", "level"} and "industrial" not in ways[0]:
        is_limit = len(texts) == 1 and not ways[0].isdisjoint({"most", "least"})
        return not is_limit and (not fewest or not (named or "loss" in ways[0]))
    if any(map(_LOAD.search, texts)):
        return False
    # Figures under a word for a place or a time are a load, unless the header is only that word.
    unit = reading.stated_unit(source)
    says_more = (
        fewest or "industrial" in ways[0] or (unit and unit.lower() not in ("anno", "year", "n", "n.", "m", "°"))
    )
    is_load = (
        (says_more or reading.says(source, ["year"]))
        and not are_years
        and reading.numbers(source, SAMPLE_ROWS) is not None
    )
    for parts in (each for each in ways if sum(map(is_unknown, each)) == fewest):
        quantities = parts & QUANTITIES.keys()
        if not fewest and ("computed" in parts or (quantities and quantities <= {"x", "y"})):
            return True
        is_remark = "key" in parts or (parts & {*REMARKS, "street"} and not is_load)
        if is_remark and quantities | named <= {"type", "state"} - ({"state"} if reading.layout.joined else set()):
            return True
    if not named and len(texts) > 1 and are_years:
        return True
    if "name" in ways[0] and not named and not fewest and len(texts) == len(source.cells[:SAMPLE_ROWS]):
        return True
    return _is_prose(reading, source, named)


def _is_prose(reading: Reading, source: Source, named: Collection[str]) -> bool:
    """Words alone describe a node. Of a link they may give the state or the material, and short ones are flags."""
    texts = set(map(str, source.cells)) - {""}
    figures = re.compile(r"^\W*\d" if "type" in named and not reading.layout.joined else r"\d\d|^\W*\d")
    if not set(named) <= {"type", "state", "material"} or any(map(figures.search, texts)):
        return False
    if reading.layout.joined and ("material" in named or any(map(_TELLING.search, texts))):
        return False
    return "type" in named or all(len(text) > 2 and text.lower() not in _FLAGS for text in texts)


def _repeats_another(reading: Reading, source: Source) -> bool:
    """Whether it counts the rows, or copies or sums up a column that is read."""
    if (values := reading.numbers(source, SAMPLE_ROWS)) is None:
        return any(other.column and list(other.cells) == list(source.cells) for other in reading.sources)
    values, says_little = np.nan_to_num(values), not reading.says(source, QUANTITIES)
    if says_little and len(values) > 2 and source is reading.sources[0] and (np.diff(values) == 1).all():
        return True
    for other in reading.sources:
        if isinstance(other.column, NumberColumn) and (read := reading.numbers(other, SAMPLE_ROWS)) is not None:
            read, is_summed = np.nan_to_num(read), reading.says(source, ["running", "total"])
            is_alike = any(reading.says(other, parts & QUANTITIES.keys()) for parts in reading.ways(source))
            if is_summed and (is_alike or says_little) and (values >= read - 1e-9).all() and _adds_up(values, read):
                return True
            if len(values) > 2 and np.count_nonzero(read) > 2 and np.allclose(values, read.cumsum(), rtol=1e-3):
                return True
    return False


def _adds_up(totals: np.ndarray, terms: np.ndarray) -> bool:
    """Along a line or a tree, a running total starts from some row's own value and never passes the sum of all."""
    return bool(np.isclose(totals, terms, rtol=1e-3).any() and totals.max() <= terms.sum() * 1.001)
