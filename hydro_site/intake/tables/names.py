"""Compare names as a reader would: in either language, whatever their case, accents and punctuation."""

import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from django.utils import translation

LANGUAGES = ("it", "en")


def name_key(name: object) -> str:
    """`Località  N.2` gives `localitan2`. static/tables/headers.js does the same."""
    return re.sub(r"[^\w%‰]|_", "", unicodedata.normalize("NFKD", str(name)).lower())


def spellings(label: Any) -> list[str]:
    """A lazy label in every language."""
    found = []
    for language in LANGUAGES:
        with translation.override(language):
            found.append(str(label))
    return found


def name_keys(labels: Iterable[Any]) -> set[str]:
    return {name_key(spelt) for label in labels for spelt in spellings(label)} - {""}
