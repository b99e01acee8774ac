"""The doubts and refusals of catchments in words."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from hydro_site.cases.wording import CheckWording

__all__ = ["CATCHMENT_CHECKS", "CATCHMENT_PROBLEMS"]


def _doubt(title: Any, message: Any, unit: str = "ha", digits: int = 3) -> CheckWording:
    return CheckWording(title, {"warn": message}, unit, digits)


CATCHMENT_CHECKS = {
    "catchment_and_own": _doubt(
        _("Area given twice"),
        _("%(subject)s has catchments and also %(value)s of its own. They are added: clear one if they are the same."),
    ),
    "catchment_crossed": _doubt(
        _("Outline that crosses itself"),
        _("The outline of the catchment %(subject)s crosses itself, so its %(value)s may be wrong. Redraw it."),
    ),
    "catchment_overlap": _doubt(
        _("Overlapping catchments"),
        _("The catchments %(subject)s and %(other)s have %(value)s in common, which is counted twice."),
        "m²",
        0,
    ),
    "catchment_scale": _doubt(
        _("Plan not to scale"),
        _(
            "The catchment %(subject)s takes its %(value)s from a plan that disagrees with the reaches' lengths. "
            "Check the coordinate system, or type the area."
        ),
    ),
    "catchment_area": _doubt(
        _("Typed area and outline"),
        _("The catchment %(subject)s is given %(value)s, but its outline holds %(limit)s. The typed area is used."),
    ),
    "catchment_far": _doubt(
        _("Catchment far from its reach"),
        _("The catchment %(subject)s lies %(value)s from the reach that it drains to. Check the reach."),
        "m",
        0,
    ),
}
CATCHMENT_PROBLEMS = {
    "catchment_no_reach": _("The catchment %(name)s drains to no reach. Give it one, or delete it."),
    "catchment_reach": _("The catchment %(name)s drains to “%(reach)s”, which is not among the reaches."),
    "catchment_no_area": _("The catchment %(name)s has no area. Type it, or draw its outline."),
    "catchment_no_inside": _(
        "The outline of the catchment %(name)s holds less than 1 m². Redraw it, check the coordinate system, or type "
        "the area."
    ),
    "catchment_no_coefficient": _("The catchment %(name)s has no runoff coefficient."),
    "catchment_rings": _("An outline has more than %(limit)s parts and holes. Simplify it."),
    "catchment_system": _("The catchments' outlines cannot be in the case's coordinate system."),
}
