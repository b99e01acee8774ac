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
_SERIES_WORD = re.compile(r"\b(?:sdr ?(11|17)|s ?(5|8))\b")
_NAME = re.compile(r"(pe ?(?:100|80)\b|pead|pe|steel|acciaio) ?(?:dn|de|ø)? ?(\d{2,3})(?: ?mm)?")


@dataclass(frozen=True)
class Size:
    name: str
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
        sizes[key].append(Size(f"{series} DN{nominal:g}", outer_mm, wall_mm, bore_mm, roughness, status))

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
    """The size that `PE SDR17 DN110`, `pe 110`, `PE100 De 110 S8` or `acciaio DN 50` names. Plain PE is SDR 11."""
    text = " ".join(name.casefold().split())
    series = _SERIES_WORD.search(text)
    match = _NAME.fullmatch(" ".join(_SERIES_WORD.sub(" ", text, count=1).split()))
    if not match:
        return None
    thin = series is not None and (series[1] == "17" or series[2] == "8")
    key = ("pe_sdr17" if thin else "pe_sdr11") if match[1].startswith("pe") else "steel"
    return next((size for size in catalogues()[key] if size.name.endswith(f" DN{match[2]}")), None)
