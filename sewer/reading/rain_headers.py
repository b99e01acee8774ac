"""What a header of a storm table stands for. Its symbols are other things elsewhere: `A` a node, `φ` a diameter."""

import re
import unicodedata
from functools import lru_cache

from hydro_site.intake.tables.headers import readings
from hydro_site.intake.tables.units import conversion, is_unit

__all__ = ["SURFACES", "UNKNOWN", "Ideas", "area_ideas", "coefficient_ideas", "is_intensity", "is_rain_result", "named"]

Ideas = frozenset[str]
SURFACES = ("impervious", "semipervious", "pervious")
UNKNOWN = "unknown"

_WORDS = {
    "area": r"are[ae]|sup|superf\w*|surfaces?|a|s",
    "catchment": r"s?col\w*nt[ei]|scol|drenat[ae]|drenante|contribuente|tributaria|afferente|servita|(?:sotto)?bacino|"
    r"bac|catchment|drain\w*",
    "own": r"propri[ao]|parz\w*|dirett[ao]|local[e]?|own|partial|elementare",
    "summed": r"tot|total[ei]?|progr?|progress\w*|cum|cumul\w*|monte|σ|somma|sum|compless\w*|sottes[ao]|upstream",
    "reduced": r"rid|ridott[ae]|red|reduced|eff|efficace|effettiva|effective|eq|equiv\w*",
    "impervious": r"imp|imperm\w*|imperv\w*",
    "semipervious": r"semi|semiperm\w*|semiperv\w*",
    "pervious": r"perm|permeab\w*|perv\w*",
    "wetted": r"bagn\w*|liquida|idrica|sez|sezione|piena|wetted|section|flow",
    "phi": r"φ|ψ|phi|psi|fi",
    "coefficient": r"coeff?|coeffic\w*|c",
    "runoff": r"affl|afflusso|defl|deflusso|runoff",
    "mean": r"med|medi[ao]|m|pond\w*|mean|weighted",
    "": r"di|del|della|d|of|the|in|x|tratto|tronco|ramo|reach",
}
_PATTERNS = {idea: re.compile(words) for idea, words in _WORDS.items()}
_GLUED = re.compile(r"\b(area|sup|[as])(imp|perm|tot|prog|progr|cum|rid|eff|eq|parz)\b")
_TIME = re.compile(
    r"t ?(?:c|r|p|rete|corr?|perc)|corrivazione|(?=.*\b(?:t|tempo|time)\b).*\b(?:corriv|percorr|concentr|travel|rete).*"
)
_OF_THE_STORM = re.compile(r"u|.*\b(?:udometr|intensit)\w*.*|(?:h|altezza)(?: di)? pioggia")


@lru_cache(maxsize=1024)
def named(header: str) -> tuple[str, str]:
    """Its words in lower case, and its unit."""
    name, unit = next(((name, unit) for name, unit in readings(header) if is_unit(unit)), (header, ""))
    if unit in ("S", "s", "m") and not header.endswith((")", "]")):
        name, unit = header, ""
    # A row of units may repeat the header's own.
    name = name.strip().removesuffix(f"({unit})")
    text = unicodedata.normalize("NFKD", re.sub(r"[Σ∑]", " σ ", name)).lower()
    words = " ".join(re.findall(r"[φψσ]|[^\W\d_φψσ]+", re.sub(r"[\u0300-\u036f]", "", text)))
    return _GLUED.sub(r"\1 \2", re.sub(r"\bsemi per", "semiper", words)), unit


def _ideas(words: str) -> Ideas:
    found = (
        next((idea for idea, each in _PATTERNS.items() if each.fullmatch(word)), UNKNOWN) for word in words.split()
    )
    return frozenset(found) - {""}


def area_ideas(header: str) -> Ideas | None:
    """What kind of area it is, if it is one."""
    words, unit = named(header)
    ideas = _ideas(words)
    if unit and conversion(unit, "ha") is None:
        return None
    if not unit:
        # With no unit, `A` and `a monte` are nodes, and `sup.` may be `superiore`.
        is_spelt = re.search(r"\b(?:are[ae]|superfici\w*|surface)\b", words)
        is_symbol = "area" in ideas and UNKNOWN not in ideas and words not in ("a", "s", "a monte")
        if not (is_spelt or is_symbol) or "runoff" in ideas:
            return None
    # Lombardia's `superficie scolante impermeabile` is the area times its coefficient.
    if ideas & {"phi", "coefficient"} or ("impervious" in ideas and ideas & {"catchment", "reduced"}):
        ideas = ideas - {"impervious", "phi", "coefficient"} | {"reduced"}
    if words.replace(" ", "") in ("ca", "σca"):
        ideas = ideas - {UNKNOWN} | {"reduced"}
    return ideas - {"area"}


def coefficient_ideas(header: str) -> Ideas | None:
    """Those of a runoff coefficient. `C` alone has only `coefficient`."""
    words, unit = named(header)
    ideas = _ideas(re.sub(r"^c ?[da]$", "c", words))
    is_one = "phi" in ideas or {"coefficient", "runoff"} <= ideas or words in ("c", "cd", "c d", "ca", "afflusso")
    return ideas if is_one and "area" not in ideas and unit in ("", "%", "-") else None


def is_intensity(header: str) -> bool:
    return conversion(named(header)[1], "mm/h") is not None


def is_rain_result(header: str) -> bool:
    """A time, an intensity or a depth that the kinematic method gives."""
    words = named(header)[0]
    return is_intensity(header) or bool(_TIME.fullmatch(words) or _OF_THE_STORM.fullmatch(words))
