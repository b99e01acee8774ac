"""Running an action in the request, or, if it is long, in a job that the request waits for."""

from collections.abc import Callable
from dataclasses import asdict

from django.http import HttpRequest, HttpResponse, HttpResponseBase, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from hydro_site.api import actions, records
from hydro_site.api.refusals import Refusal
from hydro_site.cases.calculation import Calculation, Invalid, calculate_form
from hydro_site.cases.models import new_token
from hydro_site.cases.registry import Json, calculators
from hydro_site.cases.tasks import LONG_REPORT_ROWS, count_rows, long_input
from hydro_site.intake.fields import quoted
from hydro_site.jobs import services as jobs
from hydro_site.jobs.models import Job, State
from hydro_site.jobs.views import file_response
from hydro_site.register.mail import site_url

Action = Callable[[Calculation, actions.Call], HttpResponse]


def run(
    request: HttpRequest, action: Action, kind: str, data: Json, key: str = "", **given: object
) -> HttpResponseBase:
    if not (calculator := calculators().get(kind)):
        message = _("“%(value)s” is not one of the choices: %(choices)s.")
        raise Refusal(422, message % {"value": quoted(kind), "choices": ", ".join(calculators())}, "kind")
    if not (form := calculator.form(data)).is_valid():
        raise Invalid(form)
    call = actions.Call(request.user.pk, site_url(request), key or new_token(), given)
    has_long_report = action in actions.WITH_REPORT and count_rows(form.case_input()) > LONG_REPORT_ROWS
    if not has_long_report and not long_input(calculator, form):
        return action(calculate_form(calculator, form), call)
    arguments = {"action": action.__name__, "kind": kind, "input": form.case_input(), "call": asdict(call)}
    return follow(request, jobs.start(request, "api.action", arguments, title=calculator.title, listed=False))


def follow(request: HttpRequest, job: Job) -> HttpResponseBase:
    return result(request, job if "respond-async" in request.headers.get("Prefer", "") else jobs.wait(job))


def result(request: HttpRequest, job: Job) -> HttpResponseBase:
    """The answer that the request would have had, or 202 while there is none."""
    if not job.is_finished:
        headers = {"Location": site_url(request) + reverse("api-v1:job", args=[job.token]), "Retry-After": "2"}
        return JsonResponse(records.job(job, site_url(request)), status=202, headers=headers)
    if job.state == State.CANCELLED:
        raise Refusal(409, _("The work was cancelled."))
    if job.state == State.FAILED:
        raise Refusal(422 if job.failure in ("time", "memory", "refused") else 503, job.reason)
    if not job.file:
        raise Refusal(409, _("This work was started from a page, and its result is there."))
    response = file_response(job)
    if "status" in job.outcome:
        response.status_code = job.outcome["status"]
        del response["Content-Disposition"]
        for name, value in job.outcome["headers"].items():
            response[name] = value
    return response
