"""The Verona report's tables as a spreadsheet would hold them, and short ways to run a case."""

import pytest
from django.utils import translation
from django.utils.html import strip_tags

from gasnet.calculators import GAS
from hydro_site.cases.calculation import Invalid, calculate
from hydro_site.cases.report import report_html
from tests.gasnet.services.cases import pipe

_USERS = (0, 18, 34, 17, 17, 18, 12, 0)
_PRESSURES = ("24,30", *["0,00"] * 6, "23,40")
_LENGTHS = ("38,42", "36,11", "62,71", "25,66", "17,10", "16,52", "12,96")
VERONA_NODES = (
    "Nodo\tQuota del terreno (m slm)\tPressione fissata nel nodo (mBar)\tNumero di utenti\t"
    "Portata di verifica (Smc/h) *\n"
) + "\n".join(f"{n + 1}\t0,00\t{_PRESSURES[n]}\t{_USERS[n]}\t0,0000" for n in range(8))
VERONA_PIPES = (
    "Ramo\tNodo iniziale\tNodo finale\tCondotto\tLunghezza (m)\tPortata distribuita (Smc/hm)\t"
    "Portata di verifica (Smc/h)\tMoltiplicatore generale consumi\n"
) + "\n".join(f"{n + 1}\t{n + 1}\t{n + 2}\t225\t{_LENGTHS[n]}\t0,00000\t0,0000\t0,70" for n in range(7))


def street(demand=20, **changes):
    """A supply at 24 mbar, and one pipe to one consumer."""
    nodes = [{"id": "A", "fixed_pressure_mbar": 24}, {"id": "B", "demand_sm3h": demand}]
    return {"nodes": nodes, "pipes": [pipe("p", "A", "B")]} | changes


def run(case):
    return calculate(GAS, case)


def errors(case):
    with pytest.raises(Invalid) as refusal, translation.override("en"):
        run(case)
    return refusal.value.form.error_rows()


def report_text(case, language="en"):
    with translation.override(language):
        html = report_html(run(case))
    return " ".join(strip_tags(html.replace("</td>", " ").replace("</th>", " ")).split())
