"""Pasted text and CSV files, as people save them."""

import pytest

from hydro_site.intake.tables import ChoiceColumn, TableField, limits
from tests.intake.tables.samples import CSV, NODES, REACHES, ROWS, errors_of, rows_of, upload

ITALIAN = "Tratto;Da;A;Lunghezza (m);Pendenza [‰];Utenti\r\nCittà;1;01;1.234,5;2,5;12\r\nNA;01;1.0;40;;1.000\r\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_every_encoding_gives_the_same_rows(encoding):
    table = REACHES.clean(upload(ITALIAN.encode(encoding)))
    assert table.rows() == ROWS
    assert bool(table.notices) == (encoding == "cp1252")


@pytest.mark.parametrize(
    "text",
    [
        CSV,
        CSV.replace(",", "\t"),
        CSV.replace(",", " | "),
        CSV.replace("\n", "\r"),
        CSV.replace("\n", ",,\n,,,\n") + "\x1a",
        "sep=;\n" + ITALIAN,
        f"```csv\n{CSV}```\n",
        'Rete di "Verona", lotto 2\nLunghezza;1274,5\n\n' + ITALIAN,
        "".join(f";;{line}\n" for line in ITALIAN.splitlines()),
        CSV.replace("NA,", "id,from,to,length_m,slope_permille,users\nNA,"),
        CSV.replace(",01,", ',="01",'),
        CSV.replace(",,", ",-,").replace("40", "40 m"),
        CSV.replace(",,", ",-,").replace(",", "   "),
        "USERS,Slope,LENGTH  (M),To,From,Reach\n12,2.5,1234.5,01,1,Città\n1000,,40,1.0,01,NA",
        ITALIAN.replace(" (m)", "").replace(" [‰];Utenti", ";Utenti\n;;;m;(m/km);n."),
        ITALIAN.replace(
            "Da;A;Lunghezza (m);Pendenza [‰];Utenti", "Nodo;Nodo;Lunghezza;Pendenza;Utenti\n;iniziale;finale"
        ),
        ITALIAN.replace("Lunghezza (m)", '"Lunghezza\n(m) *"'),
        ITALIAN.replace("à", "a\u0300"),
        ITALIAN + "Totale;;;1.274,5;;1.012",
    ],
)
def test_untidy_text_gives_the_clean_rows(text):
    assert rows_of(text) == rows_of(upload(text)) == ROWS


@pytest.mark.parametrize(
    ("header", "cell", "permille"),
    [
        ("Pendenza (‰)", "4,1", 4.1),
        ("pendenza (m/km)", "4,1", 4.1),
        ("Pendenza (%)", "0,41", 4.1),
        ("Pendenza %", "0,41", 4.1),
        ("slope_percent", "0.41", 4.1),
        ("Slope in m/m", "0.0041", 4.1),
        ("slope_permille", "0,41%", 4.1),
    ],
)
def test_a_slope_is_read_in_the_unit_of_its_header(header, cell, permille):
    assert rows_of(f"id;from;to;length_m;{header}\nR;A;B;1;{cell}")[0]["slope_permille"] == permille


def test_converted_and_ignored_columns_are_named():
    table = NODES.clean("id;Fixed pressure (bar);Demand (Nm3/h);Note;\nN;0,024;273,15;old;x")
    assert table.rows() == [{"id": "N", "elevation_m": 0, "fixed_pressure_mbar": 24, "demand_sm3h": 288.15}]
    assert table.notices == [
        "Nodes: The column “Note” was ignored.",
        "Nodes: The column “Column E” was ignored.",
        "Nodes: The column “Fixed pressure (bar)” was converted from bar to mbar.",
        "Nodes: The column “Demand (Nm3/h)” was converted from Nm3/h to Sm³/h.",
    ]


def test_figures_above_the_header_are_remarked_on():
    assert NODES.clean("Town\nid;elevation_m\nB;2").notices == []
    assert "on line 2" in NODES.clean("A;1\nid;elevation_m\nB;2").notices[0]


def test_a_slope_without_a_unit_is_remarked_on():
    assert "read in ‰" in REACHES.clean("id;from;to;length_m;Pendenza\nR;A;B;1;2").notices[0]


@pytest.mark.parametrize("header", ["Demand (kg/h)", "Demand (m3/h)", "Demand [kW]", "Fixed pressure (bar abs)"])
def test_a_unit_that_cannot_be_converted_is_refused(header):
    [(row, column, message)] = errors_of(f"id;{header}\nN;1", NODES)
    assert row is None
    assert column in ("demand_sm3h", "fixed_pressure_mbar")
    assert header in message


def test_a_limit_is_stated_in_the_unit_of_the_file():
    assert "at most 100 km" in errors_of("id;from;to;Length (km)\nR;A;B;101")[0][2]


@pytest.mark.parametrize("header", ["Tratto", "Collettore"])
def test_a_joined_column_gives_both_ends_and_the_id(header):
    rows = rows_of(f"{header};Lunghezza\nP43 - P41;88,5\nA-1 – A-2;2\nP1-P2;3\nX→Y;4")
    assert [(row["from"], row["to"]) for row in rows] == [("P43", "P41"), ("A-1", "A-2"), ("P1", "P2"), ("X", "Y")]
    assert rows[0]["id"] == "P43 - P41"


def test_a_joined_column_leaves_given_ids_and_ends_alone():
    assert rows_of("id;Collettore;length_m\nR;A - B;1") == [{"id": "R", "from": "A", "to": "B", "length_m": 1}]
    assert rows_of("id;from;to;length_m\nA - B;C;D;1") == [{"id": "A - B", "from": "C", "to": "D", "length_m": 1}]


def test_a_joined_cell_that_splits_two_ways_is_refused():
    [(row, column, message)] = errors_of("Tratto;Lunghezza\nA - B;1\nA-1-2;1")
    assert (row, column) == (2, "to")
    assert "A-1-2" in message


def test_the_rest_of_the_file_settles_a_number_or_else_the_user_is_asked():
    text = "id;from;to;length_m;slope_permille\nR;A;B;3.500;"
    assert rows_of(text + "2,5")[0]["length_m"] == 3500
    assert rows_of(text + "2.5")[0]["length_m"] == 3.5
    assert "two ways" in errors_of(text + "2")[0][2]


def test_an_error_names_its_column_and_the_line_of_the_file():
    assert errors_of(upload("Title\n\n" + CSV.replace("40", "4o"))) == [
        (2, "length_m", "Length: “4o” is not a number. Write the figure alone, in m. (Line 5 of the file.)")
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "cannot be read"),
        ("R;A;B;1".replace("A", "C"), "No header row"),
        (CSV.replace("1234.5", "1234,5"), "Line 2 has more cells"),
        (CSV.replace("NA", '"NA'), "Line 3 opens a quotation mark"),
        (CSV.replace("length_m", "lenght"), "not recognised: lenght"),
        (CSV.replace("users", "Length"), "Both “length_m” and “Length”"),
        (CSV + "R,A,B,1" + ",x" * limits.MAX_COLUMNS, "200 columns"),
        pytest.param("id\n" + "R\n" * (limits.MAX_ROWS + 1), "200,000 rows", id="rows"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(content, cause):
    assert cause in errors_of(upload(content))[0][2]


def test_a_file_over_the_size_limit_is_refused_unread():
    file = upload(CSV)
    file.size = limits.MAX_FILE_BYTES + 1
    assert "50 MB" in errors_of(file)[0][2]


def test_subtotals_are_left_out_and_named_but_a_whole_row_is_never_a_total():
    text = "Tratto;Via;Lunghezza\nA - B;;1\n;portata totale alla stazione;38,82\nB - Totale;;2\nTot.;;3\n"
    table = REACHES.clean(text)
    assert [row["to"] for row in table.rows()] == ["B", "Totale"]
    assert [notice.partition(", was")[0] for notice in table.notices[-2:]] == [
        "Reaches: Line 3, “portata totale alla stazione”",
        "Reaches: Line 5, “Tot.”",
    ]


@pytest.mark.parametrize(
    ("ending", "ids"),
    [
        ("Totale;3,5\n\n* valori stimati\nI nodi sono quelli della tavola 3", ["A", "B"]),
        (";3,5", ["A", "B"]),
        ("C;3,5", ["A", "B", "C"]),
        ("Totale;4", ["A", "B", "Totale"]),
        ("Cabina via Roma", ["A", "B", "Cabina via Roma"]),
    ],
)
def test_only_footnotes_and_true_sums_are_dropped_from_the_end(ending, ids):
    assert [row["id"] for row in rows_of(f"Node;Demand\nA;1\nB;2,5\n{ending}", NODES)] == ids


def test_a_header_merged_over_two_columns_names_both():
    text = "Tratto;Nodo;;Lunghezza;\n;iniziale;finale;(km);Utenti\nR;A;B;2;7"
    assert rows_of(text) == [{"id": "R", "from": "A", "to": "B", "length_m": 2000, "users": 7}]


def test_units_are_found_below_further_words_of_the_header():
    text = "Tratto;Nodo;Nodo;Length;Q\n;iniziale;finale;;\n;;;;di\n;;;km;progetto\nR;A;B;2;7"
    assert rows_of(text) == [{"id": "R", "from": "A", "to": "B", "length_m": 2000}]


def test_a_row_of_units_may_repeat_the_headers_but_not_contradict_them():
    assert rows_of("id;from;to;Length (km)\n;;;km\nR;A;B;2")[0]["length_m"] == 2000
    assert errors_of("id;from;to;Length (km)\n;;;m\nR;A;B;2")


@pytest.mark.parametrize(
    "header", ["N° tratto,Nodo iniz.,Nodo fin.,Lungh. [m],Pend. ‰,Utenti", "Reach ID,From,To,Len.,Slope (‰),Users"]
)
def test_headers_may_be_numbered_or_cut_short(header):
    assert rows_of(header + CSV[CSV.index("\n") :]) == ROWS


def test_a_header_cut_short_keeps_its_unit():
    first = rows_of(CSV.replace("length_m", "Lungh. km").replace("slope_permille", "Pend. %").replace("1234.5", "2"))[0]
    assert (first["length_m"], first["slope_permille"]) == (2000, 25)


@pytest.mark.parametrize("header", ["Lu.", "Lungh. totale", "Lunghezza equivalente", "Lunghezza allacci"])
def test_a_header_that_only_looks_alike_is_not_taken(header):
    assert errors_of(CSV.replace("length_m", header))[-1][:2] == (None, "length_m")


def test_a_wordy_last_row_is_kept_if_it_is_from_the_grid_or_a_choice():
    name = "Cabina di via dei Mille"
    header = "\t".join(column.header() for column in NODES.columns)
    assert [row["id"] for row in rows_of(f"{header}\nA\t1\t\t\n{name}\t\t\t", NODES)] == ["A", name]
    fittings = TableField("Fittings", [ChoiceColumn("kind", "Kind", {"a": "Bend", "b": "Tee with flow in the branch"})])
    given = upload("Kind\nBend\nTee with flow in the branch\nThese are all of the fittings")
    assert rows_of(given, fittings) == [{"kind": "a"}, {"kind": "b"}]
