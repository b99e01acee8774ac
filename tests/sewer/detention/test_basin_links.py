"""A basin fed by a network's outfall."""

from urllib.parse import urlencode

import pytest
from django.test import Client
from django.urls import reverse

from hydro_site.cases import store
from hydro_site.cases.calculation import Unfinished, calculate
from hydro_site.cases.models import Case, ViewLink
from hydro_site.cases.report import report_html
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
    assert "è stato rifatto" in opened(client, basin)
    assert (basin.input["area_ha"], basin.result["rain"]["a_mm"]) == (3, 50)
    assert basin.input["steady_inflow_ls"] == pytest.approx(network.result["reaches"][0]["foul_flow_ls"], abs=0.01)
    version = basin.version
    assert "è stato rifatto" not in opened(client, basin) and basin.version == version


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


def standing(case):
    case.refresh_from_db()
    return case.status, [check["reason"] for check in case.checks if check["id"] == "network_link"]


@pytest.fixture
def passing(client, network):
    client.post(
        new_form(network), {"area_ha": "2", "runoff_coefficient": "0,6", "outflow_ls": "24", **RAIN}, follow=True
    )
    basin = Case.objects.get(kind="detention")
    assert standing(basin) == ("pass", [""])
    return basin


@pytest.mark.parametrize("fate", ["renamed", "unfinished", "deleted"])
def test_a_broken_link_warns_until_the_basin_is_unlinked(client, network, passing, fate):
    if fate == "deleted":
        network.delete()
    elif fate == "unfinished":
        store.update(network, Unfinished(SEWER, network.input), network.version)
    else:
        store.update(network, sewer(5, further=[PIPE | {"from": "P2", "to": "River"}]), network.version)
    broken = ("warn", ["deleted" if fate == "deleted" else "lost"])
    assert standing(passing) == broken
    client.post(reverse("cases:change", args=[passing.token, "recalculate"]))
    assert "Scollega" in opened(client, passing) and standing(passing) == broken
    assert "potrebbero non essere aggiornati" in report_html(passing.calculation())
    client.post(reverse("detention:unlink", args=[passing.token]))
    assert "Scollega" not in opened(client, passing) and standing(passing) == ("pass", [])


def test_new_rain_marks_the_basin_before_anyone_opens_it(client, network, passing):
    view = ViewLink.objects.create(case=passing).get_absolute_url()
    store.update(network, sewer(rain=RAIN | {"rain_a_mm": 50}), network.version)
    assert standing(passing) == ("warn", ["behind"]) and passing.input["rain_a_mm"] == 45
    assert 'class="answer warn"' in Client().get(view).text
    opened(client, passing)
    assert standing(passing) == ("pass", [""]) and passing.input["rain_a_mm"] == 50


def test_a_closed_network_does_not_tell_of_its_changes(network, passing, django_user_model):
    Case.objects.filter(pk=network.pk).update(owner=django_user_model.objects.create(email="owner@example.org"))
    for area in (2, 3):
        store.update(network, sewer(area), network.version)
        assert standing(passing) == ("warn", ["lost"])


def test_an_own_curve_under_the_networks_warns(client, network):
    basin = made(client, network, rain="own")
    assert standing(basin)[1] == [""]
    store.update(network, sewer(rain=RAIN | {"rain_a_mm": 61}), network.version)
    assert standing(basin) == ("warn", ["less_rain"])


def test_the_report_says_where_the_data_come_from_and_a_copy_stands_alone(passing):
    html = report_html(passing.calculation())
    assert "provengono da un recapito" in html and "assegnati dal progettista" not in html
    copy = store.create(passing.content())
    assert standing(copy) == ("pass", []) and "assegnati dal progettista" in report_html(copy.calculation())
