"""The fields of a basin's result."""

from django.utils.translation import gettext_lazy as _

from hydro_site.reports.outputs import AnyOutput, Output, OutputGroup, output_of
from sewer.detention.forms import BasinForm
from sewer.rain.outputs import RAIN

__all__ = ["ORIFICE", "OUTPUTS", "STORM", "VOLUMES"]

_FIELDS = BasinForm.base_fields
_GOVERNING = {"rain": _("rain alone"), "least": _("the least volume"), "orifice": _("routing through the orifice")}

STORM = [
    Output("effective_area_ha", _("Impervious area"), "ha", 4),
    output_of(_FIELDS, "outflow_ls", 2),
    Output("critical_duration_h", _("Critical duration"), "h", 2),
    Output("rain_depth_mm", _("Rain in the critical storm"), "mm", 1),
    Output("inflow_ls", _("Inflow in the critical storm"), "l/s", 2),
]
VOLUMES = [
    Output("volume_m3", _("Volume by rain alone"), "m³", 1),
    Output("least_volume_m3", _("Least volume"), "m³", 1),
    Output("orifice_volume_m3", _("Volume if the outlet is an orifice"), "m³", 1),
    Output("design_volume_m3", _("Volume to build"), "m³", 1),
    Output("governed_by", _("The volume is set by"), type="string", words=_GOVERNING),
    Output("emptying_time_h", _("Emptying time"), "h", 1),
]
ORIFICE = [
    Output("largest_diameter_mm", _("Bore that passes the allowed outflow"), "mm", 1),
    Output("diameter_mm", _("Bore adopted"), "mm", 1),
    Output("flow_ls", _("Outflow with the basin full"), "l/s", 2),
]
OUTPUTS: list[AnyOutput] = [
    *STORM,
    *VOLUMES,
    output_of(_FIELDS, "outflow_ls_ha"),
    output_of(_FIELDS, "least_volume_m3_ha"),
    Output("sill_volume_m3", _("Part of that volume below the centre of the orifice"), "m³", 1),
    Output("orifice_duration_h", _("Critical duration if the outlet is an orifice"), "h", 2),
    Output("emptied_volume_m3", _("Volume whose emptying is checked"), "m³", 1),
    OutputGroup("orifice", _("Orifice"), ORIFICE),
    RAIN,
]
