import importlib
import re
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection
from django.urls import reverse
from django.utils.text import slugify

from hydro_site.api import tokens
from hydro_site.cases.models import Case
from hydro_site.cases.registry import calculators
from hydro_site.register import duplicates, frozen, requirements, search
from hydro_site.register.accounts.models import Role
from hydro_site.register.models import Submission
from tests.register.support import WELL, client_of, command, decide, edit, new_case, new_office, new_user, send

SITE = {"owner": "Ditta Prova", "municipality": "Codroipo", "address": "Via Roma 1"}


def opened(client, case):
    """The submit page's address, its text, and what it would send untouched."""
    address = reverse("register:submit", args=[case.token])
    page = client.get(address)
    form = page.context["form"]
    return address, page.text, {field.name: "" if field.value() is None else field.value() for field in form}


def names_asked(text):
    return re.findall(r'id="field-(owner|municipality|address|latitude|longitude|cadastral_reference)"', text)


def test_a_complete_well_is_asked_nothing(owner, office):
    assert names_asked(opened(client_of(owner), new_case(owner, **SITE))[1]) == []


def test_the_page_asks_for_what_is_missing_and_adds_it_to_the_case(owner, office):
    client, case = client_of(owner), new_case(owner, place="Udine", owner="-")
    address, text, sent = opened(client, case)
    assert names_asked(text) == ["owner", "municipality", "address", "latitude", "longitude"]

    refused = client.post(address, sent | {"owner": "Ditta Prova", "note": "Pozzo in cortile"})
    assert refused.status_code == 422 and not Submission.objects.exists()
    assert set(refused.context["form"].errors) == {"municipality", "address"}
    assert "Ditta Prova" in refused.text and "Pozzo in cortile" in refused.text
    half = client.post(address, sent | SITE | {"latitude": "45,96"})
    assert list(half.context["form"].errors) == ["longitude"]

    whole = sent | SITE | {"address": "", "latitude": "45,96", "longitude": "12,98"}
    first, second = client.post(address, whole), client.post(address, whole)
    submission = Submission.objects.get()
    assert first.url == second.url == submission.get_absolute_url()
    held = frozen.calculation_of(submission.latest_revision()).input
    assert (held["owner"], held["latitude"], submission.flags) == ("Ditta Prova", 45.96, [])
    assert Case.objects.get().input == held


def test_answers_do_not_carry_an_edit_that_the_page_never_showed(owner, office):
    client, case = client_of(owner), new_case(owner)
    address, _text, sent = opened(client, case)
    edit(case, current_flow_ls=2.0, **SITE)
    assert client.post(address, sent | SITE).status_code == 409 and not Submission.objects.exists()


def test_answers_go_into_the_copy_of_a_case_that_is_someone_elses(owner, office):
    client, case = client_of(owner), new_case(None)
    address, _text, sent = opened(client, case)
    assert client.post(address, sent | SITE).url == client.post(address, sent | SITE).url
    case.refresh_from_db()
    assert "owner" not in case.input and Submission.objects.get().case.input["owner"] == "Ditta Prova"


def test_each_office_has_its_own_requirements(owner, office):
    strict = new_office("VEN")
    administrator = client_of(new_user("capo", strict, Role.ADMINISTRATOR))
    wanted = {"of_wells": ["parcel", "photos"], "of_others": ["works_municipality"], "days_to_decide": "45"}
    assert administrator.post("/desk/settings/", wanted | {"days_to_decide": "0"}).status_code == 422
    assert administrator.post("/desk/settings/", wanted).status_code == 302
    strict.refresh_from_db()
    assert (strict.days_to_decide, strict.api_refuses) == (45, False)

    client, case = client_of(owner), new_case(owner, **SITE)
    address, text, sent = opened(client, case)
    refused = client.post(address, sent | {"office": strict.pk})
    assert (names_asked(text), names_asked(refused.text)) == ([], ["cadastral_reference"])
    assert "edit/#id_photos" in refused.text
    assert "foto" in requirements.refusal(owner, strict, case.calculation())
    assert client.post(address, sent | {"office": office.pk}).status_code == 302

    pump = new_case(owner, "pump", **calculators()["pump"].examples[0].load()).calculation()
    assert (requirements.missing(office, pump), requirements.missing(strict, pump)) == ([], ["works_municipality"])


def test_the_api_flags_a_case_unless_the_office_refuses_it(client, owner, office):
    def post(key, **site):
        headers = {"Authorization": f"Bearer {secret}", "Idempotency-Key": key}
        body = {"office": "FVG", "kind": "well", "input": WELL | site}
        return client.post("/api/v1/cases", body, content_type="application/json", headers=headers)

    secret = tokens.issue(owner, "test")
    assert list(post("a").json().items())[-1] == ("flags", ["owner", "municipality", "place"])
    office.api_refuses = True
    office.save()
    assert post("a").status_code == 201
    refused = post("b", owner="Ditta Prova")
    assert (refused.status_code, refused.json()["errors"][0]["field"], Case.objects.count()) == (422, "municipality", 1)
    assert post("b", **SITE, latitude=12.98, longitude=45.96).json()["flags"] == ["position_swapped"]


def test_a_swapped_position_is_questioned_but_is_no_check(owner, office, officer):
    client, case = client_of(owner), new_case(owner, **SITE, latitude=12.98, longitude=45.96)
    address, text, _sent = opened(client, case)
    words, checks = requirements.flag_words("position_swapped"), case.checks
    assert words in text and words in client.get(case.get_absolute_url()).text
    submission = send(case, office)
    assert words in client_of(officer).get(submission.get_absolute_url()).text

    decide(submission, officer, "returned")
    for _tap in range(2):
        assert client.post(reverse("cases:swap", args=[case.token]), {"next": address}).url == address
    case.refresh_from_db()
    assert (case.input["latitude"], case.input["longitude"], case.checks) == (45.96, 12.98, checks)
    assert send(case, office).flags == []


@pytest.mark.parametrize("kind", ["well", "pump"])
def test_the_migration_regroups_what_was_stored_and_leaves_the_record_sound(owner, office, kind, monkeypatch):
    site = {"cadastral_reference": "Fg. 12 mapp. 345"} if kind == "well" else {"plant": "Centrale Nord"}
    site |= calculators()[kind].examples[0].load() | site if kind == "pump" else {}
    with monkeypatch.context() as earlier:
        earlier.setattr(f"{kind}s.calculators.municipality_key", slugify)
        earlier.setattr(search, "municipality_key", lambda name: "".join(search.words(name)))
        towns = ("S. Vito al Tagl.", "San Vito al Tagliamento", "San Vito al Torre")
        sent = [send(new_case(owner, kind, **site | {"municipality": town}), office) for town in towns]
    assert duplicates.likely_duplicates(sent[0]) == []

    migration = importlib.import_module("hydro_site.register.migrations.0003_municipality_keys")
    migration.regroup(apps, SimpleNamespace(connection=connection))
    assert list(Submission.objects.order_by("pk").values_list("municipality_key", "is_likely_duplicate")) == [
        ("sanvitoaltagliamento", False),
        ("sanvitoaltagliamento", True),
        ("sanvitoaltorre", False),
    ]
    again = new_case(owner, kind, **site | {"municipality": "San Vito (PN)"})
    assert duplicates.already_sent(again.calculation(), owner) == [sent[1], sent[0]]
    assert Submission.objects.get(pk=sent[0].pk).municipality == towns[0]
    assert not any(one.protocol in command("verify")[1] for one in sent[:2])


def test_the_desk_shows_and_finds_every_spelling_under_istats_name(owner, office, officer):
    for town in ("S. Vito al Tagl.", "s.vito tagliamento"):
        send(new_case(owner, **SITE | {"municipality": town}), office)
    client = client_of(officer)
    found = client.get(reverse("register:search"), {"municipality": "San Vito (PN)"}).text
    assert found.count("Ditta Prova · San Vito al Tagliamento") == 2 and "js/places" in found
    for page in ("register:dashboard", "inventory:list"):
        text = client.get(reverse(page)).text
        assert "San Vito al Tagliamento" in text and "Tagl." not in text and "js/places" in text
