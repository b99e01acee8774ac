"""Italian puts an article before a percentage, and its form follows the sound of the number: del 2 %, dell'8 %."""

import re

from django.utils.translation import get_language

_BEFORE_PERCENT = re.compile(r"\b(di|a) (?=(\d+)(?:,\d+)?\u00a0[%‰])")
_STEMS = {"di": "del", "a": "al"}


def _joined(found: re.Match[str]) -> str:
    stem, whole = _STEMS[found[1]], found[2]
    if whole == "0":
        return f"{stem}lo "
    return f"{stem}l'" if whole in ("1", "11") or whole.startswith("8") else f"{stem} "


def with_articles(text: str) -> str:
    """Mend "di" and "a" before each percentage that `quantity` wrote."""
    return _BEFORE_PERCENT.sub(_joined, text) if get_language() == "it" else text
