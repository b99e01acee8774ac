"""The well calculator."""

import re

from django.http import HttpRequest
from django.utils.text import slugify
from django.utils.translation import gettext_lazy as _

from hydro_site.cases.access import find_case
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.headlines import headlines
from hydro_site.cases.registry import Calculator, Example, Exporter, Facts, FieldWork, Json, WellFacts, register
from hydro_site.cases.site import site_facts
from hydro_site.intake.places import municipality_key
from wells import outputs, presentation, wording
from wells.forms import WellForm
from wells.presentation import statement
from wells.services.well import calculate

CARRIED = ("author", "registration", "logo", "place", "municipality", "bucket_litres")


def next_well(request: HttpRequest) -> Json:
    """The installer, their bucket and the municipality go on to the next well. The last one's client does not."""
    if "after" not in request.GET and "next" not in request.GET:
        return {}
    last = find_case(request, request.GET.get("after", ""))
    carried = {name: last.input[name] for name in CARRIED if name in last.input} if last else {}
    return carried | {"subject": None, "client": None}


def facts(calculation: Calculation) -> Facts:
    data, result = calculation.input, calculation.result
    town = municipality_key(data.get("municipality", ""))
    # "Fg. 12 mapp. 345" and "12/345" are the same parcel.
    parcel = "-".join(re.findall(r"[1-9][0-9]*", data.get("cadastral_reference", "")))
    marks = {"parcel": parcel, "address": slugify(data.get("address", ""))}
    measured = result["measured_saving_m3_year"]
    saved = result["saving_m3_year"] if measured is None else measured
    return site_facts(
        data,
        # A flow that grew after fitting is a slip, and must not be taken off other wells' savings.
        water_saved_m3_year=saved if saved >= 0 else None,
        site_keys=[f"{town}/{name}/{mark}" for name, mark in marks.items() if town and mark],
        site_name=data.get("owner") or data.get("address", ""),
        well=_well_facts(data, result),
    )


def _well_facts(data: Json, result: Json) -> WellFacts:
    work = data.get("work_done") or ""
    fitted = data.get("fitted_size_in") if work == "reducer" else None
    return WellFacts(
        code=data.get("well_code") or "",
        owner=data.get("owner") or "",
        use=data.get("use") or "",
        outlet_in=data.get("outlet_diameter_in"),
        reducer_in=fitted if work else result.get("commercial_size_in"),
        flow_before_ls=result["current_flow_ls"],
        expected_flow_ls=result.get("expected_flow_ls"),
        flow_after_ls=data.get("measured_flow_ls"),
        estimated_saving_m3_year=result["saving_m3_year"],
        measured_saving_m3_year=result["measured_saving_m3_year"],
        work_done=work,
        work_date=data.get("work_date") or "",
    )


WELL = register(
    Calculator(
        kind="well",
        title=_("Reducer for an artesian well"),
        description=_("Time a bucket, count the fixtures, and see which reducer to fit on the continuous jet."),
        report_title=_("Flow reducer for an artesian well"),
        method_version="2",
        form=WellForm,
        service=calculate,
        outputs=outputs.OUTPUTS,
        answer=wording.answer,
        headlines=headlines(
            outputs.OUTPUTS, "current_flow_ls", "commercial_size_in", "expected_flow_ls", "saving_m3_year"
        ),
        checks=wording.CHECKS,
        scope=wording.scope,
        problems=wording.PROBLEMS,
        examples=[Example("wells", "house", _("a house")), Example("wells", "fountain", _("a fountain"))],
        templates="wells/",
        context=presentation.context,
        short_report=True,
        exporters={
            "statement": Exporter(
                _("Statement for the owner (PDF)"),
                "-intervento.pdf",
                "application/pdf",
                statement.write,
                statement.unavailable,
            )
        },
        facts=facts,
        prefill=next_well,
        field_work=FieldWork(_("Next well"), CARRIED, titled_by=("well_code", "owner", "address", "municipality")),
    )
)
