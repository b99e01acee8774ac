"""The manifest, the service worker, the pages that it keeps, and the route that waiting cases are sent to."""

import json
import re
from contextlib import suppress

from django.http import Http404, HttpRequest, HttpResponse, JsonResponse, QueryDict
from django.middleware.csrf import get_token
from django.shortcuts import render
from django.template.loader import render_to_string
from django.templatetags.static import static
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from hydro_site.cases import access, filing, store
from hydro_site.cases.calculation import Invalid, calculate_form
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Calculator
from hydro_site.cases.views.editing import remember_heading
from hydro_site.offline import release
from hydro_site.register import mail
from hydro_site.register.access import signed_in
from hydro_site.register.accounts.models import Office
from hydro_site.register.rounds import device
from hydro_site.register.submitting import NotStored


def _calculator(kind: str) -> Calculator:
    if kind not in release.field_calculators():
        raise Http404
    return release.field_calculators()[kind]


def _with_letterhead(request: HttpRequest) -> QueryDict:
    """The form that is kept for use with no signal is everyone's, so it lacks the account's letterhead."""
    data = request.POST.copy()
    if "letterhead" not in data and "letterhead" in (kept := filing.letterhead_of(request.user.pk)):
        for name, value in kept.items():
            data.setdefault(name, value)
    return data


@require_safe
def manifest(request: HttpRequest) -> HttpResponse:
    forms = [reverse("cases:new", args=[kind]) for kind in release.field_calculators()]
    icons = [
        {"src": static(f"img/icon-{side}.png"), "sizes": f"{side}x{side}", "type": "image/png", "purpose": purpose}
        for side in (192, 512)
        for purpose in ("any", "maskable")
    ]
    content = {
        "id": "/",
        "name": "Portata",
        "description": _("Hydraulic calculations and reports"),
        "lang": get_language(),
        "start_url": next(iter(forms), "/"),
        "scope": "/",
        "display": "standalone",
        "theme_color": "#0b5c6b",
        "background_color": "#f6f4ef",
        "icons": icons,
    }
    return JsonResponse(content, content_type="application/manifest+json")


@never_cache
@require_safe
def worker(request: HttpRequest) -> HttpResponse:
    script = render_to_string("offline/worker.js", {"release": json.dumps(release.describe(get_language()))})
    return HttpResponse(script, content_type="text/javascript; charset=utf-8")


@require_safe
def blank_form(request: HttpRequest, kind: str) -> HttpResponse:
    return HttpResponse(release.blank_form(_calculator(kind)))


@require_safe
def blank_list(request: HttpRequest) -> HttpResponse:
    return HttpResponse(release.blank_list())


@require_safe
def blank_lists(request: HttpRequest) -> HttpResponse:
    return HttpResponse(release.lists_page())


@never_cache
@require_safe
def lists(request: HttpRequest) -> HttpResponse:
    return HttpResponse(release.lists_page(request))


@never_cache
@require_safe
def waiting(request: HttpRequest) -> HttpResponse:
    return render(request, "offline/waiting.html", {"calculators": release.field_calculators().values()})


@never_cache
@require_http_methods(["GET", "HEAD", "POST"])
def outbox(request: HttpRequest, kind: str) -> HttpResponse:
    """GET gives a CSRF token. POST takes a form with its `key` and `version`, and saves one case for each key.

    A well from an office's list also has `list_account`, `list_office`, `list_stop` and `list_submit`.
    """
    calculator, browser = _calculator(kind), access.browser_key(request)
    if request.method != "POST":
        return JsonResponse({"csrf_token": get_token(request), "account": request.user.pk})
    key, version = request.POST.get("key", ""), request.POST.get("version", "")
    listed = [request.POST.get(f"list_{name}", "") for name in ("account", "office", "stop")]
    is_listed = any(listed)
    is_readable = re.fullmatch(r"[0-9a-f-]{36}", key) and re.fullmatch(r"[0-9]{1,6}", version)
    if not is_readable or (is_listed and not all(re.fullmatch(r"[0-9]{1,9}", number) for number in listed)):
        return JsonResponse({"errors": [{"field": None, "message": _("The request could not be read")}]}, status=400)
    if is_listed and int(listed[0]) != request.user.pk:
        message = _("Sign in with the account that has this well's list.")
        return JsonResponse({"errors": [{"field": None, "message": message}]}, status=409)
    key = store.creation_key(f"outbox {kind}", key)
    case = Case.objects.filter(creation_key=key).first()
    # A higher version is a case that was edited on the device after the reply to its first sending was lost.
    if case is None or case.version < int(version):
        try:
            calculation = calculate_form(calculator, calculator.form(_with_letterhead(request), request.FILES))
        except Invalid as invalid:
            labels = {name: field.label for name, field in invalid.form.fields.items()}
            errors = [row | {"label": labels.get(row["field"])} for row in invalid.form.error_rows()]
            return JsonResponse({"errors": errors}, status=422)
        case = store.create(calculation, owner_id=request.user.pk, browser=browser, key=key)
        if case.input != calculation.input:
            with suppress(store.EditedMeanwhile):
                store.update(case, calculation, case.version)
        Case.objects.filter(pk=case.pk, version__lt=version).update(version=version)
        remember_heading(request, calculation, case)
    # The key proves that the case came from this device, even if its session has ended since.
    Case.objects.filter(pk=case.pk, owner=None).update(owner_id=request.user.pk, browser=browser)
    try:
        reason = _receive_listed(request, case, int(listed[1]), int(listed[2])) if is_listed else ""
    except NotStored as refusal:
        return JsonResponse({"errors": [{"field": None, "message": refusal.message}]}, status=503)
    reply = {
        "url": case.get_absolute_url(),
        "report_url": reverse("cases:report", args=[case.token]),
        "answer": case.calculation().answer,
        "submit_url": reverse("register:submit", args=[case.token]) if Office.objects.exists() else None,
        "submission": device.standing(case, request.user.pk),
        "reason": reason,
    }
    return JsonResponse(reply)


def _receive_listed(request: HttpRequest, case: Case, office_id: int, stop_id: int) -> str:
    submit = request.POST.get("list_submit") == "true"
    return device.receive(case, signed_in(request), office_id, stop_id, submit=submit, site_url=mail.site_url(request))
