"""What the trial does through the database: open an account, start an import that dies, and read the record."""

import json
import os
import signal

from django.core.management import call_command

from hydro_site.api import tokens
from hydro_site.cases.models import Case
from hydro_site.jobs.models import UNFINISHED, Job
from hydro_site.operations.database import migrate
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.inventory import store
from hydro_site.register.inventory.models import Well
from hydro_site.register.models import Revision, Submission
from hydro_site.register.seals.models import SealKey
from tests.faults.clients import CODES, OFFICE


def open_account():
    migrate()
    office = Office.objects.create(code=OFFICE, name="Ufficio di prova")
    store.save([Well(office=office, code=code) for code in CODES])
    print(json.dumps(tokens.issue(User.objects.create_user("prova@example.org", name="Prova"), "faults")))


def import_and_die(file):
    """Killed with its third batch of wells written and not yet committed."""
    save, batches = store.save, []

    def save_then_die(wells):
        save(wells)
        batches.append(len(wells))
        if len(batches) == 3:
            os.kill(os.getpid(), signal.SIGKILL)

    store.save = save_then_die
    call_command("import_wells", file, office=OFFICE)


def read():
    record = {
        "submissions": list(Submission.objects.values_list("title", "protocol", "year", "number", "revision_number")),
        "visits": list(Submission.objects.values_list("title", "protocol", "visit__well__code")),
        "wells": Well.objects.count(),
        "seal keys": SealKey.objects.count(),
        "sealed": sum(bool(revision.record.get("seal")) for revision in Revision.objects.iterator()),
        "drafts": Case.objects.count(),
        "jobs": Job.objects.count(),
        "jobs run again": Job.objects.filter(interruptions__gt=0).count(),
        "jobs unfinished": Job.objects.filter(state__in=UNFINISHED).count(),
    }
    print(json.dumps(record))
