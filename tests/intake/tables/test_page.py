"""What a page posts, and what it gets back: nothing that was given is lost."""

import pytest
from django.http import Http404
from django.utils import translation

from hydro_site.intake.fields import InputError
from hydro_site.intake.tables import limits, show_table
from tests.intake.tables.samples import CSV, ROWS, NetworkForm, rows_of, upload, xlsx


def posted(text="", file=None, **others):
    data = {"reaches": text} | {f"reaches-{part}": value for part, value in others.items()}
    return NetworkForm(data, {"reaches-file": file} if file else {})


def cleaned(form):
    assert form.is_valid(), form.errors
    return form.cleaned_data["reaches"].rows()


@pytest.mark.parametrize("language", ["it", "en"])
def test_stored_rows_are_shown_so_that_they_post_unchanged(language):
    rows = [ROWS[0] | {"id": 'a;"b"', "length_m": 183.625, "material": "steel"}, ROWS[1]]
    with translation.override(language):
        assert cleaned(posted(NetworkForm(initial={"reaches": rows})["reaches"].value())) == rows


def test_an_upload_replaces_the_text():
    assert cleaned(posted("id;from;to;length_m\nX;Y;Z;1", upload(CSV))) == ROWS


def test_a_faulty_upload_comes_back_with_its_units_and_other_columns():
    rows = [["Title"], ["Note", "Lunghezza (km)", "Tratto"], ["old", "0.5x", "A - B"], [None, 1.125, "B - C"]]
    form = posted(file=xlsx({"S": rows}))
    assert [(fault["row"], fault["column"]) for fault in form["reaches"].faults] == [(1, "length_m")]
    text = form["reaches"].value()
    assert "old" in text
    assert [row["length_m"] for row in rows_of(text.replace("0.5x", "0.5"))] == [500, 1125]


def test_an_unreadable_upload_leaves_the_typed_table():
    form = posted(CSV, upload(b"PK\x03\x04 damaged"))
    assert not form.is_valid()
    assert rows_of(form["reaches"].value()) == ROWS


def test_text_without_a_header_comes_back_as_typed():
    assert posted("R;B;C;1")["reaches"].value() == "R;B;C;1"


def test_a_long_table_is_kept_until_it_is_replaced_or_removed(monkeypatch):
    monkeypatch.setattr(limits, "GRID_ROWS", 1)
    shown = posted(file=upload(CSV))["reaches"].shown
    assert (shown.text, shown.length) == ("", 2)
    assert cleaned(posted(kept=shown.kept)) == ROWS
    assert posted(kept=shown.kept)["reaches"].shown.kept == shown.kept
    assert len(cleaned(posted("id;from;to;length_m\nX;Y;Z;1", kept=shown.kept))) == 1
    assert cleaned(posted(kept=shown.kept, discard="on")) == []
    assert "damaged" in posted(kept=shown.kept[:-8]).errors["reaches"][0]


def test_a_later_error_reaches_the_grid_and_text_stays_text():
    form = posted(CSV.replace("NA", "</textarea><script>"))
    form.is_valid()
    form.add_error("reaches", InputError("No node </script><b>.", row=2, column="to"))
    assert form["reaches"].grid["errors"] == [{"row": 2, "column": "to", "message": "No node </script><b>."}]
    html = form["reaches"].as_field_group()
    assert html.count("<script") == html.count("</script>") == html.count("</textarea>") == 1


def test_one_table_is_drawn_alone_with_its_errors_and_notices():
    file = upload("id;from;to;length_m;Colour\nR;A;B;x;red")
    html = show_table(NetworkForm({"table": "reaches", "pressure_kpa": "?"}, {"reaches-file": file})).text
    assert "R;A;B;x;;;;red" in html
    assert "Row 1" in html
    assert "Colour</label>" in html
    with pytest.raises(Http404):
        show_table(NetworkForm({"table": "title"}))


def test_the_notices_of_a_sound_table_are_shown_when_the_form_comes_back():
    form = posted(file=upload(CSV.encode("cp1252")))
    assert form.is_valid()
    assert "Windows-1252" in form["reaches"].as_field_group()
