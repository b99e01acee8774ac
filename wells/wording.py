"""The well's result, checks and refusals in words."""

from django.utils.translation import gettext_lazy as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.wording import CheckWording
from hydro_site.reports.formatting import inches
from hydro_site.reports.outputs import AnyOutput, Output, OutputTable
from wells.forms import FIXTURES

ANSWERS = {
    "fit": _("Fit a %(size)s reducer."),
    "valve": _("No reducer is needed: trim the flow with the valve."),
    "none": _("No reducer is needed: the jet is already within the flow to leave."),
    "close_or_fit": _("Shut off the jet. If the well cannot bear it, fit a %(size)s reducer."),
    "close": _("Shut off the jet. If the well cannot bear it, turn it down with the valve: no reducer is needed."),
}


def answer(calculation: Calculation) -> str:
    size = calculation.result["commercial_size_in"]
    if calculation.input["use"] == "ornamental":
        key = "close_or_fit" if size else "close"
    else:
        key = "fit" if size else "valve" if calculation.result["flow_ratio"] < 1 else "none"
    return ANSWERS[key] % {"size": inches(size)}


FIXTURE_COLUMNS = [
    Output("id", _("Fixture"), type="string", words=FIXTURES),
    Output("count", _("How many"), type="integer"),
    Output("loading_units", _("Loading units each")),
]
REAL_BORE_FLOW = Output("real_bore_flow_ls", _("Flow left, by real bores"), "l/s", 2)
SAVING = Output("saving_m3_year", _("Water saved"), _("m³/year"), 0)
SIZE_COLUMNS = [
    Output("size_in", _("Nominal size"), _("inches")),
    Output("bore_mm", _("Real bore"), "mm", 1),
    Output("flow_ls", _("Flow left"), "l/s", 2),
    REAL_BORE_FLOW,
    SAVING,
]
OUTPUTS: list[AnyOutput] = [
    Output("current_flow_ls", _("Present flow"), "l/s", 2),
    Output("mean_fill_time_s", _("Mean time to fill"), "s", 2),
    Output("outlet_velocity_ms", _("Velocity at the outlet"), "m/s", 2),
    OutputTable("fixtures", _("Fixtures"), FIXTURE_COLUMNS),
    Output("total_loading_units", _("Total loading units")),
    Output("curve_loading_units", _("Highest single loading unit, at least 2")),
    Output("curve_flow_ls", _("Flow from the simultaneity curve"), "l/s", 2),
    Output("target_flow_ls", _("Flow to leave"), "l/s", 2),
    Output("flow_ratio", _("Ratio of the flow to leave to the present flow"), digits=3),
    Output("reducer_diameter_in", _("Exact diameter"), _("inches"), 3),
    Output("commercial_size_in", _("Size to fit"), _("inches")),
    Output("expected_flow_ls", _("Flow left"), "l/s", 2),
    REAL_BORE_FLOW,
    SAVING,
    Output("measured_saving_m3_year", _("Water saved, as measured"), _("m³/year"), 0),
    OutputTable("sizes", _("Sizes either side"), SIZE_COLUMNS),
    Output("beta", _("Coefficient β of the energy balance"), digits=3),
    Output("balance_diameter_in", _("Diameter by the energy balance"), _("inches"), 3),
    Output("balance_size_in", _("Size by the energy balance"), _("inches")),
    Output("lowest_diameter_in", _("Diameter at the lowest published β"), _("inches"), 3),
    Output("highest_diameter_in", _("Diameter at the highest published β"), _("inches"), 3),
]

CHECKS = {
    "timings_agree": CheckWording(
        _("Agreement of the timings"),
        {
            "pass": _("The timings differ by %(value)s, within %(limit)s."),
            "warn": _("The timings differ by %(value)s, more than %(limit)s. Time the filling again."),
        },
        "%",
        1,
    ),
    "outlet_runs_full": CheckWording(
        _("Outlet running full"),
        {
            "pass": _("The jet fills the outlet: its Froude number is %(value)s, and %(limit)s is enough."),
            "warn": _(
                "The outlet is not running full: its Froude number is %(value)s, below %(limit)s. The reducer will cut "
                "less than calculated, so measure the flow after fitting it and trim it with the valve."
            ),
        },
    ),
    "jet_plausible": CheckWording(
        _("Speed of the jet"),
        {"warn": _("The jet would leave at %(value)s, over %(limit)s. Check the diameter and the measurement.")},
        "m/s",
        0,
    ),
    "near_target": CheckWording(
        _("Flow left by the size"),
        {
            "pass": _("The flow left, %(value)s, is within a quarter of the %(limit)s aimed at."),
            "low": _(
                "The flow left, %(value)s, is well below the %(limit)s aimed at. Consider the next size up, "
                "trimmed with the valve."
            ),
            "high": _("The flow left, %(value)s, is well above the %(limit)s aimed at. Trim it with the valve."),
        },
        "l/s",
    ),
    "equations_agree": CheckWording(
        _("Energy balance"),
        {
            "pass": _("The energy balance (β = %(value)s) leads to the same size."),
            "warn": _(
                "The energy balance (β = %(value)s) leads to another size, as the well's own losses matter here. "
                "Measure the flow after fitting, and change the size if needed."
            ),
        },
    ),
    "measured_flow": CheckWording(
        _("Flow measured after fitting"),
        {
            "pass": _("The measured %(value)s is within a quarter of the %(limit)s expected."),
            "low": _("The measured %(value)s is well below the %(limit)s expected. Check that the valve is open."),
            "high": _("The measured %(value)s is well above the %(limit)s expected. Trim it, or fit a smaller size."),
        },
        "l/s",
    ),
}
PROBLEMS = {
    "impossible_jet": _(
        "%(flow)s l/s would leave this outlet at %(velocity)s m/s, which no well can do. Check the diameter and the "
        "measurement."
    )
}
