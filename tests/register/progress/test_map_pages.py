"""The map and the progress, as an officer's browser gets them."""

import pytest

from hydro_site.register.inventory import store
from hydro_site.register.inventory.models import Well
from hydro_site.register.progress import atlas
from tests.register.support import client_of, new_office

FRIULI = {"south": 45.5, "west": 12.3, "north": 46.6, "east": 13.9, "zoom": 9}


def add(office, count=1, **fields):
    first = Well.objects.count()
    fields = {"municipality": "Codroipo", "latitude": 45.96, "longitude": 12.98} | fields
    store.save([Well(office=office, code=f"P{first + serial}", **fields) for serial in range(count)])


@pytest.fixture
def desk(officer):
    add(new_office("VEN"), 2, municipality="Mira", state="checked", measured_saving_m3_year=5)
    return client_of(officer)


def view(desk, **query):
    return desk.get("/desk/wells/map/view.json", FRIULI | query)


def test_water_counts_once_and_only_for_fitted_wells(desk, office):
    both = {"estimated_saving_m3_year": 1000, "measured_saving_m3_year": 800}
    add(office, state="checked", **both)
    add(office, state="fitted", estimated_saving_m3_year=30, municipality="CODROIPO")
    add(office, state="fitted", estimated_saving_m3_year=1000, measured_saving_m3_year=0)
    add(office, state="fitted", municipality="")
    for state in ("to_survey", "surveyed", "exempt"):
        add(office, state=state, **both)
    page = desk.get("/desk/wells/progress/")
    total, rows = page.context["total"], page.context["towns"].rows
    assert (total["fitted"], total["known"], total["checked"], total["exempt"]) == (4, 7, 1, 1)
    assert (total["measured_m3_year"], total["estimated_m3_year"]) == (800, 30)
    assert (total["measured"], total["estimated"], total["unknown"]) == (2, 1, 1)
    assert [(row["fitted"], row["known"]) for row in rows] == [(3, 6), (1, 1)]
    assert rows[0]["municipality"] == "Codroipo"
    assert "su 6 che richiedono l'intervento (66,6%)" in page.text and "Dati aggiornati al " in page.text
    assert desk.get("/desk/wells/progress/?text=codroipo").context["total"]["known"] == 6


def test_many_wells_are_grouped_by_state_and_a_few_are_linked(desk, office, monkeypatch):
    monkeypatch.setattr(atlas, "MAX_SINGLE", 4)
    add(office, 3)
    add(office, 2, state="fitted", owner="Rossi")
    add(office, latitude=45.8, longitude=13.3, municipality="Aquileia")
    whole = view(desk).json()
    assert whole["groups"] == [[45.8, 13.3, [1, 0, 0, 0, 0]], [45.96, 12.98, [3, 0, 2, 0, 0]]]
    assert (whole["wells"], whole["names"]) == ([], [[45.96, 12.98, "Codroipo"], [45.8, 13.3, "Aquileia"]])
    links = [well.get_absolute_url() for well in Well.objects.filter(office=office, state="fitted").order_by("code")]
    for query in ({"state": "fitted"}, {"text": "rossi"}):
        assert [well["url"] for well in view(desk, **query).json()["wells"]] == links
    assert [well["code"] for well in view(desk, west=13.2).json()["wells"]] == ["P7"]
    closest = view(desk, south=45.9599, north=45.9601, west=12.9799, east=12.9801, zoom=19).json()
    assert (len(closest["wells"]), closest["is_cut"]) == (4, True)


def test_the_map_opens_on_the_wells_and_tells_of_the_others(desk, office):
    add(office, 3)
    add(office, latitude=45.8, longitude=13.3, municipality="Aquileia")
    add(office, latitude=12.98, longitude=45.96)
    add(office, 2, latitude=None, longitude=None)
    page = desk.get("/desk/wells/map/")
    assert page.context["opening"]["box"] == pytest.approx((45.8, 12.98, 45.96, 13.3), abs=0.03)
    for words in ("5 su 7", "Senza posizione: 2", "Molto lontani dagli altri: 1"):
        assert words in page.text
    assert view(desk).json()["names"][0] == [45.96, 12.98, "Codroipo"]


@pytest.mark.parametrize("page", ["map", "progress"])
def test_an_empty_office_and_a_bad_filter(desk, page):
    assert "Nessun pozzo" in desk.get(f"/desk/wells/{page}/").text
    assert desk.get(f"/desk/wells/{page}/?state=lost").status_code == 422


@pytest.mark.parametrize("bad", [{"south": "nan"}, {"north": 40}, {"east": 181}, {"zoom": 99}, {"state": "lost"}])
def test_a_bad_view_is_refused_by_name(desk, bad):
    response = view(desk, **bad)
    assert (response.status_code, set(response.json()["errors"])) == (422, set(bad))


def test_exempt_wells_do_not_hold_a_town_back_and_the_checked_saving_stands_apart(desk, office):
    add(office, state="checked", measured_saving_m3_year=800)
    add(office, state="fitted", measured_saving_m3_year=50)
    add(office, state="exempt")
    add(office, state="exempt", municipality="Zoppola")
    page = desk.get("/desk/wells/progress/")
    assert [row["share"] for row in page.context["towns"].rows] == [100, 100]
    assert (page.context["total"]["measured_m3_year"], page.context["total"]["checked_m3_year"]) == (850, 800)
    assert "è di 800 m³/anno" in page.text
