"""No column is lost unremarked: each is read, asked about, or listed, and a doubt stays until it is settled."""

import base64
import json

import pytest
from django.core.management import call_command
from django.urls import reverse
from django.utils import translation

from hydro_site.cases import workbooks
from hydro_site.cases.calculation import Invalid, calculate
from hydro_site.cases.converting import convert
from hydro_site.cases.models import Case
from hydro_site.cases.registry import calculators
from hydro_site.cases.report import report_html
from tests.intake.tables.samples import upload, xlsx

GAS, SEWER = calculators()["gas"], calculators()["sewer"]
NODES = "Nodo;Pressione (mbar);Utenze\nA;22;\nB;;5\nC;;2"
ODD_NODES = "Nodo;Pressione (mbar);Portata (Sm3/h);K7\nA;22;;\nB;;1;5\nC;;;2"
PIPES = "Ramo;Da;A;L (m);Tubo\n1;A;B;90;PE 160\n2;B;C;70;PE 110"
REACHES = "Da;A;L (m);Di (mm);i (‰);Abitanti\nA;B;50;235,4;5;400\nB;C;40;235,4;4;90"


@pytest.fixture(autouse=True)
def english():
    with translation.override("en"):
        yield


def gas(**tables):
    return calculate(GAS, {"nodes": NODES, "pipes": PIPES} | tables)


def refusal(calculator, data):
    with pytest.raises(Invalid) as invalid:
        calculate(calculator, data)
    return invalid.value.form.error_rows()


def doubts(calculation):
    return [calculation.message(each) for each in calculation.checks if (each.id, each.status) == ("reading", "warn")]


def column(calculation, table, name):
    return [row.get(name) for row in calculation.input[table]]


def extended(text, header, *cells):
    return "\n".join(f"{line};{cell}" for line, cell in zip(text.splitlines(), [header, *cells], strict=True))


@pytest.mark.parametrize(
    ("header", "name"),
    [
        ("Utenze domestiche", "users"),
        ("N. PDR", "users"),
        ("NUM_UTENTI", "users"),
        ("Q.ta terreno", "elevation_m"),
        ("QUOTATERR", "elevation_m"),
        ("Q [m]", "elevation_m"),
        ("Q [Smc/h]", "demand_sm3h"),
        ("Pressione di consegna", "fixed_pressure_mbar"),
        ("PRESS_MBAR", "fixed_pressure_mbar"),
        ("Caldaie kW", "power_kw"),
        ("Pressione assoluta", None),
        ("Pressione minima", None),
        ("Utenze industriali", None),
        ("Utenti progressivi", None),
        ("Utenze future", None),
        ("Portata per alloggio (Sm3/h)", None),
        ("COORD_N", "y"),
        ("Q.ta strada", "elevation_m"),
        ("Portata calcolata", None),
    ],
)
def test_a_header_is_understood_by_its_parts(header, name):
    match = GAS.form.base_fields["nodes"].layout.match(header)
    assert (match and match.column.name) == name


def test_an_unread_column_warns_in_the_stored_case_its_report_and_its_workbook():
    first = gas(nodes=ODD_NODES)
    stored = calculate(GAS, json.loads(json.dumps(first.input)))
    reopened = calculate(GAS, workbooks.read(GAS, upload(workbooks.write(first), "case.xlsx")).data)
    for calculation in (first, stored, reopened):
        assert doubts(calculation) == ["Nodes: the column “K7” (5; 2…) was not read, and the result ignores it."]
        assert "reading of the tables" in calculation.answer
        assert "“K7”" in report_html(calculation)


def test_a_sewers_report_prints_the_doubt_too():
    calculation = calculate(SEWER, {"reaches": extended(REACHES, "K7", "1,2", "0,7")})
    assert "“K7” (1,2; 0,7…) was not read" in report_html(calculation)


@pytest.mark.parametrize("stored", [False, True])
def test_a_choice_settles_a_column_of_a_file_or_of_a_stored_case(stored):
    data = gas(nodes=ODD_NODES).input if stored else {"nodes": ODD_NODES, "pipes": PIPES}
    mapped = calculate(GAS, data | {"columns": {"nodes": {"k7": "users"}}})
    assert (column(mapped, "nodes", "users"), mapped.status) == ([None, 5, 2], "pass")
    assert "columns" not in mapped.input
    aside = calculate(GAS, data | {"columns": {"nodes": {"K7": "-"}}})
    assert (column(aside, "nodes", "users"), aside.status) == ([None] * 3, "pass")
    assert "play no part: “K7”" in report_html(aside)


def test_a_choice_may_give_the_unit():
    pipes = PIPES.replace("L (m)", "K2").replace(";90;", ";0,09;").replace(";70;", ";0,07;")
    assert column(gas(pipes=pipes, columns={"pipes": {"K2": "length_m[km]"}}), "pipes", "length_m") == [90, 70]


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"nodes": {"K8": "users"}}, "no column “K8”"),
        ({"nodes": {"K7": "people"}}, "“people” is not a column"),
        ({"nodes": {"K7": "elevation_m[bar]"}}, "cannot be converted"),
        ({"knots": {"K7": "users"}}, "“knots”"),
        (["K7"], "headers and their meanings"),
    ],
)
def test_a_choice_that_cannot_be_obeyed_is_refused(columns, words):
    assert words in str(refusal(GAS, {"nodes": ODD_NODES, "pipes": PIPES, "columns": columns}))


@pytest.mark.parametrize(
    ("header", "cells", "is_asked"),
    [
        ("Note", ("da rifare", "12"), False),
        ("fid", (7, 9), False),
        ("ANNO_POSA", (1998, 2004), False),
        ("Velocità (m/s)", ("1,2", "0,4"), False),
        ("Progressiva", (90, 160), False),
        ("K9", (0, 0), False),
        ("K9", (3, 4), True),
        ("Portata", (30, 40), True),
        ("Velocità ammessa", (4, 4), True),
        ("Situazione", ("in opera", "dismessa"), True),
        ("Zona artigianale (kW)", (900, 40), True),
        ("Anno 2030", (900, 40), True),
        ("Dislivello (m)", (-40, 3), True),
        ("Velocità max", (4, 4), True),
        ("Note", ("", "panificio 80 Sm3/h"), True),
        ("Valvola", ("sì", "no"), True),
    ],
)
def test_only_a_plainly_harmless_column_is_not_asked_about(header, cells, is_asked):
    calculation = gas(pipes=extended(PIPES, header, *cells))
    assert (bool(doubts(calculation)), calculation.result) == (is_asked, gas().result)


@pytest.mark.parametrize(
    ("columns", "rows", "bores", "is_asked"),
    [
        ("Materiale;Diametro", ("PE;160", "PE;110"), [130.8, 90], False),
        ("Materiale;Diametro", ("PE;130,8", "PE;90"), [130.8, 90], False),
        ("Materiale;Diametro;SDR", ("PE;160;17", "acciaio;100;"), [141, 107.9], False),
        ("Materiale;DN (pollici)", ("acciaio;4", "acciaio;2"), [107.9, 54.5], False),
        ("De;Sp.", ("168,3;4", "114,3;3,2"), [160.3, 107.9], False),
        ("Diametro", ("160", "110"), [130.8, 90], True),
        ("Diametro", ("150", "100"), [150, 100], True),
        ("Diametro", ("PE 160", "PE 110"), [130.8, 90], False),
        ("Diametro interno", ("160", "110"), [160, 110], False),
    ],
)
def test_a_plain_diameter_is_judged_by_its_values(columns, rows, bores, is_asked):
    calculation = gas(pipes=extended("Ramo;Da;A;L (m)\n1;A;B;90\n2;B;C;70", columns, *rows))
    assert [row["inner_diameter_mm"] for row in calculation.result["pipes"]] == bores
    assert bool(doubts(calculation)) == is_asked


@pytest.mark.parametrize(
    ("columns", "rows", "slopes", "is_asked"),
    [
        ("Pendenza", ("0,005", "0,004"), [5, 4], False),
        ("Pendenza", ("0,5", "0,4"), [5, 4], True),
        ("Pendenza", ("5", "4"), [5, 4], True),
        ("Pendenza;Q.ta fondo monte;Q.ta fondo valle", ("2;10;9", "2;9;8,2"), [20, 20], False),
    ],
)
def test_a_slope_with_no_unit_is_judged_by_its_size(columns, rows, slopes, is_asked):
    reaches = extended("Da;A;L (m);Di (mm);Abitanti\nA;B;50;235,4;400\nB;C;40;235,4;90", columns, *rows)
    calculation = calculate(SEWER, {"reaches": reaches})
    assert (column(calculation, "reaches", "slope_permille"), bool(doubts(calculation))) == (slopes, is_asked)


@pytest.mark.parametrize(("material", "bore", "is_asked"), [("PVC SN4", 237.6, False), ("PVC", 235.4, True)])
def test_a_sewers_material_implies_its_catalogue(material, bore, is_asked):
    calculation = calculate(SEWER, {"reaches": f"Da;A;L;Materiale;Diametro;i (%);Ab.\nA;B;50;{material};250;0,5;400"})
    assert (column(calculation, "reaches", "inner_diameter_mm"), bool(doubts(calculation))) == ([bore], is_asked)


def test_lengths_from_a_running_total_are_a_guess():
    calculation = calculate(SEWER, {"reaches": REACHES.replace("L (m)", "Progressiva").replace(";40;", ";90;")})
    assert column(calculation, "reaches", "length_m") == [50, 40]
    assert "worked out from “Progressiva”" in doubts(calculation)[0]


def test_ends_and_ids_are_found_by_the_other_tables_names():
    calculation = gas(nodes=NODES.replace("Nodo", "K1"), pipes=PIPES.replace("Ramo;Da;A", "Ramo;K2;K3"))
    assert calculation.result == gas().result


def test_a_ditto_mark_repeats_the_cell_above():
    assert column(gas(pipes=PIPES.replace("70;PE 110", '";"')), "pipes", "size") == ["PE 160"] * 2


@pytest.mark.parametrize("is_beside", [True, False])
def test_two_tables_on_one_sheet_are_both_read(is_beside):
    nodes, pipes = ([line.split(";") for line in text.splitlines()] for text in (NODES, PIPES))
    rows = (
        [[*left, "", *right] for left, right in zip(nodes, [*pipes, []], strict=True)]
        if is_beside
        else [*nodes, [], *pipes]
    )
    assert calculate(GAS, workbooks.read(GAS, xlsx({"Foglio1": rows})).data).result == gas().result
    text = "\n".join(";".join(row) for row in rows)
    assert gas(nodes=text, pipes=text).result == gas().result


def test_a_sheet_of_figures_that_was_not_read_warns():
    sheets = {"Nodi": NODES, "Rami": PIPES, "Industrie": "Ditta;Smc\nForno;40\nCartiera;900"}
    book = xlsx({title: [line.split(";") for line in text.splitlines()] for title, text in sheets.items()})
    assert "Sheet Industrie" in doubts(calculate(GAS, workbooks.read(GAS, book).data))[0]


def test_a_second_sheet_of_the_same_table_warns():
    rows = [line.split(";") for line in REACHES.splitlines()]
    calculation = calculate(SEWER, {"reaches": xlsx({"Tratti": rows, "Lotto 2": rows[:2]})})
    assert "Sheet Lotto 2" in doubts(calculation)[0]


@pytest.mark.parametrize(
    ("title", "is_asked"),
    [
        ("Lunghezze in km", True),
        ("Dotazione idrica 450 l/ab g", True),
        ("Ks = 60", True),
        ("Tabella 3 - Lotto 2 in variante", False),
    ],
)
def test_a_title_that_gives_a_unit_or_a_parameter_warns(title, is_asked):
    assert bool(doubts(calculate(SEWER, {"reaches": f"{title}\n{REACHES}"}))) == is_asked


@pytest.mark.parametrize(
    ("columns", "rows", "is_asked"),
    [
        ("Q (l/s);V (m/s)", ("5,3;0,8", "6,5;0,8"), False),
        ("Q (l/s);V (m/s)", ("90;1,3", "91;1,2"), True),
        ("Popolazione futura", ("480", "110"), True),
        ("Popolazione futura", ("80", "0"), False),
    ],
)
def test_a_sewers_further_figures_are_harmless_only_where_they_fit(columns, rows, is_asked):
    assert bool(doubts(calculate(SEWER, {"reaches": extended(REACHES, columns, *rows)}))) == is_asked


def test_a_refusal_names_the_unread_column_first():
    first, second = refusal(GAS, {"nodes": NODES.replace("Pressione (mbar)", "K3"), "pipes": PIPES})
    assert (first["field"], "“K3” was not read" in first["message"]) == ("nodes", True)
    assert "Nothing supplies" in second["message"]


def test_an_unknown_node_suggests_the_nearest():
    assert "Did you mean “C”?" in refusal(GAS, {"nodes": NODES, "pipes": PIPES.replace("B;C", "B;c")})[0]["message"]
    assert "Did you mean “B”?" in str(refusal(SEWER, {"reaches": REACHES, "nodes": "Nodo;Quota terreno\nb.;10"}))


def test_convert_gives_tables_that_still_lack_values():
    converted = convert(GAS, {"pipes": "Da;A;Lungh. (km);K7\nA;B;0,09;4\nB;C;;5"})
    assert converted["input"]["pipes"] == [
        {"id": "A-B", "from": "A", "to": "B", "length_m": 90},
        {"id": "B-C", "from": "B", "to": "C"},
    ]
    assert all(words in str(converted["remarks"]) for words in ("“K7”", "from km to m", "Pipes (2): Length"))


def test_the_commands_take_a_columns_meaning(tmp_path, capsys):
    (tmp_path / "n.csv").write_text(ODD_NODES)
    call_command("convert", "gas", "--table", f"nodes={tmp_path / 'n.csv'}", "--column", "nodes:K7=users")
    assert json.loads(capsys.readouterr().out)["input"]["nodes"][1]["users"] == 5
    (tmp_path / "n.csv").write_bytes(b"%PDF\x00")
    with pytest.raises(SystemExit, match="2"):
        call_command("convert", "gas", "--table", f"nodes={tmp_path / 'n.csv'}")


def test_the_api_reads_a_file_with_the_users_choices(client, db):
    file = {"content_base64": base64.b64encode(ODD_NODES.encode("utf-16")).decode()}
    case = {"nodes": file, "pipes": PIPES, "columns": {"nodes": {"K7": "users"}}}
    for route in ("convert", "calculate"):
        answer = client.post(f"/api/v1/{route}/gas", case, content_type="application/json").json()
        assert answer["input"]["nodes"][1]["users"] == 5


def test_a_page_keeps_a_doubt_until_it_is_settled_and_remembers_the_choice(client, db):
    new = reverse("cases:new", args=["gas"])
    client.post(new, {"nodes": ODD_NODES, "pipes": PIPES})
    case = Case.objects.get()
    edit = reverse("cases:edit", args=[case.token])
    shown = client.get(edit).context["form"]["nodes"].value()
    client.post(edit, {"nodes": shown, "pipes": PIPES, "version": case.version})
    assert len(doubts(Case.objects.get().calculation())) == 1

    client.post(new, {"nodes": ODD_NODES, "pipes": PIPES, "nodes-as:K7": "users"})
    client.post(new, {"nodes": ODD_NODES.replace(";5", ";6"), "pipes": PIPES})
    client.post(new, {"nodes": ODD_NODES.replace("Nodo;", "Vertice;"), "pipes": PIPES})
    users = [column(each.calculation(), "nodes", "users")[1] for each in Case.objects.order_by("pk")]
    assert users == [None, 5, 6, None]


def test_opening_a_workbook_keeps_what_it_does_not_give(client, db):
    book = xlsx({"Nodi": [line.split(";") for line in NODES.splitlines()]})
    typed = {"demand_per_user_sm3h": "1,4", "temperature_c": "tiepido", "pipes": PIPES, "notes": "Mie"}
    form = client.post(reverse("cases:new", args=["gas"]), typed | {"import_file": book}).context["form"]
    assert (form.cleaned_data["demand_per_user_sm3h"], form["temperature_c"].value()) == (1.4, "tiepido")
    assert (len(form.cleaned_data["pipes"]), len(form.cleaned_data["nodes"]), form["notes"].value()) == (2, 3, "Mie")
