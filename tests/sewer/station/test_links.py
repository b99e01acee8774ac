"""A station fed by a network's outfall."""

import io
from urllib.parse import urlencode

import pytest
from django.test import Client
from django.urls import reverse
from pypdf import PdfReader

from hydro_site.cases import casefile, store, tasks
from hydro_site.cases.calculation import calculate
from hydro_site.cases.models import Case
from sewer.calculators import SEWER
from sewer.station.calculators import STATION
from sewer.station.models import Link
from tests.sewer.station.stations import TIRRENIA
from tests.support import pdf_text

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("undrawn")]
OUTFALL = "A&B <1>/2"
TYPED = {name: str(value) for name, value in TIRRENIA.items() if name != "station_losses"}


def sewer(residents=1500, outfall=OUTFALL, **changes):
    reach = {"id": "r", "from": "P1", "to": outfall, "length_m": 50, "inner_diameter_mm": 400, "slope_permille": 5}
    return calculate(SEWER, {"subject": "Lotto 1", "reaches": [reach | {"residents": residents}], **changes})


def new_form(network, outfall=OUTFALL):
    return f"/new/lift-station/?{urlencode({'network': network.token, 'outfall': outfall})}"


def joint(station):
    return reverse("station:joint_report", args=[station.token])


def opened(client, case):
    page = client.get(case.get_absolute_url()).text
    case.refresh_from_db()
    return page


def link_reasons(case):
    case.refresh_from_db()
    return [check["reason"] for check in case.checks if check["id"] == "network_link"]


@pytest.fixture
def network():
    return store.create(sewer(), browser="of the network's author")


@pytest.fixture
def station(client, network):
    client.post(new_form(network), TYPED | {"inflow_ls": "20", "low_inflow_ls": "4,17"})
    return Case.objects.get(kind="lift-station")


def test_the_form_starts_from_the_outfall(client, network):
    form = client.get(f"{new_form(network)}&example=tirrenia").context["form"]
    shown = [form[name].value() for name in ("name", "subject", "inflow_ls", "low_inflow_ls", "main_length_m")]
    assert shown == [OUTFALL, "Lotto 1", "20", "4,17", "650"]
    assert "readonly" in str(form["inflow_ls"])
    assert "readonly" not in str(client.get("/new/lift-station/").context["form"]["inflow_ls"])


def test_only_an_outfall_with_flow_can_feed_a_station(client, network, station):
    dry = store.create(sewer(residents=0))
    for address in (new_form(network, "P1"), new_form(dry), new_form(station), "/new/lift-station/?network=%00"):
        assert client.get(address).status_code == 404


def test_the_station_follows_the_network_once(client, network, station):
    store.update(network, sewer(2250, off_season_percent=40), network.version)
    assert "è cambiato" in opened(client, station)
    assert (station.input["inflow_ls"], station.result["low_inflow_ls"], station.version) == (30, 2.5, 2)
    assert "è cambiato" not in opened(client, station) and station.version == 2


@pytest.mark.parametrize("changes", [{"outfall": "other"}, {"residents": 0}])
def test_a_lost_outfall_is_said_and_stops_the_joint_report(client, network, station, changes):
    store.update(network, sewer(**changes), network.version)
    assert "non esiste più" in opened(client, station) and station.input["inflow_ls"] == 20
    assert client.get(joint(station)).url == station.get_absolute_url()


@pytest.mark.parametrize(("changes", "reason"), [({"outfall": "other"}, "lost"), ({"residents": 2250}, "behind")])
def test_saving_the_network_marks_the_station(network, station, changes, reason):
    assert link_reasons(station) == [""]
    store.update(network, sewer(**changes), network.version)
    assert link_reasons(station) == [reason]


def test_an_inflow_out_of_range_stops_the_joint_report(client, network, station):
    store.update(network, sewer(900_000), network.version)
    assert "differisce da quella della rete" in client.get(joint(station), follow=True).text


def test_a_station_outlives_its_network(client, network, station):
    network.delete()
    assert "è stata eliminata" in opened(client, station) and station.input["inflow_ls"] == 20
    client.post(reverse("station:unlink", args=[station.token]))
    assert "Scollega" not in opened(client, station) and link_reasons(station) == []
    assert client.get(joint(station)).status_code == 404


def test_a_network_deleted_while_the_form_was_open_loses_nothing(client, network):
    address = new_form(network)
    network.delete()
    assert "resta indipendente" in client.post(address, TYPED, follow=True).text


def test_an_unlinked_station_stays_as_it_is(client, network, station):
    client.post(reverse("station:unlink", args=[station.token]))
    store.update(network, sewer(2250), network.version)
    opened(client, station)
    assert station.input["inflow_ls"] == 20


def test_an_existing_station_can_be_linked(client, network):
    client.post("/new/lift-station/", TYPED)
    station, address = Case.objects.get(kind="lift-station"), reverse("station:link", args=[network.token])
    assert station.token in opened(client, network)
    for wrong in ({"station": network.token, "outfall": OUTFALL}, {"station": station.token, "outfall": "P1"}, {}):
        assert client.post(address, wrong).url == network.get_absolute_url() and not Link.objects.exists()
    page = client.post(address, {"station": station.token, "outfall": OUTFALL}, follow=True)
    assert page.context["input"]["inflow_ls"] == 20


def test_one_address_does_not_give_away_the_other(client, network, station):
    assert network.token in opened(client, station) and station.token in opened(client, network)
    stranger = Client()
    assert network.token not in opened(stranger, station) and station.token not in opened(stranger, network)
    assert network.token not in stranger.get(reverse("cases:edit", args=[station.token])).text
    assert stranger.get(joint(station)).status_code == 404


def test_a_private_network_is_closed_to_others(client, network, station, django_user_model):
    store.update(network, sewer(2250), network.version)
    Case.objects.filter(pk=network.pk).update(owner=django_user_model.objects.create(email="owner@example.org"))
    assert network.token not in opened(client, station) and station.input["inflow_ls"] == 20
    assert client.get(joint(station)).status_code == client.get(new_form(network)).status_code == 404


@pytest.mark.parametrize("long_from_rows", [1500, 0], ids=["at once", "in the background"])
def test_the_joint_report_carries_both_cases_and_no_address(
    client, network, station, monkeypatch, undrawn, long_from_rows
):
    monkeypatch.setattr(tasks, "LONG_REPORT_ROWS", long_from_rows)
    store.update(network, sewer(2250), network.version)
    pdf = client.get(joint(station)).getvalue()
    text = pdf_text(pdf)
    assert "riceve una portata di punta di 30,00 l/s" in text and f"«{OUTFALL}»" in text
    assert casefile.read_pdf(pdf).kind == "sewer"
    assert casefile.read_pdf(pdf, "lift-station").input["inflow_ls"] == 30
    attached = b"".join(part for parts in PdfReader(io.BytesIO(pdf)).attachments.values() for part in parts).decode()
    assert not any(case.token in text + attached for case in (network, station))


def test_the_suggested_stop_is_simulated_with_one_click(client):
    case = store.create(calculate(STATION, TIRRENIA))
    page = client.post(reverse("cases:change", args=[case.token, "simulate-trip"]), follow=True)
    assert page.context["input"]["stop_time_s"] == 11.9 and "Carico minimo all" in page.text
