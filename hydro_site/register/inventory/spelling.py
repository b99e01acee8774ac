"""Whether two spellings may be of one address, or of one code."""

import re
from dataclasses import dataclass

from hydro_site.register import search

__all__ = ["Address", "code_parts"]

_KINDS = {
    **{kind: kind for kind in ("via", "viale", "vicolo", "piazza", "corso", "strada", "localita", "frazione")},
    **{"v": "via", "str": "strada", "loc": "localita", "fraz": "frazione"},
}
_SHORT_KINDS = {" v le ": " viale ", " p zza ": " piazza ", " p za ": " piazza ", " c so ": " corso "}
_FILLERS = {"nr", "no", "num", "numero", "civico", "snc", "di", "de", "del", "dei", "della", "delle", "degli", "san"}


@dataclass(frozen=True)
class Address:
    kind: str
    names: frozenset[str]
    numbers: tuple[str, ...]

    @classmethod
    def of(cls, text: str) -> "Address":
        """Initials, "n." and the stroke of "1/A" are left out.

        >>> Address.of("Via G. Garibaldi n. 5/A") == Address.of("v. garibaldi, 5a")
        True
        """
        spelt = search.word_column(text) + " "
        for short, kind in _SHORT_KINDS.items():
            spelt = spelt.replace(short, kind)
        words = re.sub(r"(?<=\d) (?=[a-mo-z] )", "", re.sub(r" n(?=\d)", " ", spelt)).split()
        kind = _KINDS[words.pop(0)] if words and words[0] in _KINDS else ""
        names = frozenset(word for word in words if len(word) > 1 and not word[0].isdigit()) - _FILLERS
        return cls(kind, names, tuple(word.lstrip("0") for word in words if word[0].isdigit()))

    def _shares_street(self, other: "Address") -> bool:
        is_named_alike = self.names <= other.names or other.names <= self.names
        return is_named_alike and len({self.kind, other.kind} - {""}) < 2

    def is_like(self, other: "Address") -> bool:
        return self._shares_street(other) and self.numbers == other.numbers and bool(self.names) == bool(other.names)

    def contradicts(self, other: "Address") -> bool:
        """What one of them leaves out contradicts nothing."""
        return not self._shares_street(other) or len({self.numbers, other.numbers} - {()}) > 1


def code_parts(key: str) -> tuple[str, list[str]]:
    """A code's letters, and its numbers without leading zeros.

    >>> code_parts("P-008")
    ('P', ['8'])
    """
    return "".join(filter(str.isalpha, key)), [number.lstrip("0") or "0" for number in re.findall(r"[0-9]+", key)]
