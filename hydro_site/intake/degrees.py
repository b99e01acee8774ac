"""A latitude or a longitude, in decimal degrees or as a phone's compass shows it."""

import re
from typing import Any

from hydro_site.intake.fields import NumberField

_SEXAGESIMAL = re.compile(
    r"(\d{1,3}) ?° ?([0-5]?\d) ?['′’] ?(?:([0-5]?\d(?:[.,]\d{1,6})?) ?(?:[\"″”]|'') ?)?([NSEWO]?)", re.IGNORECASE
)


class DegreesField(NumberField):
    """`sides` holds the letter of the positive side, then those of the negative one."""

    def __init__(self, label: Any, *, maximum: float, sides: str, **kwargs: Any) -> None:
        self.sides = sides
        super().__init__(label, unit="°", minimum=-maximum, maximum=maximum, **kwargs)

    def parse(self, value: Any) -> Any:
        found = _SEXAGESIMAL.fullmatch(value.strip()) if isinstance(value, str) else None
        if found and (side := found[4].upper()) in self.sides:
            degrees = int(found[1]) + int(found[2]) / 60 + float((found[3] or "0").replace(",", ".")) / 3600
            value = round(degrees if side in self.sides[0] else -degrees, 6)
        return super().parse(value)
