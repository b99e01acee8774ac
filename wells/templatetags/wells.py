"""The tables, limits and words that the page's own calculation takes from the server."""

from dataclasses import asdict
from typing import Any

from django import template
from django.utils.translation import gettext as _

from hydro_site.hydraulics.friction import GRAVITY
from hydro_site.intake.fields import InchField, NumberField, decimal_mark
from hydro_site.reports.formatting import inches
from wells.forms import WellForm
from wells.services import demand, reducer, well
from wells.wording import ANSWERS

register = template.Library()


@register.filter
def well_preview(form: WellForm) -> dict[str, Any]:
    fields: dict[str, Any] = form.fields
    ranges = {name: field.accepted for name, field in fields.items() if isinstance(field, NumberField)}
    units = {name: str(fields[name].unit) for name in ranges if not isinstance(fields[name], InchField)}
    ranges["fixtures"] = fields["fixtures"].count.accepted
    return {
        "ranges": {name: {**asdict(accepted), "unit": units.get(name, "")} for name, accepted in ranges.items()},
        "max_timings": fields["fill_times_s"].max_count,
        "loading_units": demand.LOADING_UNITS,
        "curve": {
            "unit_flow_ls": demand.UNIT_FLOW_LS,
            "lowest": demand.LOWEST_CURVE,
            "knee_units": demand.KNEE_UNITS,
            "knee_flow_ls": demand.KNEE_FLOW_LS,
            "tail_exponent": demand.TAIL_EXPONENT,
        },
        "sizes_in": reducer.sold_sizes_in(),
        "size_names": [inches(size) for size in reducer.sold_sizes_in()],
        "bores_mm": [reducer.real_bore_mm(size) for size in reducer.sold_sizes_in()],
        "gravity": GRAVITY,
        "limits": {
            "timing_spread_pct": well.MAX_TIMING_SPREAD_PCT,
            "fill_time_s": well.MIN_FILL_TIME_S,
            "froude": well.MIN_FROUDE,
            "likely_jet_ms": well.LIKELY_JET_MS,
            "possible_jet_ms": well.POSSIBLE_JET_MS,
            "flow_tolerance": well.FLOW_TOLERANCE,
            "target_over_present": well.MAX_TARGET_OVER_PRESENT,
            "target_over_curve": well.MAX_TARGET_OVER_CURVE,
        },
        "decimal_mark": decimal_mark(),
        "answers": ANSWERS,
        "words": {
            "missing": {
                "outlet_diameter_in": _("Choose the outlet's diameter"),
                "bucket_litres": _("Type the container's volume"),
                "fill_times_s": _("Time the filling"),
                "fixtures": _("Count the fixtures"),
                "target_flow_ls": _("Type the flow to leave"),
            },
            "wrong": _("Check: {label}"),
            "flows": _("From {before} to {after} l/s"),
            "timings_agree": _("The timings disagree"),
            "timing_length": _("The container fills too fast"),
            "outlet_runs_full": _("The outlet is not running full"),
            "jet_plausible": _("The jet seems too fast"),
            "near_target": _("The flow left is far from the aim"),
            "target_plausible": _("The flow to leave seems wrong"),
            "nearer": _("({size} comes nearer)"),
        },
    }
