"""The fields of a result's `rain`."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from hydro_site.reports.outputs import Output, OutputGroup, OutputTable, output_of
from sewer.rain.forms import RainForm

__all__ = ["CURVE", "DURATIONS", "RAIN"]

_FIELDS = RainForm.base_fields
_SOURCES = {"typed": _("Given by the designer"), "gumbel": _("Gumbel's law, by moments")}

CURVE = [
    Output("source", _("Origin of the curve"), type="string", words=_SOURCES),
    output_of(_FIELDS, "return_period_years"),
    Output("a_mm", _FIELDS["rain_a_mm"].label, "mm", 2),
    Output("n", _FIELDS["rain_n"].label, digits=3),
    Output("n_short", _FIELDS["rain_n_short"].label, digits=3),
]
DURATIONS = [
    Output("duration_h", pgettext_lazy("of rain", "Duration"), "h", 2),
    Output("years", pgettext_lazy("of a record", "Years"), type="integer"),
    Output("mean_mm", pgettext_lazy("of a record", "Mean"), "mm", 1),
    Output("deviation_mm", _("Standard deviation"), "mm", 1),
    Output("location_mm", _("Location u"), "mm", 2),
    Output("scale_mm", _("Scale α"), "mm", 2),
    Output("quantile_mm", _("Quantile"), "mm", 1),
    Output("curve_mm", _("On the curve"), "mm", 1),
    Output("misfit_percent", pgettext_lazy("of a curve", "Misfit"), "%", 1),
]
RAIN = OutputGroup("rain", _("Rain curve"), [*CURVE, OutputTable("durations", _("Fit for each duration"), DURATIONS)])
