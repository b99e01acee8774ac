"""The lift station's answer, checks and refusals in words."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.calculation import Calculation
from hydro_site.reports.formatting import number, quantity
from sewer import link_checks
from sewer.station.forms import StationForm
from sewer.station.wording import doubts, steady, surges
from sewer.wording import verdict


def answer(calculation: Calculation) -> str:
    result = calculation.result
    figures = {
        "flow": quantity(result["main_flow_ls"], "l/s", 1),
        "head": quantity(result["total_head_m"], "m", 2),
        "volume": quantity(result["useful_volume_m3"], "m³", 2),
    }
    if any(check.id == "duty_point" and check.status == "fail" for check in calculation.checks):
        design = gettext("The pumps do not suit this main: %(flow)s at a head of %(head)s is not on their curve.")
    else:
        design = gettext("The station lifts %(flow)s at a head of %(head)s, with a useful volume of %(volume)s a pump.")
    sentences, said = [design % figures], []
    if "main_outer_diameter_mm" in (proposed := result.get("proposed") or {}):
        pipe = calculation.input | proposed
        words = {"material": pipe["main_material"], "diameter": number(pipe["main_outer_diameter_mm"])}
        words["class"] = number(pipe["main_pressure_class_bar"])
        sentences.append(gettext("The main proposed is %(material)s, DN %(diameter)s, PN %(class)s.") % words)
    if calculation.status == "pass":
        return " ".join([*sentences, gettext("Every check that was made is met.")])
    if any(check.reason == "over_class" for check in calculation.checks):
        sentences.append(gettext("With all the duty pumps running, the main's pressure class is exceeded."))
        said.append("main_flow")
    return " ".join([*sentences, *verdict(calculation, calculation.status, said)])


def _needed_by(details: Mapping[str, Any]) -> str:
    label = StationForm.base_fields[details["by"]].label
    return gettext("This value is needed, because “%(field)s” is given.") % {"field": label}


CHECKS = steady.CHECKS | surges.CHECKS | doubts.CHECKS | link_checks.CHECKS
PROBLEMS = {
    "no_flow": _("With no inflow there is nothing to check. Give the peak inflow."),
    "needed_by": _needed_by,
    "not_in_catalogue": _("This value is needed, because the pipe described is not in the PE 100 catalogue."),
    "two_plans": _("Give a diameter, or a length and a width, but not both."),
    "wall_too_thick": _("The wall can be at most a third of the outer diameter: %(limit)s mm."),
    "too_rough": _("The roughness can be at most a tenth of the bore: %(limit)s mm."),
    "low_above_peak": _("The low inflow cannot be over the peak inflow of %(limit)s l/s."),
    "limits_crossed": _("The least velocity must be below the highest, %(limit)s m/s."),
    "below_floor": _("The value must be less than the depth of the floor, %(limit)s m."),
    "head_and_coefficient": _("Give a loss or a coefficient, but not both."),
    "loss_missing": _("Choose a fitting, or give a loss or a coefficient."),
    "riser_needed": _("The riser's bore is needed to turn fittings and coefficients into losses."),
    "too_few_points": _("The curve needs at least %(limit)s points."),
    "repeated_flow": _("This flow is already in row %(row)s."),
    "curve_not_falling": _("The head must fall as the flow grows, so it must be less than in row %(row)s."),
    "lone_efficiency": _("Give the efficiency at two points or more, or at none."),
    "profile_start": _("The profile must start at chainage 0."),
    "profile_order": _("The chainage must be greater than in the row before."),
    "profile_end": _("The profile must end at the length of the main, %(limit)s m."),
    "vessel_below_air": _("The vessel must be larger than the %(limit)s m³ of air that it holds."),
    "vessel_too_high": _("The water in the vessel cannot stand above the working head, %(limit)s m."),
    "valve_past_end": _("The valve must be on the main, which is %(limit)s m long."),
    "stop_too_slow": _("On so short a main, stops of up to %(limit)s s can be simulated. A slower one is gentler."),
}
