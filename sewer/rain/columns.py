"""The table of annual maxima, as the Annali Idrologici print it."""

from django.utils.translation import gettext_lazy as _

from hydro_site.intake.tables import NumberColumn

__all__ = ["DURATIONS", "MAXIMA"]

_MINUTES = (5, 10, 15, 20, 30, 45)
_HOURS = (1, 3, 6, 12, 24)
_BEFORE = ("", "h ", "t ", "d ", "durata ", "max ", "h max ", "pioggia ", "altezza ")

DURATIONS = {f"depth_{each}min_mm": each / 60 for each in _MINUTES} | {f"depth_{each}h_mm": each / 1 for each in _HOURS}
"""The hours of each column."""


def _depth(count: int, unit: str, words: str, others: list[str]) -> NumberColumn:
    aliases = [f"{before}{count} {word}" for before in _BEFORE for word in words.split()]
    return NumberColumn(
        f"depth_{count}{unit}_mm",
        f"{count} {unit}",
        unit="mm",
        above=0,
        maximum=2000,
        aliases=[*aliases, *others],
        usual=unit == "h",
    )


MAXIMA = [
    NumberColumn("year", _("Year"), minimum=1700, maximum=2200, whole=True, required=True),
    *(_depth(each, "min", "min minuti minutes m", [f"{each}'", f"min {each}"]) for each in _MINUTES),
    *(
        _depth(
            each,
            "h",
            "h ora ore hour hours",
            [f"{each}", f"h{each}", f"ore {each}", f"{60 * each} min", f"{60 * each} minuti"],
        )
        for each in _HOURS
    ),
]
