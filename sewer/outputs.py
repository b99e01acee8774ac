"""The fields of a network's result and of a single pipe's."""

from functools import partial

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from hydro_site.cases.estimates import ESTIMATE
from hydro_site.cases.wording import STATUS_WORDS
from hydro_site.reports.outputs import AnyOutput, Output, OutputGroup, OutputTable, output_of
from sewer import columns
from sewer.forms import PipeForm
from sewer.rain.outputs import RAIN
from sewer.wording import CHECKS

_of_reach = partial(output_of, columns.REACHES)
_of_node = partial(output_of, columns.NODES)
_of_street = partial(output_of, columns.STREETS)

ITEMS = {
    "pipe": _("Pipe laid"),
    "manholes": _("Manholes"),
    "excavation": _("Trench excavation"),
    "stations": _("Lift stations"),
    "structures": _("Structures"),
}
UNKNOWNS = {
    name: PipeForm.base_fields[name].label for name in ("flow_ls", "inner_diameter_mm", "slope_permille", "depth_m")
}

NODE = _of_node("id")
LENGTH = _of_reach("length_m", 2)
SHAPE = _of_reach("shape")
NOMINAL = _of_reach("nominal_diameter_mm")
BORE = _of_reach("inner_diameter_mm", 1)
SLOPE = _of_reach("slope_permille", 2)
FLOW = output_of(PipeForm.base_fields, "flow_ls", 2)
MEAN_FLOW = Output("mean_flow_ls", _("Mean flow"), "l/s", 2)
OFF_SEASON_FLOW = Output("off_season_flow_ls", _("Off-season peak flow"), "l/s", 2)
INFLOW = _of_node("inflow_ls", 2)
FILL = Output("fill_ratio", _("Fill ratio"), digits=2)
VELOCITY = Output("velocity_ms", _("Velocity"), "m/s", 2)
STATUS = Output("status", _("Outcome"), type="string", words=STATUS_WORDS)
SERVED = Output("population", _("Inhabitants served"), digits=0)
LEVELS = [
    _of_node("ground_m", 2),
    _of_node("invert_m", 3),
]
WATER_LEVEL = _of_node("water_level_m", 3)
SIDES = [_of_reach("width_m", 2), _of_reach("height_m", 2), _of_reach("side_slope", 2)]
TYPE, MATERIAL = _of_reach("type"), _of_reach("material")
STATE = [
    Output("capacity_ls", _("Greatest free-surface flow"), "l/s", 2),
    output_of(PipeForm.base_fields, "depth_m", 4),
    FILL,
    Output("area_m2", _("Wetted area"), "m²", 4),
    Output("wetted_perimeter_m", _("Wetted perimeter"), "m", 3),
    Output("hydraulic_radius_m", _("Hydraulic radius"), "m", 4),
    VELOCITY,
    Output("angle_rad", _("Central angle"), "rad", 3),
    Output("shear_pa", _("Wall shear"), "Pa", 2),
]
STORM_RULES = {
    "kinematic": _("Area times intensity"),
    "held": _("Raised to that of a part of the area"),
    "limited": _("Set by a pump or an overflow"),
    "spilled": _("Spilled by the overflow"),
}
STORM = [
    Output("drained_area_ha", _("Area drained"), "ha", 3),
    Output("effective_area_ha", _("Effective area drained"), "ha", 3),
    Output("concentration_time_min", _("Time of concentration"), "min", 1),
    Output("storm_flow_ls", _("Storm flow"), "l/s", 2),
]
REACHES = [
    _of_reach("id"),
    _of_reach("from"),
    _of_reach("to"),
    _of_reach("street"),
    _of_reach("street_residents", 0),
    _of_reach("street_length_m", 2),
    LENGTH,
    _of_reach("residents", 1),
    _of_reach("future_residents", 1),
    _of_reach("equivalent_inhabitants", 1),
    Output("population", _("Total inhabitants"), digits=1),
    INFLOW,
    Output("infiltration_ls", _("Infiltration"), "l/s", 2),
    Output("own_flow_ls", _("Own flow"), "l/s", 2),
    Output("upstream_flow_ls", _("Flow from upstream"), "l/s", 2),
    Output("design_flow_ls", pgettext_lazy("of a sewer", "Design flow"), "l/s", 2),
    MEAN_FLOW,
    OFF_SEASON_FLOW,
    TYPE,
    _of_reach("pumped_flow_ls", 2),
    _of_reach("share_percent", 1),
    _of_reach("onward_flow_ls", 2),
    MATERIAL,
    SHAPE,
    NOMINAL,
    BORE,
    *SIDES,
    SLOPE,
    _of_reach("strickler", 1),
    *STATE,
    Output("mean_velocity_ms", _("Velocity at mean flow"), "m/s", 2),
    Output("off_season_velocity_ms", _("Off-season velocity"), "m/s", 2),
    _of_reach("invert_from_m", 3),
    _of_reach("invert_to_m", 3),
    Output("water_level_from_m", _("Upstream water level"), "m", 3),
    Output("water_level_to_m", _("Downstream water level"), "m", 3),
    Output("cover_m", _("Least cover"), "m", 2),
    Output("invert_depth_m", _("Greatest depth"), "m", 2),
    Output("drop_m", _("Drop at the end"), "m", 3),
    Output("excavation_m3", _("Excavation"), "m³", 1),
    Output("bore_designed", _("Diameter chosen by the sizing"), type="boolean"),
    Output("slope_designed", _("Slope chosen by the sizing"), type="boolean"),
    Output("placed", _("Is a station, or leaves a manhole, that the sizing placed"), type="boolean"),
    Output("input_row", _("Row in the table of reaches"), type="integer"),
    Output("flushing", _("Needs flushing"), type="boolean"),
    _of_reach("onward_dilution", 1),
    _of_reach("area_ha", 3),
    _of_reach("runoff_coefficient", 2),
    *STORM,
    Output("rain_intensity_mm_h", _("Rain intensity"), "mm/h", 1),
    Output("storm_rule", _("Origin of the storm flow"), type="string", words=STORM_RULES),
    Output("foul_flow_ls", _("Dry-weather peak flow"), "l/s", 2),
    Output("entering_flow_ls", _("Flow that enters in the storm"), "l/s", 2),
    Output("dry_velocity_ms", _("Dry-weather velocity"), "m/s", 2),
    Output("least_crest_m", _("Least crest level"), "m", 3),
    Output("least_crest_height_m", _("Least crest over the invert"), "m", 3),
    STATUS,
]
COLUMNS = {column.name: column for column in REACHES}
OUTFALLS = [
    Output("id", _("Outfall"), type="string"),
    SERVED,
    Output("flow_ls", pgettext_lazy("of a sewer", "Peak flow"), "l/s", 2),
    MEAN_FLOW,
    OFF_SEASON_FLOW,
    Output("off_season_mean_flow_ls", _("Off-season mean flow"), "l/s", 2),
    *LEVELS,
    WATER_LEVEL,
    *STORM,
]
STREETS = [
    _of_street("name"),
    _of_street("residents", 0),
    LENGTH,
    Output("reach_length_m", _("Length of its reaches"), "m", 2),
    Output("counted_residents", _("Residents counted"), digits=1),
]
QUANTITY = Output("quantity", _("Quantity"), digits=2)
COSTS = [Output("price_eur", _("Unit price"), "€", 2), Output("cost_eur", _("Amount"), "€", 2)]
SUMMARY = [
    Output("id", _("Check"), type="string", words={name: check.title for name, check in CHECKS.items()}),
    STATUS,
    Output("checked", _("Elements checked"), type="integer"),
    Output("missed", _("Elements beyond the limit"), type="integer"),
    Output("subject", _("Worst element"), type="string"),
    Output("value", _("Value"), digits=3),
    Output("limit", _("Limit"), digits=3),
]
NETWORK_OUTPUTS: list[AnyOutput] = [
    Output("total_flow_ls", _("Total peak flow"), "l/s", 2),
    Output("total_mean_flow_ls", _("Total mean flow"), "l/s", 2),
    SERVED,
    Output("length_m", _("Length of the network"), "m", 0),
    Output("peak_flow_per_head_ls", _("Peak flow per inhabitant"), "l/s", 5),
    Output("mean_flow_per_head_ls", _("Mean flow per inhabitant"), "l/s", 5),
    Output("designed", _("Sized automatically"), type="boolean"),
    Output("design_bores_mm", _("Bores to choose from"), "mm", type="array"),
    OutputTable("outfalls", _("Outfalls"), OUTFALLS),
    OutputTable("reaches", _("Reaches"), REACHES),
    OutputTable("streets", _("Streets"), STREETS),
    OutputTable(
        "nodes",
        _("Nodes"),
        [NODE, *LEVELS, INFLOW, _of_node("x"), _of_node("y"), WATER_LEVEL, _of_node("loss_coefficient", 2)],
    ),
    OutputTable("lift_stations", _("Lift stations due"), [NODE, Output("depth_m", _("Depth of the invert"), "m", 2)]),
    ESTIMATE,
    OutputGroup(
        "quantities",
        _("Bill of quantities"),
        [
            OutputTable(
                "items",
                _("Bill of quantities"),
                [
                    Output("item", _("Item"), type="string", words=ITEMS),
                    TYPE,
                    MATERIAL,
                    SHAPE,
                    NOMINAL,
                    BORE,
                    *SIDES,
                    QUANTITY,
                    *COSTS,
                ],
            ),
            Output("total_eur", _("Total"), "€", 2),
            Output("unpriced_items", _("Items without a price"), type="integer"),
            Output("reaches_without_excavation", _("Reaches without levels"), type="integer"),
        ],
    ),
    OutputTable("check_summary", _("Summary of the checks"), SUMMARY),
    RAIN,
]

PIPE_FIGURES = [FLOW, BORE, SLOPE, *STATE[1:], Output("full_flow_ls", _("Full-bore flow"), "l/s", 2), STATE[0]]
CATALOGUE_PIPE = [NOMINAL, BORE, SLOPE, *STATE]
PIPE_OUTPUTS: list[AnyOutput] = [
    Output("solved_for", _("Solved for"), type="string", words=UNKNOWNS),
    *PIPE_FIGURES,
    OutputGroup("catalogue_pipe", _("Next pipe of the catalogue"), CATALOGUE_PIPE),
    Output("adopted_nominal_diameter_mm", _("DN adopted and checked"), "mm"),
    OutputTable("curve", _("Rating curve"), [FILL, FLOW, VELOCITY]),
]
