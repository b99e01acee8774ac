"""A basin fed by a network's outfall."""

from urllib.parse import urlencode

import pytest
from django.test import Client
from django.urls import reverse

from hydro_site.cases import store
from hydro_site.cases.calculation import calculate
from hydro_site.cases.models import Case
from sewer.calculators import SEWER

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("undrawn")]
OUTFALL = "A&B <1>/2"
RAIN = {"rain_a_mm": 45, "rain_n": 0.3}
PIPE = {"length_m": 50, "inner_diameter_mm": 800, "slope_permille": 5}


def sewer(area_ha=2, residents=None, rain=RAIN, further=()):
    reach = {"id": "r", "from": "P1", "to": "P2" if further else OUTFALL, "residents": residents}
    area = {"area_ha": area_ha, "runoff_coefficient": 0.6} if area_ha else {}
    return calculate(SEWER, {"subject": "Lotto 1", "reaches": [PIPE | reach | area, *further], **rain})


def new_form(network, **query):
    return f"/new/detention/?{urlencode({'network': network.token, 'outfall': OUTFALL, **query})}"


def made(client, network, **query):
    typed = {"area_ha": "2", "runoff_coefficient": "0,6", "rain_a_mm": "60", "rain_n": "0,3", "outflow_ls": "24"}
    client.post(new_form(network, **query), typed | {"rain_n_short": "0,5"}, follow=True)
    return Case.objects.get(kind="detention")


def opened(client, case):
    page = client.get(case.get_absolute_url()).text
    case.refresh_from_db()
    return page


@pytest.fixture
def network():
    return store.create(sewer(), browser="of the network's author")


def test_the_form_starts_from_the_outfall(client, network):
    form = client.get(f"{new_form(network)}&example=estate").context["form"]
    names = ("subject", "area_ha", "runoff_coefficient", "rain_a_mm", "rain_n_short")
    assert [form[name].value() for name in names] == ["Lotto 1", "2", "0,6", "45", None]
    assert all("readonly" in str(form[name]) for name in names[1:])
    assert "readonly" not in str(client.get(new_form(network, rain="own")).context["form"]["rain_a_mm"])


def test_only_an_outfall_with_an_area_can_feed_a_basin(client, network):
    foul = store.create(sewer(None, 500, {}))
    assert [client.get(each).status_code for each in (new_form(foul), new_form(network, outfall="P1"))] == [404, 404]


def test_the_basin_follows_area_rain_and_foul_flow_once(client, network):
    basin = made(client, network)
    assert basin.input["rain_a_mm"] == 45 and "rain_n_short" not in basin.input
    store.update(network, sewer(3, 300, RAIN | {"rain_a_mm": 50}), network.version)
    assert "ricalcolat" in opened(client, basin)
    assert (basin.input["area_ha"], basin.result["rain"]["a_mm"]) == (3, 50)
    assert basin.input["steady_inflow_ls"] == pytest.approx(network.result["reaches"][0]["foul_flow_ls"], abs=0.01)
    version = basin.version
    assert "ricalcolat" not in opened(client, basin) and basin.version == version


def test_a_basin_may_keep_its_own_rain(client, network):
    basin = made(client, network, rain="own")
    store.update(network, sewer(3), network.version)
    opened(client, basin)
    assert (basin.input["area_ha"], basin.input["rain_a_mm"]) == (3, 60)


def test_an_overflow_upstream_does_not_shrink_the_area(client):
    further = [PIPE | {"from": "P2", "to": OUTFALL, "onward_flow_ls": 30}, PIPE | {"from": "P2", "to": "River"}]
    form = client.get(new_form(store.create(sewer(further=further)))).context["form"]
    assert (form["area_ha"].value(), form["runoff_coefficient"].value()) == ("2", "0,6")


def test_a_basin_says_when_it_cannot_follow_and_when_its_outfall_is_gone(client, network):
    basin = made(client, network)
    store.update(network, sewer(residents=20_000), network.version)
    assert "non valgono per la rete" in opened(client, basin)
    store.update(network, sewer(None, 500, {}), network.version)
    assert "conserva" in opened(client, basin) and basin.input["area_ha"] == 2


def test_one_address_does_not_give_away_the_other(client, network):
    basin = made(client, network)
    assert network.token in opened(client, basin)
    assert network.token not in opened(Client(), basin) and basin.token not in opened(Client(), network)
    client.post(reverse("detention:unlink", args=[basin.token]))
    store.update(network, sewer(3), network.version)
    assert network.token not in opened(client, basin) and basin.input["area_ha"] == 2
