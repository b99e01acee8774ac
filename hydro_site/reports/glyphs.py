"""The reports' fonts, and stand-ins for the characters that they lack.

A character with no glyph would print as a box and break PDF/A, or be taken from whatever font the machine has. Only
what is printed changes: the stored case, and its copy attached to the report, keep what was typed.
"""

import re
import unicodedata
from functools import cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

from hydro_site.installation import font_dir

__all__ = ["MISSING", "font_files", "printable"]

MISSING = "[?]"

_LOOK_ALIKES = {
    # Word pastes its bullets, and the signs of the Symbol font, as private-use characters.
    "\uf0b7": "•",
    "\uf0a7": "▪",
    "\uf0a8": "◆",
    "\uf076": "❖",
    "\uf0d8": "➢",
    "\uf0e0": "→",
    "\uf0fc": "✓",
    "\uf02d": "−",
    "\uf0a3": "≤",
    "\uf0b3": "≥",
    "\uf0b0": "°",
    "\uf0b1": "±",
    "\uf0b4": "×",
    "\uf0c6": "∅",
    "\uf020": " ",
    "✅": "✓",
    "❌": "✗",
    "❗": "!",
}
# Pango asks the machine for an emoji font for these, even when ours has the glyph.
_EMOJI = re.compile("[⌚⌛◽◾☔☕☝♈-♓♿⚓⚡⚪⚫✊-✍\U0001f000-\U0001faff]")
_INVISIBLE = re.compile("[\u034f\u20e3\ufe00-\ufe0f\U000e0100-\U000e01ef]")
_RUN_OF_MISSING = re.compile(f"(?:{re.escape(MISSING)})+")


@cache
def font_files() -> dict[str, Path]:
    """By the address that `report.css` gives each. The symbols are matplotlib's DejaVu Sans, as in the charts."""
    matplotlib = find_spec("matplotlib")
    assert matplotlib and matplotlib.origin
    return {
        "font:regular": font_dir("fira_sans") / "FiraSans-Regular.ttf",
        "font:italic": font_dir("fira_sans") / "FiraSans-Italic.ttf",
        "font:bold": font_dir("fira_sans") / "FiraSans-SemiBold.ttf",
        "font:mono": font_dir("ibm_plex_mono") / "IBMPlexMono-Regular.ttf",
        "font:symbols": Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf" / "DejaVuSans.ttf",
    }


def _is_invisible(character: str) -> bool:
    return unicodedata.category(character) in ("Cc", "Cf") or bool(_INVISIBLE.match(character))


@cache
def _lacking() -> re.Pattern[str]:
    """Matches a run of characters that cannot be printed as they are."""
    from fontTools.ttLib import TTFont

    drawn: set[str] = set()
    for name in ("font:regular", "font:symbols"):
        with TTFont(font_files()[name], lazy=True) as font:
            drawn.update(map(chr, font.getBestCmap()))
    codes = sorted(
        ord(character)
        for character in drawn
        if unicodedata.category(character) not in ("Co", "Cn", "Zl", "Zp")
        and not (_is_invisible(character) or _EMOJI.match(character) or character == "\ufffc")
    )
    runs = [[code for _, code in run] for _, run in groupby(enumerate(codes), lambda pair: pair[1] - pair[0])]
    ranges = "".join(f"\\U{run[0]:08x}-\\U{run[-1]:08x}" for run in runs)
    return re.compile(f"[^\t\n\r\u00ad{ranges}]+")


def _stand_in(character: str) -> str:
    if character in _LOOK_ALIKES:
        return _LOOK_ALIKES[character]
    if character.isspace():
        return " "
    if _is_invisible(character):
        return ""
    plain = unicodedata.normalize("NFKC", character)
    # The text may be HTML, where a full-width `<` must not turn into markup.
    return MISSING if _lacking().search(plain) or re.search("[<>&\"']", plain) else plain


def printable(text: str) -> str:
    """Text, HTML or SVG with a look-alike for each character that the fonts lack, or else `MISSING` for each run.

    >>> printable("\uf0b7 Ø 50 北京")
    '• Ø 50 [?]'
    """
    return _lacking().sub(lambda run: _RUN_OF_MISSING.sub(MISSING, "".join(map(_stand_in, run[0]))), text)
