"""The calculators of a sewer network and of a single pipe."""

from collections.abc import Mapping
from typing import Any

from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.estimates import BillRules, cost_headlines
from hydro_site.cases.headlines import headline, headlines
from hydro_site.cases.registry import Calculator, Example, Facts, Geography, Json, register
from hydro_site.cases.scenarios import ScenarioRules
from hydro_site.cases.site import site_facts, town_of
from sewer import outputs, presentation, scope, swmm_files, wording
from sewer.forms import SURFACE_FIELDS, PipeForm, SewerForm
from sewer.plan import PLAN
from sewer.presentation import to_scale
from sewer.presentation.tables import describe_pipe
from sewer.services import analysis, pipe
from sewer.services.apply import apply_design
from sewer.services.quantities import works

MOST_CHECKED_AT_ONCE, MOST_SIZED_AT_ONCE = 20_000, 2000
MOST_SITE_KEYS = 10
ROUNDS_WITH_RAIN = 4


def is_long(data: Json) -> bool:
    reaches = data["reaches"]
    may_design = data.get("design_bores_mm") or data.get("design_from_catalogue")
    may_design = may_design or not all("slope_permille" in reach for reach in reaches)
    count = len(reaches)
    if data.get("place_manholes"):
        count += sum(reach["length_m"] for reach in reaches) / data["manhole_spacing_m"]
    count *= 3 if data.get("place_stations") else 1
    if may_design and (data.get("rain_a_mm") or data.get("rain_maxima")):
        count *= ROUNDS_WITH_RAIN
    return count > (MOST_SIZED_AT_ONCE if may_design else MOST_CHECKED_AT_ONCE)


def facts(calculation: Calculation) -> Facts:
    """Two networks of one town that end at an outfall of the same name are probably the same."""
    town = slugify(town_of(calculation.input))
    names = [slugify(outfall["id"]) for outfall in calculation.result["outfalls"][:MOST_SITE_KEYS]]
    return site_facts(calculation.input, site_keys=[f"{town}/outfall/{name}" for name in names if name and town])


def _is_all_priced(bill: Mapping[str, Any]) -> bool:
    return not bill.get("unpriced_items") and not bill.get("reaches_without_excavation")


def _rain_settings(data: Json) -> dict[str, bool]:
    """A return period changes a fitted curve, but is only the label of a typed one."""
    is_typed, is_fitted = bool(data.get("rain_a_mm")), bool(data.get("rain_maxima"))
    of_any = dict.fromkeys(("entry_time_min", *SURFACE_FIELDS), is_typed or is_fitted)
    return (
        dict.fromkeys(("rain_a_mm", "rain_n", "rain_n_short"), is_typed) | of_any | {"return_period_years": is_fitted}
    )


def _applied(calculation: Calculation) -> Json:
    return apply_design(calculation.input, calculation.result)


SEWER = register(
    Calculator(
        kind="sewer",
        title=_("Sewer network"),
        description=_("Foul, storm or combined: the check of every reach, or diameters and levels from the ground."),
        report_title=_("Sewer network"),
        report_title_of=wording.network_title,
        method_version="4",
        form=SewerForm,
        service=analysis.calculate,
        service_by_column=analysis.calculate_by_column,
        outputs=outputs.NETWORK_OUTPUTS,
        answer=wording.network_answer,
        headlines=[
            headline(outputs.NETWORK_OUTPUTS, "reaches.fill_ratio", _("Highest fill"), pick=max),
            headline(outputs.NETWORK_OUTPUTS, "reaches.velocity_ms", _("Highest velocity"), pick=max),
            headline(outputs.NETWORK_OUTPUTS, "reaches.invert_depth_m", _("Deepest invert"), pick=max),
            *headlines(outputs.NETWORK_OUTPUTS, "total_flow_ls", "length_m"),
            headline(outputs.NETWORK_OUTPUTS, "outfalls.drained_area_ha", pick=sum),
            *cost_headlines(
                headline(outputs.NETWORK_OUTPUTS, "quantities.total_eur", _("Cost"), known_if=_is_all_priced)
            ),
        ],
        checks=wording.CHECKS,
        scope=scope.network_scope,
        problems=wording.PROBLEMS,
        examples=[
            Example("sewer", "tirrenia", "Tirrenia"),
            Example("sewer", "hillside", _("a village to size from ground levels")),
            Example("sewer", "plain", _("a flat town that needs a lift station")),
            Example("sewer", "development", _("the storm sewer of a development")),
        ],
        templates="sewer/",
        context=presentation.context,
        importers={".inp": swmm_files.read},
        exporters={"swmm": swmm_files.EXPORTER},
        changes={"apply-sizing": _applied},
        is_long=is_long,
        facts=facts,
        scenarios=ScenarioRules(
            as_built=lambda calculation: _applied(calculation) if calculation.result["designed"] else calculation.input,
            is_sized=lambda result: result["designed"],
            demands=["water_supply_l_day", "reaches.inflow_ls", "nodes.inflow_ls"],
            columns={
                "inner_diameter_mm": ["nominal_diameter_mm"],
                "slope_permille": ["invert_to_m"],
                "strickler": [],
                "residents": [],
                "future_residents": [],
                "inflow_ls": [],
                "area_ha": [],
                "runoff_coefficient": [],
            },
            settings=_rain_settings,
        ),
        geography=Geography("reaches", "ground_m", runs_downhill=True, areas="catchments"),
        plan=PLAN,
        sheets=to_scale.content,
        bill=BillRules(works=works, describe=describe_pipe, summary="quantities"),
    )
)
PIPE = register(
    Calculator(
        kind="sewer-pipe",
        title=_("Single sewer pipe"),
        description=_("Give three of flow, diameter, slope and depth, and get the fourth."),
        report_title=_("Uniform flow in a sewer pipe"),
        method_version="2",
        form=PipeForm,
        service=pipe.calculate,
        outputs=outputs.PIPE_OUTPUTS,
        answer=wording.pipe_answer,
        headlines=headlines(
            outputs.PIPE_OUTPUTS, "flow_ls", "inner_diameter_mm", "slope_permille", "fill_ratio", "velocity_ms"
        ),
        checks=wording.PIPE_CHECKS,
        scope=scope.pipe_scope,
        problems=wording.PIPE_PROBLEMS,
        examples=[
            Example("sewer", "pipe-depth", _("the depth in a trunk sewer")),
            Example("sewer", "pipe-diameter", _("the diameter for a flow")),
        ],
        templates="sewer/pipe/",
        context=presentation.pipe_context,
        short_report=True,
    )
)
