"""What the API does with a calculation. An action runs in the request or in a job, and a repeat changes nothing."""

import base64
import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass

from django.core.files.base import ContentFile
from django.http import Http404, HttpResponse, JsonResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from hydro_site.api import records
from hydro_site.api.models import UsedKey
from hydro_site.api.refusals import Refusal
from hydro_site.cases import store
from hydro_site.cases.access import open_to
from hydro_site.cases.calculation import Calculation
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Json
from hydro_site.cases.tasks import write_file
from hydro_site.cases.views import download, report_download
from hydro_site.register import access, attachments, requirements, submitting
from hydro_site.register.accounts import confirmation
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.models import Submission


@dataclass(frozen=True)
class Call:
    """A request without its input: `key` is its idempotency key, and `given` the rest of its path and body."""

    user_id: int | None
    site: str
    key: str
    given: Json

    @property
    def user(self) -> User:
        return User.objects.get(pk=self.user_id or 0)


def calculate(calculation: Calculation, call: Call) -> HttpResponse:
    return JsonResponse(calculation.as_json(), json_dumps_params={"allow_nan": False, "ensure_ascii": False})


def report(calculation: Calculation, call: Call) -> HttpResponse:
    return report_download(calculation)


def export(calculation: Calculation, call: Call) -> HttpResponse:
    file = write_file(calculation, call.given["format"])
    return download(b"".join(file.chunks), file.name, file.media_type)


def create_draft(calculation: Calculation, call: Call) -> HttpResponse:
    case = store.create(calculation, owner_id=call.user_id, key=_used_key(calculation, call).key)
    address = call.site + reverse("api-v1:draft", args=[case.token])
    return JsonResponse(records.draft(case, call.site), status=201, headers={"Location": address})


def change_draft(calculation: Calculation, call: Call) -> HttpResponse:
    if not (case := open_to(call.user_id, to_edit=True).filter(pk=call.given["case"]).first()):
        raise Http404
    _update(case, calculation, call.given["version"])
    return JsonResponse(records.draft(case, call.site))


def create_case(calculation: Calculation, call: Call) -> HttpResponse:
    files, office = _files(call), Office.objects.get(code=call.given["office"])
    _admit(office, calculation, call)
    if (used := _used_key(calculation, call)).protocol:
        return _created(access.submission_for(call.user, used.protocol), call)
    case = store.create(calculation, owner_id=call.user_id, key=used.key)
    return _submit(case, office, files, used, call)


def correct_case(calculation: Calculation, call: Call) -> HttpResponse:
    files, submission = _files(call), access.submission_for(call.user, call.given["protocol"])
    _admit(submission.office, calculation, call)
    if (used := _used_key(calculation, call)).protocol:
        return _created(submission, call)
    if not (case := submission.case):
        raise Refusal(409, _("Its draft was deleted. Restore it from the case's page on the site, then try again."))
    if submission.is_returned:
        _update(case, calculation, case.version)
    elif case.input != calculation.input:
        raise Refusal(409, _("A case can be corrected only after it was returned."))
    return _submit(case, submission.office, files, used, call)


ACTIONS: dict[str, Callable[[Calculation, Call], HttpResponse]] = {
    action.__name__: action
    for action in (calculate, report, export, create_draft, change_draft, create_case, correct_case)
}
WITH_REPORT = (report, export, create_case, correct_case)


def _key(call: Call) -> str:
    return store.creation_key(f"api {call.user_id}", call.key)


def _admit(office: Office, calculation: Calculation, call: Call) -> None:
    """A refusal leaves no draft and uses up no key. A request that already got its number gets it again."""
    if UsedKey.objects.filter(key=_key(call)).exclude(protocol="").exists():
        return
    if reason := confirmation.refusal(call.user):
        raise Refusal(403, reason)
    if office.api_refuses and (codes := requirements.missing(office, calculation)):
        raise Refusal(422, requirements.lack(codes), requirements.REQUIREMENTS[codes[0]].fields[0])


def _used_key(calculation: Calculation, call: Call) -> UsedKey:
    request = json.dumps([calculation.calculator.kind, calculation.input, call.given], sort_keys=True)
    digest = hashlib.sha256(request.encode()).hexdigest()
    key = _key(call)
    used = UsedKey.objects.get_or_create(key=key, defaults={"owner_id": call.user_id, "request_digest": digest})[0]
    if used.request_digest != digest:
        raise Refusal(409, _("This key was already used for a different request."), "Idempotency-Key")
    return used


def _update(case: Case, calculation: Calculation, version: int) -> None:
    if case.input == calculation.input and case.method_version == calculation.method_version:
        return
    try:
        store.update(case, calculation, version)
    except store.EditedMeanwhile:
        raise Refusal(409, _("The draft has changed since that version. Read it again."), "version") from None


def _files(call: Call) -> list[ContentFile]:
    """Checked before anything is saved, so that a refused request leaves no draft and uses up no key."""
    try:
        files = [
            ContentFile(base64.b64decode("".join(file["content_base64"].split()), validate=True), file["name"])
            for file in call.given["attachments"]
        ]
    except ValueError:
        raise Refusal(422, _("An attachment is not valid Base64."), "attachments") from None
    attachments.new_among(files, [])
    return files


def _submit(case: Case, office: Office, files: list[ContentFile], used: UsedKey, call: Call) -> HttpResponse:
    note = call.given["note"]
    submission = submitting.submit(
        case, office, call.user, site_url=call.site, key=call.key, note=note, attachments=files
    )
    UsedKey.objects.filter(pk=used.pk).update(protocol=submission.protocol)
    return _created(submission, call)


def _created(submission: Submission, call: Call) -> HttpResponse:
    address = call.site + reverse("api-v1:case", args=[submission.protocol])
    return JsonResponse(records.case(submission, call.user, call.site), status=201, headers={"Location": address})
