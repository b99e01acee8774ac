"""Compare names as a reader would: in either language, whatever their case, accents and punctuation."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Sequence
from typing import Any

from django.utils import translation

LANGUAGES = ("it", "en")
_LINKING_WORDS = {"di", "del", "dell", "della", "dei", "delle", "of", "the"}
_TITLE_FILLER = re.compile(r"\b(?:tab|tabella|table|foglio|sheet|elenco|lista|list|dati|data|input|dei|delle|of)\b|\d")


def name_key(name: object) -> str:
    """`Località  N.2` gives `localitan2`. static/tables/headers.js does the same."""
    return re.sub(r"[^\w%‰]|_", "", unicodedata.normalize("NFKD", str(name)).lower())


def name_words(name: object) -> list[str]:
    """The keys of its words, without `di` or `of`. One cut short keeps its stop: `Diam. int.` gives `diam.`, `int.`."""
    words = [name_key(word) + stop for word, stop in re.findall(r"([^\W_]+|[%‰])(\.?)", str(name))]
    # `Di` alone is a diameter.
    return [word for word in words if word not in _LINKING_WORDS] or words


def abbreviates(short: Sequence[str], full: Sequence[str]) -> bool:
    """Whether each word is the other name's, or at least three of its letters and a full stop."""
    return len(short) == len(full) and all(
        part.rstrip(".") == word.rstrip(".") or (part.endswith(".") and len(part) > 3 and word.startswith(part[:-1]))
        for part, word in zip(short, full, strict=True)
    )


def is_titled(title: str, keys: Collection[str]) -> bool:
    """Whether a sheet's title is one of these names, numbering and filler aside: `3.1 Tabella dei nodi` is `nodi`."""
    return name_key(title) in keys or name_key(_TITLE_FILLER.sub("", title.lower().replace("_", " "))) in keys


def spellings(label: Any) -> list[str]:
    """A lazy label in every language."""
    found = []
    for language in LANGUAGES:
        with translation.override(language):
            found.append(str(label))
    return found


def name_keys(labels: Iterable[Any]) -> set[str]:
    return {name_key(spelt) for label in labels for spelt in spellings(label)} - {""}
