"""The detention calculator."""

from django.utils.translation import gettext_lazy as _

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.headlines import headlines
from hydro_site.cases.registry import Calculator, Example, Facts, register
from hydro_site.cases.site import site_facts
from sewer.detention import links, presentation, wording
from sewer.detention.forms import BasinForm
from sewer.detention.outputs import OUTPUTS
from sewer.detention.scope import basin_scope
from sewer.detention.services.basin import calculate

__all__ = ["DETENTION"]


def facts(calculation: Calculation) -> Facts:
    return site_facts(calculation.input, site_name=calculation.input.get("name", ""))


DETENTION = register(
    Calculator(
        kind=links.KIND,
        title=_("Detention basin"),
        description=_(
            "The volume that keeps a site's outflow within its limit, with the orifice and the emptying time. Alone, "
            "or fed by a storm sewer."
        ),
        report_title=_("Detention basin for hydraulic invariance"),
        method_version="1",
        form=BasinForm,
        service=calculate,
        outputs=OUTPUTS,
        answer=wording.answer,
        headlines=headlines(OUTPUTS, "design_volume_m3", "outflow_ls", "critical_duration_h", "emptying_time_h"),
        checks=wording.CHECKS,
        scope=basin_scope,
        problems=wording.PROBLEMS,
        examples=[Example("sewer.detention", "estate", _("an industrial estate's basin"))],
        templates="detention/",
        context=presentation.context,
        prefill=links.prefill,
        saved=links.saved,
        follow=links.follow,
        with_link_checks=links.FEED.checked,
        parents=links.networks_of,
        facts=facts,
    )
)
links.FEED.watch()
