"""The checks that rain and overflows add, in words."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from hydro_site.cases.wording import CheckWording
from sewer.rain.wording import CHECKS as CURVE_CHECKS
from sewer.wording.catchments import CATCHMENT_CHECKS

__all__ = ["STORM_CHECKS"]


def _doubt(title: Any, message: Any, unit: str = "", digits: int = 2) -> CheckWording:
    return CheckWording(title, {"warn": message}, unit, digits)


_AREA = _("Unusual area")
_SPILLS = _(
    "In dry weather %(value)s reach the overflow, and %(subject)s takes only %(limit)s: sewage spills undiluted."
)
STORM_CHECKS = {
    "storm_sizing": CheckWording(
        _("Sizing and travel times"),
        {
            "pass": _("The pipes suit the storm flows that their own travel times give (rounds of sizing: %(value)s)."),
            "fail": _(
                "After %(value)s rounds of sizing the storm flow of %(subject)s still changes with the pipes chosen. "
                "Give its diameter or its slope, or apply the sizing and check it."
            ),
        },
        digits=0,
    ),
    "dry_spill": CheckWording(
        _("Flows at overflows in dry weather"),
        {
            "pass": _(
                "The dry-weather peak is within the onward flow set for each overflow. The closest, %(subject)s, takes "
                "%(limit)s; %(value)s arrive. This compares flows only: the weir is not modelled."
            ),
            "warn": _SPILLS,
            "fail": _SPILLS,
        },
        "l/s",
    ),
    "overflow_crest": CheckWording(
        _("Crest of the overflow"),
        {
            "pass": _(
                "For %(subject)s to take its onward flow before any spills, the crest must be at a level of at least "
                "%(value)s, %(height)s m above its invert. The weir is to be designed separately."
            ),
            "no_levels": _(
                "For %(subject)s to take its onward flow before any spills, the crest must be at least %(value)s above "
                "its invert. The weir is to be designed separately."
            ),
            "warn": _(
                "The relief starts at %(relief)s m, below the dry-weather water level in %(subject)s, %(dry)s m: "
                "without a weir, sewage spills undiluted. Provide one with its crest at a level of at least %(value)s."
            ),
        },
        "m",
        3,
    ),
    "low_dilution": _doubt(
        _("Unusual dilution"),
        _(
            "%(subject)s takes only %(value)s times the mean flow before the overflow spills. Is that intended? Common "
            "practice is at least %(limit)s; the authority that permits the discharge sets the figure."
        ),
    ),
    "rain_unused": _doubt(
        _("Rain without areas"), _("There is a rain curve, but no area drains to any reach, so no rain is counted.")
    ),
    "idle_coefficient": _doubt(
        _("Runoff coefficient without an area"),
        _("%(subject)s has a runoff coefficient of %(value)s, but no area for it. Give the area, even 0."),
    ),
    "large_area": _doubt(
        _AREA, _("%(value)s drain straight to %(subject)s, a great deal for its length. Are they square metres?"), "ha"
    ),
    "small_area": _doubt(_AREA, _("Only %(value)s drain straight to %(subject)s. Is the unit right?"), "m²"),
    "low_runoff": _doubt(
        _("Unusual runoff coefficient"),
        _("%(subject)s has a runoff coefficient of %(value)s, below %(limit)s: next to none of its rain is counted."),
        digits=3,
    ),
    "large_catchment": _doubt(
        _("Range of the kinematic method"),
        _(
            "%(subject)s drains %(value)s. Above %(limit)s the rain is not even and storage matters: confirm the "
            "flows from here down with a model of unsteady flow."
        ),
        "ha",
        0,
    ),
    "long_entry": _doubt(
        _("Unusual entry time"),
        _("An entry time of %(value)s is longer than %(limit)s, and lowers every storm flow."),
        "min",
        0,
    ),
    "remote_area": _doubt(
        _("Time set by a remote area"),
        _(
            "A remote area lengthens the time of concentration of %(subject)s, and so lowers its flow. A shorter "
            "rain on the nearer areas alone may bring %(value)s, and it can take only %(limit)s within its limits: "
            "enlarge it."
        ),
        "l/s",
        0,
    ),
    "stated_flow": _doubt(
        _("The table's own flows"),
        _(
            "The column “%(header)s” gives %(subject)s %(value)s, well above the %(limit)s calculated and checked. "
            "Is an area or an inflow missing, or the rain curve another? If the column is out of date, empty it."
        ),
        "l/s",
        0,
    ),
    **CURVE_CHECKS,
    **CATCHMENT_CHECKS,
}
