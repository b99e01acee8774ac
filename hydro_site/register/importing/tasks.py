"""Imports and exports of wells as jobs."""

from dataclasses import asdict

from django.http import HttpRequest, QueryDict
from django.urls import reverse
from django.utils.translation import gettext as _

from hydro_site.jobs import services as jobs
from hydro_site.jobs.models import Job
from hydro_site.jobs.registry import Download, Failed, Work
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.exports import WELL_FORMATS
from hydro_site.register.importing import preview, running
from hydro_site.register.importing.running import Order
from hydro_site.register.inventory.filters import WellFilters

__all__ = ["EXPORT", "IMPORT", "export", "officer_of", "run", "start"]

IMPORT, EXPORT = "register.import_wells", "register.export_wells"


def officer_of(work: Work) -> tuple[User, Office]:
    user = User.objects.filter(pk=work.owner_id or 0, office_id=work.arguments["office"]).first()
    if not user or not user.office:
        raise Failed(_("You no longer have access to the office."))
    return user, user.office


def start(request: HttpRequest, office: Office, order: Order) -> Job:
    """The job holds the file from one step of the page to the next."""
    title = (_("Import of %(file)s") if order.writes else _("Preview of %(file)s")) % {"file": order.file_name}
    arguments, page = {"office": office.pk, "order": asdict(order)}, reverse("importing:start")
    return jobs.start(request, IMPORT, arguments, title=title, back=page, then=page, is_short=order.is_short)


def run(work: Work) -> Download:
    """Its file is the report of refused rows."""
    user, office = officer_of(work)
    outcome = running.run(Order(**work.arguments["order"]), office, user.name, work.progress)
    name = _("%(office)s-refused-rows.csv") % {"office": office.code}
    return Download(name, "text/csv; charset=utf-8", outcome.report(), preview.summary(outcome))


def export(work: Work) -> Download:
    office, chosen = officer_of(work)[1], WELL_FORMATS[work.arguments["suffix"]]
    wells = WellFilters(QueryDict(work.arguments["query"]), office).apply()
    return Download(chosen.file_name(office), chosen.media_type, chosen.write(wells, work.progress))
