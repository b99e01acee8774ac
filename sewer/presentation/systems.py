"""Whether a result is that of a foul, a storm or a combined sewer."""

from typing import Literal

from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.planning import cells
from hydro_site.cases.registry import Json

__all__ = ["network_title", "system_of"]


def system_of(result: Json) -> Literal["foul", "storm", "combined"]:
    """Groundwater alone does not make a storm sewer a combined one."""
    if not result.get("rain"):
        return "foul"
    return "combined" if result["population"] or any(cells(result["reaches"], "inflow_ls")) else "storm"


def network_title(calculation: Calculation) -> str:
    titles = {
        "foul": _("Foul sewer network"),
        "storm": _("Storm sewer network"),
        "combined": _("Combined sewer network"),
    }
    return titles[system_of(calculation.result)]
