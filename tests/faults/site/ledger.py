"""What the trial does through the database: open an account at the start, and read the record at the end."""

import json

from hydro_site.api import tokens
from hydro_site.cases.models import Case
from hydro_site.jobs.models import UNFINISHED, Job
from hydro_site.operations.database import migrate
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.models import Submission
from tests.faults.clients import OFFICE


def open_account():
    migrate()
    Office.objects.create(code=OFFICE, name="Ufficio di prova")
    print(json.dumps(tokens.issue(User.objects.create_user("prova@example.org", name="Prova"), "faults")))


def read():
    record = {
        "submissions": list(Submission.objects.values_list("title", "protocol", "year", "number", "revision_number")),
        "drafts": Case.objects.count(),
        "jobs": Job.objects.count(),
        "jobs run again": Job.objects.filter(interruptions__gt=0).count(),
        "jobs unfinished": Job.objects.filter(state__in=UNFINISHED).count(),
    }
    print(json.dumps(record))
