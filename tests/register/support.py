"""People and submissions for tests. Reports are real only where a test does without `plain_reports`."""

import io
import re
import zipfile

from django.core import mail as outgoing
from django.core.management import CommandError, call_command
from django.test import Client

from hydro_site.cases import store
from hydro_site.cases.calculation import calculate
from hydro_site.cases.registry import calculators
from hydro_site.register import mail, submitting, workflow
from hydro_site.register.accounts.models import Office, Role, User
from tests.support import tiny_pdf

SITE = "http://testserver"
PASSWORD = "una frase lunga 42"
WELL = {"outlet_diameter_in": 1, "current_flow_ls": 1.0, "target_flow_ls": 0.2}


def plain_report(calculation, stamp):
    return tiny_pdf("\n".join(stamp.lines).encode())


def new_office(code="FVG"):
    return Office.objects.create(code=code, name=f"Ufficio {code}")


def new_user(login, office=None, role=None, **fields):
    role = role or (Role.OFFICER if office else Role.PROFESSIONAL)
    fields.setdefault("name", f"{login.title()} Prova")
    return User.objects.create_user(f"{login}@example.org", PASSWORD, office=office, role=role, **fields)


def client_of(user):
    client = Client()
    if user:
        client.force_login(user)
    return client


def new_case(user, kind="well", /, **data):
    data = WELL | data if kind == "well" and "fill_times_s" not in data else data
    return store.create(calculate(calculators()[kind], data), owner_id=user and user.pk)


def edit(case, **data):
    store.update(case, calculate(case.calculator, case.input | data), case.version)


def send(case, office, **options):
    return submitting.submit(case, office, case.owner, site_url=SITE, **options)


def decide(submission, officer, state, note="Manca la foto."):
    workflow.review(submission, officer, "under_review", site_url=SITE)
    return workflow.review(submission, officer, state, note=note, site_url=SITE)


def delivered():
    mail.deliver()
    return outgoing.outbox


def link_in(message):
    return re.search(r"https?://\S+", message.body)[0]


def body(response):
    return b"".join(response.streaming_content) if response.streaming else response.content


def archive(response):
    return zipfile.ZipFile(io.BytesIO(body(response)))


def command(*arguments):
    """Whether a management command succeeded, and all that it said."""
    said = io.StringIO()
    try:
        call_command(*map(str, arguments), stdout=said)
    except CommandError as error:
        return False, said.getvalue() + str(error)
    return True, said.getvalue()
