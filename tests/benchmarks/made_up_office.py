"""An office of any size, written straight into the tables: submissions with their log but no files, and wells."""

import json
import random
from datetime import UTC, datetime, timedelta
from itertools import accumulate, product

from django.db import connection, transaction

from hydro_site.register import search
from hydro_site.register.inventory.models import USES, Well
from hydro_site.register.models import Counter, Event, Revision, Submission, Term, protocol_number
from hydro_site.register.progress import totals
from hydro_site.register.progress.models import WellWord

START, SPAN = datetime(2015, 1, 2, tzinfo=UTC), timedelta(days=3645)
SYLLABLES = ["ba", "co", "de", "fi", "gu", "la", "me", "ni", "po", "ru", "sa", "to", "vi", "ze"]
NAMES = ["".join(parts) for parts in product(SYLLABLES, repeat=4)]
random.Random(0).shuffle(NAMES)
TOWNS, FIRMS, STREETS, OWNERS = NAMES[:215], NAMES[215:615], NAMES[615:2615], NAMES[2615:]
KINDS = {"well": 85, "pump": 8, "sewer": 4, "gas": 2, "lift-station": 1}
DECIDED, OPEN = {"accepted": 90, "rejected": 7, "returned": 3}, {"submitted": 3, "under_review": 1}
WELL_STATES = {"to_survey": 50, "surveyed": 18, "fitted": 22, "checked": 6, "exempt": 4}
_places = random.Random(1)
CENTRES = {town: (_places.uniform(45.7, 46.2), _places.uniform(12.5, 13.6)) for town in TOWNS}


def draws(chance, options, size):
    """By their weights, or else by Zipf's law, as names and places occur."""
    weights = options.values() if isinstance(options, dict) else (1 / rank for rank in range(1, len(options) + 1))
    return chance.choices(list(options), cum_weights=list(accumulate(weights)), k=size)


def submissions(size, office, counters):
    chance = random.Random(size)
    states = draws(chance, DECIDED, size - size // 20) + draws(chance, OPEN, size // 20)
    drawn = (draws(chance, options, size) for options in (KINDS, TOWNS, FIRMS, STREETS, OWNERS))
    for serial, (state, kind, town, firm, street, owner) in enumerate(zip(states, *drawn, strict=True)):
        at = START + SPAN * (serial / size)
        number = counters[at.year] = counters.get(at.year, 0) + 1
        firm = "cessata" if serial < size // 10 and serial % 8 == 0 else firm
        moment, submitter = f"{at:%Y-%m-%d %H:%M:%S}", f" impianti {firm}"
        yield {
            "office_id": office.pk,
            "year": at.year,
            "month": at.month,
            "number": number,
            "protocol": protocol_number(office.code, at.year, number),
            "public_token": f"{chance.getrandbits(96):024x}",
            "submitted_at": moment,
            "updated_at": moment,
            "waiting_since": moment if state in OPEN else None,
            "counted_from": moment[:10] if state in OPEN else None,
            "kind": kind,
            "state": state,
            "revision_number": 1,
            "digest": "0" * 64,
            "log_digest": "0" * 64,
            "is_likely_duplicate": False,
            "title": f"{owner} · {town}",
            "check_status": "pass",
            "municipality": town,
            "municipality_key": town,
            "address": f"via {street}",
            "cadastral_reference": "",
            "latitude": chance.uniform(45.7, 46.2),
            "longitude": chance.uniform(12.5, 13.6),
            "water_saved_m3_year": chance.uniform(2000, 30000) if kind == "well" else None,
            "energy_saved_mwh": chance.uniform(1, 90) if kind == "pump" else None,
            "submitter_name": submitter,
            "submitter_email": f"{firm}@example.org",
            "fiscal_code": "",
            "vat_number": "",
            "text_words": f" {owner} {town} via {street} {number}{submitter}",
            "submitter_words": submitter,
        }


def wells(size, office):
    """Each municipality's are scattered by about 2 km around its centre. One in 25 has no position."""
    chance = random.Random(size)
    drawn = (draws(chance, options, size) for options in (WELL_STATES, TOWNS, STREETS, OWNERS, list(USES)))
    for serial, (state, town, street, owner, use) in enumerate(zip(*drawn, strict=True)):
        (north, east), is_placed = CENTRES[town], serial % 25 != 0
        owner = "introvabile" if serial == size // 2 else owner
        yield {
            "office_id": office.pk,
            "code": f"PZ-{serial:06}",
            "code_key": f"PZ-{serial:06}",
            "state": state,
            "owner": owner,
            "use": use,
            "municipality": town.title(),
            "municipality_key": town,
            "address": f"via {street}",
            "latitude": chance.gauss(north, 0.015) if is_placed else None,
            "longitude": chance.gauss(east, 0.02) if is_placed else None,
            "estimated_saving_m3_year": None if state == "to_survey" else chance.uniform(2000, 30000),
            "measured_saving_m3_year": chance.uniform(2000, 30000) if state == "checked" else None,
            "updated_at": "2024-01-01 00:00:00",
            "text_words": f" pz {serial:06} {owner} {town} via {street}",
        }


def defaults(model, given):
    """For the columns that need a value and are not among those given."""
    fields = [each for each in model._meta.concrete_fields if not (each.null or each.primary_key)]
    values = {each.column: each.get_default() for each in fields if each.column not in given}
    return {name: json.dumps(value) if isinstance(value, list | dict) else value for name, value in values.items()}


def load(cursor, model, rows):
    first = next(rows)
    rest = defaults(model, first)
    target = f"{model._meta.db_table} ({', '.join(map(connection.ops.quote_name, first | rest))})"
    values = ((*row.values(), *rest.values()) for batch in ([first], rows) for row in batch)
    if connection.vendor == "sqlite":
        marks = ", ".join("?" * len(first | rest))
        connection.connection.executemany(f"INSERT INTO {target} VALUES ({marks})", values)
    else:
        with cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for row in values:
                copy.write_row(row)


def derive(cursor, model, source, **columns):
    rest = defaults(model, columns)
    names, values = ", ".join(map(connection.ops.quote_name, columns | rest)), [*columns.values(), *["%s"] * len(rest)]
    statement = f"INSERT INTO {model._meta.db_table} ({names}) SELECT {', '.join(values)} FROM {source}"
    cursor.execute(statement, list(rest.values()))


def with_words(model, column):
    """The table as `one`, with a row for each `value` among the column's words."""
    if connection.vendor == "sqlite":
        return f"""{model._meta.db_table} one, json_each('["' || replace(trim({column}), ' ', '","') || '"]')"""
    return f"{model._meta.db_table} one, unnest(string_to_array(trim({column}), ' ')) value"


def set_aside(cursor, models):
    """Drops the indexes and, on PostgreSQL, the foreign keys. Returns the statements that bring them back."""
    tables = ", ".join(f"'{model._meta.db_table}'" for model in models)
    if connection.vendor == "sqlite":
        listed = f"SELECT 'DROP INDEX ' || name, sql FROM sqlite_master WHERE tbl_name IN ({tables}) AND sql"
        cursor.execute(f"{listed} LIKE 'CREATE INDEX%'")
    else:
        cursor.execute(
            f"SELECT 'DROP INDEX ' || indexname, indexdef FROM pg_indexes WHERE tablename IN ({tables})"
            " AND indexdef LIKE 'CREATE INDEX%' UNION ALL"
            " SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),"
            " format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))"
            f" FROM pg_constraint WHERE contype = 'f' AND conrelid::regclass::text IN ({tables})"
        )
    pairs = cursor.fetchall()
    for drop, _create in pairs:
        cursor.execute(drop)
    return [create for _drop, create in pairs]


def fill(office, submission_count, well_count):
    counters, source = {}, Submission._meta.db_table
    with transaction.atomic(), connection.cursor() as cursor:
        # Indexes are built afterwards, which is several times quicker.
        later = set_aside(cursor, [Submission, Revision, Event, Term, Well, WellWord])
        load(cursor, Submission, submissions(submission_count, office, counters))
        load(cursor, Well, wells(well_count, office))
        own = {"submission_id": "id", "digest": "digest"}
        derive(cursor, Revision, source, **own, number="1", submitted_at="submitted_at", request_key="protocol")
        step = {"at": "submitted_at", "state": "state", "revision_number": "1", "actor_name": "submitter_name"}
        derive(cursor, Event, source, **own, **step)
        for mark, column in ((search.TEXT, "text_words"), (search.SUBMITTER, "submitter_words")):
            term = {"office_id": "office_id", "submission_id": "one.id", "word": f"'{mark}' || value"}
            derive(cursor, Term, with_words(Submission, column), **term)
        derive(cursor, WellWord, with_words(Well, "text_words"), office_id="office_id", well_id="one.id", word="value")
        totals.rebuild(office, words=False)
        if connection.vendor == "postgresql":
            cursor.execute("SET CONSTRAINTS ALL IMMEDIATE")
        for statement in later:
            cursor.execute(statement)
        Counter.objects.bulk_create(Counter(office=office, year=year, last=last) for year, last in counters.items())
