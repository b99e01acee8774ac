"""A latitude or a longitude, in decimal degrees or as a phone's compass shows it."""

import re
from typing import Any

from hydro_site.intake.fields import NumberField

_SEXAGESIMAL = re.compile(
    r"(?P<before>[NSEWO]?) ?(?P<degrees>\d{1,3})"
    r"(?:(?P<decimals>[.,]\d{1,15})? ?[°º]?"
    r"|(?: ?[°º:] ?| )(?P<minutes>[0-5]?\d)"
    r"(?:(?P<fraction>[.,]\d{1,9})? ?['′’]|(?: ?['′’:] ?| )(?P<seconds>[0-5]?\d(?:[.,]\d{1,9})?) ?(?:[\"″”]|''|’’)?))"
    r" ?(?P<after>[NSEWO]?)",
    re.IGNORECASE,
)


def sexagesimal(value: Any, sides: str) -> Any:
    """Decimal degrees for text with minutes, a degree sign or one of `sides`. Anything else stays as it is.

    >>> sexagesimal("N 45°57'36,0''", "NS"), sexagesimal("12° 30.6' W", "EWO"), sexagesimal("45,96", "NS")
    (45.96, -12.51, '45,96')
    """
    found = _SEXAGESIMAL.fullmatch(value.strip()) if isinstance(value, str) else None
    if not found or (found[0][-1].isdigit() and not (found["before"] or found["minutes"])):
        return value
    if len(side := (found["before"] + found["after"]).upper()) > 1 or side not in sides:
        return value
    parts = found["degrees"] + (found["decimals"] or ""), (found["minutes"] or "0") + (found["fraction"] or "")
    degrees, minutes, seconds = (float(part.replace(",", ".")) for part in (*parts, found["seconds"] or "0"))
    degrees += minutes / 60 + seconds / 3600
    return round(degrees if side in sides[0] else -degrees, 6)


class DegreesField(NumberField):
    """`sides` holds the letter of the positive side, then those of the negative one."""

    def __init__(self, label: Any, *, maximum: float, sides: str, **kwargs: Any) -> None:
        self.sides = sides
        super().__init__(label, unit="°", minimum=-maximum, maximum=maximum, **kwargs)

    def parse(self, value: Any) -> Any:
        return super().parse(sexagesimal(value, self.sides))
