"""A table of annual maxima is read by the names of its durations alone: `2 ore` is not nearly `3 ore`."""

import re

from hydro_site.intake.tables.reading import Reading
from hydro_site.intake.tables.sources import Ground

__all__ = ["refine_maxima"]

_DATE = re.compile(r"(?:.*\s)?(?:data|date|inizio|mese|month)\b.*|(?:.* or[ae] )?(?:giorno|day)(?: #\d+)?", re.I)
_DECIMAL = re.compile(r"\d[.,]\d")


def refine_maxima(reading: Reading) -> None:
    """The Annali print the day of each maximum beside it."""
    for source in [each for each in reading.sources if each.ground != Ground.TOLD]:
        is_year = source.column is not None and source.column.name == "year"
        if not is_year and _DATE.fullmatch(source.header):
            reading.set_aside(source)
        elif not is_year and (source.ground >= Ground.PARTS or _DECIMAL.search(source.header)):
            source.read_as(None, Ground.NONE if source.is_empty else Ground.GUESS)
