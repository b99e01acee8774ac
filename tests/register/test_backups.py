"""Backup, restore and verify. A restore goes into the emptied test database, whichever kind that is."""

import json
import shutil
import zipfile
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.core.management import call_command
from django.db import connection

from hydro_site.register import frozen, letters
from hydro_site.register.backups import INDEX, database
from hydro_site.register.inventory import editing
from hydro_site.register.inventory.models import Well
from hydro_site.register.models import Revision, Submission
from hydro_site.register.seals import checking, keys, pades
from tests.register.rounds.support import hand, new_wells
from tests.register.support import PASSWORD, archive, client_of, command, decide, edit, new_case, send
from tests.support import tiny_pdf


@pytest.fixture
def record(case, office, officer, owner):
    """A submission with two revisions that share an attachment, and a later one."""
    decide(send(case, office, attachments=[ContentFile(b"\x00plan", "pianta.pdf")]), officer, "returned", "Più foto")
    edit(case, current_flow_ls=2)
    corrected = send(case, office)
    send(new_case(owner), office)
    return corrected


def rows(*more):
    labels = ("accounts", "cases", "register", *more)
    models = [model for label in labels for model in apps.get_app_config(label).get_models()]
    return {model: list(model.objects.order_by("pk").values()) for model in models}


def empty_the_installation(settings):
    call_command("flush", interactive=False)
    shutil.rmtree(settings.MEDIA_ROOT)


def test_a_backup_taken_during_writes_restores_one_moment(
    transactional_db, record, owner, office, client, settings, tmp_path, monkeypatch
):
    def submit_elsewhere():
        try:
            send(new_case(owner), office)
        finally:
            connection.close()

    def dump_then_let_others_write(model, dump=database.dump):
        yield from dump(model)
        with ThreadPoolExecutor() as other_connection:
            other_connection.submit(submit_elsewhere).result()

    before, backup = rows(), tmp_path / "backup.zip"
    monkeypatch.setattr(database, "dump", dump_then_let_others_write)
    assert command("backup", backup)[0]
    assert Submission.objects.count() > 10
    assert backup.stat().st_mode & 0o077 == 0

    is_done, said = command("restore", backup)
    assert (is_done, "holds data already" in said) == (False, True)
    empty_the_installation(settings)
    is_done, said = command("restore", backup)
    assert (is_done, "intact (submissions: 2, revisions: 3)" in said) == (True, True), said
    assert rows() == before

    assert client.post("/account/sign-in/", {"username": owner.email, "password": PASSWORD}).status_code == 302
    assert client.get(f"{record.get_absolute_url()}revisions/2/attachments/1/").content == b"\x00plan"
    assert send(new_case(owner), office).number == 3
    assert command("verify")[0]


def test_a_backup_restores_the_wells_lists_letters_and_the_seals_key(
    transactional_db, office, officer, owner, settings, tmp_path, monkeypatch
):
    monkeypatch.setattr(letters, "html_to_pdf", lambda html: tiny_pdf(html.encode()))
    fitted, twin, spare = new_wells(office, "Ditta Segreta", "Ditta Segreta", "Altra Ditta")
    hand([fitted, spare], officer, owner)
    editing.merge(twin, fitted, officer)
    work = {"work_done": "reducer", "fitted_size_in": 0.5, "work_date": "2020-05-04"}
    decide(accepted := send(new_case(owner, well_code="P-1", **work), office), officer, "accepted")
    editing.measure(fitted, date(2020, 6, 1), 0.25, "", officer)
    address = f"{accepted.get_absolute_url()}letters/3.pdf"
    letter, key = client_of(officer).get(address).content, keys.current(office)
    parts = ("inventory", "progress", "rounds", "seals")
    before = rows(*parts)

    assert command("backup", tmp_path / "backup.zip")[0]
    empty_the_installation(settings)
    assert not any(rows(*parts).values())
    is_done, said = command("restore", tmp_path / "backup.zip")
    assert is_done, said
    assert rows(*parts) == before

    assert dict(Well.objects.values_list("code", "state")) == {"P-1": "checked", "P-3": "to_survey"}
    assert client_of(officer).get(address).content == letter and pades.read(letter).fingerprint == key.fingerprint
    assert "P-3" in client_of(officer).get("/desk/wells/", {"text": "altra"}).text
    later = send(new_case(owner, well_code="P-2"), office)
    assert later.visit.well_id == fitted.pk
    assert checking.check(later.latest_revision(), office.pk)["fingerprint"] == key.fingerprint
    assert command("verify")[0]


def test_a_bad_archive_restores_nothing_and_a_good_one_can_follow(transactional_db, record, settings, tmp_path):
    good, cut, newer, partial = (tmp_path / f"{name}.zip" for name in ("good", "cut", "newer", "partial"))
    command("backup", good)
    cut.write_bytes(good.read_bytes()[:-200])
    with zipfile.ZipFile(newer, "w") as target:
        target.writestr(INDEX, json.dumps({"format_version": 1, "migrations": [["register", "9999_future"]]}))
    with zipfile.ZipFile(good) as source, zipfile.ZipFile(partial, "w") as target:
        for name in set(source.namelist()) - {"tables/register_term.jsonl"}:
            target.writestr(name, source.read(name))
    empty_the_installation(settings)
    for file, words in {cut: "damaged", newer: "Upgrade", partial: "damaged", tmp_path / "none": "No such"}.items():
        is_done, said = command("restore", file)
        assert (is_done, words in said, any(rows().values())) == (False, True, False), said
    assert command("restore", good)[0]


def test_a_backup_replaces_only_a_backup_and_tells_of_damage(record, settings, tmp_path):
    (letter := tmp_path / "letter.txt").write_text("keep me")
    assert (command("backup", letter)[0], letter.read_text()) == (False, "keep me")
    assert not command("backup", tmp_path / "absent" / "backup.zip")[0]
    backup = tmp_path / "backup.zip"
    assert command("backup", backup)[0]
    (settings.MEDIA_ROOT / (lost := record.latest_revision().record["report"]["path"])).unlink()
    is_done, said = command("backup", backup)
    assert (is_done, "was written" in said, lost in said) == (False, True, True)


def behind_the_sites_back(*statements):
    with connection.cursor() as cursor:
        for statement in statements:
            cursor.execute(statement)


@pytest.mark.parametrize("position", range(3), ids=["case", "report", "attachment"])
def test_verify_finds_an_altered_and_a_missing_file(record, settings, position):
    assert command("verify")[0]
    path = frozen.entries(record.revisions.get(number=1).record)[position]["path"]
    file = settings.MEDIA_ROOT / path
    file.write_bytes(file.read_bytes()[:-1] + b"?")
    is_done, said = command("verify")
    assert (is_done, f"{record.protocol}: revision 1: {path} was altered" in said) == (False, True)
    file.unlink()
    is_done, said = command("verify")
    assert (is_done, f"{path} is missing" in said) == (False, True)


_OF_THE_LAST = "IN (SELECT id FROM register_submission WHERE number = 2)"
TAMPERING = {
    "manifest was altered": ["UPDATE register_revision SET manifest = REPLACE(manifest, 'Codroipo', 'Varmo')"],
    "revision 1 is missing": ["DELETE FROM register_revision WHERE number = 1"],
    "revision 2 is missing": ["DELETE FROM register_revision WHERE number = 2"],
    "in water_saved_m3_year": ["UPDATE register_submission SET water_saved_m3_year = 1"],
    "not the one in the log": ["UPDATE register_submission SET state = 'accepted'"],
    "QR code": ["UPDATE register_submission SET public_token = 'other' WHERE number = 1"],
    "does not hold at line 3": ["UPDATE register_event SET note = 'Tutto bene' WHERE state = 'returned'"],
    "does not hold at line 2": ["DELETE FROM register_event WHERE state = 'under_review'"],
    "end of the log is missing": ["DELETE FROM register_event WHERE revision_number = 2"],
    "000002: missing from the register": [
        f"DELETE FROM inventory_visit WHERE submission_id {_OF_THE_LAST}",
        *(
            f"DELETE FROM register_{table} WHERE submission_id {_OF_THE_LAST}"
            for table in ("event", "revision", "term")
        ),
        "DELETE FROM register_submission WHERE number = 2",
    ],
}


@pytest.mark.parametrize("words", TAMPERING)
def test_verify_finds_changes_to_the_database(record, words):
    behind_the_sites_back(*TAMPERING[words])
    is_done, said = command("verify")
    assert (is_done, words in said) == (False, True), said


def test_a_file_forged_together_with_its_manifest_is_not_handed_out(record, officer, owner, settings):
    entry = Revision.objects.get(number=2).record["report"]
    (settings.MEDIA_ROOT / entry["path"]).write_bytes(b"forged")
    digests = f"'{entry['sha256']}', '{frozen.sha256('forged')}'"
    behind_the_sites_back(f"UPDATE register_revision SET manifest = REPLACE(manifest, {digests})")
    client, page = client_of(officer), record.get_absolute_url()
    files = (f"{page}revisions/2/{name}" for name in ("", "report.pdf", "receipt.pdf", "manifest.json"))
    assert {client.get(address).status_code for address in (page, record.public_path, *files)} == {503}
    for held in (archive(client.get("/desk/export.zip")), archive(client_of(owner).get("/account/data.zip"))):
        assert b"forged" not in map(held.read, held.namelist())
        assert any(name.endswith("000002-r1.pdf") for name in held.namelist())
