"""Group the spellings of each municipality. Only what is derived changes: keys, site terms and flags."""

import hashlib
import re
from typing import Any

from django.db import migrations
from django.utils.text import slugify

from hydro_site.intake.places import municipality_key, position_doubt

BATCH = 500


def term(town: str, name: str, mark: str) -> str:
    return "k" + hashlib.sha256(f"{town}/{name}/{mark}".encode()).hexdigest()[:40]


def respelt_terms(one: Any) -> dict[str, str]:
    """Old site term to new, for each mark that the case may have had. A plant's name is kept only in the title."""
    marks = {
        "parcel": "-".join(re.findall(r"[1-9][0-9]*", one.cadastral_reference)),
        "address": slugify(one.address),
        "plant": slugify(one.title.removesuffix(f" · {one.municipality}")),
    }
    old = slugify(one.municipality)
    return {term(old, name, mark): term(one.municipality_key, name, mark) for name, mark in marks.items()}


def regroup(apps: Any, schema_editor: Any) -> None:
    alias = schema_editor.connection.alias
    submissions = apps.get_model("register", "Submission").objects.using(alias)
    terms = apps.get_model("register", "Term").objects.using(alias)
    columns = "office kind state title municipality municipality_key address cadastral_reference latitude longitude"
    rows = submissions.only(*columns.split(), "flags", "is_likely_duplicate").order_by("pk")
    last, sites = 0, set()
    while batch := {one.pk: one for one in rows.filter(pk__gt=last)[:BATCH]}:
        last, changed, respelt = max(batch), {}, []
        for one in batch.values():
            key, doubt = (
                municipality_key(one.municipality),
                position_doubt(one.latitude, one.longitude, one.municipality),
            )
            flags = [*one.flags, doubt] if doubt and doubt not in one.flags else one.flags
            if (key, flags) != (one.municipality_key, one.flags):
                one.municipality_key, one.flags, changed[one.pk] = key, flags, one
        for found in terms.filter(submission__in=list(batch), word__startswith="k").order_by("submission"):
            one = batch[found.submission_id]
            if (word := respelt_terms(one).get(found.word, found.word)) != found.word:
                found.word = word
                respelt.append(found)
            if one.state != "rejected":
                site = (one.office_id, one.kind, word)
                if site in sites and not one.is_likely_duplicate:
                    one.is_likely_duplicate, changed[one.pk] = True, one
                sites.add(site)
        submissions.bulk_update(changed.values(), ["municipality_key", "flags", "is_likely_duplicate"])
        terms.bulk_update(respelt, ["word"], batch_size=BATCH)


class Migration(migrations.Migration):
    dependencies = [("register", "0002_desk")]

    operations = [migrations.RunPython(regroup, migrations.RunPython.noop)]
