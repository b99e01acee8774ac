"""Submitting many wells in the background."""

from django.utils.translation import gettext as _

from hydro_site.jobs.registry import Failed, Result, Work, task
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.rounds import day

__all__ = ["TASK"]

TASK = "rounds.submit"


@task(TASK)
def submit(work: Work) -> Result:
    given = work.arguments
    if not (user := User.objects.filter(pk=work.owner_id or 0).first()):
        raise Failed(_("Account closed"))
    office = Office.objects.get(pk=given["office"])
    causes = day.submit_all(given["ticked"], office, user, given["site_url"], work.progress)
    return lambda: {"causes": causes}
