"""The lift-station calculator."""

from django.utils.translation import gettext_lazy as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.headlines import headlines
from hydro_site.cases.registry import Calculator, Example, Facts, Json, register
from hydro_site.cases.site import site_facts
from sewer.station import links, presentation, wording
from sewer.station.forms import StationForm
from sewer.station.outputs import OUTPUTS
from sewer.station.presentation import to_scale
from sewer.station.scope import station_scope
from sewer.station.services.station import calculate


def simulate_trip(calculation: Calculation) -> Json:
    return calculation.input | {"stop_time_s": round(calculation.result["mendiluce"]["stop_time_s"], 1)}


def apply_proposal(calculation: Calculation) -> Json:
    return presentation.completed(calculation)


def apply_vessel(calculation: Calculation) -> Json:
    data, vessel = calculation.input, calculation.result.get("proposed_vessel")
    if not vessel or not vessel["air_m3"]:
        return data
    valves = [*data.get("air_valves", []), *({"chainage_m": chainage} for chainage in vessel["valves_m"])]
    return data | {
        "air_vessel_air_m3": vessel["air_m3"],
        "air_vessel_volume_m3": vessel["volume_m3"],
        "air_valves": valves or None,
    }


def facts(calculation: Calculation) -> Facts:
    return site_facts(calculation.input, site_name=calculation.input.get("name", ""))


STATION = register(
    Calculator(
        kind=links.KIND,
        title=_("Lift station"),
        description=_(
            "Wet well, pumps and force main, with water hammer and uplift. Alone, or fed by a sewer network."
        ),
        report_title=_("Lift station and force main"),
        method_version="3",
        form=StationForm,
        service=calculate,
        outputs=OUTPUTS,
        answer=wording.answer,
        headlines=headlines(OUTPUTS, "capacity_ls", "total_head_m", "power_kw", "useful_volume_m3", "max_pressure_m"),
        checks=wording.CHECKS,
        scope=station_scope,
        problems=wording.PROBLEMS,
        examples=[
            Example("sewer.station", "village", _("a village's station")),
            Example("sewer.station", "tirrenia", "Tirrenia"),
            Example("sewer.station", "pump-trip", _("with a pump curve and a trip")),
        ],
        templates="station/",
        context=presentation.context,
        changes={"simulate-trip": simulate_trip, "apply-proposal": apply_proposal, "apply-vessel": apply_vessel},
        prefill=links.prefill,
        saved=links.saved,
        follow=links.follow,
        with_link_checks=links.FEED.checked,
        parents=links.networks_of,
        facts=facts,
        sheets=to_scale.content,
    )
)
links.FEED.watch()
