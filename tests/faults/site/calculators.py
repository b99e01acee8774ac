from dataclasses import replace

from hydro_site.cases.registry import register
from wells.calculators import WELL

register(replace(WELL, is_long=lambda data: data.get("owner", "").startswith("long")))
