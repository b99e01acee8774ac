"""The refusals of a network in words."""

from django.utils.translation import gettext_lazy as _

from sewer.wording.catchments import CATCHMENT_PROBLEMS

__all__ = ["PROBLEMS"]

PROBLEMS = {
    "cycle": _("The reaches run in a circle through these nodes: %(names)s. Reverse or remove one of them."),
    "two_outlets": _(
        "More than one reach leaves the node %(node)s: %(names)s. Keep one; or, if the flow divides there, give each "
        "its share, or give one its onward flow."
    ),
    "repeated": _("“%(name)s” is already in row %(first_row)s."),
    "unused_node": _("No reach starts or ends at the node “%(name)s”. Check its spelling, or delete the row."),
    "unknown_street": _("“%(name)s” is not among the streets. Add it there, or give the reach's residents, even 0."),
    "no_street_length": _("%(name)s needs the name or the length of its street, to take a share of its residents."),
    "no_bore": _("%(name)s has no diameter. Give one, or turn on automatic sizing."),
    "no_slope": _("%(name)s has no slope. Give one, or its two inverts, or the ground level of both its nodes."),
    "no_catalogue": _("%(name)s has only a nominal diameter. Choose a pipe catalogue, or give the inner diameter."),
    "not_in_catalogue": _("The catalogue has no pipe of the DN and shape of %(name)s. Give its inner diameter."),
    "two_bores": _("The inner diameter of %(name)s is not the catalogue's for its DN. Clear one of the two."),
    "no_share": _("The flow divides at %(node)s, among %(names)s. Give the share of this reach too."),
    "share_total": _("The shares of the reaches that leave %(node)s add up to %(total)s%%, and must make 100%%."),
    "one_onward": _(
        "At the overflow %(node)s, give the onward flow of one reach only, and no share for it: the others "
        "take the rest."
    ),
    "no_split": _(
        "Only this reach leaves %(node)s, so it takes all the flow. Clear the cell, or add the other branch."
    ),
    "two_onwards": _("Give the onward flow or the dilution, but not both."),
    "nothing_to_dilute": _(
        "No foul flow reaches the overflow of %(name)s, so a dilution would pass nothing on. Give its onward flow."
    ),
    "no_rain": _("An area drains to %(name)s, but there is no rain curve. Give the curve, or clear the areas."),
    "no_runoff": _("%(name)s has an area and no runoff coefficient. Give one, from 0 to 1."),
    "two_areas": _("%(name)s has both a whole area and areas by kind of surface. Keep one or the other."),
    "two_coefficients": _(
        "The areas of %(name)s are by kind of surface, and take the coefficients under Rain. Clear this one."
    ),
    "not_pumped": _("%(name)s has a pump's flow, but is not a pumped reach. Set its type, or clear the flow."),
    "inner_level": _(
        "A water level is given only at an outfall or at a pump's well. At “%(name)s” it is calculated: clear the cell."
    ),
    "too_many_placed": _("The sizing would add more than %(most)s manholes. Check the lengths and the spacing."),
    "no_side": _("The shape of %(name)s needs this figure."),
    "idle_side": _("This figure has no meaning for the shape of %(name)s. Choose its shape, or clear the cell."),
    "idle_diameter": _(
        "%(name)s is given by its width and height, and has no diameter. Clear it, or change the shape."
    ),
    **CATCHMENT_PROBLEMS,
}
