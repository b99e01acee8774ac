"""The joint report of a network and its station, made at once or in the background."""

from django.utils.translation import gettext as _

from hydro_site.cases import casefile
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.models import Case
from hydro_site.cases.report import file_name, report_html
from hydro_site.findings import Progress, no_progress
from hydro_site.jobs.registry import Download, Failed, Work, task
from hydro_site.reports import word
from hydro_site.reports.pdf import html_to_pdf
from sewer.station import pumped
from sewer.wording.answers import system_of

JOINT_REPORT = "station.joint_report"


def joint_title(network: Calculation) -> str:
    titles = {
        "foul": _("Foul sewer network and lift station"),
        "storm": _("Storm sewer network and lift station"),
        "combined": _("Combined sewer network and lift station"),
    }
    return titles.get(system_of(network.result), _("Sewer network and lift station"))


def joint_file(
    network: Calculation,
    station: Calculation,
    outfall: str,
    progress: Progress = no_progress,
    *,
    is_reach: bool = False,
    for_word: bool = False,
) -> Download:
    """The network's report with the station's sections in it. It carries both cases.

    With `is_reach`, `outfall` names the pumped reach that the station is.
    """
    reach = next(row for row in network.result["reaches"] if row["id"] == outfall) if is_reach else None
    extra = {
        "body": "station/joint_report.html",
        "report_title": joint_title(network),
        "for_word": for_word,
        "station": station,
        "station_outfall": outfall,
        "station_reach": reach,
        "station_agreement": reach and pumped.agreement(reach, station.result),
    }
    cases = {casefile.ATTACHMENT: network, casefile.attachment_of(station.calculator.kind): station}
    attachments = {name: casefile.write(case) for name, case in cases.items()}
    if for_word:
        document = word.html_to_docx(report_html(network, extra=extra), attachments, progress)
        return Download(file_name(station, _("-with-network") + ".docx"), word.MEDIA_TYPE, [document])
    pdf = html_to_pdf(report_html(network, extra=extra), attachments, progress)
    return Download(file_name(station, _("-with-network") + ".pdf"), "application/pdf", [pdf])


@task(JOINT_REPORT)
def joint_report(work: Work) -> Download:
    """`network` and `station` are each a case's number and version, at which their inflows agreed."""
    given = work.arguments
    try:
        network, station = (Case.objects.get(**given[name]).calculation() for name in ("network", "station"))
    except Case.DoesNotExist:
        raise Failed(_("The network or the station changed meanwhile. Ask for the report again.")) from None
    options = {name: given.get(name, False) for name in ("is_reach", "for_word")}
    return joint_file(network, station, given["outfall"], work.progress, **options)
