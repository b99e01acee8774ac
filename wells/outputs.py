"""Every field of a well's result."""

from django.utils.translation import gettext_lazy as _

from hydro_site.reports.outputs import AnyOutput, Output, OutputTable
from wells.forms import FIXTURES

__all__ = ["FIXTURE_COLUMNS", "OUTPUTS", "REAL_BORE_FLOW", "SAVING", "SIZE_COLUMNS"]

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
    Output("nearer_size_in", _("Nearer size, by real bores"), _("inches")),
    Output("nearer_size_flow_ls", _("Flow left by the nearer size"), "l/s", 2),
    SAVING,
    Output("measured_saving_m3_year", _("Water saved, as measured"), _("m³/year"), 0),
    OutputTable("sizes", _("Sizes either side"), SIZE_COLUMNS),
    Output("beta", _("Coefficient β of the energy balance"), digits=3),
    Output("balance_diameter_in", _("Diameter by the energy balance"), _("inches"), 3),
    Output("balance_size_in", _("Size by the energy balance"), _("inches")),
    Output("lowest_diameter_in", _("Diameter at the lowest published β"), _("inches"), 3),
    Output("highest_diameter_in", _("Diameter at the highest published β"), _("inches"), 3),
]
