"""Each existing submission gets its officer and the start of its deadline from its log."""

from itertools import groupby
from operator import itemgetter
from typing import Any

from django.conf import settings
from django.db import migrations
from django.utils import timezone

WAITING = ("submitted", "under_review")
BATCH = 500


def read_log(submission: Any, events: Any, staff: dict[tuple[int, str], int]) -> None:
    """`staff` gives the account of each present officer by office and address."""
    stopped_on = None
    for _pk, at, state, name, email in events:
        day = timezone.localdate(at)
        if submission.counted_from is None:
            submission.counted_from = day
        elif stopped_on:
            submission.counted_from += day - stopped_on
        stopped_on = None if state in WAITING else day
        if state != "submitted":
            submission.assignee_id, submission.officer_name = staff.get((submission.office_id, email)), name
    if submission.assignee_id is None and submission.state not in ("accepted", "rejected"):
        submission.officer_name = ""


def fill(apps: Any, editor: Any) -> None:
    submissions, events = (apps.get_model("register", name).objects for name in ("Submission", "Event"))
    users = apps.get_model(settings.AUTH_USER_MODEL).objects.exclude(office=None)
    staff = {(office, email): pk for pk, office, email in users.values_list("pk", "office_id", "email")}
    pending, last = submissions.filter(counted_from=None).only("office_id", "state").order_by("pk"), 0
    while batch := {one.pk: one for one in pending.filter(pk__gt=last)[:BATCH]}:
        last, rows = max(batch), []
        logs = events.filter(submission_id__in=list(batch)).order_by("submission_id", "pk")
        lines = logs.values_list("submission_id", "at", "state", "actor_name", "actor_email")
        for pk, log in groupby(lines, itemgetter(0)):
            one = batch[pk]
            one.counted_from, one.assignee_id, one.officer_name = None, None, ""
            read_log(one, log, staff)
            rows.append((one.counted_from.isoformat(), one.assignee_id, one.officer_name, pk))
        with editor.connection.cursor() as cursor:
            cursor.executemany(
                "UPDATE register_submission SET counted_from = %s, assignee_id = %s, officer_name = %s WHERE id = %s",
                rows,
            )


class Migration(migrations.Migration):
    dependencies = [("register", "0003_municipality_keys")]

    operations = [migrations.RunPython(fill, migrations.RunPython.noop)]
