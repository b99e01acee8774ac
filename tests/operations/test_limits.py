from types import SimpleNamespace

import pytest
from django.core.cache import cache
from django.test import Client

from hydro_site.operations import middleware

pytestmark = pytest.mark.django_db


@pytest.fixture(autouse=True)
def clock(settings, monkeypatch):
    settings.RATE_LIMIT = 2
    cache.clear()
    clock = SimpleNamespace(time=lambda: 6015, monotonic=lambda: 0)
    monkeypatch.setattr(middleware, "time", clock)
    return clock


def statuses(count, client=None, **meta):
    return [(client or Client()).post("/new/well/", **meta).status_code for _ in range(count)]


def test_an_address_is_limited_for_the_rest_of_the_minute(client, clock):
    assert statuses(3) == [422, 422, 429]
    refusal = client.post("/new/well/")
    assert refusal["Retry-After"] == "45" and "2 al minuto" in refusal.text
    assert client.get("/new/well/").status_code == 200
    assert client.get("/cases/x/report.pdf").status_code == 429
    assert statuses(1, REMOTE_ADDR="192.0.2.1") == [422]
    clock.time = lambda: 6060
    assert statuses(1) == [422]


def test_an_account_is_not_limited(client, django_user_model):
    client.force_login(django_user_model.objects.create_user("a@example.org", name="Prova"))
    assert statuses(3, client) == [422] * 3


def test_an_ipv6_network_is_one_client():
    assert [statuses(1, REMOTE_ADDR=f"2001:db8::{host}")[0] for host in "123"] == [422, 422, 429]


@pytest.mark.parametrize(("proxies", "last"), [(0, 429), (1, 422), (2, 429), (3, 429)])
def test_only_our_own_proxies_say_who_the_client_is(settings, proxies, last):
    settings.PROXIES = proxies
    statuses(2, HTTP_X_FORWARDED_FOR="192.0.2.9, 192.0.2.1")
    assert statuses(1, HTTP_X_FORWARDED_FOR="192.0.2.9, 192.0.2.2") == [last]


def test_nobody_is_refused_while_the_cache_is_away(monkeypatch):
    monkeypatch.setattr(middleware, "cache", None)
    assert statuses(3) == [422] * 3


def test_a_large_request_is_refused_unread(client):
    refusal = client.post("/new/well/", CONTENT_LENGTH=str(121 * 2**20))
    assert refusal.status_code == 413 and "120 MB" in refusal.text
