"""The installer's one-page statement of the work done, for the well's owner."""

from dataclasses import replace
from datetime import date

from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from hydro_site.cases import casefile
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.title_block import title_block
from hydro_site.findings import Status
from hydro_site.intake.fields import InputError
from hydro_site.reports.document import break_long_words
from hydro_site.reports.formatting import inches, quantity
from hydro_site.reports.pdf import html_to_pdf
from wells.forms import WORKS, StatementForm
from wells.services.well import FLOW_TOLERANCE

__all__ = ["finding", "statement_html", "unavailable", "write"]

# What these foretell of the flow left, the measurement has settled.
_SETTLED = ("near_target", "equations_agree", "outlet_runs_full", "measured_flow")


def unavailable(calculation: Calculation) -> str:
    if any(name not in calculation.input for name in StatementForm.needed):
        return _("The statement needs the work done, its date, the installer and the flow measured after fitting.")
    if calculation.is_outdated:
        return _("The method has changed since this case was calculated, and its verdict may no longer hold.")
    return ""


def _flows(calculation: Calculation) -> dict[str, str]:
    """With as many decimals as tell the measured flow from the target."""
    result, measured = calculation.result, calculation.input["measured_flow_ls"]
    target = result["target_flow_ls"]
    digits = next((digits for digits in range(2, 7) if round(measured, digits) != round(target, digits)), 2)
    flows = {"before": result["current_flow_ls"], "target": target, "measured": measured}
    return {name: quantity(flow, "l/s", digits) for name, flow in flows.items()}


def _doubts(calculation: Calculation) -> list[str]:
    open_checks = (check for check in calculation.checks if check.status != "pass")
    # An outlet that is not full with no reducer advised hints at a wrong unit, which no measurement settles.
    doubts = [calculation.message(c) for c in open_checks if c.id not in _SETTLED or c.reason == "no_reducer"]
    if calculation.input["work_done"] == "reducer" and calculation.input["measured_flow_ls"] == 0:
        doubts.append(
            _("A reducer does not stop the jet, yet no flow was measured. Measure again with the valve open.")
        )
    return doubts


def finding(calculation: Calculation) -> tuple[Status, str]:
    """The measured flow against the target. Unlike the design's checks, it allows nothing over the target."""
    data, result, flows = calculation.input, calculation.result, _flows(calculation)
    measured, target = data["measured_flow_ls"], result["target_flow_ls"]
    if measured > round(target, 9):
        message = _("The flow measured, %(measured)s, is over the target of %(target)s. It must be reduced further.")
        return "fail", message % flows
    if measured >= result["current_flow_ls"]:
        return "warn", _("The flow measured, %(measured)s, is no less than before, so no water is saved.") % flows
    if data["use"] == "domestic" and measured < target * (1 - FLOW_TOLERANCE):
        message = _("The flow measured, %(measured)s, is well below the target of %(target)s, and may not be enough.")
        return "warn", message % flows
    if _doubts(calculation):
        message = _(
            "The flow measured, %(measured)s, is not over the target of %(target)s, but some data are in doubt."
        )
        return "warn", message % flows
    return "pass", _("The flow measured, %(measured)s, is not over the target of %(target)s.") % flows


def statement_html(calculation: Calculation) -> str:
    data, (status, sentence) = calculation.input, finding(calculation)
    day = date.fromisoformat(data["work_date"])
    work = str(WORKS[data["work_done"]])
    lines = [
        (_("Subject"), data.get("subject")),
        (_("The office's code for the well"), data.get("well_code")),
        (_("Owner"), data.get("owner") or data.get("client")),
        (_("Address"), ", ".join(data[name] for name in ("address", "municipality") if name in data)),
        (_("Cadastral reference"), data.get("cadastral_reference")),
        (_("Installer"), ", ".join(data[name] for name in ("author", "registration") if name in data)),
        (_("Date of the work"), f"{day:%d/%m/%Y}"),
        (_("Work done"), f"{work}: {inches(data['fitted_size_in'])}" if "fitted_size_in" in data else work),
    ]
    context = {
        "cover": replace(title_block(calculation), document_title=_("Statement of the work done"), day=day),
        "lines": [(label, text) for label, text in lines if text],
        "input": data,
        "flows": _flows(calculation),
        "saving": max(0, calculation.result["measured_saving_m3_year"]),
        "status": status,
        "sentence": sentence,
        "doubts": _doubts(calculation),
    }
    return break_long_words(render_to_string("wells/statement.html", context))


def write(calculation: Calculation) -> bytes:
    if reason := unavailable(calculation):
        raise InputError(reason)
    return html_to_pdf(statement_html(calculation), {casefile.ATTACHMENT: casefile.write(calculation)})
