"""The running totals equal the direct sums, whatever is written and by however many at once."""

import multiprocessing
import random
from functools import partial
from importlib import import_module

import pytest
from django.db import connection, transaction
from django.db.migrations.loader import MigrationLoader
from django.utils import timezone

from hydro_site.register import search, statistics
from hydro_site.register.filters import Filters
from hydro_site.register.inventory import store
from hydro_site.register.inventory.filters import WellFilters
from hydro_site.register.inventory.models import Well, WellState
from hydro_site.register.models import State, Submission
from hydro_site.register.progress import grid, totals, towns
from hydro_site.register.progress.models import CellTotal, MonthTotal, SavingTotal, TownTotal, WellWord
from hydro_site.register.progress.selection import Selection
from tests.register.support import command, new_office
from tests.register.test_concurrency import at_once

TOWNS = ["Codroipo", "CODROIPO", "Cordenons", "Forlì", "Forli (FC)", ""]
OWNERS = ["Rossi Anna", "Rossini", "Bianchi", ""]
ASKED_TOWNS = ["", "codroipo", "Co", "forli", "Udine", "?"]


def amount(chance):
    return chance.choice([None, 0, -12.3456, 1e300, chance.uniform(0, 30_000), chance.uniform(0, 30_000)])


def change_well(chance, well):
    near, edge = (chance.uniform(45.9, 46), chance.uniform(12.9, 13)), (46, 11.25)
    north, east = chance.choice([near, near, near, edge, (-33.4, -70.6), (90, 180), (None, None), (46, None)])
    changes = [
        {"state": chance.choice(WellState.values)},
        {"municipality": chance.choice(TOWNS)},
        {"owner": chance.choice(OWNERS)},
        {"latitude": north, "longitude": east},
        {"measured_saving_m3_year": amount(chance)},
        {"estimated_saving_m3_year": amount(chance)},
    ]
    for change in chance.sample(changes, chance.choice([0, 1, 6, 6])):
        vars(well).update(change)
    return well


def new_wells(chance, office, count):
    return [change_well(chance, Well(office=office, code=f"P{chance.getrandbits(40)}")) for _ in range(count)]


def change_submission(chance, submission):
    town = chance.choice(TOWNS)
    values = {"state": chance.choice(State.values), "kind": chance.choice(["well", "pump"])}
    values |= {"municipality": town, "municipality_key": search.municipality_key(town), "month": chance.randint(1, 4)}
    values |= {"water_saved_m3_year": amount(chance), "energy_saved_mwh": amount(chance)}
    vars(submission).update(values)
    submission.save(update_fields=chance.choice([None, ["state"], ["title"]]) if submission.pk else None)


def new_submission(chance, office):
    number, now = chance.getrandbits(30), timezone.now()
    fixed = {"submitted_at": now, "updated_at": now, "revision_number": 1, "protocol": str(number)}
    change_submission(chance, submission := Submission(office=office, year=2025, number=number, **fixed))
    return submission


def shown(dashboard):
    return dashboard["totals"] and (dashboard["totals"], dashboard["months"].rows, dashboard["towns"].rows)


@pytest.mark.parametrize("seed", range(2))
def test_totals_equal_the_direct_sums_after_any_writes(office, seed):
    """The objects in hand go stale on purpose: the same record is held twice, and some writes are rolled back."""
    chance, offices = random.Random(seed), [office, new_office("VEN")]
    for _ in range(20):
        writer = chance.choice(offices)
        wells = [well for _twice in range(2) for well in Well.objects.filter(office=writer).order_by("pk")]
        cases = [case for _twice in range(2) for case in Submission.objects.filter(office=writer).order_by("pk")]
        with transaction.atomic():
            for _twice in range(2):
                changed = [change_well(chance, well) for well in chance.sample(wells, min(len(wells), 6))]
                store.save(changed + new_wells(chance, writer, 3))
            for case in chance.sample(cases, min(len(cases), 3)):
                change_submission(chance, case)
            new_submission(chance, writer)
            if wells and chance.random() < 0.4:
                store.remove(chance.choice(wells))
                new_submission(chance, writer).delete()
            transaction.set_rollback(chance.random() < 0.15)
    assert list(totals.faults()) == []

    for town in ASKED_TOWNS:
        form = Filters({"municipality": town, "state": chance.choice(["", "", "accepted"]), "kind": "well"}, office)
        assert shown(statistics.dashboard_of(form)) == shown(statistics.dashboard(form.apply()))
        form = WellFilters({"municipality": town, "state": chance.choice(["", "", "fitted"])}, office)
        kept, direct = Selection(form), Selection(form)
        direct.where = None
        assert kept.where is not None
        assert towns.by_town(kept.towns()) == towns.by_town(direct.towns())
        for level, box in ((3, grid.WORLD), (12, grid.Box(45.93, 11, 46, 12.96)), (15, grid.Box(45, 11, 47, 14))):
            assert kept.cells(level, box) == direct.cells(level, box)
    assert Selection(WellFilters({}, office)).cells(3, grid.WORLD)


@pytest.mark.parametrize("common", [2, 4000])
def test_wells_are_found_by_the_beginnings_of_their_present_words(office, monkeypatch, common):
    monkeypatch.setattr(store, "_COMMON", common)
    store.save(wells := [Well(office=office, code=f"A{n}", owner=owner) for n, owner in enumerate(OWNERS)])
    store.save([Well(office=new_office("VEN"), code="A0", owner="Rossi")])

    def found(text):
        return [well.code for well in WellFilters({"text": text}, office).apply()]

    assert (found("ROSS"), found("anna ross"), found("ossi"), found("?")) == (["A0", "A1"], ["A0"], [], [])
    wells[0].owner = "Nicolò"
    store.save(wells)
    assert (found("ross"), found("nicolo")) == (["A1"], ["A0"])


def test_a_well_that_was_removed_is_not_brought_back(office):
    store.save([well := Well(office=office, code="A")])
    store.remove(Well.objects.get())
    with pytest.raises(Well.DoesNotExist):
        store.save([well])
    assert not Well.objects.exists()
    assert list(totals.faults()) == []


@pytest.mark.parametrize(
    ("model", "damage", "named"),
    [
        (CellTotal, {"north": 5}, "wells on the map"),
        (TownTotal, {"state": "checked"}, "wells by municipality"),
        (MonthTotal, {"count": 7}, "submissions by month"),
        (SavingTotal, {"litres": 1}, "submissions by municipality"),
        (WellWord, {"word": "x"}, "words that find"),
    ],
)
def test_verify_finds_a_wrong_total_and_a_rebuild_mends_it(submission, model, damage, named):
    store.save([Well(office=submission.office, code="A", latitude=46, longitude=13)])
    assert command("verify")[0]
    model.objects.filter(pk=model.objects.latest("pk").pk).update(**damage)
    is_intact, said = command("verify")
    assert not is_intact
    assert named in said
    assert command("rebuild_totals")[0]
    assert command("verify")[0]


def test_the_migration_builds_the_totals(submission):
    store.save(new_wells(random.Random(0), submission.office, 10))
    for model in (CellTotal, TownTotal, MonthTotal, SavingTotal, WellWord):
        model.objects.all().delete()
    assert list(totals.faults())
    apps = MigrationLoader(None).project_state(("progress", "0002_first_totals")).apps
    import_module("hydro_site.register.progress.migrations.0002_first_totals").build(apps, None)
    assert list(totals.faults()) == []


@pytest.mark.django_db(transaction=True)
def test_writers_at_once_lose_nothing(office):
    chance = random.Random(0)
    store.save(new_wells(chance, office, 6))
    cases = [new_submission(chance, office) for _ in range(3)]

    def write(seed):
        chance = random.Random(seed)
        for _ in range(8):
            with transaction.atomic():
                change_submission(chance, chance.choice(cases))
                store.save([change_well(chance, well) for well in Well.objects.order_by("pk")[:6]])
                store.save(new_wells(chance, office, 2))

    assert at_once(*(partial(write, seed) for seed in (1, 2, 3))) == [0, 0, 0]
    assert Well.objects.count() == 6 + 3 * 8 * 2
    assert list(totals.faults()) == []


@pytest.mark.skipif(connection.vendor != "postgresql", reason="SQLite has one writer at a time")
@pytest.mark.django_db(transaction=True)
def test_a_long_transaction_holds_up_no_other_writer_of_the_same_totals(office):
    first_wrote, second_ended = (multiprocessing.get_context("fork").Event() for _ in range(2))

    @transaction.atomic
    def first():
        store.save([Well(office=office, code="A", latitude=46, longitude=13)])
        first_wrote.set()
        assert second_ended.wait(30)

    def second():
        assert first_wrote.wait(30)
        store.save([Well(office=office, code="B", latitude=46, longitude=13)])
        second_ended.set()

    assert at_once(first, second) == [0, 0]
    assert Selection(WellFilters({}, office)).states() == [{"state": "to_survey", "count": 2, "placed": 2}]
