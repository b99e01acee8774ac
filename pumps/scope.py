"""What a pump's saving does not cover, and the defaults that enter it."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json
from hydro_site.cases.scope import Scope
from hydro_site.reports.formatting import quantity
from pumps.services.case import WATER_DENSITY

__all__ = ["of_site", "of_system"]


def of_system(calculation: Calculation) -> Scope:
    return _scope([(calculation.input, calculation.result)])


def of_site(calculation: Calculation) -> Scope:
    return _scope(list(zip(calculation.input["pumps"], calculation.result["pumps"], strict=True)))


def _scope(lines: Sequence[tuple[Json, Json]]) -> Scope:
    unchecked = [
        _("whether the plant is eligible for the Swiss measure"),
        _("the declared hours and efficiencies"),
        _("suction conditions and cavitation (NPSH)"),
    ]
    if any(result["remedy"] is None for _data, result in lines):
        unchecked.append(_("the real duty and consumption, where they come from the nameplate"))
    if any(result["remedy"] for _data, result in lines):
        unchecked.append(_("whether the reduced duty is enough for the users"))
    credited = [(data, result) for data, result in lines if result.get("creditable", True)]
    return Scope(unchecked, list(dict.fromkeys(phrase for line in credited for phrase in _defaults(*line))))


def _defaults(data: Json, result: Json) -> Iterator[str]:
    """Only those that would move the saving if they were typed otherwise."""
    on_curve = result["new_pump_efficiency_source"] == "curve"
    # A measurement takes the place of the regulation's formula, unless a pump that stays is rated by it.
    by_formula = "old_pump_efficiency_pct" not in data and (
        result["remedy"] is None or (on_curve and not result["efficiency_curve_lowered"])
    )
    if "speed_rpm" not in data and (by_formula or (on_curve and "new_speed_rpm" in data)):
        yield _("rated speed equal to the synchronous one")
    if data["water_density_kg_m3"] == WATER_DENSITY and (by_formula or "head_m" in data):
        yield _("density of the water (%(value)s)") % {"value": quantity(WATER_DENSITY, "kg/m³")}
    if "hours_per_day" in data and "days_per_year" not in data:
        yield _("365 days of running a year")
    if on_curve and not data.keys() & {"shutoff_pressure_kpa", "new_speed_rpm"}:
        yield _("old pump's pressure at no flow equal to 4/3 of the present one")
    if on_curve and not data.keys() & {"best_efficiency_flow_m3h", "max_flow_m3h"}:
        yield _("old pump's best efficiency at the present flow")
    if result["remedy"] and not result["motor_kept"] and "new_motor_power_kw" not in data:
        yield _("new motor of the same power as the old one")
