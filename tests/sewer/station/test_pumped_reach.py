"""A station that is a pumped reach inside a network."""

import pytest
from django.test import Client
from django.urls import reverse

from hydro_site.cases import casefile, store, tasks
from hydro_site.cases.calculation import calculate
from hydro_site.cases.models import Case
from sewer.calculators import SEWER
from tests.sewer.station.test_links import joint, opened
from tests.support import pdf_text

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("undrawn")]
DISAGREE = "la rete non concordano"
FIELDS = ("inflow_ls", "low_inflow_ls", "main_length_m", "static_head_m")


def sewer(inflow=9, length=400, delivery=12, last_mm=235, **main):
    reaches = [
        {"from": "A", "to": "W", "length_m": 80, "inflow_ls": inflow, "inner_diameter_mm": 235},
        {"from": "W", "to": "B", "length_m": length, "type": "pumped", **main},
        {"from": "B", "to": "U", "length_m": 100, "inner_diameter_mm": last_mm},
    ]
    inverts = {"A": 10.4, "W": 10, "B": delivery, "U": delivery - 0.5}
    nodes = [{"id": name, "invert_m": level} for name, level in inverts.items()]
    return calculate(SEWER, {"reaches": reaches, "nodes": nodes})


def main_of(network):
    network.refresh_from_db()
    return network.result["reaches"][1]


def open_station(client, network, **typed):
    address = reverse(
        "cases:new", args=["lift-station"], query={"network": network.token, "reach": main_of(network)["id"]}
    )
    form = client.get(address).context["form"]
    client.post(address, {name: form[name].value() for name in FIELDS} | typed)
    return Case.objects.get(kind="lift-station")


def pass_on(client, station):
    return client.post(reverse("station:pass_on", args=[station.token]))


def test_the_station_takes_three_figures_from_its_reach_and_follows_them(client):
    network = store.create(sewer())
    station = open_station(client, network)
    assert [station.input[name] for name in FIELDS] == [9, pytest.approx(9 * 10 / 48, abs=0.01), 400, 3.08]
    store.update(network, sewer(inflow=12, length=500, delivery=14), network.version)
    opened(client, station)
    assert [station.input[name] for name in FIELDS] == [12, 2.5, 500, pytest.approx(5.09, abs=0.01)]


@pytest.mark.parametrize(("typed", "kept"), [("1", 3.08), ("7", 7)])
def test_the_lift_may_be_greater_than_the_networks_but_not_less(client, typed, kept):
    station = open_station(client, store.create(sewer()), static_head_m=typed)
    opened(client, station)
    assert station.input["static_head_m"] == kept


def test_pumps_that_deliver_more_than_the_network_passes_on_earn_no_pass_downstream(client):
    network = store.create(sewer(last_mm=190))
    assert network.result["reaches"][2]["status"] != "fail"
    station = open_station(client, network, pump_flow_ls="20", duty_pumps="2")
    assert DISAGREE in opened(client, station) and "non vale a valle" in opened(client, network)
    assert client.get(joint(station)).url == station.get_absolute_url()

    assert pass_on(Client(), station).status_code == 404
    assert pass_on(client, station).url == network.get_absolute_url()
    assert main_of(network)["design_flow_ls"] == 40 and network.result["reaches"][2]["status"] == "fail"
    assert main_of(network)["inner_diameter_mm"] == pytest.approx(station.result["main_bore_mm"], abs=0.05)
    assert DISAGREE not in opened(client, station) + opened(client, network)


@pytest.mark.parametrize("long_from_rows", [1500, 0], ids=["at once", "in the background"])
def test_the_joint_report_says_what_still_differs(undrawn, client, monkeypatch, long_from_rows):
    monkeypatch.setattr(tasks, "LONG_REPORT_ROWS", long_from_rows)
    station = open_station(client, store.create(sewer(pumped_flow_ls=15, inner_diameter_mm=200)))
    pdf = client.get(joint(station)).getvalue()
    text = pdf_text(pdf)
    assert "arriva al tratto premente" in text and "portata maggiore, 15,00" in text and "200,0 mm nella rete" in text
    assert casefile.read_pdf(pdf, "lift-station").input["main_length_m"] == 400


def test_a_reach_that_is_no_longer_pumped_is_said(client):
    network = store.create(sewer())
    station = open_station(client, network)
    store.update(network, sewer(delivery=9, type="gravity", inner_diameter_mm=235), network.version)
    assert "non esiste più" in opened(client, station)
    assert client.get(joint(station)).url == pass_on(client, station).url == station.get_absolute_url()
    assert client.get(f"/new/lift-station/?network={network.token}&reach={main_of(network)['id']}").status_code == 404
