"""The form: a new case, an example, an imported file, or an edit."""

from collections.abc import Sequence

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from hydro_site.cases import access, exchange, store, workbooks
from hydro_site.cases.calculation import Calculation, Invalid, calculate_form
from hydro_site.cases.forms import REMEMBERED, CalculatorForm
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Calculator, Json
from hydro_site.cases.views import calculator_for, download
from hydro_site.intake.fields import InputError

form_methods = require_http_methods(["GET", "HEAD", "POST"])


@never_cache
@form_methods
def new(request: HttpRequest, kind: str) -> HttpResponse:
    calculator = calculator_for(kind)
    if request.method == "POST":
        return _posted(request, calculator, None)
    return show_form(request, calculator, calculator.form(initial=_starting_values(request, calculator)))


@never_cache
@form_methods
def edit(request: HttpRequest, token: str) -> HttpResponse:
    case = access.case_for(request, token)
    if request.method == "POST":
        return _posted(request, case.calculator, case)
    return show_form(request, case.calculator, case.calculator.form(initial=case.input), case)


@require_POST
def change(request: HttpRequest, token: str, name: str) -> HttpResponse:
    case = access.case_for(request, token)
    if name not in case.calculator.changes:
        raise Http404
    data = case.calculator.changes[name](case.calculation())
    return calculate_and_save(request, case.calculator, case.calculator.form(data), case, case.version)


@require_safe
def template(request: HttpRequest, kind: str) -> HttpResponse:
    return download(workbooks.template(calculator_for(kind)), f"portata-{kind}.xlsx", workbooks.MEDIA_TYPE)


def _starting_values(request: HttpRequest, calculator: Calculator) -> Json:
    values = dict(request.session.get("heading", {}))
    if name := request.GET.get("example"):
        example = next((example for example in calculator.examples if example.name == name), None)
        if example is None:
            raise Http404
        values |= example.load()
    return values | (calculator.prefill(request) if calculator.prefill else {})


def show_form(
    request: HttpRequest,
    calculator: Calculator,
    form: CalculatorForm,
    case: Case | None = None,
    *,
    version: int | None = None,
    import_errors: Sequence[str] = (),
    conflict: bool = False,
) -> HttpResponse:
    address = reverse("cases:edit", args=[case.token]) if case else reverse("cases:new", args=[calculator.kind])
    context = {
        "calculator": calculator,
        "form": form,
        "case": case,
        "address": request.get_full_path() if request.path == address else address,
        "version": case.version if case and version is None else version,
        "suffixes": exchange.suffixes(calculator),
        "import_errors": import_errors,
        "conflict": conflict,
    }
    status = 409 if conflict else 422 if import_errors or form.errors else 200
    return render(request, [f"{calculator.templates}form.html", "cases/form.html"], context, status=status)


def _posted(request: HttpRequest, calculator: Calculator, case: Case | None) -> HttpResponse:
    form = calculator.form(request.POST, request.FILES)
    typed_version = request.POST.get("version", "")
    version = int(typed_version) if typed_version.isdecimal() and len(typed_version) < 10 else 0
    action = request.POST.get("action")
    if action != "import" and "import_file" not in request.FILES:
        return calculate_and_save(request, calculator, form, None if action == "copy" else case, version)
    try:
        opened = open_upload(request, calculator)
    except ValidationError as error:
        form.errors.clear()
        return show_form(request, calculator, form, case, version=version, import_errors=error.messages)
    if opened.is_whole:
        return restore(request, opened)
    form.full_clean()
    heading = {name: value for name, value in form.cleaned_data.items() if name in REMEMBERED and value}
    _tell(request, [_("The file was read. Look over the data, then calculate."), *opened.imported.notices])
    return show_form(request, calculator, calculator.form(heading | opened.imported.data), case, version=version)


def open_upload(request: HttpRequest, calculator: Calculator | None) -> exchange.Opened:
    if not (uploads := request.FILES.getlist("import_file")):
        raise InputError(_("Choose a file first."))
    return exchange.open_file(uploads[0], calculator)


def restore(request: HttpRequest, opened: exchange.Opened) -> HttpResponse:
    _tell(request, opened.imported.notices)
    return calculate_and_save(request, opened.calculator, opened.calculator.form(opened.imported.data))


def calculate_and_save(
    request: HttpRequest, calculator: Calculator, form: CalculatorForm, case: Case | None = None, version: int = 0
) -> HttpResponse:
    """Go on to the result, or back to the form with all that was typed."""
    try:
        calculation = calculate_form(calculator, form)
        if case:
            store.update(case, calculation, version)
        else:
            case = store.create(calculation, owner_id=request.user.pk, browser=access.browser_key(request))
    except Invalid:
        return show_form(request, calculator, form, case, version=version)
    except store.EditedMeanwhile:
        return show_form(request, calculator, form, case, conflict=True)
    _remember_heading(request, calculation, case)
    if calculator.saved:
        calculator.saved(request, case)
    _tell(request, calculation.notices)
    return redirect(case)


def _remember_heading(request: HttpRequest, calculation: Calculation, case: Case) -> None:
    """Only what was typed into one's own case: opening a colleague's must not put their name on the next report."""
    is_own = case.owner_id is not None or case.browser == request.session.get("browser")
    if is_own and "author" in request.POST and "import_file" not in request.FILES:
        heading = {name: calculation.input[name] for name in REMEMBERED if name in calculation.input}
        # An example's subject and place are not the user's.
        if "example" in request.GET:
            heading = {name: value for name, value in heading.items() if name not in ("subject", "client", "place")}
        request.session["heading"] = heading


def _tell(request: HttpRequest, notices: Sequence[str]) -> None:
    for notice in notices:
        messages.info(request, notice)
