"""The form: a new case, an example, an imported file, or an edit."""

import logging
from collections.abc import Sequence

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from hydro_site.cases import access, exchange, filing, store, workbooks
from hydro_site.cases.calculation import Calculation, Invalid, calculate_form
from hydro_site.cases.forms import INHERITED, CalculatorForm
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Calculator, Imported, Json
from hydro_site.cases.tasks import long_input
from hydro_site.cases.views import background, calculator_for, download, form_address, layers
from hydro_site.intake.fields import InputError
from hydro_site.intake.tables import show_table
from hydro_site.jobs import services as jobs
from hydro_site.jobs.models import Job, State
from hydro_site.operations.clients import TooManyRequests
from hydro_site.operations.outages import is_outage

MOST_FILES_REMEMBERED = 50

logger = logging.getLogger(__name__)
form_methods = require_http_methods(["GET", "HEAD", "POST"])


@never_cache
@form_methods
def new(request: HttpRequest, kind: str) -> HttpResponse:
    calculator = calculator_for(kind)
    if request.method == "POST":
        return _posted(request, calculator, None)
    if job := background.ended_calculation(request, calculator, None):
        return _resume(request, calculator, None, job)
    return show_form(request, calculator, calculator.form(initial=_starting_values(request, calculator)))


@never_cache
@form_methods
def edit(request: HttpRequest, token: str) -> HttpResponse:
    case = access.case_for(request, token)
    if request.method == "POST":
        return _posted(request, case.calculator, case)
    if job := background.ended_calculation(request, case.calculator, case):
        return _resume(request, case.calculator, case, job)
    return show_form(request, case.calculator, case.calculator.form(initial=case.input), case)


@require_POST
def change(request: HttpRequest, token: str, name: str) -> HttpResponse:
    case = access.case_for(request, token)
    changes = case.calculator.changes
    if name != "recalculate" and name not in changes:
        raise Http404
    data = changes[name](case.calculation()) if name in changes else case.input
    return calculate_and_save(request, case.calculator, case.calculator.form(data), case, case.version)


@require_POST
def swap_position(request: HttpRequest, token: str) -> HttpResponse:
    """Only a position that seems swapped is, so a second tap does not put it back."""
    case = access.case_for(request, token)
    calculation, data = case.calculation(), case.input
    response: HttpResponse = redirect(case)
    if calculation.position_doubt == "position_swapped" and not calculation.is_outdated:
        form = case.calculator.form(data | {"latitude": data["longitude"], "longitude": data["latitude"]})
        response = calculate_and_save(request, case.calculator, form, case, case.version)
    submit_page = reverse("register:submit", args=[token])
    is_saved = response.get("Location") == case.get_absolute_url()
    return redirect(submit_page) if is_saved and request.POST.get("next") == submit_page else response


@require_safe
def template(request: HttpRequest, kind: str) -> HttpResponse:
    return download(workbooks.template(calculator_for(kind)), f"portata-{kind}.xlsx", workbooks.MEDIA_TYPE)


def _starting_values(request: HttpRequest, calculator: Calculator) -> Json:
    values = filing.usual_heading(request)
    if name := request.GET.get("example"):
        example = next((example for example in calculator.examples if example.name == name), None)
        if example is None:
            raise Http404
        values |= example.load()
    if "project" in request.GET and not filing.requested_project(request):
        raise Http404
    return values | (calculator.prefill(request) if calculator.prefill else {}) | filing.requested_heading(request)


def show_form(
    request: HttpRequest,
    calculator: Calculator,
    form: CalculatorForm,
    case: Case | None = None,
    *,
    version: int | None = None,
    import_errors: Sequence[str] = (),
    conflict: bool = False,
    status: int | None = None,
) -> HttpResponse:
    context = {
        "calculator": calculator,
        "form": form,
        "case": case,
        "address": form_address(request, calculator, case),
        "version": case.version if case and version is None else version,
        "suffixes": exchange.suffixes(calculator),
        "import_errors": import_errors,
        "conflict": conflict,
    }
    status = status or (409 if conflict else 422 if import_errors or form.errors else 200)
    return render(request, [f"{calculator.templates}form.html", "cases/form.html"], context, status=status)


def _posted(request: HttpRequest, calculator: Calculator, case: Case | None) -> HttpResponse:
    typed_version = request.POST.get("version", "")
    version = int(typed_version) if typed_version.isdecimal() and len(typed_version) < 10 else 0
    action = request.POST.get("action")
    if calculator.geography and "carried" in request.POST:
        return _confirm_layers(request, calculator, case, None, version)
    form = calculator.form(request.POST, request.FILES)
    _use_remembered_columns(request, form)
    if action == "table":
        return show_table(form)
    if action != "import" and "import_file" not in request.FILES:
        return calculate_and_save(request, calculator, form, None if action == "copy" else case, version)
    try:
        if files := exchange.map_files(request.FILES.getlist("import_file"), calculator):
            return _confirm_layers(request, calculator, case, layers.Carried(files, _typed_values(form)), version)
        opened = open_upload(request, calculator)
    except ValidationError as error:
        form.errors.clear()
        return show_form(request, calculator, form, case, version=version, import_errors=error.messages)
    if opened.is_whole:
        return restore(request, opened)
    return _show_imported(request, calculator, case, _typed_values(form), opened.imported, version)


def _show_imported(
    request: HttpRequest, calculator: Calculator, case: Case | None, typed: Json, imported: Imported, version: int
) -> HttpResponse:
    _tell(request, [_("The file was read. Look over the data, then calculate."), *imported.notices])
    form = calculator.form(typed | imported.data)
    _use_remembered_columns(request, form)
    return show_form(request, calculator, form, case, version=version)


def _confirm_layers(
    request: HttpRequest, calculator: Calculator, case: Case | None, carried: layers.Carried | None, version: int
) -> HttpResponse:
    """`carried` is None where the page of that step sends it back."""
    errors: list[str] = []
    try:
        carried = carried or layers.Carried.unpack(request.POST["carried"])
        if request.POST.get("action") != "back":
            outcome = layers.confirm(request, calculator, case, carried, version)
            if isinstance(outcome, Imported):
                return _show_imported(request, calculator, case, carried.typed, outcome, version)
            return outcome
    except ValidationError as error:
        errors = error.messages
    form = calculator.form(carried.typed if carried else {})
    form.errors.clear()
    return show_form(request, calculator, form, case, version=version, import_errors=errors)


def _typed_values(form: CalculatorForm) -> Json:
    """What the form holds, valid or not, as the data of another."""
    form.full_clean()
    values = form.case_input()
    values.pop("reading", None)
    values |= {name: form[name].data for name in form.errors if name in form.fields and name not in form.tables}
    return values | {name: table.text for name, table in form.tables.items()}


def _use_remembered_columns(request: HttpRequest, form: CalculatorForm) -> None:
    """Give the form the choices made for earlier files, and keep those that it was sent with."""
    known = form.remembered_columns = dict(request.session.get("columns", {}))
    for table in form.tables.values():
        if table.data.context.choices and (draft := table.draft) and draft.chosen:
            known[draft.signature] = known.pop(draft.signature, {}) | draft.chosen
            request.session["columns"] = dict(list(known.items())[-MOST_FILES_REMEMBERED:])


def open_upload(request: HttpRequest, calculator: Calculator | None) -> exchange.Opened:
    if not (uploads := request.FILES.getlist("import_file")):
        raise InputError(_("Choose a file first."))
    if len(uploads) > 1:
        raise InputError(_("Choose one file. Only GIS and CAD files can be opened together."))
    return exchange.open_file(uploads[0], calculator)


def restore(request: HttpRequest, opened: exchange.Opened) -> HttpResponse:
    _tell(request, opened.imported.notices)
    data = opened.imported.data | filing.requested_heading(request)
    return calculate_and_save(request, opened.calculator, opened.calculator.form(data))


def calculate_and_save(
    request: HttpRequest, calculator: Calculator, form: CalculatorForm, case: Case | None = None, version: int = 0
) -> HttpResponse:
    """Go on to the result or to the progress of a long calculation, or back to the form with all that was typed."""
    try:
        if data := long_input(calculator, form):
            job = background.start_calculation(request, calculator, form, data, case, version)
            _keep_heading(request, data, case)
            return redirect(job)
        calculation = calculate_form(calculator, form, by_column=True)
        if case:
            store.update(case, calculation, version)
        else:
            case = store.create(calculation, owner_id=request.user.pk, browser=access.browser_key(request))
            if project := filing.requested_project(request):
                filing.file_new(case, project.pk)
    except Invalid:
        return show_form(request, calculator, form, case, version=version)
    except store.EditedMeanwhile:
        return show_form(request, calculator, form, case, conflict=True)
    except TooManyRequests as refusal:
        form.refuse(None, refusal)
        return show_form(request, calculator, form, case, version=version, status=429)
    except Exception as error:
        if not is_outage(error):
            raise
        logger.exception("A case could not be saved")
        form.refuse(None, _("The server cannot save the case just now. Your data are still below: try again shortly."))
        return show_form(request, calculator, form, case, version=version, status=503)
    remember_heading(request, calculation, case)
    return _show_saved(request, case, calculation.notices)


def _resume(request: HttpRequest, calculator: Calculator, case: Case | None, job: Job) -> HttpResponse:
    """Carry on from a calculation that ended in the background, as if the form had just been sent."""
    is_news = jobs.collect(job)
    if token := job.outcome.get("case"):
        saved = access.case_for(request, token)
        return _show_saved(request, saved, job.arguments["notices"]) if is_news else redirect(saved)
    if job.state == State.CANCELLED:
        messages.info(request, _("The calculation was cancelled. Your data are still below."))
    form = background.form_of(job, calculator)
    if job.outcome.get("conflict"):
        return show_form(request, calculator, form, case, conflict=True)
    return show_form(request, calculator, form, case, version=job.arguments["version"])


def _show_saved(request: HttpRequest, case: Case, notices: Sequence[str]) -> HttpResponse:
    if case.calculator.saved:
        case.calculator.saved(request, case)
    _tell(request, notices)
    return redirect(case)


def remember_heading(request: HttpRequest, calculation: Calculation, case: Case) -> None:
    _keep_heading(request, calculation.input, case)


def _keep_heading(request: HttpRequest, data: Json, case: Case | None) -> None:
    """Only what was typed into one's own case: a colleague's or a project's heading must not go on the next one."""
    is_own = case is None or access.is_maker(request, case)
    is_own = is_own and "project" not in request.GET and not (case and case.project_id)
    if is_own and "author" in request.POST and "import_file" not in request.FILES:
        heading = {name: data[name] for name in INHERITED if name in data}
        # An example's place is not the user's.
        if "example" in request.GET:
            heading.pop("place", None)
        request.session["heading"] = heading


def _tell(request: HttpRequest, notices: Sequence[str]) -> None:
    for notice in notices:
        messages.info(request, notice)
