"""The saving, the checks and the refusals in words."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.wording import CheckWording, fill
from hydro_site.findings import Check
from hydro_site.reports.formatting import number, quantity
from pumps.forms import RPM, label_of
from pumps.services.ecodesign import BENCHMARK_MEI, LOWEST_MEI

Details = Mapping[str, Any]


def mwh(value: float) -> str:
    """To one decimal, as the measure prints it, unless that would hide a small saving."""
    return quantity(value, "MWh", 3 if 0 < abs(value) < 1 else 1)


def mei(index: float | None) -> str:
    """Rounded down, so that a pump just short of an index is not shown as reaching it."""
    if index is None:
        return number(None)
    sign = "≥\u00a0" if index >= BENCHMARK_MEI else "≤\u00a0" if index <= LOWEST_MEI else ""
    return sign + number(math.floor(round(100 * index, 6)) / 100, 2)


def answer(calculation: Calculation) -> str:
    result = calculation.result
    if result["saving_mwh"] <= 0:
        message = _("There is no saving to credit: the balance over %(years)s years is %(total)s.")
    elif result["units"] == 1:
        message = _("The creditable saving is %(total)s over %(years)s years.")
    else:
        message = _("The creditable saving is %(total)s over %(years)s years: %(each)s for each of %(units)s systems.")
    figures = {"total": mwh(result["saving_mwh"]), "each": mwh(result["saving_mwh_per_unit"])}
    return message % {**figures, "years": result["lifetime_years"], "units": result["units"]}


def site_answer(calculation: Calculation) -> str:
    total, units = calculation.result["saving_mwh"], calculation.result["units"]
    if total <= 0:
        return _("The site has no saving to credit: its balance is %(total)s.") % {"total": mwh(total)}
    return ngettext(
        "The site's creditable saving is %(total)s, from %(units)s pump system.",
        "The site's creditable saving is %(total)s, from %(units)s pump systems.",
        units,
    ) % {"total": mwh(total), "units": units}


def _with_ie4(message: Any) -> Callable[[Details], str]:
    return lambda details: fill(message, {**details, "ie4": quantity(details["ie4_pct"], "%", 1)})


def _with_other(message: Any) -> Callable[[Details], str]:
    return lambda details: fill(message, {"other": label_of(details["other"])})


def _unused(details: Details) -> str:
    names = "; ".join(map(label_of, details["fields"]))
    return _("The choices made leave these values unused: %(names)s.") % {"names": names}


_SCOPE = {
    "pass": _("The duty is within the scope of Regulation (EU) 547/2012."),
    "no_formula": _("Regulation (EU) 547/2012 gives no efficiency for this pump, so the declared one is used."),
    "low_specific_speed": _("The specific speed is %(value)s, and the regulation's scope starts at %(limit)s."),
    "high_specific_speed": _("The specific speed is %(value)s, and the regulation's scope ends at %(limit)s."),
    "low_flow": _("The flow is %(value)s m³/h, and the regulation's scope starts at %(limit)s m³/h."),
    "high_flow": _("The flow is %(value)s m³/h, and the regulation's scope ends at %(limit)s m³/h."),
    "high_head": _("The head is %(value)s m, and the regulation's scope ends at %(limit)s m."),
    "low_stages": _("A multistage pump is entered with one stage. The number of stages should be checked."),
    "high_stages": _("The regulation covers end-suction pumps of one stage only."),
}
_LOAD = {
    "pass": _("The motor works at %(value)s of its rated power."),
    "high": _("The motor is too small for the duty: it would work at %(value)s of its rated power."),
}
CHECKS = {
    "positive_saving": CheckWording(
        _("Sign of the saving"),
        {
            "pass": _("The works lower the consumption."),
            "warn": _("The works do not lower the consumption. The balance, %(value)s, is reported as it is."),
        },
        "MWh",
        1,
    ),
    "regulation_scope": CheckWording(_("Scope of the regulation"), _SCOPE, digits=1),
    "new_duty_scope": CheckWording(_("Scope of the regulation, at the new duty"), _SCOPE, digits=1),
    "old_pump_efficiency": CheckWording(
        _("Efficiency of the old pump"),
        {"warn": _("The declared %(value)s replaces the %(limit)s that the measure prescribes (MEI 0.4).")},
        "%",
        1,
    ),
    "rated_speed": CheckWording(
        _("Rated speed"),
        {
            "pass": _("%(value)s suits a motor whose synchronous speed is %(limit)s."),
            "low": _("%(value)s is under %(limit)s, too slow for a motor with these poles."),
            "high": _("%(value)s is over the synchronous speed of a motor with these poles, %(limit)s."),
        },
        RPM,
        0,
    ),
    "measured_power": CheckWording(
        _("Measured electric power"),
        {
            "pass": _("The measured %(value)s is consistent with a hydraulic power of %(limit)s."),
            "warn": _(
                "The measured %(value)s is below the hydraulic power, %(limit)s, which is impossible. The measurement "
                "and the duty should be checked."
            ),
            "too_efficient": _(
                "The measured %(value)s is below the %(limit)s that even an excellent pump would draw. The measurement "
                "and the duty should be checked."
            ),
        },
        "kW",
    ),
    "old_motor_load": CheckWording(_("Load of the motor, before"), _LOAD, "%", 1),
    "new_motor_load": CheckWording(_("Load of the motor, after"), _LOAD, "%", 1),
    "new_motor_plausible": CheckWording(
        _("Efficiency of the new motor"),
        {
            "pass": _with_ie4(_("%(value)s is plausible. Class IE4 asks %(ie4)s of this motor.")),
            "low": _("%(value)s is below even class IE1, which asks %(limit)s."),
            "high": _with_ie4(
                _("%(value)s is far above the %(ie4)s of class IE4. It is used, but needs the maker's data sheet.")
            ),
        },
        "%",
        1,
    ),
    "new_pump_plausible": CheckWording(
        _("Efficiency of the new pump"),
        {
            "pass": _("%(value)s is plausible for this duty."),
            "low": _("%(value)s is under %(limit)s, too low to be plausible."),
            "high": _("%(value)s is over the %(limit)s plausible here. It is used, but needs the maker's data sheet."),
        },
        "%",
        1,
    ),
    "new_pump_mei": CheckWording(
        _("Legal minimum of the new pump"),
        {
            "pass": _("%(value)s reaches the %(limit)s of MEI 0.4."),
            "warn": _("%(value)s is below the %(limit)s of MEI 0.4, the legal minimum at the best efficiency point."),
        },
        "%",
        1,
    ),
    "speed_reduction": CheckWording(
        _("Reduction of speed"),
        {
            "pass": _("The pump runs at %(value)s of its rated speed."),
            "warn": _(
                "The pump runs at %(value)s of its rated speed, under %(limit)s. Motor and drive will be less "
                "efficient than calculated."
            ),
        },
        "%",
        1,
    ),
    "declared_speed": CheckWording(
        _("Declared reduced speed"),
        {
            "pass": _("The declared %(value)s is within a tenth of the %(limit)s that the curves give."),
            "warn": _("The curves give %(limit)s. The declared %(value)s is used, but needs the maker's data sheet."),
        },
        RPM,
        0,
    ),
    "unused_input": CheckWording(_("Values that were not used"), {"warn": _unused}),
}


class _OfALine(CheckWording):
    def message(self, check: Check) -> str:
        if check.reason == "further":
            return fill(_("Further lines with this warning: %(lines)s. The workbook lists all."), check.details)
        passed = _("No line has a warning. For example, %(line)s: %(finding)s")
        words = {"line": check.subject, "finding": super().message(check)}
        return (passed if check.status == "pass" else "%(line)s: %(finding)s") % words


SITE_CHECKS = {name: _OfALine(each.title, each.messages, each.unit, each.digits) for name, each in CHECKS.items()}

PROBLEMS = {
    "fraction": _("Did you mean %(percent)s%%? Efficiencies are percentages: write %(percent)s, not %(value)s."),
    "one_needed": _with_other(_("Give this value, or else “%(other)s”.")),
    "only_one": _with_other(_("Give this value or “%(other)s”, but not both.")),
    "no_constant": _("The regulation has no constant for %(type)s pumps with %(poles)s poles. Type the efficiency."),
    "no_formula": _(
        "The regulation's formula gives no efficiency at this duty. Check the duty, or type the efficiency."
    ),
    "new_pump_needed": _("Type the efficiency from the new pump's data sheet."),
    "price_needed": _("The payback of an investment needs the price of electricity."),
    "analysis_needs": _("A needs analysis needs this value."),
    "flow_not_lower": _("The flow needed must be less than the present one, %(limit)s m³/h."),
    "pressure_not_lower": _("The value must be less than the present pressure difference, %(limit)s kPa."),
    "static_too_high": _("The static pressure cannot exceed the pressure that reaches the system, %(limit)s kPa."),
    "shutoff_too_low": _("The pressure at no flow must be more than the pressure at the duty, %(limit)s kPa."),
    "max_flow_too_low": _("The largest flow cannot be less than the present one, %(limit)s m³/h."),
    "best_flow_too_low": _("The value must be more than half the present flow, that is %(limit)s m³/h."),
    "speed_not_lower": _("The reduced speed cannot exceed the rated one, %(limit)s rpm."),
    "off_the_curve": _("The old pump's curve gives no usable efficiency at the new duty. Check the data, or type it."),
}
