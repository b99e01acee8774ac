"""Gas pipe catalogues and materials, and the names by which a table refers to them."""

import re
import unicodedata
from dataclasses import dataclass
from functools import cache, lru_cache

from hydro_site.hydraulics.catalogues import pe100, read_table

LARGEST_PE_MM = 630
THIN_SDR = 13.6
"""Polyethylene with a larger ratio of diameter to wall is held to the pressure of SDR 17."""


@dataclass(frozen=True)
class Material:
    """A pipe fails above `max_pressure_mbar`, and warns above `warning_pressure_mbar`."""

    name: str
    roughness_mm: float
    max_pressure_mbar: float
    warning_pressure_mbar: float


MATERIALS = {
    row["material"]: Material(
        row["material"], *(float(row[name]) for name in ("roughness_mm", "max_pressure_mbar", "warning_pressure_mbar"))
    )
    for row in read_table("gasnet", "materials.csv")
}
PE_ROUGHNESS_MM = MATERIALS["pe"].roughness_mm
STEEL_ROUGHNESS_MM = MATERIALS["steel"].roughness_mm

_SERIES = {
    "pe_sdr11": ("PE SDR11", "pe"),
    "pe_sdr17": ("PE SDR17", "thin_pe"),
    "pe_sdr17_6": ("PE SDR17.6", "thin_pe"),
    "steel": ("Steel", "steel"),
}
_PE_SERIES = {"11": "pe_sdr11", "s5": "pe_sdr11", "17": "pe_sdr17", "s8": "pe_sdr17"}
_PE_SERIES |= {"17.6": "pe_sdr17_6", "s8.3": "pe_sdr17_6"}
_DN_OF_INCHES = {0.5: 15, 0.75: 20, 1: 25, 1.25: 32, 1.5: 40, 2: 50, 2.5: 65, 3: 80}
_DN_OF_INCHES |= {inches: 25 * inches for inches in (4, 5, 6, 8, 10, 12, 14, 16, 20, 24)}

_SERIES_WORD = re.compile(r"\b(?:sdr ?(\d\d?(?:\.\d)?)|(?:serie |s ?)(5|8(?:\.3)?|12\.5))\b(?!\.\d)")
_PE_WORD = re.compile(
    r"\b(?:pe[ -]?(?:ad|hd|md)|[hm]dpe|p\.e\.(?:a\.d\.)?|poliet(?:ilene|\.)?|polyethylene|pe)"
    r"(?:[ -]?(?:100|80)(?:[ -]?rc)?\b(?! ?x))?(?![a-z])(?: (?:ad )?alta densita)?"
)
_STEEL_WORD = re.compile(r"\b(?:steel|acciaio|acc\.?|ferro|fe)(?![a-z])(?: (?:zincato|rivestito|nero))?")
_IRON_WORD = re.compile(r"\b(?:ghisa(?: (?:grigia|sferoidale))?|(?:cast|ductile|grey) iron|gh\.?|gs|gg)(?![a-z])")
_GREY_IRON = re.compile(r"\b(?:ghisa grigia|gr[ea]y iron|gg)(?![a-z])")
_UNFIT_WORD = re.compile(r"\b(?:pvc|piombo|lead|amianto|asbestos|eternit|fibrocemento|multistrato|multilayer)(?![a-z])")
_COATING = re.compile(
    r"\b(?:con )?riv(?:\.|est\w*\.?)? (?:esterno )?(?:in |con |di )?(?:pe(?:ad)?|polietilene)\b"
    r"|\b(?:pe|polyethylene)[ -]coated"
)
_FIGURES = re.compile(r"(?:dn|de|[øφ⌀])? ?(\d{2,3}(?:\.\d)?)(?: ?x ?(\d+(?:\.\d+)?))?(?: ?mm)?")
_INCH = r"""(?:"|”|''|′′|in\.?|inch(?:es)?|poll(?:ici|ice|\.)?)"""
_INCHES = re.compile(rf"(?:dn|[øφ⌀])? ?(\d\d?(?:\.\d\d?)?(?![\d/]))? ?({_INCH})?[ -]?(?:([13])/([24]))? ?({_INCH})?")


@dataclass(frozen=True)
class Size:
    name: str
    nominal_mm: float
    outer_mm: float
    wall_mm: float
    bore_mm: float
    roughness_mm: float
    status: str
    material: str = "unknown"


@cache
def _listed() -> dict[str, list[tuple[Size, bool]]]:
    """Each series' sizes, and whether the sizing may choose them: the smallest serve only single houses."""
    sizes: dict[str, list[tuple[Size, bool]]] = {key: [] for key in _SERIES}

    def add(key: str, figures: list[float], status: str, is_offered: bool) -> None:
        (series, material), (nominal, outer, wall, bore) = _SERIES[key], figures
        roughness = MATERIALS[material].roughness_mm
        size = Size(f"{series} DN{nominal:g}", nominal, outer, wall, bore, roughness, status, material)
        sizes[key].append((size, is_offered))

    for row in read_table("gasnet", "pipe_sizes.csv"):
        figures = [float(row[name]) for name in ("nominal", "outer_mm", "wall_mm", "bore_mm")]
        add(row["catalogue"], figures, row["status"], row["offered"] == "yes")
    for pe in pe100():
        key = f"pe_sdr{pe.series.split()[1]}"
        if key in sizes and pe.nominal <= LARGEST_PE_MM:
            add(key, [pe.nominal, pe.outer_mm, pe.wall_mm, pe.bore_mm], pe.status, True)
    return sizes


@cache
def catalogues() -> dict[str, tuple[Size, ...]]:
    """The sizes of `pe_sdr11`, `pe_sdr17`, `pe_sdr17_6` and `steel` that the sizing may choose, smallest first."""
    return {key: tuple(size for size, is_offered in found if is_offered) for key, found in _listed().items()}


def every_series() -> dict[str, tuple[Size, ...]]:
    """As `catalogues`, with the sizes that the sizing never chooses."""
    return {key: tuple(size for size, _ in found) for key, found in _listed().items()}


@cache
def every_size() -> tuple[Size, ...]:
    return tuple(size for found in every_series().values() for size in found)


def _plain(name: str) -> str:
    """In lower case, with no accents or coating, and with one spelling of fractions, decimals and the sign ×."""
    text = unicodedata.normalize("NFKD", re.sub(r"([¼½¾])", r" \1", name.casefold()))
    text = re.sub(r"[\u0300-\u036f]", "", text).replace("⁄", "/").replace("×", "x").replace("*", "x")
    return " ".join(_COATING.sub(" ", re.sub(r"(?<=\d),(?=\d)", ".", text).replace("_", " ")).split())


@lru_cache(maxsize=1024)
def find_size(name: str) -> Size | None:
    """The size that `PE De 110 SDR 17`, `PEAD Ø110x10`, `acciaio 1"1/4` or `ghisa DN 100` names. Plain PE is SDR 11.

    The words may come in any order, and more than once. A name that contradicts itself names nothing.
    """
    text = _plain(name)
    series = {_PE_SERIES.get(sdr or f"s{s}", "") for sdr, s in _SERIES_WORD.findall(text)}
    text, pe_words = _PE_WORD.subn(" ", _SERIES_WORD.sub(" ", text))
    text, steel_words = _STEEL_WORD.subn(" ", text)
    text, iron_words = _IRON_WORD.subn(" ", text)
    text = " ".join(text.split()).strip(" -,")
    if sum(map(bool, (pe_words, steel_words, iron_words))) != 1 or "" in series or len(series) > bool(pe_words):
        return None
    if steel_words:
        return _steel_size(text, name)
    if not (figures := _FIGURES.fullmatch(text)):
        return None
    diameter, wall = float(figures[1]), figures[2] and float(figures[2])
    if iron_words:
        iron = MATERIALS["grey_iron" if _GREY_IRON.search(_plain(name)) else "cast_iron"]
        return None if wall else Size(name, diameter, 0, 0, diameter, iron.roughness_mm, "unconfirmed", iron.name)
    keys = series or (["pe_sdr11", "pe_sdr17", "pe_sdr17_6"] if wall else ["pe_sdr11"])
    sizes = (size for key in keys for size, _ in _listed()[key] if size.nominal_mm == diameter)
    return next((size for size in sizes if not wall or size.wall_mm == wall), None)


def _steel_size(text: str, name: str) -> Size | None:
    """By DN, by inches, or as an outer diameter with its wall. A wall that is not the catalogue's sets the bore."""
    listed = [size for size, _ in _listed()["steel"]]
    inches = _INCHES.fullmatch(text)
    if inches and (inches[2] or inches[3] or inches[5]):
        count = float(inches[1] or 0) + (int(inches[3]) / int(inches[4]) if inches[3] else 0)
        return next((size for size in listed if size.nominal_mm == _DN_OF_INCHES.get(count)), None)
    if not (figures := _FIGURES.fullmatch(text)):
        return None
    diameter, wall = float(figures[1]), float(figures[2] or 0)
    size = next((size for size in listed if diameter in (size.nominal_mm, size.outer_mm)), None)
    if not wall or (size and size.wall_mm == wall):
        return size
    nominal, outer = (size.nominal_mm, size.outer_mm) if size else (diameter, diameter)
    if wall > outer / 4:
        return None
    return Size(name, nominal, outer, wall, round(outer - 2 * wall, 2), STEEL_ROUGHNESS_MM, "typed", "steel")


@lru_cache(maxsize=4096)
def material_of(name: str, bore_mm: float = 0) -> Material:
    """The material that a size, or any other name of a pipe, mentions. Of several, the one that bears least.

    Polyethylene that names no series is known for a thin one by its bore.
    """
    if size := find_size(name):
        return MATERIALS[size.material]
    text = _plain(name)
    ratios = [float(sdr) if sdr else 2 * float(s) + 1 for sdr, s in _SERIES_WORD.findall(text)]
    if not (_PE_WORD.search(text) or ratios):
        words = {"unfit": _UNFIT_WORD, "grey_iron": _GREY_IRON, "cast_iron": _IRON_WORD, "steel": _STEEL_WORD}
        return MATERIALS[next((found for found, word in words.items() if word.search(text)), "unknown")]
    ratios += [float(outer) / float(wall) for outer, wall in _FIGURES.findall(text) if wall and float(wall)]
    alike = {size.material for size in every_size() if abs(size.bore_mm - bore_mm) < 0.25} - {"steel"}
    return MATERIALS["thin_pe" if (max(ratios) > THIN_SDR if ratios else alike == {"thin_pe"}) else "pe"]


def usual_roughness_mm(name: str) -> float:
    """By the material that a size, or any other name of a pipe, mentions."""
    return material_of(name).roughness_mm


def names_series(name: str) -> bool:
    """Whether the name of a polyethylene pipe tells its wall, so that SDR 11 need not be assumed."""
    text = _plain(name)
    return bool(_SERIES_WORD.search(text) or any(wall for _, wall in _FIGURES.findall(text)))
