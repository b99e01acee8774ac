"""Any file is a table or named errors, and a table survives being stored and being shown in the page."""

import json

from django.core.exceptions import ValidationError

from hydro_site.intake.fields import UNPRINTABLE, InputError
from hydro_site.intake.tables.files import is_workbook
from tests.intake.tables.samples import CSV, REACHES, NetworkForm, upload


def seeds():
    texts = [
        CSV,
        CSV.replace(",", "\t"),
        'Rete\n\nTratto;Lunghezza (km);Pendenza %;Material;Note\nP1 - P2;0,5;1,2;acciaio;"a;b"\nTotale;0,5\n',
        'id;Nodo;Nodo;Length;Slope\n;iniziale;finale\n;;;(m);m/m\n="01";A;B;1.234,5;-\nR;A;B;3 m;0,5%\n',
        "Tratto;Nodo;;Length;Q\n;iniziale;finale;;\n;;;km;max\nR;A;B;2;7\nS;B;C;1\n;;;3\n* a foot note\n",
    ]
    return [text.encode() for text in texts] + [CSV.encode("utf-16"), CSV.encode("cp1252")]


def check(data):
    # Workbooks are parsed by a library, in a process of their own.
    if is_workbook(data):
        return
    bound = NetworkForm({}, {"reaches-file": upload(data)})["reaches"]
    shown = bound.shown.text
    assert not UNPRINTABLE.search(shown)
    try:
        rows = REACHES.clean(bound.data).rows()
    except ValidationError as refusal:
        assert all(isinstance(error, InputError) and error.message.encode() for error in refusal.error_list)
        return
    stored = json.dumps(rows, allow_nan=False, ensure_ascii=False).encode()
    assert REACHES.clean(json.loads(stored)).rows() == rows
    assert REACHES.clean(shown).rows() == rows
    assert REACHES.clean(NetworkForm(initial={"reaches": rows})["reaches"].shown.text).rows() == rows
