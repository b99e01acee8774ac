from django.test import Client

from hydro_site.api import tokens
from hydro_site.api.models import Token


def status_with(secret):
    return Client().get("/api/v1/cases", headers={"Authorization": f"Bearer {secret}"}).status_code


def test_a_token_is_shown_once_kept_hashed_and_revoked_by_its_owner_alone(client, owner, stranger):
    client.force_login(owner.user)
    page = client.post("/api/tokens/", {"name": "Gestionale <b>"})
    secret, token = page.context["secret"], Token.objects.get(name="Gestionale <b>")
    assert secret in page.text and "Gestionale &lt;b&gt;" in page.text
    assert secret[8:20] not in client.get("/api/tokens/").text + str(Token.objects.values()) + str(
        client.session.load()
    )
    assert (status_with(secret), status_with(secret[:-1]), status_with(token.digest)) == (200, 401, 401)

    (other := Client()).force_login(stranger.user)
    assert other.post(f"/api/tokens/{token.pk}/revoke/").status_code == 404
    assert "Gestionale" not in other.get("/api/tokens/").text
    client.post(f"/api/tokens/{token.pk}/revoke/")
    assert status_with(secret) == 401


def test_a_cookie_is_no_token_and_a_token_no_cookie(client, owner):
    client.force_login(owner.user)
    answer = client.get("/api/v1/cases", headers={"Authorization": "Bearer x"})
    assert (answer.status_code, answer["WWW-Authenticate"]) == (401, "Bearer")
    assert client.post("/api/v1/cases").status_code == 401
    assert owner.client.get("/api/tokens/").status_code == 302


def test_a_token_needs_a_name_and_their_number_is_limited(client, owner, monkeypatch):
    client.force_login(owner.user)
    assert client.post("/api/tokens/", {"name": " "}).status_code == 422
    monkeypatch.setattr(tokens, "MAX_TOKENS", 1)
    assert client.post("/api/tokens/", {"name": "second"}).status_code == 422
    assert Token.objects.count() == 1
