"""Lists as offices keep them, and a way to import one."""

import io

from hydro_site.intake.tables import write_sheets
from hydro_site.register.importing import running
from hydro_site.register.inventory.models import Well

LIST = """Elenco dei pozzi artesiani
Codice pozzo;Intestatario;Comune;Via;N. civico;Foglio;Mappale;Lat;Lon;Uso;Stato;Diametro;Portata (l/min)
007;Azienda Alfa;Codroipo;Via Roma;3;12;345;45°57'36"N;12°58'48"E;Domestico;Da censire;1 1/4;90
B-2;Società Beta;Bertiolo;Via Piave;;4;17;45,9431;13,0552;Irriguo;Censito;3/4;30,6
"""


def bring(office, content, name="pozzi.csv", **options):
    files = running.Order.packed({name: content.encode() if isinstance(content, str) else content})
    return running.run(running.Order(files, **{"writes": True} | options), office, "Funzionaria")


def counts(outcome):
    assert not outcome.errors, outcome.errors
    return tuple(outcome.counts.values())


def well(code):
    return Well.objects.get(code=code)


def workbook(headers, *rows):
    write_sheets(target := io.BytesIO(), [("Foglio1", headers, rows)])
    return target.getvalue()
