"""The two pump calculators: one system, and a site."""

import math

from django.http import Http404, HttpRequest
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from hydro_site.cases import access, workbooks
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.headlines import headlines
from hydro_site.cases.registry import Calculator, Example, Exporter, Facts, Json, register
from hydro_site.cases.site import site_facts
from hydro_site.intake.places import municipality_key
from pumps import outputs, presentation, scope, wording
from pumps.columns import line_input
from pumps.forms import PumpForm, SiteForm
from pumps.presentation import site as site_presentation
from pumps.services import saving, site

METHOD_VERSION = "2"


def _credited_mwh(result: Json) -> float | None:
    """None where every line fails. Method 1 only warned of an impossible measurement, so its lines are sifted here."""
    lines = [
        line
        for line in result.get("pumps", [result])
        if line.get("creditable", line["old_power_kw"] >= line["hydraulic_power_kw"])
    ]
    return math.fsum(line["saving_mwh"] for line in lines) if lines else None


def facts(calculation: Calculation) -> Facts:
    data = calculation.input
    town = municipality_key(data.get("municipality", ""))
    marks = {name: slugify(data.get(name, "")) for name in ("plant", "address")}
    return site_facts(
        data,
        energy_saved_mwh=_credited_mwh(calculation.result),
        site_keys=[f"{town}/{name}/{mark}" for name, mark in marks.items() if town and mark],
        site_name=data.get("plant") or data.get("address", ""),
    )


def line_of_a_site(request: HttpRequest) -> Json:
    """`?site=TOKEN&line=ID` starts from one line of a saved site, to give it its own formulas and diagrams."""
    if "site" not in request.GET:
        return {}
    case = access.case_for(request, request.GET["site"])
    rows = case.input["pumps"] if case.calculator is SITE else []
    position = next((at for at, row in enumerate(rows) if row["id"] == request.GET.get("line")), None)
    if position is None:
        raise Http404
    shared = {name: value for name, value in case.input.items() if name != "pumps"}
    plant = " · ".join(filter(None, [shared.get("plant"), rows[position]["id"]]))
    motor = "keep" if case.result["pumps"][position]["motor_kept"] else "replace"
    return {**shared, **line_input(rows[position]), "plant": plant, "motor": motor}


PUMP = register(
    Calculator(
        kind="pump",
        title=_("Pump replacement"),
        description=_(
            "The creditable electricity saving of the Swiss measure PU-01, from the nameplate or a needs analysis."
        ),
        report_title=_("Electricity saved by replacing a pump system"),
        method_version=METHOD_VERSION,
        form=PumpForm,
        service=saving.calculate,
        outputs=outputs.OUTPUTS,
        answer=wording.answer,
        headlines=headlines(outputs.OUTPUTS, "saving_mwh", "new_power_kw", "payback_years"),
        checks=wording.CHECKS,
        scope=scope.of_system,
        problems=wording.PROBLEMS,
        examples=[
            Example("pumps", "scenario-a", _("scenario A")),
            Example("pumps", "flow-correction", _("flow correction")),
            Example("pumps", "pressure-correction", _("pressure correction")),
        ],
        templates="pumps/",
        context=presentation.context,
        prefill=line_of_a_site,
        facts=facts,
    )
)
SITE = register(
    Calculator(
        kind="pump-site",
        title=_("Pumps of a site"),
        description=_(
            "The Swiss measure PU-01 for many pumps in one table, typed or uploaded: each line's saving and the total."
        ),
        report_title=_("Electricity saved by replacing the pumps of a site"),
        method_version=METHOD_VERSION,
        form=SiteForm,
        service=site.calculate,
        outputs=outputs.SITE_OUTPUTS,
        answer=wording.site_answer,
        headlines=headlines(outputs.SITE_OUTPUTS, "saving_mwh", "investment", "payback_years"),
        checks=wording.SITE_CHECKS,
        scope=scope.of_site,
        problems=wording.PROBLEMS,
        examples=[Example("pumps", "site", _("a factory"))],
        templates="pumps/site/",
        context=site_presentation.context,
        exporters={"xlsx": Exporter(_("Workbook (XLSX)"), ".xlsx", workbooks.MEDIA_TYPE, site_presentation.workbook)},
        facts=facts,
    )
)
