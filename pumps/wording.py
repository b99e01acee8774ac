"""The saving, the checks and the refusals in words."""

import math
from collections.abc import Callable, Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.scope import lower_first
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


def _with_points(saving: str, calculation: Calculation) -> str:
    """A check that fails on a line left out is still named when it warns on a line that is counted."""
    warned = dict.fromkeys(check.id for check in calculation.checks if check.status == "warn")
    points = ", ".join(lower_first(calculation.calculator.checks[name].title) for name in warned)
    return _("%(saving)s To be checked: %(points)s.") % {"saving": saving, "points": points} if points else saving


def _not_creditable(calculation: Calculation) -> str:
    message = _("No saving can be credited, because the data are impossible. To be corrected: %(points)s.")
    return message % {"points": calculation.titles("fail")}


def answer(calculation: Calculation) -> str:
    result = calculation.result
    if calculation.status == "fail":
        return _not_creditable(calculation)
    if result["saving_mwh"] <= 0:
        message = _("There is no saving to credit: the balance over %(years)s years is %(total)s.")
    elif result["units"] == 1:
        message = _("The creditable saving is %(total)s over %(years)s years.")
    else:
        message = _("The creditable saving is %(total)s over %(years)s years: %(each)s for each of %(units)s systems.")
    figures = {"total": mwh(result["saving_mwh"]), "each": mwh(result["saving_mwh_per_unit"])}
    return _with_points(message % {**figures, "years": result["lifetime_years"], "units": result["units"]}, calculation)


def site_answer(calculation: Calculation) -> str:
    result = calculation.result
    if not result.get("creditable", True):
        return _not_creditable(calculation)
    saving = _site_saving(result["saving_mwh"], result["units"])
    if excluded := result.get("excluded_lines"):
        message = ngettext(
            "Line %(lines)s is left out, because its data are impossible.",
            "Lines %(lines)s are left out, because their data are impossible.",
            len(excluded),
        )
        saving += " " + fill(message, {"lines": excluded})
    return _with_points(saving, calculation)


def _site_saving(total: float, units: int) -> str:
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


def _with_field(message: Any) -> Callable[[Details], str]:
    return lambda details: fill(message, {**details, "field": label_of(details["field"])})


def _too_poor(details: Details) -> str:
    message = _(
        "The measured %(value)s would mean a pump efficiency of %(implied)s, against an expected one of %(expected)s, "
        "and the saving grows with it. The measurement, the flow (m³/h) and the head or pressure (kPa) should be "
        "checked."
    )
    figures = {name: quantity(details[f"{name}_pct"], "%", 0) for name in ("implied", "expected")}
    return fill(message, {**details, **figures})


def _no_losses(details: Details) -> str:
    message = _(
        "The measured %(value)s would mean a pump efficiency of %(implied)s, which is impossible. The measurement, the "
        "flow (m³/h) and the head or pressure (kPa) should be checked."
    )
    return fill(message, {**details, "implied": quantity(details["implied_pct"], "%", 0)})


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
    "low": _(
        "The motor would work at %(value)s of its rated power, under %(limit)s. Check the motor's power, and that the "
        "flow is in m³/h, not l/s, and the head in metres or the pressure in kPa, not bar."
    ),
    "overloaded": _(
        "The motor would work at %(value)s of its rated power, which it cannot sustain. Check the motor's power, the "
        "duty and the pump's efficiency."
    ),
    "overdrawn": _(
        "A motor of %(rated_kw)s kW cannot draw %(measured_kw)s kW on average. Check the motor's power, and that the "
        "measured electric power is that of one system, in kW."
    ),
    "fail": _(
        "A motor of %(rated_kw)s kW cannot give the water %(hydraulic_kw)s kW. Check the motor's power, and that the "
        "flow is in m³/h, not l/min, and the head in metres, not kPa."
    ),
}
_BELOW_HYDRAULIC = _(
    "The measured %(value)s is below the hydraulic power, %(limit)s, which is impossible. The measurement, the flow "
    "(m³/h) and the head or pressure (kPa) should be checked."
)
_NO_SUCH_PUMP = _("%(value)s is impossible: no pump of this size exceeds %(limit)s.")
_TOO_LOW = _("%(value)s is under %(limit)s, too low to be plausible.")
_TOO_HIGH = _("%(value)s is over the %(limit)s plausible here. It is used, but needs the maker's data sheet.")
_NOT_WATER = _("A density of %(value)s is not that of water, and the measure covers only water pumps.")
CHECKS = {
    "water_density": CheckWording(_("Density of the water"), {"low": _NOT_WATER, "high": _NOT_WATER}, "kg/m³", 0),
    "motor_year": CheckWording(
        _("Year of the motor"),
        {"warn": _("A motor of %(year)s is unlikely to be still in service. Check the year, which sets its class.")},
    ),
    "payback": CheckWording(
        _("Size of the investment"),
        {"warn": _("The investment would pay back in a few weeks at most. Check it, and the price of electricity.")},
    ),
    "old_pump_plausible": CheckWording(
        _("Plausibility of the old pump"),
        {
            "low": _(
                "The declared efficiency of %(value)s is under the %(limit)s plausible at this duty, and the saving "
                "grows as it falls. It needs a measurement or the maker's data sheet."
            ),
            "high": _TOO_HIGH,
            "fail": _NO_SUCH_PUMP,
        },
        "%",
        1,
    ),
    "alternative_pump_plausible": CheckWording(
        _("Pump's efficiency with the other remedy"), {"low": _TOO_LOW, "high": _TOO_HIGH}, "%", 1
    ),
    "input_units": CheckWording(
        _("Units of the data"),
        {
            "bar": _with_field(
                _("“%(field)s” is only %(value)s kPa, which looks like a value in bar (1 bar = 100 kPa).")
            ),
            "daily": _with_field(_("“%(field)s” is only %(value)s, which looks like the hours of one day.")),
        },
        digits=1,
    ),
    "declared_pressure": CheckWording(
        _("New pressure difference"),
        {
            "warn": _(
                "The declared %(value)s is below the %(limit)s that the network's curve needs at the new flow, and "
                "makes the saving larger."
            )
        },
        "kPa",
        1,
    ),
    "duty_reduction": CheckWording(
        _("Reduction of the duty"),
        {
            "flow": _(
                "The hydraulic power falls to %(value)s of the present one. Check that the flow needed is in m³/h, "
                "not l/s, and the pressures in kPa."
            ),
            "pressure": _(
                "The hydraulic power falls to %(value)s of the present one. Check the new pressure difference or the "
                "loss in the limiter, in kPa."
            ),
        },
        "%",
        1,
    ),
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
    "new_duty_scope": CheckWording(_("Scope of the regulation at the new duty"), _SCOPE, digits=1),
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
            "fail": _BELOW_HYDRAULIC,
            # As method 1 stored it.
            "warn": _BELOW_HYDRAULIC,
            "no_losses": _no_losses,
            "too_poor": _too_poor,
            "too_efficient": _(
                "The measured %(value)s is below the %(limit)s that even an excellent pump would draw. The measurement "
                "and the duty should be checked."
            ),
        },
        "kW",
    ),
    "old_motor_load": CheckWording(_("Load of the old motor"), _LOAD, "%", 1),
    "new_motor_load": CheckWording(_("Load of the motor after the works"), _LOAD, "%", 1),
    "new_motor_plausible": CheckWording(
        _("Efficiency of the new motor"),
        {
            "pass": _with_ie4(_("%(value)s is plausible. Class IE4 asks %(ie4)s of this motor.")),
            "fail": _("%(value)s is impossible: no motor of this size exceeds %(limit)s."),
            "low": _("%(value)s is below even class IE1, which asks %(limit)s."),
            "high": _with_ie4(
                _("%(value)s is far above the %(ie4)s of class IE4. It is used, but needs the maker's data sheet.")
            ),
        },
        "%",
        1,
    ),
    "new_motor_class": CheckWording(
        _("Class of the new motor"),
        {
            "pass": _("The new motor reaches class %(ie_class)s."),
            "warn": _(
                "The new motor is of class %(ie_class)s: its efficiency, %(value)s, is below that of class IE3, "
                "%(limit)s. The measure expects a motor of the highest class."
            ),
            "no_class": _(
                "The new motor's efficiency, %(value)s, is below that of class IE3, %(limit)s. The measure expects a "
                "motor of the highest class."
            ),
        },
        "%",
        1,
    ),
    "new_pump_plausible": CheckWording(
        _("Efficiency of the new pump"),
        {
            "pass": _("%(value)s is plausible for this duty."),
            "low": _TOO_LOW,
            "high": _TOO_HIGH,
            "fail": _NO_SUCH_PUMP,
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
            return fill(_("Further lines with this finding: %(lines)s. The workbook lists all."), check.details)
        words = {"line": check.subject, "finding": lower_first(super().message(check))}
        return _("In line “%(line)s” %(finding)s") % words


SITE_CHECKS = {name: _OfALine(each.title, each.messages, each.unit, each.digits) for name, each in CHECKS.items()}
SITE_CHECKS["line_name"] = _OfALine(
    _("Names of the lines"),
    {"warn": _("The name is almost that of line “%(other)s”. If they are one pump, its saving is counted twice.")},
)

PROBLEMS = {
    "fraction": _("Did you mean %(percent)s%%? Efficiencies are percentages: write %(percent)s, not %(value)s."),
    "one_needed": _with_other(_("Give this value, or else “%(other)s”.")),
    "only_one": _with_other(_("Give this value or “%(other)s”, but not both.")),
    "no_constant": _("The regulation has no constant for %(type)s pumps with %(poles)s poles. Type the efficiency."),
    "no_formula": _(
        "The regulation's formula gives no efficiency at this duty. Check that the flow is in m³/h and the head in "
        "metres or the pressure in kPa, not bar; or else type the efficiency."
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
