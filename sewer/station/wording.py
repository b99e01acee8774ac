"""The lift station's answer, checks and refusals in words."""

from collections.abc import Mapping
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.wording import CheckWording
from hydro_site.reports.formatting import quantity
from sewer.station.forms import StationForm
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
    if calculation.status == "pass":
        return " ".join([design % figures, gettext("Every check that was made is met.")])
    sentences, said = [design % figures], []
    if any(check.reason == "over_class" for check in calculation.checks):
        sentences.append(gettext("With all the duty pumps running, the main's pressure class is exceeded."))
        said.append("main_flow")
    return " ".join([*sentences, *verdict(calculation, calculation.status, said)])


def _needed_by(details: Mapping[str, Any]) -> str:
    label = StationForm.base_fields[details["by"]].label
    return gettext("This value is needed, because “%(field)s” is given.") % {"field": label}


_ESTIMATED_STOP = _(
    "A sudden stop would give %(sudden_m)s m, but by Mendiluce's formula the flow takes %(stop_time_s)s s to stop. "
    "Simulated with that time, the pressure in the main falls no lower than %(value)s, above vapour (%(limit)s)."
)
CHECKS = {
    "pump_capacity": CheckWording(
        _("Capacity of the pumps"),
        {
            "pass": _("The duty pumps deliver %(value)s, more than the peak inflow of %(limit)s."),
            "warn": _("The rated %(value)s is over the peak inflow of %(limit)s, but the curve does not confirm it."),
            "fail": _("The duty pumps deliver %(value)s, no more than the peak inflow of %(limit)s."),
        },
        "l/s",
    ),
    "standby": CheckWording(
        _("Standby pump"),
        {
            "pass": _("A standby pump can replace any duty pump."),
            "fail": _("There is no standby pump to cover a breakdown or maintenance."),
        },
    ),
    "rated_flow": CheckWording(
        _("Rated flow and curve"),
        {"warn": _("The rated %(value)s is beyond the curve, which ends at %(limit)s. Are both in l/s?")},
        "l/s",
    ),
    "duty_point": CheckWording(
        _("Duty points"),
        {
            "pass": _("Every duty point lies on the maker's curve; all the duty pumps together give %(value)s."),
            "too_weak": _(
                "With %(subject)s running, the system asks for more head than the curve gives at any flow. "
                "The other figures use the rated flow, which these pumps cannot deliver."
            ),
            "run_out": _(
                "With %(subject)s running, the duty point lies beyond the last point of the curve. "
                "The other figures use the rated flow, which is not the real one."
            ),
        },
        "l/s",
    ),
    "starts": CheckWording(
        _("Starts of the pumps"),
        {
            "pass": _("A pump starts at most %(value)s times an hour; %(limit)s are allowed."),
            "fail": _("A pump can start %(value)s times an hour, over the %(limit)s allowed: the volume is too small."),
        },
        digits=1,
    ),
    "retention": CheckWording(
        _("Retention time"),
        {
            "pass": _("At low inflow the sewage stays in the well for %(value)s, within %(limit)s."),
            "warn": _("At low inflow the sewage stays in the well for %(value)s, over %(limit)s, and may turn septic."),
        },
        "min",
        1,
    ),
    "well_depth": CheckWording(
        _("Depth of the well"),
        {
            "pass": _("The alarm level, %(value)s above the floor, is within the inner height of %(limit)s."),
            "fail": _("The alarm level, %(value)s above the floor, is over the inner height of %(limit)s."),
        },
        "m",
    ),
    "inlet_level": CheckWording(
        _("Free inlet"),
        {
            "pass": _("The last pump starts at %(value)s above the floor, no higher than the inlet at %(limit)s."),
            "warn": _(
                "The last pump starts at %(value)s above the floor, over the inlet at %(limit)s: the sewer backs up."
            ),
        },
        "m",
    ),
    "main_flow": CheckWording(
        _("Flow in the main"),
        {
            "pass": _("The main is checked at %(value)s, which covers the %(limit)s of the duty pumps."),
            "warn": _(
                "The main is checked at %(value)s, but the duty pumps together deliver %(limit)s. At that flow the "
                "pressure with the surge would be %(max_pressure_m)s m, against a class of %(pressure_class_m)s m."
            ),
            "fail": _("The main is checked at %(value)s, less than the peak inflow of %(limit)s."),
            "over_class": _(
                "The main is checked at %(value)s, but the duty pumps together deliver %(limit)s. At that flow the "
                "pressure with the surge is %(max_pressure_m)s m, over the class of %(pressure_class_m)s m."
            ),
            "over_surge": _(
                "The main is checked at %(value)s, but the duty pumps together deliver %(limit)s. At that flow the "
                "surge is %(surge_m)s m, over the %(allowed_m)s m allowed."
            ),
        },
        "l/s",
    ),
    "min_velocity": CheckWording(
        _("Self-cleansing of the main"),
        {
            "pass": _("With one pump the velocity is %(value)s, no less than %(limit)s."),
            "warn": _("With one pump the velocity is %(value)s, below %(limit)s: solids may settle."),
        },
        "m/s",
    ),
    "max_velocity": CheckWording(
        _("Highest velocity in the main"),
        {
            "pass": _("The velocity in the main is %(value)s, within %(limit)s."),
            "warn": _("The velocity in the main is %(value)s, over %(limit)s: a wider pipe is advisable."),
        },
        "m/s",
    ),
    "riser_velocity": CheckWording(
        _("Velocity in the riser"),
        {
            "pass": _("With one pump the velocity in the riser is %(value)s, within %(limit)s."),
            "warn": _(
                "With one pump the velocity in the riser is %(value)s, over %(limit)s: a wider one is advisable."
            ),
        },
        "m/s",
    ),
    "station_losses": CheckWording(
        _("Losses in the station"),
        {
            "pass": _("The losses of %(value)s cover the %(limit)s of a check valve, a gate valve and a bend alone."),
            "warn": _(
                "The losses add up to %(value)s, but at the riser's velocity a check valve, a gate valve and a bend "
                "alone lose %(limit)s. The total head is probably underestimated."
            ),
        },
        "m",
    ),
    "pressure_class": CheckWording(
        _("Pressure class of the pipe"),
        {
            "pass": _("With Allievi's surge the pressure reaches %(value)s, within the class of %(limit)s."),
            "fail": _("With Allievi's surge the pressure reaches %(value)s, over the class of %(limit)s."),
        },
        "m",
    ),
    "max_surge": CheckWording(
        _("Highest surge allowed"),
        {
            "pass": _("Allievi's surge is %(value)s, within the %(limit)s allowed."),
            "fail": _("Allievi's surge is %(value)s, over the %(limit)s allowed."),
        },
        "m",
    ),
    "downsurge": CheckWording(
        _("Downsurge at the pumps"),
        {
            "estimated": _ESTIMATED_STOP,
            "gradual": _(
                "A sudden stop would give %(sudden_m)s m, but Mendiluce's stopping time is long enough to avoid "
                "vapour (%(limit)s). In the simulated trip the pressure falls no lower than %(value)s."
            ),
            "pass": _("At the pumps the pressure falls to %(value)s, above vapour pressure (%(limit)s)."),
            "warn": _(
                "At the pumps the pressure would fall to %(value)s, below vapour pressure (%(limit)s), and the column "
                "could part. The stop must be gradual, or the main protected by an air vessel or air valves."
            ),
        },
        "m",
    ),
    "main_downsurge": CheckWording(
        _("Downsurge along the main"),
        {
            "warn": _(
                "Where the main is highest, a sudden stop could take the pressure to %(value)s, below vapour pressure "
                "(%(limit)s). The trip should be simulated with the real stopping time."
            ),
            "estimated": _ESTIMATED_STOP,
        },
        "m",
    ),
    "profile_rise": CheckWording(
        _("Profile and static head"),
        {
            "warn": _(
                "The profile rises more than the static head, which puts the start of the main %(value)s below the "
                "level in the well. One of the two is probably wrong, and with it the pressures."
            )
        },
        "m",
    ),
    "high_point": CheckWording(
        _("High point of the main"),
        {
            "pass": _("No point of the main is above the delivery, so it stays full at rest."),
            "warn": _(
                "At chainage %(chainage_m)s m the main is above the delivery, and the pressure at rest is %(value)s. "
                "If air enters there, the pumps must lift to that point and not only to the delivery."
            ),
        },
        "m",
    ),
    "trip_vapour": CheckWording(
        _("Lowest pressure in the trip"),
        {
            "pass": _("The pressure falls no lower than %(value)s, above vapour pressure (%(limit)s)."),
            "warn": _(
                "The pressure reaches vapour after %(time_s)s s, at chainage %(chainage_m)s m: the figures beyond "
                "that moment do not hold. The shortest stopping time that avoids it is %(safe_stop_time_s)s s."
            ),
            "unavoidable": _(
                "The pressure reaches vapour after %(time_s)s s, at chainage %(chainage_m)s m: the figures beyond "
                "that moment do not hold. No stopping time avoids it: the profile must change, or air be let in."
            ),
        },
        "m",
    ),
    "trip_pressure": CheckWording(
        _("Highest pressure in the trip"),
        {
            "pass": _("The pressure rises to %(value)s, within the class of %(limit)s."),
            "warn": _(
                "The calculated %(value)s is within the class of %(limit)s, but proves nothing: when a parted column "
                "rejoins, the pressure can be higher."
            ),
            "fail": _("The pressure rises to %(value)s, over the class of %(limit)s."),
        },
        "m",
    ),
    "stop_time": CheckWording(
        _("Stop in a power cut"),
        {
            "warn": _(
                "By Mendiluce's formula the flow stops in %(value)s, but %(limit)s are needed to avoid vapour. The "
                "simulated stop must be ensured without power too, by a flywheel for example."
            )
        },
        "s",
        1,
    ),
    "uplift_factor": CheckWording(
        _("Global factor against uplift"),
        {
            "pass": _("The weights are %(value)s times the uplift; %(limit)s is required."),
            "fail": _("The weights are only %(value)s times the uplift; %(limit)s is required."),
        },
        digits=3,
    ),
    "uplift_ntc": CheckWording(
        _("Uplift by NTC 2018"),
        {
            "pass": _("The destabilising action of %(value)s is within the stabilising one of %(limit)s."),
            "fail": _("The destabilising action of %(value)s is over the stabilising one of %(limit)s."),
        },
        "kN",
        1,
    ),
    "small_flow": CheckWording(
        _("Unusually small flow"),
        {
            "pump": _("A pump of %(value)s is smaller than sewage pumps are. Was its flow typed in m³/s?"),
            "inflow": _("The peak inflow of %(value)s is next to nothing for these pumps. Was it typed in m³/s?"),
        },
        "l/s",
        3,
    ),
    "short_length": CheckWording(
        _("Unusually short length"),
        {"warn": _("The force main is only %(value)s long. Was its length typed in kilometres?")},
        "m",
    ),
    "small_bore": CheckWording(
        _("Unusually small diameter"),
        {
            "main": _("The bore of the force main is only %(value)s. Is its diameter in millimetres?"),
            "riser": _("The bore of the riser is only %(value)s. Is it in millimetres?"),
        },
        "mm",
        1,
    ),
    "nominal_bore": CheckWording(
        _("Inner and nominal diameters"),
        {"warn": _("The bore of the riser, %(value)s, is the main's outer diameter. Such a pipe is narrower inside.")},
        "mm",
        0,
    ),
    "low_roughness": CheckWording(
        _("Plausible roughness"),
        {"warn": _("The force main has a roughness of %(value)s, less than any real pipe. Was it typed in metres?")},
        "mm",
        5,
    ),
    "rise_above_length": CheckWording(
        _("Rise greater than the length"),
        {
            "warn": _("The static lift of %(value)s is more than the %(limit)s of pipe in the force main and riser."),
            "profile": _(
                "From chainage %(start_m)s m to %(end_m)s m the level of the main changes by %(value)s, more than "
                "that stretch is long."
            ),
        },
        "m",
    ),
    "thin_wall": CheckWording(
        _("Unusually thin wall"),
        {"warn": _("A wall of %(value)s is too thin for a force main of this diameter, and understates the surge.")},
        "mm",
    ),
    "high_class": CheckWording(
        _("Unusually high pressure class"),
        {
            "warn": _(
                "The force main's modulus is that of a plastic, but its class is %(value)s. Was it typed in metres?"
            )
        },
        "bar",
        0,
    ),
    "wall_class": CheckWording(
        _("Wall and pressure class"),
        {
            "warn": _(
                "The force main's modulus is that of polyethylene, but a PE 100 pipe of SDR %(sdr)s bears about "
                "%(limit)s, less than the class given and than the %(value)s reached. Check the wall and the class."
            ),
            "pvc": _(
                "The force main's modulus is that of PVC, but such a pipe of SDR %(sdr)s bears about %(limit)s, less "
                "than the class given and than the %(value)s reached. Check the wall and the class."
            ),
        },
        "m",
        0,
    ),
    "high_efficiency": CheckWording(
        _("Unusually high efficiency"),
        {"warn": _("An efficiency of %(value)s is beyond that of sewage pumps, and understates the power.")},
        "%",
        0,
    ),
    "heavy_weight": CheckWording(
        _("Weights against the geometry"),
        {
            "structure": _(
                "The structure is given as %(value)s, but these walls and slabs can hardly weigh over %(limit)s. The "
                "checks of uplift rest on it: is it in kN, not kg?"
            ),
            "equipment": _(
                "The equipment is given as %(value)s, but in a well of this size it can hardly weigh over %(limit)s. "
                "The checks of uplift rest on it: is it in kN, not kg?"
            ),
            "ballast": _(
                "The ballast is given as %(value)s, more than a solid block as large as the station would weigh. The "
                "checks of uplift rest on it: is it in kN, not kg?"
            ),
        },
        "kN",
        0,
    ),
}
PROBLEMS = {
    "no_flow": _("With no inflow there is nothing to check. Give the peak inflow."),
    "needed_by": _needed_by,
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
    "stop_too_slow": _("On so short a main, stops of up to %(limit)s s can be simulated. A slower one is gentler."),
}
