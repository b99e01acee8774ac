"""A basin's answer, checks and refusals, in words."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.wording import CheckWording
from hydro_site.reports.formatting import quantity
from sewer import link_checks
from sewer.detention.services.basin import rounded_up
from sewer.rain.wording import CHECKS as RAIN_CHECKS

__all__ = ["CHECKS", "PROBLEMS", "answer"]

CHECKS = {
    **RAIN_CHECKS,
    **link_checks.CHECKS,
    "volume": CheckWording(
        _("Volume of the basin"),
        {
            "pass": _("The basin holds %(value)s, and %(limit)s are needed."),
            "warn": _(
                "The basin holds %(value)s, which is enough only if a pump or a regulator keeps the outflow constant. "
                "With an orifice it needs %(limit)s."
            ),
            "fail": _("The basin holds %(value)s, but %(limit)s are needed."),
        },
        "m³",
        1,
    ),
    "emptying": CheckWording(
        _("Emptying time"),
        {
            "pass": _("The basin empties in %(value)s, within %(limit)s."),
            "warn": _(
                "The basin empties within %(limit)s only at a constant outflow. Through an orifice it takes %(value)s."
            ),
            "fail": _("The basin takes %(value)s to empty, more than %(limit)s: the next storm may find it in use."),
        },
        "h",
        1,
    ),
    "outflow": CheckWording(
        _("Outflow of the orifice"),
        {
            "pass": _("With the basin full the orifice passes %(value)s, within the allowed %(limit)s."),
            "fail": _("With the basin full the orifice passes %(value)s, more than the allowed %(limit)s."),
        },
        "l/s",
    ),
    "clogging": CheckWording(
        _("Clogging of the orifice"),
        {
            "pass": _("The bore is %(value)s, and the least is %(limit)s."),
            "warn": _(
                "A bore of %(value)s, under %(limit)s, clogs easily. Protect it with a screen, lower the head, or use "
                "a vortex regulator or a pump."
            ),
        },
        "mm",
        0,
    ),
    "orifice_head": CheckWording(
        _("Head on the orifice"),
        {
            "warn": _(
                "The head of %(value)s is under two bores, %(limit)s. The opening runs part full for much of the "
                "storm, so the law of the orifice is only a rough guide."
            )
        },
        "m",
    ),
    "short_storm": CheckWording(
        _("Short critical storm"),
        {
            "warn": _(
                "The critical storm lasts %(value)s, less than a time of concentration of %(limit)s. The method "
                "ignores that time, and is outside its range. Is the outflow right?"
            )
        },
        "min",
        1,
    ),
    "large_area": CheckWording(
        _("Size of the area"),
        {
            "warn": _(
                "The area is %(value)s. Over %(limit)s, rain alone is only a first estimate: route a hydrograph. Or "
                "is it in square metres? Then write %(hectares)s."
            )
        },
        "ha",
    ),
    "preset": CheckWording(
        _("Regional figures"),
        {
            "outflow": _("The outflow of %(value)s l/(s·ha) is more than the regional figure chosen, %(limit)s."),
            "volume": _("The least volume of %(value)s m³/ha is less than the regional figure chosen, %(limit)s."),
            "emptying": _("The emptying limit of %(value)s h is more than the regional figure chosen, %(limit)s."),
            "no_period": _(
                "The curve has no return period. Secondary sources give %(limit)s years for the regional figures."
            ),
            "period": _(
                "The return period is %(years)s years. Secondary sources give %(limit)s for the regional figures."
            ),
        },
        digits=1,
    ),
    "unusual_input": CheckWording(
        _("Unusual data"),
        {
            "runoff": _("A runoff coefficient of %(figure)s is under %(limit)s, less than a lawn's. Is it right?"),
            "outflow": _(
                "The outflow is %(value)s l/s for each impervious hectare, over %(limit)s. Are it and the area right?"
            ),
            "head": _("A head of %(figure)s m is over %(limit)s m, deep for a basin. Is it right?"),
        },
        digits=1,
    ),
}

_OUT_OF_DATE = _("The data taken from the network may be out of date.")

PROBLEMS = {
    "no_outflow": _("Give the allowed outflow, in all or for each hectare, or choose regional figures."),
    "never_empties": _(
        "The steady inflow of %(steady)s l/s takes up the whole outflow of %(outflow)s l/s, so the basin never empties."
    ),
    "endless_storm": _(
        "With an outflow of %(outflow)s l/s the basin would still be filling after a year of rain. Check the units of "
        "the outflow and of the area, and the curve's exponent."
    ),
}


def answer(calculation: Calculation) -> str:
    result = calculation.result
    figures = {
        "volume": quantity(rounded_up(result["design_volume_m3"]), "m³", 1),
        "outflow": quantity(result["outflow_ls"], "l/s", 2),
        "time": quantity(result["emptying_time_h"], "h", 1),
        "routed": quantity(rounded_up(result["orifice_volume_m3"]), "m³", 1),
    }
    if orifice := result["orifice"]:
        figures["bore"] = quantity(round(orifice["diameter_mm"], 1), "mm")
        figures["outflow"] = quantity(orifice["flow_ls"], "l/s", 2)
        text = gettext("The basin needs %(volume)s, with an orifice of %(bore)s that passes up to %(outflow)s.")
    else:
        text = gettext("The basin needs %(volume)s at a constant outflow of %(outflow)s.")
    parts = [text, gettext("It empties in %(time)s.")]
    if not orifice and result["orifice_volume_m3"] > result["design_volume_m3"]:
        parts.append(gettext("With an orifice as its outlet it needs %(routed)s."))
    said = " ".join(parts) % figures
    if (link := link_checks.link_check(calculation)) and link.status != "pass":
        said = f"{calculation.message(link)} {said}" if link.reason == "less_rain" else f"{_OUT_OF_DATE} {said}"
    if failed := calculation.titles("fail"):
        return gettext("The basin fails on: %(checks)s.") % {"checks": failed} + f" {said}"
    return said
