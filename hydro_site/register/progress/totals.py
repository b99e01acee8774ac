"""Keeping the running totals and the wells' search index in step, building them afresh, and checking them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count, islice
from typing import Any

from django.apps import apps as installed
from django.db import connection, transaction
from django.db.models import Sum

from hydro_site.register.progress.models import EVERYWHERE, WellWord
from hydro_site.register.progress.tallies import OF_SUBMISSIONS, OF_WELLS, Entry, Record, Tally

__all__ = ["faults", "index_words", "move", "rebuild"]

_SOURCES = {"inventory.Well": OF_WELLS, "register.Submission": OF_SUBMISSIONS}
_LANE_LOCKS = int.from_bytes(b"lane")
_MAX_PARAMETERS = 999
_BATCH = 2000


def _lane() -> int:
    """The first lane that no other transaction holds. Only its holder writes a lane's rows.

    So on PostgreSQL an import does not hold up a decision, and no two writers can deadlock over the totals, whatever
    else they have locked. SQLite has one writer at a time.
    """
    if connection.vendor != "postgresql":
        return 0
    with connection.cursor() as cursor:
        attempt = "SELECT pg_try_advisory_xact_lock(%s, %s)"
        return next(lane for lane in count() if cursor.execute(attempt, [_LANE_LOCKS, lane]).fetchone()[0])


def _insert(model: Any, columns: Sequence[str], rows: Iterable[Sequence[Any]], ending: str = "") -> None:
    """Several times quicker than making an object of each row."""
    names, marks = ", ".join(map(connection.ops.quote_name, columns)), f"({', '.join(['%s'] * len(columns))})"
    rows = iter(rows)
    with connection.cursor() as cursor:
        while batch := list(islice(rows, _MAX_PARAMETERS // len(columns))):
            statement = f"INSERT INTO {model._meta.db_table} ({names}) VALUES {', '.join([marks] * len(batch))}"
            cursor.execute(statement + ending, list(chain.from_iterable(batch)))


def _add(model: Any, tally: Tally, office_id: int, lane: int, entries: Iterable[Entry]) -> None:
    quote, table = connection.ops.quote_name, model._meta.db_table
    keys = ("office_id", *tally.keys, "lane")
    added = ", ".join(f"{name} = {table}.{name} + excluded.{name}" for name in map(quote, tally.sums))
    rows = ((office_id, *key, lane, *sums) for key, sums in entries)
    _insert(model, (*keys, *tally.sums), rows, f" ON CONFLICT ({', '.join(map(quote, keys))}) DO UPDATE SET {added}")


def move(tallies: Sequence[Tally], changes: Iterable[tuple[Record | None, Record | None]]) -> None:
    """Follow records from what they were to what they are; None is for one that is new, or gone.

    Call it in the transaction that writes them, having read what they were under a lock.
    """
    signed = [(sign, record) for old, new in changes if old != new for sign, record in ((-1, old), (1, new)) if record]
    if not signed:
        return
    with transaction.atomic(savepoint=False):
        lane = _lane()
        for tally in tallies:
            offices: dict[int, dict[Any, list[int]]] = defaultdict(dict)
            for sign, record in signed:
                rows = offices[record["office_id"]]
                for key, sums in tally.entries(record):
                    row = rows.setdefault(key, [0] * len(sums))
                    for place, amount in enumerate(sums):
                        row[place] += sign * amount
            for office_id, rows in offices.items():
                moved = ((key, tuple(sums)) for key, sums in rows.items() if any(sums))
                _add(installed.get_model("progress", tally.model), tally, office_id, lane, moved)


def index_words(wells: Iterable[tuple[int, int, str]], model: Any = WellWord) -> None:
    """Add the words of each (office's key, well's key, `text_words`)."""
    rows = ((office_id, pk, word) for office_id, pk, text in wells for word in text.split())
    _insert(model, ("office_id", "well_id", "word"), rows)


def _entries(tally: Tally, rows: Any) -> Iterator[Entry]:
    for row in rows:
        row.setdefault("municipality_key", EVERYWHERE)
        yield tuple(row[name] for name in tally.keys), tuple(row[name] for name in tally.sums)


def _direct(tally: Tally, records: Any) -> Iterator[Entry]:
    return chain.from_iterable(_entries(tally, rows) for rows in tally.direct(records))


def _texts(wells: Any) -> Iterator[list[tuple[int, int, str]]]:
    rows, last = wells.order_by("pk").values_list("office_id", "pk", "text_words"), 0
    while batch := list(rows.filter(pk__gt=last)[:_BATCH]):
        yield batch
        last = batch[-1][1]


@transaction.atomic
def rebuild(office: Any, apps: Any = installed, *, words: bool = True) -> None:
    """Work out an office's totals, and its wells' search index, afresh. A migration passes its own `apps`."""
    index = apps.get_model("progress", "WellWord")
    models = {tally: apps.get_model("progress", tally.model) for tally in OF_WELLS + OF_SUBMISSIONS}
    if connection.vendor == "postgresql":
        # A writer that has yet to commit waits here, and then adds its own change to the new totals.
        tables = ", ".join(model._meta.db_table for model in (*models.values(), index))
        connection.cursor().execute(f"LOCK TABLE {tables} IN EXCLUSIVE MODE")
    for source, tallies in _SOURCES.items():
        records = apps.get_model(source).objects.filter(office_id=office.pk)
        for tally in tallies:
            models[tally].objects.filter(office_id=office.pk).delete()
            _add(models[tally], tally, office.pk, 0, _direct(tally, records))
    if words:
        index.objects.filter(office_id=office.pk).delete()
        for batch in _texts(apps.get_model("inventory.Well").objects.filter(office_id=office.pk)):
            index_words(batch, index)


def _wrong_totals(tally: Tally, office_id: int, records: Any) -> int:
    rows = installed.get_model("progress", tally.model).objects.filter(office_id=office_id)
    summed = rows.values_list(*tally.keys).annotate(*map(Sum, tally.sums))
    split = len(tally.keys)
    kept = {row[:split]: row[split:] for row in summed.iterator() if any(row[split:])}
    return sum(kept.pop(key, None) != sums for key, sums in _direct(tally, records)) + len(kept)


def _wrongly_indexed(office_id: int) -> int:
    wrong = 0
    for batch in _texts(installed.get_model("inventory.Well").objects.filter(office_id=office_id)):
        indexed = WellWord.objects.filter(well__gte=batch[0][1], well__lte=batch[-1][1])
        kept = defaultdict(set)
        for office, pk, word in indexed.values_list("office_id", "well_id", "word"):
            kept[pk].add((office, word))
        wrong += sum(kept[pk] != {(office_id, word) for word in text.split()} for _office, pk, text in batch)
    return wrong


def faults() -> Iterator[str]:
    """A line for each office whose totals or index differ from its records. Call it within a `snapshot()`."""
    for office in installed.get_model("accounts.Office").objects.order_by("code"):
        wrong = {
            f"the totals of {tally.title}": _wrong_totals(
                tally, office.pk, installed.get_model(source).objects.filter(office=office)
            )
            for source, tallies in _SOURCES.items()
            for tally in tallies
        } | {"the words that find its wells": _wrongly_indexed(office.pk)}
        if listed := ", ".join(f"{title} ({rows})" for title, rows in wrong.items() if rows):
            yield f"{office.code}: its records disagree with {listed}; `portata rebuild_totals` works them out again"
