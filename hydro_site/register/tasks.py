"""The register's background work."""

from django.http import QueryDict
from django.utils.translation import gettext as _

from hydro_site.jobs.registry import Download, Failed, Work, hourly, periodic, task
from hydro_site.register import background, housekeeping, mail
from hydro_site.register.accounts.models import Office
from hydro_site.register.exports import FORMATS
from hydro_site.register.filters import Filters
from hydro_site.register.importing import tasks as wells

periodic(seconds=3)(mail.deliver)
hourly(housekeeping.run)
task(background.TASK)(background.submit)
task(wells.IMPORT)(wells.run)
task(wells.EXPORT)(wells.export)


@task("register.export")
def export(work: Work) -> Download:
    office = Office.objects.filter(pk=work.arguments["office"], staff=work.owner_id or 0).first()
    if not office:
        raise Failed(_("You no longer have access to the office."))
    chosen, submissions = FORMATS[work.arguments["suffix"]], Filters(QueryDict(work.arguments["query"]), office).apply()
    return Download(chosen.file_name(office), chosen.media_type, chosen.write(submissions, work.progress))
