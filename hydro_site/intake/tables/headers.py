"""Find the header row, and tell which column each of its cells names, and in what unit."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from hydro_site.intake.tables.columns import ChoiceColumn, Column, JoinedColumn, NumberColumn, TextColumn
from hydro_site.intake.tables.limits import HEADER_ROWS, MAX_COLUMNS
from hydro_site.intake.tables.names import abbreviates, name_key, name_keys, name_words, spellings
from hydro_site.intake.tables.parts import Parts, is_unknown, leftovers, parts_of, patterns_of
from hydro_site.intake.tables.sources import Ground, annotation
from hydro_site.intake.tables.units import conversion, is_unit
from hydro_site.intake.tables.vocabulary import ELEMENTS, IMPLIED, QUANTITIES, RESULTS

if TYPE_CHECKING:
    from hydro_site.intake.tables.reading import Reading

MAX_HEADER_LENGTH = 150
MAX_HEADER_DEPTH = 3
MOST_UNKNOWN_WORDS = 2
MOST_CELLS_UNDERSTOOD = 50
_BRACKETED = re.compile(r"(.*?)[(\[{]((?:[^()\[\]]|\([^()]*\))*)[)\]}][\s*:.]*")
_NUMBERING = re.compile(r"^(?:n|nr|num|numero|id|cod|codice|nome|sigla)\b\W*(?:del(?:la)? )?| (?:n|no|nr|id)\W*$", re.I)
_FIGURE = re.compile(r"[-+−]?\d[\d.,' ]*")


@dataclass(frozen=True)
class Match:
    """The column that a header names, the unit that it states, and whether it took an alias to tell."""

    column: Column
    unit: str
    by_alias: bool
    understood: Ground | None = None
    """`PARTS` or `GUESS`, where the header is no name of the column, and only its parts tell."""

    @property
    def ground(self) -> Ground:
        return self.understood or (Ground.ALIAS if self.by_alias else Ground.NAME)

    @cached_property
    def factor(self) -> float | None:
        """What converts the cells to the column's unit, or None if nothing does."""
        if not self.unit or not isinstance(self.column, NumberColumn):
            return 1.0
        return conversion(self.unit, self.column.unit)


@dataclass(frozen=True)
class Header:
    """The header's texts, the rows that it takes as a slice would, and the names of the columns that it gives."""

    texts: list[str]
    start: int
    end: int
    names: frozenset[str]


def readings(header: str) -> Iterator[tuple[str, str]]:
    """The ways to take a header as a name and a unit: `Length`, `Length (km)`, `Length in km`, `length_km`."""
    bracketed = _BRACKETED.fullmatch(header)
    if not (bracketed and is_unit(bracketed[2])):
        yield header, ""
    if bracketed:
        yield bracketed[1], bracketed[2].strip().removeprefix("in ")
    for gap in re.finditer(r"[\s_,/]+(?:in\s+)?|(?=[%‰])", header):
        if is_unit(unit := header[gap.end() :]):
            yield header[: gap.start()], unit


class Layout:
    """The columns of a table, and every header that stands for them.

    `refine` settles, from their values, what only the table's own trade can tell of its columns. In a table that
    `is_directed`, it matters which end of a link is which.
    """

    def __init__(
        self,
        columns: Sequence[Column | JoinedColumn],
        refine: "Callable[[Reading], None] | None" = None,
        is_directed: bool = True,
    ) -> None:
        self.refine, self.is_directed = refine, is_directed
        self._matches = lru_cache(maxsize=2048)(self._match)
        self.columns = [column for column in columns if isinstance(column, Column)]
        self.joined = [column for column in columns if isinstance(column, JoinedColumn)]

    @cached_property
    def keys(self) -> dict[str, list[Match]]:
        """What each name, reduced by `name_key`, can stand for."""
        keys = defaultdict(list)
        for column in self.columns:
            # length_m is also plain `length`, which lets length_km be read.
            stems = [stem for stem, unit in readings(column.name) if unit and conversion(unit, column.unit) == 1]
            for key in name_keys([column.name, column.label]):
                keys[key].append(Match(column, "", by_alias=False))
            for alias in {spelt for other in [*column.aliases, *stems] for spelt in spellings(other)}:
                name, unit = next(readings(alias))
                keys[name_key(name)].append(Match(column, unit, by_alias=True))
        keys.pop("", None)
        return dict(keys)

    @cached_property
    def _joined_keys(self) -> dict[str, JoinedColumn]:
        return {key: joined for joined in self.joined for key in name_keys(joined.aliases)}

    def match(self, header: str) -> Match | None:
        """Where two columns share a name, the unit chooses between them."""
        noted = annotation(header)
        return self._matches((noted[0] if noted else header)[:MAX_HEADER_LENGTH])

    def _match(self, header: str) -> Match | None:
        named = self._by_name(header)
        if named and named.factor is not None:
            return named
        understood = self._understand(header)
        return understood if understood and (understood.ground < Ground.GUESS or not named) else named

    def _by_name(self, header: str) -> Match | None:
        for look_up in (self._named, self._loosely_named):
            for name, unit in readings(header[:MAX_HEADER_LENGTH]):
                # `A (ha)` is an area, though `A` names a node.
                named = [each for each in look_up(name) if not (isinstance(each.column, TextColumn) and _is_area(unit))]
                if matches := [Match(match.column, unit, match.by_alias) for match in named]:
                    return min(matches, key=lambda match: (match.factor is None, match.factor != 1, match.by_alias))
        return None

    def _understand(self, header: str) -> Match | None:
        """The one column whose ideas the header has, in a unit that suits it. Unknown words make it a guess."""
        found = []
        first, _gap, rest = header.replace("_", " ").partition(" ")
        leading = [(rest, first)] if len(first) > 1 and is_unit(first) and conversion(first, "") is None else []
        for name, unit in [*readings(header), *leading]:
            ways = _ways(name, unit.strip("()[]"))
            ideas = frozenset().union(*ways)
            near = [entry for entry in self._patterns if entry[0] <= ideas] if ways else []
            for rank, parts in enumerate(ways):
                for pattern, column in near:
                    if (unknown := leftovers(parts, pattern, self._own)) is not None and _suits(unit, column):
                        is_guess = bool(unknown) or (len(name_key(name)) == 1 and not unit and name.isascii())
                        match = Match(column, unit.strip("()[]"), True, Ground.GUESS if is_guess else Ground.PARTS)
                        found.append(((len(unknown), not unit, -len(pattern), rank, column.name != "id"), match))
        best = min((merit for merit, _match in found), default=(MOST_UNKNOWN_WORDS + 1,))
        winners = {match.column: match for merit, match in found if merit == best}
        return next(iter(winners.values())) if len(winners) == 1 and best[0] <= MOST_UNKNOWN_WORDS else None

    @cached_property
    def _own(self) -> Parts:
        """The kinds of element that the table lists."""
        named = {idea for pattern, column in self._patterns if column is self.columns[0] for idea in pattern}
        return frozenset(named & ELEMENTS.keys() if isinstance(self.columns[0], TextColumn) else ["pump"])

    @cached_property
    def _patterns(self) -> list[tuple[Parts, Column]]:
        found = []
        for column in self.columns:
            names = {next(readings(spelt))[0] for name in (column.label, *column.aliases) for spelt in spellings(name)}
            patterns = {parts_of(name)[0] for name in names if len(name_key(name)) > 1 and parts_of(name)}
            known = {pattern for pattern in patterns if not all(map(is_unknown, pattern))}
            found += [(pattern, column) for pattern in known | set(patterns_of(column.parts))]
        return found

    def _named(self, name: str) -> list[Match]:
        return self.keys.get(name_key(name), [])

    def _loosely_named(self, name: str) -> list[Match]:
        """`N° nodo` for a column of names, and `Diam. int.` or `Pozzetto monte` for any, if only one column fits."""
        numbered = self._named(_NUMBERING.sub("", name.replace("_", " ")))
        columns: set[Column] = {match.column for match in numbered if isinstance(match.column, TextColumn)}
        if not columns:
            short = name_words(name)
            columns = {column for words, column in self._words if abbreviates(short, words)}
        return [Match(column, "", by_alias=True) for column in columns] if len(columns) == 1 else []

    @cached_property
    def _words(self) -> list[tuple[list[str], Column]]:
        return [
            (name_words(spelt), column)
            for column in self.columns
            for name in (column.label, *column.aliases)
            for spelt in spellings(name)
        ]

    def match_joined(self, header: str) -> JoinedColumn | None:
        return self._joined_keys.get(name_key(header[:MAX_HEADER_LENGTH]))

    def find_header(self, rows: Sequence[Sequence[Any]]) -> Header | None:
        """The first row, or run of rows, that names most columns. A row of units below it is part of it."""
        rows = [row[:MAX_COLUMNS] for row in rows[: HEADER_ROWS + 2 * MAX_HEADER_DEPTH]]
        best = Header([], 0, 0, frozenset())
        for start in range(min(len(rows), HEADER_ROWS)):
            for end in range(start + 1, min(start + MAX_HEADER_DEPTH, len(rows)) + 1):
                # Once there is a header, a row with figures is data, whatever words it also holds.
                if (best.names or end > start + 1) and has_figures(rows[end - 1]):
                    break
                texts = self._spread(rows[start:end])
                names = self._names(texts)
                # A title above the header adds nothing to it, and is left out.
                if len(names) > len(best.names) or (names == best.names and end == best.end):
                    best = Header(texts, start, end, names)
            if len(best.names) > 1 and start >= best.end and has_figures(rows[start]) and self.is_complete(best):
                break
        if len(best.names) < 2 and (shaped := self._by_shape(rows)) and shaped.end >= best.end:
            best = shaped
        return self._with_units(best, rows) if best.texts else None

    def _by_shape(self, rows: Sequence[Sequence[Any]]) -> Header | None:
        """A full row of words above the first figures, for the user to say what they mean."""
        end = next((at for at, row in enumerate(rows[:HEADER_ROWS]) if has_figures(row)), 0)
        texts = _stacked(rows[end - 1 : end]) if end else []
        is_full = len(texts) - texts.count("") >= max(2, len(rows[end]) - rows[end].count("")) if texts else False
        if is_full and not any(is_unit(text) and len(text) > 1 for text in texts):
            return Header(texts, end - 1, end, self._names(texts))
        return None

    def _with_units(self, header: Header, rows: Sequence[Sequence[Any]]) -> Header:
        """The header down to its row of units, if one follows and the words on the way leave its columns named."""
        texts = header.texts
        for end, row in enumerate(rows[header.end : header.end + MAX_HEADER_DEPTH - 1], header.end + 1):
            if has_figures(row):
                break
            cells = [cell if cell.strip("-–—()[]") else "" for cell in row]
            pairs = enumerate(zip(texts, cells, strict=False))
            units = {at: unit for at, (text, cell) in pairs if (unit := self._unit_below(text, cell)) is not None}
            texts = _stacked([texts, [units.get(at, cell) for at, cell in enumerate(cells)]])
            if units and len(names := self._names(texts)) >= len(header.names - self._measured(header.texts, cells)):
                return Header(texts, header.start, end, names)
        return header

    def _measured(self, texts: Sequence[str], cells: Sequence[str]) -> set[str]:
        """Columns of choices that a unit shows to be something else: `sezione` over `(m²)` is an area, not a shape."""
        matches = ((self.match(text), cell) for text, cell in zip(texts, cells, strict=False) if is_unit(cell))
        columns = ((match.column, cell) for match, cell in matches if match)
        return {column.name for column, cell in columns if isinstance(column, ChoiceColumn) or _is_area(cell)}

    def _unit_below(self, header: str, cell: str) -> str | None:
        """What the cell adds to the header if it is a unit: nothing where it repeats the header's own."""
        match = self.match(header) if cell else None
        if not (match and isinstance(match.column, NumberColumn) and (cell[0] in "([" or is_unit(cell))):
            return None
        return "" if match.unit and conversion(cell, match.unit) == 1 else f"({cell.strip('()[]')})"

    def is_complete(self, header: Header) -> bool:
        given = set(header.names)
        for joined in self.joined:
            if joined.whole in given:
                given |= {joined.first, joined.second}
            elif joined.whole and {joined.first, joined.second} <= given:
                given.add(joined.whole)
        return all(column.name in given for column in self.columns if column.required)

    def _spread(self, rows: Sequence[Sequence[Any]]) -> list[str]:
        """Stacked headers, with a top cell carried over the blanks to its right where that names a column.

        This is how `Nodo`, merged over `iniziale` and `finale`, arrives.
        """
        texts = _stacked(rows)
        above = ""
        for position, (top, below) in enumerate(zip_longest(rows[0], _stacked(rows[1:]), fillvalue="")):
            if not below or top != "":
                above = str(top) if below and not is_unit(below) else ""
            elif above and not is_unit(below) and self.match(whole := " ".join(f"{above} {below}".split())):
                texts[position] = whole
        return texts

    def _names(self, texts: Sequence[str]) -> frozenset[str]:
        names = set()
        # Understanding every cell of a very wide sheet would be slow, and plain names will find its header.
        look_up = self.match if len(texts) <= MOST_CELLS_UNDERSTOOD else self._by_name
        for text in filter(None, texts):
            if (match := look_up(text)) and match.ground < Ground.GUESS:
                names.add(match.column.name)
            if joined := self.match_joined(text):
                names |= {joined.first, joined.second, joined.whole or joined.first}
        return frozenset(names)


def _ways(name: str, unit: str) -> list[Parts]:
    """A name that says no quantity takes the one of its unit: `Motore (kW)` is a power."""
    if unit and not is_unit(unit):
        return []
    ways = list(parts_of(name))
    for like, ideas in IMPLIED.items():
        if unit and conversion(unit, like) is not None and (like != "h/anno" or "/" in unit):
            bare = [parts for parts in ways or [frozenset()] if parts.isdisjoint({*QUANTITIES, *RESULTS})]
            ways += [parts | frozenset(ideas.split()) for parts in bare]
    return ways


def _is_area(unit: str) -> bool:
    return bool(unit) and conversion(unit, "ha") is not None


def _suits(unit: str, column: Column) -> bool:
    if not isinstance(column, NumberColumn):
        return not unit or "nominal_size" in " ".join(column.parts)
    return not unit or conversion(unit, column.unit) is not None


def has_figures(row: Sequence[Any]) -> bool:
    return any(not isinstance(cell, str) or _FIGURE.fullmatch(cell) for cell in row)


def _stacked(rows: Sequence[Sequence[Any]]) -> list[str]:
    return [" ".join(" ".join(map(str, cells)).split()) for cells in zip_longest(*rows, fillvalue="")]
