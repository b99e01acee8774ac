"""The site's fields are read, printed and registered alike by every calculator that has them."""

import pytest
from django.urls import reverse

from hydro_site.cases.calculation import Invalid, calculate
from hydro_site.cases.registry import calculators
from hydro_site.cases.report import report_html
from hydro_site.intake.pictures import data_uri
from sewer.station import tasks
from tests.register.support import new_case, new_office, new_user, send
from tests.support import picture

AREAS = ["gas", "sewer", "lift-station"]
SITE = {"municipality": "Verona", "latitude": "45°26'10\"N", "longitude": "10°59'30\"E"}
HEADING = "Localizzazione dell"


def example(kind, **changes):
    return calculators()[kind].examples[0].load() | changes


def calculated(kind, **changes):
    return calculate(calculators()[kind], example(kind, **changes))


@pytest.mark.parametrize("kind", ["well", *AREAS])
def test_a_position_from_a_compass_reaches_the_register(db, undrawn, kind):
    submission = send(new_case(new_user("author"), kind, **example(kind, **SITE)), new_office())
    assert (submission.municipality, submission.latitude, submission.longitude) == ("Verona", 45.436111, 10.991667)


@pytest.mark.parametrize("kind", ["well", *AREAS])
@pytest.mark.parametrize(
    ("latitude", "longitude", "wrong"),
    [(45.4, None, "longitude"), (None, 0, "latitude"), (91, 11, "latitude"), ("10°59'30\"E", 11, "latitude")],
)
def test_half_a_position_or_an_impossible_one_is_refused(kind, latitude, longitude, wrong):
    with pytest.raises(Invalid) as refusal:
        calculated(kind, latitude=latitude, longitude=longitude)
    assert list(refusal.value.form.errors) == [wrong]


@pytest.mark.parametrize("kind", AREAS)
def test_the_report_says_where_the_works_are(undrawn, kind):
    given = {"location": "Tra <via Pascoli> e il canale.", "location_picture": data_uri(picture(), "image/jpeg")}
    html = report_html(calculated(kind, **SITE, **given))
    for text in (HEADING, "Comune di Verona", "45,436111°", "Tra &lt;via Pascoli&gt;", "data:image/jpeg"):
        assert text in html


@pytest.mark.parametrize("kind", ["sewer", "lift-station"])
def test_a_sewer_without_a_site_folds_it_away_and_prints_no_empty_section(undrawn, kind):
    calculation = calculated(kind, municipality=None, place="Pisa")
    assert HEADING not in report_html(calculation)
    assert calculation.facts.municipality == "Pisa"
    parts = calculation.calculator.form(initial=calculation.input).bound_sections()
    assert [part["is_open"] for part in parts if "latitude" in part["section"].fields] == [False]


def test_a_linked_station_starts_in_its_networks_municipality_but_not_at_its_position(client, db):
    network = new_case(None, "sewer", **example("sewer", **SITE))
    query = {"network": network.token, "outfall": network.result["outfalls"][0]["id"]}
    initial = client.get(reverse("cases:new", args=["lift-station"]), query).context["form"].initial
    assert initial["municipality"] == "Verona" and "latitude" not in initial


def test_the_joint_report_gives_the_site_of_each(undrawn, monkeypatch):
    monkeypatch.setattr(tasks, "html_to_pdf", lambda html, *given: html.encode())
    network, station = calculated("sewer", **SITE), calculated("lift-station", location="Accanto al ponte.")
    html = b"".join(tasks.joint_file(network, station, "S1").chunks).decode()
    assert html.count("45,436111°") == 1 and html.count("Accanto al ponte.") == 1
