"""The page that previews and imports a list, and the exports of the wells."""

from dataclasses import replace
from typing import Any

from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from hydro_site.intake.fields import InputError
from hydro_site.intake.tables import limits
from hydro_site.intake.tables.context import posted_choices, split_choice
from hydro_site.intake.tables.files import read_bytes
from hydro_site.jobs import services as jobs
from hydro_site.jobs.models import Job, State
from hydro_site.register import access
from hydro_site.register.accounts.models import Office
from hydro_site.register.exports import WELL_FORMATS
from hydro_site.register.importing import tasks
from hydro_site.register.importing.columns import COLUMNS, TABLE
from hydro_site.register.importing.files import ACCEPTED
from hydro_site.register.importing.positions import SYSTEMS
from hydro_site.register.importing.running import DOUBTED, OUTCOMES, Order
from hydro_site.register.inventory.filters import WellFilters
from hydro_site.register.inventory.models import WellState
from hydro_site.register.views import private, stream

__all__ = ["export", "start"]


@private("GET", "POST")
def start(request: HttpRequest) -> HttpResponse:
    """Each step is a job, which the address names. Only what a preview has shown can be written."""
    office = access.desk_of(request)
    job = _own_job(request, office) if "job" in request.GET else None
    if job and not job.is_finished:
        return redirect(job)
    context: dict[str, Any] = {"office": office, "accepted": ACCEPTED}
    if request.method == "POST":
        try:
            order = _next_order(request, job) if job else _first_order(request)
        except InputError as error:
            return render(request, "register/importing/start.html", context | {"errors": error.messages}, status=422)
        job = tasks.start(request, office, order)
        return redirect(f"{request.path}?job={job.token}" if job.is_finished else job)
    if not job:
        return render(request, "register/importing/start.html", context)
    jobs.collect(job)
    context |= _shown(job)
    is_unread = job.state == State.DONE and not job.outcome["lines"]
    return render(request, f"register/importing/{'start' if is_unread else 'preview'}.html", context)


def _own_job(request: HttpRequest, office: Office) -> Job:
    job = jobs.find(request, request.GET["job"])
    if not job or job.task != tasks.IMPORT or job.arguments["office"] != office.pk:
        raise Http404
    return job


def _first_order(request: HttpRequest) -> Order:
    if not (uploads := request.FILES.getlist("files")):
        raise InputError(_("Choose the file that lists the wells."))
    if sum(upload.size or 0 for upload in uploads) > limits.MAX_FILE_BYTES:
        raise limits.too_large()
    return Order(Order.packed({str(upload.name): read_bytes(upload) for upload in uploads}))


def _next_order(request: HttpRequest, job: Job) -> Order:
    """Any change is previewed first, whichever button was pressed."""
    last, data = Order(**job.arguments["order"]), request.POST
    read_as = {line["header"]: line["choice"] for line in job.outcome.get("lines", ())}
    columns = dict(last.columns)
    for header, choice in posted_choices(data, TABLE).items():
        if header in read_as:
            name, unit = split_choice(choice)
            name = name or read_as[header]
            # The latest word on a column outranks an earlier one about another header.
            columns = {other: said for other, said in columns.items() if name == "-" or split_choice(said)[0] != name}
            columns[header] = f"{name}[{unit}]" if unit and name != "-" else name
    crs = data.get("crs", last.crs)
    doubted = data.get("doubted", last.doubted)
    order = replace(
        last, columns=columns, crs=crs if crs in SYSTEMS else "", doubted=doubted if doubted in DOUBTED else "refuse"
    )
    was_seen = order == last and (last.writes or (job.state == State.DONE and not job.outcome["errors"]))
    return replace(order, writes=was_seen and "confirm" in data)


def _shown(job: Job) -> dict[str, Any]:
    order, outcome = Order(**job.arguments["order"]), job.outcome
    context = {"job": job, "order": order, "systems": SYSTEMS, "doubted": DOUBTED}
    if job.state != State.DONE:
        return context | {"stopped": job.reason or _("The work was cancelled.")}
    lines, counts = outcome["lines"], outcome["counts"]
    for each in [*outcome["rows"], *outcome["findings"]]:
        each["outcome_word"] = OUTCOMES[each["outcome"]]
    for row in outcome["rows"]:
        row["state_word"] = WellState(row["state"]).label if "state" in row else ""
    doubts = sum(line["is_doubt"] for line in lines)
    return (
        context
        | outcome
        | {
            "shown": {"lines": lines, "doubts": doubts, "is_new": True},
            "field": {"html_name": TABLE, "field": {"columns": list(COLUMNS.values())}},
            "to_write": counts["added"] + counts["updated"],
        }
    )


@private("GET", "POST")
def export(request: HttpRequest, suffix: str) -> HttpResponseBase:
    """Streams at once. An export too long for a request is offered as a job, which a POST starts."""
    form = WellFilters(request.GET, office := access.desk_of(request))
    if not (chosen := WELL_FORMATS.get(suffix)):
        raise Http404
    back = f"{reverse('inventory:list')}?{form.query}"
    if not form.is_valid():
        return redirect(back)
    if request.method == "POST":
        arguments = {"office": office.pk, "query": form.query, "suffix": suffix}
        return redirect(jobs.start(request, tasks.EXPORT, arguments, title=_("Export of wells"), back=back))
    wells = form.apply()
    if wells[chosen.most_in_a_request :].exists():
        context = {"format": chosen, "total": wells.count(), "back": back}
        return render(request, "register/importing/long_export.html", context)
    return stream(chosen.write(wells), chosen.file_name(office), chosen.media_type)
