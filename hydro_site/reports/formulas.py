"""Typeset formulas: the symbols, then the case's numbers, then the result."""

import threading
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any
from xml.etree.ElementTree import tostring

from hydro_site.intake.pictures import data_uri
from hydro_site.reports.formatting import number

_NOT_THREAD_SAFE = threading.Lock()
_SIZE = 16


@dataclass(frozen=True)
class Formula:
    """`latex` is the equation and `worked` the same with numbers, from `tex`; a sequence gives one line each.

    `symbols` pairs a symbol in LaTeX with its meaning and unit. Users' text never goes into LaTeX.
    """

    latex: str
    worked: str | Sequence[str] = ()
    symbols: Sequence[tuple[str, Any]] = ()
    source: Any = ""

    @property
    def worked_lines(self) -> Sequence[str]:
        return [self.worked] if isinstance(self.worked, str) else self.worked


@dataclass(frozen=True)
class Typeset:
    """A formula as an SVG picture. Its width and its depth below the baseline are in ems."""

    uri: str
    width_em: float
    depth_em: float


def tex(value: float | None, digits: int | None = None, unit: str = "") -> str:
    """A number for a formula, with the reader's decimal mark and an upright unit."""
    return r"\text{" + number(value, digits) + (f"\u00a0{unit}" if unit else "") + "}"


@lru_cache(maxsize=4096)
def typeset(latex: str) -> Typeset:
    """WeasyPrint flattens MathML, so formulas are drawn as outlines."""
    with _NOT_THREAD_SAFE:
        import ziamath

        ziamath.config.svg2 = False
        ziamath.config.precision = 2
        svg = ziamath.Latex(latex, size=_SIZE, color="#14262e").svgxml()
        _, top, width, height = map(float, svg.attrib["viewBox"].split())
        return Typeset(data_uri(tostring(svg), "image/svg+xml"), width / _SIZE, (top + height) / _SIZE)
