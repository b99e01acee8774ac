"""The pages and the API of the inventory, and the migration that fills it."""

from importlib import import_module

import pytest
from django.apps import apps
from django.db import connection
from django.test.utils import CaptureQueriesContext

from hydro_site.api import tokens
from hydro_site.register.inventory import editing, standing, store, verification
from hydro_site.register.inventory.models import Visit, Well
from tests.register.inventory.support import HERE, WORK, now, visit_of
from tests.register.support import decide, new_office


def test_the_list_filters_and_pages_without_counting(office, listed, desk):
    store.save([Well(office=office, code=f"P-{n:03}", municipality="Udine") for n in range(60)])
    listed("Z-1", owner="<b>Nicolò</b>", use="ornamental", state="fitted", municipality="San Vito al Tagliamento")
    listed("Z-2", office=new_office("VEN"), owner="Nicolò")
    for query in (
        "text=nicolo",
        "text=z-1",
        "state=fitted",
        "use=ornamental",
        "use=ornamental&state=fitted",
        "municipality=S. Vito al Tagl.",
    ):
        page = desk.get(f"/desk/wells/?{query}")
        assert [well.code for well in page.context["page"].rows] == ["Z-1"] and "<b>Nicol" not in page.text
    with CaptureQueriesContext(connection) as queries:
        assert len(desk.get("/desk/wells/?page=2").context["page"].rows) == 11
    assert not [query for query in queries if "COUNT(" in query["sql"] and "inventory_well" in query["sql"]]
    assert desk.get("/desk/wells/?state=x&text=%00").status_code == 422
    assert desk.get(f"/desk/wells/{10**30}/").status_code == 404


@pytest.mark.parametrize(
    ("wrong", "field"),
    [
        ({"code": ""}, "code"),
        ({"code": "p-1"}, "code"),
        ({"state": "checked"}, "state"),
        ({"latitude": "46"}, "longitude"),
        ({"latitude": "12,98", "longitude": "45,96"}, "latitude"),
        ({"outlet_in": "1", "reducer_in": "1 1/4"}, "reducer_in"),
    ],
)
def test_a_wrong_well_is_refused_and_what_was_typed_stays(listed, desk, wrong, field):
    listed()
    page = desk.post("/desk/wells/new/", {"code": "P-2", "owner": "Bianchi", "municipality": "Codroipo"} | wrong)
    assert (page.status_code, list(page.context["form"].errors)) == (422, [field])
    assert "Bianchi" in page.text and Well.objects.count() == 1


def test_an_edit_changes_and_logs_only_what_was_typed(listed, sent, officer, desk, intact):
    well = listed(use="irriguo", latitude=45.961234567891234, longitude=12.98)
    decide(sent(well_code="P-1", **WORK, current_flow_ls=1 / 3), officer, "accepted")
    page = desk.get(address := f"{well.get_absolute_url()}edit/")
    shown = {field.name: field.value() or "" for field in page.context["form"]} | {"seen": page.context["seen"]}
    assert desk.post(address, shown | {"code": "Q-1", "owner": "100% Neri"}).status_code == 302
    assert well.changes.latest("pk").details["fields"] == {"code": ["P-1", "Q-1"], "owner": ["", "100% Neri"]}
    assert "100% Neri" in desk.get(well.get_absolute_url()).text
    assert "in the meantime" in desk.post(address, shown | {"owner": "Verdi"}).text
    assert (now(well).owner, visit_of(sent(well_code="P-1")).well) == ("100% Neri", well)


def test_a_program_adds_lists_reads_and_edits_wells(client, officer, intact):
    def call(method, address, data=None):
        headers = {"Authorization": f"Bearer {token}"}
        options = {} if method == "get" else {"content_type": "application/json"}
        response = getattr(client, method)(address, data, headers=headers, **options)
        return response.status_code, response.json()

    token = tokens.issue(officer, "test")
    status, well = call("post", "/api/v1/wells", {"code": "P-1", "owner": "Rossi", "outlet_in": 1, **HERE})
    assert (status, well["state"], well["submissions"]) == (201, "to_survey", [])
    call("post", "/api/v1/wells", {"code": "P-2"})
    first = call("get", "/api/v1/wells?page_size=1")[1]
    second = call("get", first["next"])[1]
    assert ([page["items"][0]["code"] for page in (first, second)], second["next"]) == (["P-1", "P-2"], None)
    assert call("get", "/api/v1/wells?stat=fitted")[0] == 422

    address = f"/api/v1/wells/{well['id']}"
    status, changed = call("patch", address, {"address": "via Roma 1", "version": well["version"]})
    assert (status, changed["owner"], changed["address"]) == (200, "Rossi", "via Roma 1")
    assert call("patch", address, {"owner": "Neri", "version": well["version"]})[0] == 409
    for wrong in ({"state": "checked"}, {"code": "p-2"}, {"flow_after_ls": 0}, {"latitude": 91}, {"owner": 1}):
        status, answer = call("patch", address, wrong)
        assert (status, answer["errors"][0]["field"]) == (422, *wrong)
    assert call("get", address)[1] == changed


def migrate():
    Visit.objects.all().delete()
    for well in Well.objects.all():
        store.remove(well)
    import_module("hydro_site.register.inventory.migrations.0002_wells_of_submissions").make_wells(apps, None)


def test_the_migration_makes_what_submitting_would_have(sent, officer):
    def inventory():
        columns = [field.name for field in Visit._meta.fields if field.name not in ("id", "well")]
        wells = Well.objects.order_by("code").values("code", "given", "text_words", "parcel_key", *standing.FIELDS)
        return list(wells), list(Visit.objects.order_by("submission").values("well__code", *columns))

    decide(sent(owner="Rossi", cadastral_reference="12/345", **HERE), officer, "accepted")
    decide(sent(owner="Rossi", **HERE, **WORK), officer, "accepted")
    sent(owner="Neri", **HERE)
    sent(owner="Verdi", well_code="p-9", measured_flow_ls=0.3)
    decide(sent(owner="Gialli"), officer, "rejected")
    live = inventory()
    migrate()
    assert inventory() == live
    assert [well["state"] for well in live[0]] == ["fitted", "to_survey"]


@pytest.mark.parametrize("damage", [lambda path: path.unlink(), lambda path: path.write_text("{}")])
def test_a_lost_file_does_not_stop_the_migration_and_is_read_once_it_is_back(sent, officer, settings, damage):
    submission = decide(sent(**WORK), officer, "accepted")
    path = settings.MEDIA_ROOT / submission.latest_revision().record["case"]["path"]
    content = path.read_bytes()
    damage(path)
    migrate()
    well = Well.objects.get()
    assert (well.municipality, well.state, well.estimated_saving_m3_year) == ("Codroipo", "surveyed", None)
    path.write_bytes(content)
    assert "lacks its figures" in next(verification.faults())
    editing.match(submission, well, officer)
    assert now(well).state == "fitted" and not list(verification.faults())
