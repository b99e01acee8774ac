"""Units as headers spell them, and the factors between them."""

import re
import unicodedata
from typing import Any

from hydro_site.intake.tables.names import spellings

HOUR, DAY = 3600, 86_400
INCH = 0.0254
GRAVITY = 9.80665
# Normal cubic metres are at 0 °C and standard ones at 15 °C, both at 1013.25 mbar.
NORMAL_TO_STANDARD = 288.15 / 273.15

# For each quantity, the spellings of a unit and its size. Spellings are as `_unit_key` leaves them.
_QUANTITIES: dict[str, dict[str, float]] = {
    "length": {
        "m ml mt metri metro metres meters mslm mslmm masl msm": 1,
        "km chilometri": 1e3,
        "dm": 0.1,
        "cm centimetri": 1e-2,
        "mm millimetri": 1e-3,
        "μm um micron microns": 1e-6,
        'in inch inches pollici " ′′': INCH,
        "ft feet piedi": 12 * INCH,
    },
    "area": {"m2 mq": 1, "cm2 cmq": 1e-4, "ha hm2 ettari hectares": 1e4, "km2 kmq": 1e6},
    "rain intensity": {"mm/h mm/ora mm/hr": 1, "mm/min": 60, "in/h in/hr": 25.4, "l/sha l/s/ha lt/sha l/sxha": 0.36},
    "volume": {"m3 mc": 1, "l lt litri litres": 1e-3},
    "pressure": {
        "pa": 1,
        "hpa mbar mbarg mbarrel millibar": 100,
        "kpa": 1e3,
        "bar barg barrel": 1e5,
        "mpa n/mm2": 1e6,
        "atm": 101_325,
        "psi psig": 0.45359237 * GRAVITY / INCH**2,
        "mmh2o mmca": GRAVITY,
        "mh2o mca": 1000 * GRAVITY,
    },
    "flow": {
        "m3/s mc/s m3/sec mc/sec": 1,
        "m3/h mc/h m3/ora mc/ora": 1 / HOUR,
        "m3/d m3/day m3/g m3/giorno mc/g mc/giorno": 1 / DAY,
        "l/s lt/s l/sec lt/sec litri/s lps": 1e-3,
        "l/min lt/min litri/min": 1e-3 / 60,
        "l/h lt/h": 1e-3 / HOUR,
        "l/d l/day l/g l/giorno": 1e-3 / DAY,
    },
    "gas flow": {
        "sm3/h smc/h stm3/h stmc/h": 1,
        "sm3/s smc/s": HOUR,
        "sm3/d sm3/g smc/g smc/giorno": HOUR / DAY,
        "nm3/h nmc/h": NORMAL_TO_STANDARD,
    },
    "gas flow along a pipe": {
        "sm3/hm smc/hm sm3/h/m smc/h/m": 1,
        "sm3/hkm smc/hkm sm3/h/km smc/h/km": 1e-3,
        "nm3/hm nmc/hm nm3/h/m nmc/h/m": NORMAL_TO_STANDARD,
    },
    "ratio": {
        "m/m": 1,
        "% pct perc percent percento cm/m": 1e-2,
        "‰ permi permill permille permil m/km mm/m o/oo 0/00 %o %0": 1e-3,
    },
    "power": {
        "w": 1,
        "kw kwt kwe": 1e3,
        "kcal/h": 1.163,
        "mw": 1e6,
        "cv": 75 * GRAVITY,
        "hp": 550 * 12 * INCH * 0.45359237 * GRAVITY,
    },
    "energy": {"kwh": 1, "mwh": 1e3},
    "velocity": {"m/s m/sec": 1},
    "time": {"s sec secondi": 1, "min minuti": 60, "h ore hours": HOUR},
    "hours a year": {"h/a h/y h/yr h/year h/anno ore/anno hours/year": 1},
    "hours a day": {"h/d h/day h/g h/giorno ore/giorno hours/day": 1},
    "rotation": {"rpm giri/min 1/min min-1": 1},
    "density": {"kg/m3 kg/mc": 1, "kg/l kg/dm3 g/cm3": 1e3},
    "mass": {"kg": 1, "t": 1e3},
    "temperature": {"°c": 1},
    "price": {"€ eur euro": 1},
    "price by length": {"€/m eur/m euro/m": 1, "€/km eur/km": 1e-3},
    "count": {"- n n° no nr num numero ab abitanti ae abeq pe utenti users pz cad anno year": 1},
}
_UNITS = {
    spelling: (quantity, size)
    for quantity, units in _QUANTITIES.items()
    for spelt, size in units.items()
    for spelling in spelt.split()
}
# The end of a public name drops the strokes: flow_m3h, demand_sm3h_m.
_SUFFIXES = {spelling.replace("/", ""): spelling for spelling in _UNITS if "/" in spelling} | {"mm": "mm"}


def _unit_key(unit: str) -> str:
    key = re.sub(r"[\s.^·*_()\[\]]", "", unicodedata.normalize("NFKC", unit).lower()).replace("−", "-")
    return key if key in _UNITS else _SUFFIXES.get(key, key)


def is_unit(text: str) -> bool:
    return _unit_key(text) in _UNITS


def conversion(given: str, ours: Any) -> float | None:
    """What a number in the `given` unit is multiplied by to be in ours, or None if it cannot be."""
    key = _unit_key(given)
    own_keys = [_unit_key(spelt) or "-" for spelt in spellings(ours)]
    if key in own_keys:
        return 1.0
    if key not in _UNITS:
        return None
    quantity, size = _UNITS[key]
    own = next((_UNITS[own_key] for own_key in own_keys if own_key in _UNITS), None)
    if own and own[0] == quantity:
        return size / own[1]
    # A head is in metres of water, and a yearly or daily running time in plain hours.
    if own == _UNITS["m"] and _UNITS[key] == _UNITS["mca"]:
        return 1.0
    if own and own[0].startswith("hours") and _UNITS[key] == _UNITS["h"]:
        return 1.0
    return None


def convert(value: float, factor: float) -> float:
    """The product without the noise in its last digits, so that 0.0041 km is exactly 4.1 m."""
    return value if factor == 1 else float(f"{value * factor:.15g}")


_OFFERED = (
    "m km cm mm µm in ft mbar bar Pa kPa MPa l/s l/min m³/h m³/s Sm³/h Nm³/h ‰ % m/m W kW MW CV kcal/h €/m €/km "
    "m² ha km² mm/h l/(s·ha)"
)


def units_like(ours: str) -> list[str]:
    """The usual units that convert to ours, to choose from."""
    others = [unit for unit in _OFFERED.split() if conversion(unit, ours) not in (None, 1)]
    return [ours, *others] if others else []
