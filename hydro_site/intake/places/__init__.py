"""Italy's municipalities as people spell them, and positions that are probably a slip."""

from hydro_site.intake.places.istat import Municipality, municipalities
from hydro_site.intake.places.names import display_name, municipality, municipality_key
from hydro_site.intake.places.positions import DOUBTS, position_doubt

__all__ = [
    "DOUBTS",
    "Municipality",
    "display_name",
    "municipalities",
    "municipality",
    "municipality_key",
    "position_doubt",
]
