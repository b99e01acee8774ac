"""Which municipality a text names. A spelling that could be two of them names neither."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cache, lru_cache

from hydro_site.intake.places.istat import Municipality, folded, municipalities, plain

__all__ = ["candidates", "display_name", "municipality", "municipality_key"]

Words = tuple[str, ...]
Found = tuple[Municipality, ...]

_LONGEST = 200
_SHORTEST_STEM = 4
_LINKS = frozenset(
    re.findall(
        r"\w+",
        "a ad al all alla alle allo ai agli d da dal de dei degli del dell della delle dello di e ed "
        "in nel nell nella nelle su sui sul sull sulla sulle sullo",
    )
)
_SAINTS = ("san", "sant", "santa", "santo", "santi")
_FORMER_PROVINCES = {"fo": "FC", "ps": "PU", "ot": "SS", "og": "NU", "vs": "SU", "ci": "SU"}
_OPENING = re.compile(r"^(?:\d{5}\W+|comune d(?:i |['’]))", re.IGNORECASE)
_BRACKETED = re.compile(r"(.+?) ?\(([^()]+)\)")
_TRAILING = re.compile(r"(.+?)[ ,-]+([A-Za-z]{2})")
_WORD = re.compile(r"s\.(?:t[ao]\b)?|[^\W_ʼ]+(?:\.(?:[a-z]{2,3}\b)?)?")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})


@dataclass
class _Index:
    by_letters: dict[str, list[Municipality]] = field(default_factory=lambda: defaultdict(list))
    by_initials: dict[str, list[tuple[Words, Municipality]]] = field(default_factory=lambda: defaultdict(list))
    by_province: dict[str, list[tuple[Words, Municipality]]] = field(default_factory=lambda: defaultdict(list))
    provinces: dict[str, str] = field(default_factory=_FORMER_PROVINCES.copy)


def _words(text: str) -> Words:
    """Without "di", "al" and their like. A word that is cut short keeps its full stop: "tagl.", or "v.to"."""
    found = _WORD.findall(plain(text))
    return tuple(word for place, word in enumerate(found) if not place or word not in _LINKS)


def _initials(words: Words) -> str:
    return "".join(word[0] for word in words)


@cache
def _index() -> _Index:
    index = _Index()
    for town in municipalities():
        spellings = {town.name}
        for other in {town.other_name, town.other_name.translate(_UMLAUTS)} - {""}:
            spellings |= {other, f"{town.name} {other}", f"{other} {town.name}"}
        for letters in {folded(spelling) for spelling in spellings}:
            index.by_letters[letters].append(town)
        for words in {_words(spelling.replace("St. ", "Sankt ")) for spelling in spellings}:
            index.by_initials[_initials(words)].append((words, town))
            index.by_province[town.province].append((words, town))
        if town.province.lower() not in index.provinces:
            for name in (town.province, *town.province_name.split("/")):
                index.provinces[folded(name)] = town.province
    return index


def _stands_for(typed: str, word: str) -> bool:
    if typed in ("s", "s.") and word in _SAINTS:
        return True
    if typed in ("st", "st.") and word == "sankt":
        return True
    start, stop, end = typed.partition(".")
    return word.startswith(start) and word[len(start) :].endswith(end) if stop else typed == word


def _beginning(typed: Words, among: Iterable[tuple[Words, Municipality]]) -> Found:
    """Those whose first words the typed ones stand for."""
    if all("." in word and len(word) <= _SHORTEST_STEM for word in typed):
        return ()
    fitting = (town for words, town in among if len(words) >= len(typed) and all(map(_stands_for, typed, words)))
    return tuple(dict.fromkeys(fitting))


def _opened_by(words: Words) -> Found:
    """Written as two words, "San Zeno" is as likely San Zeno Naviglio cut short as it is Sanzeno."""
    start, groups = _initials(words), _index().by_initials.items()
    longer = (
        entry for initials, group in groups if initials != start and initials.startswith(start) for entry in group
    )
    return _beginning(words, longer)


def _named(text: str) -> Found:
    """The letters of "S. Orso" are those of Sorso, so an abbreviation is compared word by word."""
    index, words = _index(), _words(text)
    if not any("." in word or word == "s" for word in words) and (same := index.by_letters.get(folded(text))):
        return (*same, *_opened_by(words)) if all(len(words) > len(_words(town.name)) for town in same) else tuple(same)
    return _beginning(words, index.by_initials.get(_initials(words), ()))


def _to_the_letter(text: str, found: Found) -> Found:
    """Paterno and Paternò, or Treville and Tre Ville, differ only in what folding drops."""

    def spelt(name: str) -> str:
        return re.sub("['’`´\u0301]", "\u0300", unicodedata.normalize("NFD", name).casefold())

    return tuple(town for town in found if spelt(town.name) == spelt(text)) or found


def _in_province(text: str, province: str) -> Found:
    """In PN, "San Vito" is San Vito al Tagliamento, never Sardinia's San Vito. Provinces get split, within a region."""
    named, neighbours = _named(text), _index().by_province[province]
    return (
        tuple(town for town in named if town.province == province)
        or _beginning(_words(text), neighbours)
        or tuple(town for town in named if town.region == neighbours[0][1].region)
    )


def _tidy(text: str) -> str:
    return _OPENING.sub("", " ".join(text[:_LONGEST].split()))


@lru_cache(maxsize=20_000)
def candidates(text: str) -> Found:
    """Every municipality that the text may name."""
    text, provinces = _tidy(text), _index().provinces
    if not (parts := _BRACKETED.fullmatch(text)):
        if found := _named(text):
            return _to_the_letter(text, found)
        parts = _TRAILING.fullmatch(text)
    province = provinces.get(folded(parts[2])) if parts else None
    return _in_province(parts[1], province) if parts and province else ()


def municipality(text: str) -> Municipality | None:
    """None for a place abroad, a name that is not in the list, or a spelling that could be two."""
    found = candidates(text)
    return found[0] if len(found) == 1 else None


def display_name(text: str) -> str:
    """ISTAT's name, or else the text as it was typed."""
    return town.label if (town := municipality(text)) else text


@lru_cache(maxsize=20_000)
def municipality_key(text: str) -> str:
    """The same for every spelling of a municipality, and for nothing else. A name's beginning gives its key's."""
    if town := municipality(text):
        return folded(town.name) + (f"0{town.province.lower()}" if town.has_namesake else "")
    text = _tidy(text)
    parts = _BRACKETED.fullmatch(text)
    name, province = (parts[1], folded(parts[2])) if parts else (text, "")
    letters = folded(name)
    namesakes = _index().by_letters.get(letters, [])
    # What is left must not take a municipality's key: "Lodi (USA)" is not Lodi, nor "S. Orso" Sorso.
    if any(not other.has_namesake for other in namesakes) or (province and (namesakes or _named(name))):
        return f"{letters}1{province}"[:_LONGEST]
    return (letters if len(province) == 2 else letters + province)[:_LONGEST]
