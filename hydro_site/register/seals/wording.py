"""What the pages say of a signed attachment. Each verdict has a tone: `pass`, `warn` or `fail`."""

from datetime import datetime
from typing import Any

from django.utils.translation import gettext_lazy as _

from hydro_site.register.seals.reading import Signer
from hydro_site.register.seals.signatures import Signed

__all__ = ["shown"]

_PROBLEMS = {
    "damaged": _("Its signatures cannot be read: the file is damaged, or is not signed as PAdES or CAdES."),
    "detached": _("It holds a signature without the document. Attach the .p7m that contains the report."),
    "encrypted": _("It is protected by a password, so its signatures were not checked."),
    "too_many": _("It has too many signatures to be checked here."),
    "too_heavy": _("It is too large or too complex to be checked here."),
    "not_now": _("Its signatures cannot be checked at the moment."),
}
_INTEGRITY = {
    "intact": ("pass", _("Intact"), ""),
    "extended": ("pass", _("Intact"), _("Only signatures or their validation data were added afterwards.")),
    "changed": ("fail", _("Changed after signing"), _("The file holds something that this signature does not cover.")),
    "broken": ("fail", _("Not intact"), _("The signature does not match the content.")),
    "unchecked": ("warn", _("Signature not checked"), _("Its algorithm or format is obsolete or unknown.")),
}
_TRUST = {
    "trusted": ("pass", _("Trusted issuer"), _("The certificate leads to a root that this site is set to trust.")),
    "untrusted": ("warn", _("Identity not verified"), _("The certificate does not lead to a trusted root.")),
    "no_roots": ("warn", _("Identity not verified"), _("No trusted roots are set up, so the name is only a claim.")),
}
_OUT_OF_DATE = ("fail", _("Certificate out of date"), _("It was not in force when the office received the file."))
_CANNOT_TELL = _("Cannot tell whether it is this case's report")
_REPORT = {
    "same": ("pass", _("It is this case's report"), _("What was signed is the PDF that the site made.")),
    "other_case": ("fail", _("It is not this case's report"), _("It carries another case, or another version of it.")),
    "additions": (
        "fail",
        _("It differs from this case's report"),
        _("It began as the site's PDF, but more than a signature was added. Compare the pages."),
    ),
    "unknown_pages": (
        "warn",
        _CANNOT_TELL,
        _("It carries this case's data, but is not a PDF that the site remembers making. Compare the pages."),
    ),
    "no_case": ("warn", _CANNOT_TELL, _("It carries no Portata case: it is another document, or a printed copy.")),
    "unsound": ("warn", _CANNOT_TELL, _("Not all of its signatures hold.")),
}


def shown(signed: Signed, own_certificates: set[str]) -> dict[str, Any]:
    """The office's own seal, on a frozen report that came back signed, is not a professional's signature."""
    finding = signed.finding
    signers = [each for each in finding["signers"] if each["fingerprint"] not in own_certificates]
    report: str = finding.get("report", "")
    if report == "same" and any(_INTEGRITY[each["integrity"]][0] != "pass" for each in finding["signers"]):
        report = "unsound"
    return {
        "name": signed.name,
        "position": signed.position,
        "problem": _PROBLEMS.get(finding.get("problem", "")),
        "report": _REPORT.get(report) if signers else None,
        "has_marks": report == "same" and finding.get("has_marks"),
        "signers": [_signer(each) for each in signers],
    }


def _signer(signer: Signer) -> dict[str, Any]:
    verdicts = [_INTEGRITY[signer["integrity"]]]
    if verdicts[0][0] == "pass":
        verdicts.append(_OUT_OF_DATE if signer["is_out_of_date"] else _TRUST[signer["trust"]])
    claimed = datetime.fromisoformat(signer["claimed_at"]) if signer["claimed_at"] else None
    # A date at either end of the calendar cannot be put in the site's time zone.
    return {**signer, "verdicts": verdicts, "claimed_at": claimed if claimed and 1 < claimed.year < 9999 else None}
