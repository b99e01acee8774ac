"""A header as the ideas that it is made of: `Q_SCORR_INI` is a level, of an invert, at the start."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import islice, product

from hydro_site.intake.tables.vocabulary import ELEMENTS, FILLERS, IDEAS, QUANTITIES

__all__ = ["Parts", "is_unknown", "leftovers", "parts_of", "patterns_of"]

Parts = frozenset[str]
"""Ideas by their names in the vocabulary, and each unknown word after a `~`."""

MOST_READINGS = 64
MOST_WORDS = 10
_SHORTEST_START = 4
_LONGEST_ENDING = 3
_LONGEST_PIECE = 12
_SYMBOLS = ("q", "d", "l", "n", "p", "z", "id", "nodo", "node")
_INITIALS = re.compile(r"(?<![^\W\d_])([^\W\d_])\.(?=[^\W\d_]{1,2}(?![^\W\d_]))")
_WORD = re.compile(r"[ø⌀φδ]|[^\W\d_ø⌀φδ]+|\d+")
_PHRASES = {
    r"\bunita (?:immobiliar|abitativ)\w*|\bpunti di riconsegna|\bnuclei familiari": "utenze",
    r"\bperdit\w+ di carico": "perdita",
    r"stato[ _](?:di )?cons[a-z]*": "nota",
    r"\bportata termica": "potenza",
    r"\bfondo (?:tubo|pozzetto)": "fondo",
    r"\bpiano strada|(?:(?<=quota[ _])|(?<=qta[ _])|(?<=q[ _]))strada": "terreno",
    r"^qt\W*$": "quota terreno",
    r"^q[fs]\W*$": "quota fondo",
    r"(?<![a-z])coord[a-z]*[ _.]*n(?![a-z])": "nord",
    r"\b[hy] ?/ ?d\b": "riempimento",
    r"\bdi verifica|\bdi calcolo|\bdi progetto": "",
    r"\bshape[ _]len\w*": "length",
    r"\bδ ?": "delta ",
}


@cache
def _lexicon() -> tuple[dict[str, list[str]], ...]:
    """The ideas of each whole word, of each stem, and of the first letters of either."""
    words, stems, starts = (defaultdict[str, list[str]](list) for _each in range(3))
    spelt = [(idea, word) for group in IDEAS for idea, listed in group.items() for word in listed.split()]
    for idea, word in [*spelt, *(("", filler) for filler in sorted(FILLERS))]:
        bare = word.rstrip("*")
        if idea:
            (words if bare == word else stems)[bare].append(idea)
        for length in range(_SHORTEST_START, len(bare)):
            starts[bare[:length]].append(idea)
    return dict(words), dict(stems), dict(starts)


def _ideas(word: str) -> list[str]:
    """What a word may stand for. A blank is a filler."""
    words, stems, starts = _lexicon()
    found = list(words.get(word, ()))
    for ending in range(_LONGEST_ENDING + 1):
        found += stems.get(word[: len(word) - ending], ())
    if word in FILLERS:
        return [*found, ""] if len(word) <= 2 else ["", *found]
    return list(dict.fromkeys(found or starts.get(word, [])))


@lru_cache(maxsize=4096)
def _unglued(word: str) -> tuple[tuple[str, ...], ...]:
    """The ideas of each piece of `nodoini` or `qscorrm`, or the word as unknown."""
    if ideas := _ideas(word):
        return (tuple(ideas),)
    # Too many words are made of short ones by chance, unless they start as a symbol does.
    for at in range(min(len(word), _LONGEST_PIECE + 1) - 1, 0, -1):
        head, tail = word[:at], word[at:]
        is_likely = head in _SYMBOLS or min(at, len(tail)) > 2
        if is_likely and (ideas := _ideas(head)) and len(word) <= 2 * _LONGEST_PIECE:
            rest = _unglued(tail)
            if not is_unknown(rest[0][0]):
                return (tuple(ideas), *rest)
    return (("" if word.isdigit() and len(word) == 4 else f"~{word}",),)


def _words(name: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name.replace("°", " ").replace("º", " "))
    text = re.sub(r"[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text)).lower().replace("∅", "ø")
    text = _INITIALS.sub(r"\1", text)
    for phrase, meant in _PHRASES.items():
        text = re.sub(phrase, f" {meant} ", text)
    return _WORD.findall(text)


@lru_cache(maxsize=4096)
def parts_of(name: str) -> tuple[Parts, ...]:
    """The ways to understand a header that has lost its unit, the likeliest first."""
    words = _words(name)
    if len(words) > MOST_WORDS:
        return ()
    # Between two words, `di` only links them.
    linking = [word in ("di", "d") and 0 < at < len(words) - 1 for at, word in enumerate(words)]
    choices = [ideas for word, links in zip(words, linking, strict=True) if not links for ideas in _unglued(word)]
    found = (frozenset(ideas) - {""} for ideas in islice(product(*choices), MOST_READINGS))
    return tuple(parts for parts in dict.fromkeys(found) if parts)


def is_unknown(idea: str) -> bool:
    return idea.startswith("~")


def patterns_of(spelt: Iterable[str]) -> Iterator[Parts]:
    """The sets of ideas that `level invert start?` allows: those with `?` may be absent."""
    for pattern in spelt:
        choices = [(idea[:-1], "") if idea.endswith("?") else (idea,) for idea in pattern.split()]
        yield from (frozenset(ideas) - {""} for ideas in product(*choices))


def leftovers(parts: Parts, pattern: Parts, own: Parts) -> Parts | None:
    """The unknown words that a header has beyond a pattern, or None if it means something else.

    `own` are the kinds of element that the table lists: `Lunghezza tratto` says no more than `Lunghezza`.
    """
    if not pattern <= parts:
        return None
    idle = own | {"name"}
    if pattern & {"start", "end"}:
        idle |= {"node"}
    if pattern.isdisjoint(QUANTITIES) and not pattern.isdisjoint(ELEMENTS):
        idle -= own - pattern if pattern.isdisjoint({"start", "end"}) else frozenset()
    rest = parts - pattern - idle
    return rest if all(map(is_unknown, rest)) else None
