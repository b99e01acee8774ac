"""The trial's wells: some count as long work, and most get a stand-in of the same size for their report.

Laying out a report is nearly all of a submission's time and writes nothing. Without it, many times more submissions
meet each fault, and a kill is far likelier to fall between two writes.
"""

import os
from dataclasses import replace

from hydro_site.cases.registry import register
from hydro_site.cases.report import report_pdf
from hydro_site.register import submitting
from tests.support import tiny_pdf
from wells.calculators import WELL


def quick_report(calculation, stamp):
    if calculation.input["owner"].startswith("real"):
        return report_pdf(calculation, stamp)
    return tiny_pdf("\n".join(stamp.lines).encode() + os.urandom(60_000))


register(replace(WELL, is_long=lambda data: data.get("owner", "").startswith("long")))
submitting.report_pdf = quick_report
