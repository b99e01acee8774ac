"""What the verdict on a basin leaves out, and the defaults that it rests on."""

from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.scope import Scope, defaults_used

__all__ = ["basin_scope"]


def basin_scope(calculation: Calculation) -> Scope:
    made = {check.id for check in calculation.checks}
    unless_made = {
        "volume": _("the basin's real volume, as it is not given"),
        "outflow": _("the outlet, as no head on an orifice is given"),
    }
    unchecked = [
        *(phrase for check, phrase in unless_made.items() if check not in made),
        _("the return period and the method that local rules ask for"),
        _("storms of uneven intensity, or in close succession"),
        _("backwater from the receiving water, and into the sewer"),
        _("the emergency overflow, the freeboard and the structure"),
    ]
    of_orifice = ("discharge_coefficient", "least_orifice_mm") if "outflow" in made else ()
    return Scope(unchecked, defaults_used(calculation, "max_emptying_h", *of_orifice))
