"""The office's mark on a report and on a receipt."""

from datetime import datetime

import segno
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from hydro_site.cases.report import Stamp
from hydro_site.register import frozen
from hydro_site.register.models import Revision, Submission
from hydro_site.register.seals.sealing import seal
from hydro_site.reports.pdf import html_to_pdf


def qr_uri(address: str) -> str:
    return segno.make(address, error="m").svg_data_uri(border=2, light="#fff", scale=4)


def stamp(submission: Submission, revision_number: int, at: datetime, address: str) -> Stamp:
    words = {
        "protocol": submission.protocol,
        "day": f"{timezone.localtime(submission.submitted_at):%d/%m/%Y}",
        "number": revision_number,
        "moment": f"{timezone.localtime(at):%d/%m/%Y %H:%M}",
    }
    lines = [
        submission.office.name,
        _("Protocol no. %(protocol)s of %(day)s") % words,
        _("Revision %(number)s of the submission, received on %(moment)s") % words,
        address,
    ]
    return Stamp(qr_uri(address), lines)


def receipt_pdf(revision: Revision) -> bytes:
    """Made from the manifest, which it carries as an attachment, so it says the same whenever it is asked for.

    It is sealed with the key in use then. Raises `CannotSeal`.
    """
    record = revision.record
    context = {
        "submission": revision.submission,
        "revision": revision,
        "record": record,
        "files": frozen.entries(record),
        "qr": qr_uri(record["verification_url"]),
    }
    html = render_to_string("register/receipt.html", context)
    pdf = html_to_pdf(html, {"manifest.json": revision.manifest.encode()})
    return seal(pdf, revision.submission.office, f"{_('Receipt of submission')} {record['protocol']}")
