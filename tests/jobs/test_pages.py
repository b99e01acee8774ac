"""Long work as the pages show it. Jobs run in the test's own process."""

from datetime import timedelta

import pytest
from django.core.files.storage import default_storage
from django.test import Client
from django.utils import timezone

from hydro_site.cases import tasks
from hydro_site.cases.models import Case
from hydro_site.findings import Problem, Refused, no_progress
from hydro_site.jobs import leases
from hydro_site.jobs.execution import execute
from hydro_site.jobs.models import Job
from hydro_site.jobs.tasks import forget_old_jobs
from tests.support import pdf_text

pytestmark = [pytest.mark.django_db, pytest.mark.usefixtures("slow_well")]
WELL = {"outlet_diameter_in": "1 1/4", "current_flow_ls": "1,50", "target_flow_ls": "0,4", "author": "Studio Prova"}
HTML = {"Accept": "text/html"}


@pytest.fixture
def queued(settings):
    """Jobs wait until `work` is called."""
    settings.JOBS_INLINE = False


def work(job):
    execute(leases.take(job.pk), no_progress)


def raising(error):
    def service(data, progress):
        raise error

    return service


def test_a_long_calculation_ends_on_its_result_and_tells_the_calculator_once(client, slow_well):
    told = []
    slow_well(saved=lambda request, case: told.append((request.GET["origin"], case.token)))
    page = client.post("/new/well/?origin=x", WELL, follow=True)
    case = Case.objects.get()
    assert page.redirect_chain[0][0] == Job.objects.get().get_absolute_url()
    assert page.redirect_chain[-1][0] == case.get_absolute_url()
    assert case.result["current_flow_ls"] == 1.5
    client.get(page.redirect_chain[0][0], follow=True)
    assert told == [("x", case.token)]
    assert client.session["heading"] == {"author": "Studio Prova"}


def test_the_work_survives_closing_the_page(client, queued):
    address = client.post("/new/well/", WELL).url
    assert "Annulla l’elaborazione" in client.get(address).text
    assert [job.get_absolute_url() for job in client.get("/cases/").context["jobs"]] == [address]
    assert not Client().get("/cases/").context["jobs"]
    work(Job.objects.get())
    assert Case.objects.get().get_absolute_url() in client.get("/cases/").text
    client.get(address, follow=True)
    assert not client.get("/cases/").context["jobs"]


def test_a_double_click_starts_one_job(client, queued):
    assert client.post("/new/well/", WELL).url == client.post("/new/well/", WELL).url


def test_a_refusal_returns_to_the_form_as_it_was_typed(client, slow_well):
    slow_well(service=raising(Refused(Problem("no", "target_flow_ls"))), problems={"no": "Non <b>va</b>."})
    page = client.post("/new/well/", WELL, follow=True)
    assert page.status_code == 422
    assert page.context["form"].errors == {"target_flow_ls": ["Non <b>va</b>."]}
    assert 'value="1,50"' in page.text and "<b>va" not in page.text
    assert page.context["address"] == "/new/well/"
    assert not Case.objects.exists()


def test_a_failure_says_why_and_keeps_the_form(client, slow_well):
    slow_well(service=raising(ZeroDivisionError("Studio Prova")))
    page = client.post("/new/well/", WELL, follow=True)
    assert "errore di Portata (ZeroDivisionError)" in page.text and 'value="1,50"' in page.text


def test_a_cancelled_calculation_saves_nothing_even_if_it_was_about_to(client, queued, slow_well):
    address = client.post("/new/well/", WELL).url
    service = tasks.calculators()["well"].service
    slow_well(service=lambda *given: client.post(f"{address}cancel/") and service(*given))
    work(Job.objects.get())
    page = client.get(address, follow=True)
    assert "Il calcolo è stato annullato" in page.text and 'value="1,50"' in page.text
    assert not Case.objects.exists()


def test_a_long_edit_does_not_overwrite_a_newer_one(client):
    client.post("/new/well/", WELL)
    edit = f"{Case.objects.get().get_absolute_url()}edit/"
    assert client.post(edit, WELL | {"version": 1, "target_flow_ls": "0,5"}, follow=True).status_code == 200
    late = client.post(edit, WELL | {"version": 1, "target_flow_ls": "0,6"}, follow=True)
    assert late.status_code == 409 and 'value="0,6"' in late.text
    assert Case.objects.get().input["target_flow_ls"] == 0.5


def test_a_one_click_change_runs_in_the_background(client, slow_well):
    slow_well(changes={"less": lambda calculation: calculation.input | {"target_flow_ls": 0.2}})
    client.post("/new/well/", WELL)
    address = Case.objects.get().get_absolute_url()
    assert client.post(f"{address}change/less/", follow=True).redirect_chain[-1][0] == address
    assert (Job.objects.count(), Case.objects.get().input["target_flow_ls"]) == (2, 0.2)


def test_one_client_cannot_fill_the_queue(client, queued, settings):
    settings.JOBS_PER_CLIENT = 1
    client.post("/new/well/", WELL)
    page = client.post("/new/well/", WELL | {"target_flow_ls": "0,7"})
    assert page.status_code == 429 and 'value="0,7"' in page.text
    assert Client(REMOTE_ADDR="192.0.2.1").post("/new/well/", WELL).status_code == 302


def test_a_long_report_is_made_once_and_goes_with_its_case(client, monkeypatch):
    monkeypatch.setattr(tasks, "LONG_REPORT_ROWS", -1)
    client.post("/new/well/", WELL)
    report = f"{Case.objects.get().get_absolute_url()}report.pdf"
    assert "Studio Prova" in pdf_text(client.get(report, headers=HTML).getvalue())
    assert client.get(report)["Content-Type"] == "application/pdf"
    name = Job.objects.get(task="cases.file").file.name
    forget_old_jobs()
    assert default_storage.exists(name)
    Case.objects.get().delete()
    forget_old_jobs()
    assert not default_storage.exists(name)


def test_a_browser_watches_a_long_export(client, monkeypatch, settings):
    monkeypatch.setattr(tasks, "LONG_EXPORT_ROWS", -1)
    client.post("/new/well/", WELL)
    settings.JOBS_INLINE = False
    address = client.get(f"{Case.objects.get().get_absolute_url()}export/json/", headers=HTML).url
    assert client.get(f"{address}file/").status_code == 404
    work(Job.objects.get(task="cases.file"))
    assert "Il file è pronto" in client.get(address).text
    assert b'"kind": "well"' in client.get(f"{address}file/").getvalue()


def test_an_accounts_job_is_its_own(client, queued, django_user_model):
    client.force_login(django_user_model.objects.create_user("owner@example.org", "x", name="Prova"))
    address = client.post("/new/well/", WELL).url
    assert (Client().get(address).status_code, Client().post(f"{address}cancel/").status_code) == (404, 404)
    assert "1,50" not in Client().get("/new/well/", {"job": Job.objects.get().token}).text
    work(Job.objects.get())
    assert Case.objects.get().owner.email == "owner@example.org"


def test_a_worker_that_lost_its_lease_cannot_finish(client, queued):
    client.post("/new/well/", WELL)
    stale = leases.take(Job.objects.get().pk)
    assert leases.take(stale.job_id) is None
    leases.recover_lapsed()
    assert stale.renew(0.5)
    Job.objects.update(lease_until=timezone.now() - timedelta(hours=1))
    leases.recover_lapsed()
    fresh = leases.take(stale.job_id)
    execute(stale, no_progress)
    assert not Case.objects.exists()
    execute(fresh, no_progress)
    assert Case.objects.count() == 1


def test_a_job_that_keeps_killing_its_worker_is_given_up(client, queued):
    address = client.post("/new/well/", WELL).url
    while lease := leases.take(Job.objects.get().pk):
        lease.interrupt()
    assert "si è interrotta 3 volte" in client.get(address, follow=True).text


def test_old_jobs_are_forgotten(client):
    client.post("/new/well/", WELL)
    Job.objects.update(created_at=timezone.now() - timedelta(days=8))
    forget_old_jobs()
    assert (Job.objects.count(), Case.objects.count()) == (0, 1)
