"""Gas pipe catalogues, and the names by which a table refers to their sizes."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from hydro_site.hydraulics.catalogues import pe100, read_table

PE_ROUGHNESS_MM = 0.01
STEEL_ROUGHNESS_MM = 0.07
LARGEST_PE_MM = 630

_SERIES = {
    "pe_sdr11": ("PE SDR11", PE_ROUGHNESS_MM),
    "pe_sdr17": ("PE SDR17", PE_ROUGHNESS_MM),
    "steel": ("Steel", STEEL_ROUGHNESS_MM),
}
_PE_SERIES = {"11": "pe_sdr11", "5": "pe_sdr11", "17": "pe_sdr17", "8": "pe_sdr17"}
_SERIES_WORD = re.compile(r"\b(?:sdr ?(11|17)|s ?(5|8))\b(?![.,]\d)")
_PE_WORD = re.compile(r"\b(?:pead|hdpe|polietilene|polyethylene|pe(?:[ -]?(?:100|80)(?:[ -]?rc)?\b)?)(?![a-z])")
_STEEL_WORD = re.compile(r"\b(?:steel|acciaio|acc\.?|ferro|fe)(?![a-z])")
_FIGURES = re.compile(r"(?:dn|de|[øφ⌀])? ?(\d{2,3})(?: ?[x×] ?(\d+(?:[.,]\d+)?))?(?: ?mm)?")


@dataclass(frozen=True)
class Size:
    name: str
    nominal_mm: float
    outer_mm: float
    wall_mm: float
    bore_mm: float
    roughness_mm: float
    status: str


@cache
def catalogues() -> dict[str, tuple[Size, ...]]:
    """The sizes of `pe_sdr11`, `pe_sdr17` and `steel`, smallest first."""
    sizes: dict[str, list[Size]] = {key: [] for key in _SERIES}

    def add(key: str, nominal: float, outer_mm: float, wall_mm: float, bore_mm: float, status: str) -> None:
        series, roughness = _SERIES[key]
        sizes[key].append(Size(f"{series} DN{nominal:g}", nominal, outer_mm, wall_mm, bore_mm, roughness, status))

    for row in read_table("gasnet", "pipe_sizes.csv"):
        nominal, outer, wall, bore = (float(row[name]) for name in ("nominal", "outer_mm", "wall_mm", "bore_mm"))
        add(row["catalogue"], nominal, outer, wall, bore, row["status"])
    for pe in pe100():
        key = f"pe_sdr{pe.series.split()[1]}"
        if key in sizes and pe.nominal <= LARGEST_PE_MM:
            add(key, pe.nominal, pe.outer_mm, pe.wall_mm, pe.bore_mm, pe.status)
    return {key: tuple(found) for key, found in sizes.items()}


@lru_cache(maxsize=1024)
def find_size(name: str) -> Size | None:
    """The size that `PE SDR17 DN110`, `pe 110`, `PEAD Ø110x10 S5` or `acciaio DN 50` names. Plain PE is SDR 11.

    The words may come in any order, and more than once. A name that contradicts itself names nothing.
    """
    text = " ".join(name.casefold().split())
    series = {_PE_SERIES[sdr or s] for sdr, s in _SERIES_WORD.findall(text)}
    text, pe_words = _PE_WORD.subn(" ", _SERIES_WORD.sub(" ", text))
    text, steel_words = _STEEL_WORD.subn(" ", text)
    figures = _FIGURES.fullmatch(text.strip(" -"))
    if not figures or bool(steel_words) == bool(pe_words) or len(series) > (0 if steel_words else 1):
        return None
    keys = ["steel"] if steel_words else series or ["pe_sdr11", "pe_sdr17"][: 2 if figures[2] else 1]
    sizes = (size for key in keys for size in catalogues()[key] if size.nominal_mm == int(figures[1]))
    return next((size for size in sizes if not figures[2] or size.wall_mm == float(figures[2].replace(",", "."))), None)


def usual_roughness_mm(name: str) -> float:
    """By the material that a size, or any other name of a pipe, mentions."""
    return STEEL_ROUGHNESS_MM if _STEEL_WORD.search(name.casefold()) else PE_ROUGHNESS_MM
