"""The page behind the QR code."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from hydro_site.register.models import Submission
from hydro_site.register.seals.checking import recently_checked
from hydro_site.register.views.revisions import unless_damaged


@never_cache
@require_safe
@unless_damaged
def verification(request: HttpRequest, token: str) -> HttpResponse:
    """The template is handed these values alone, so that it cannot come to show anything personal."""
    submission = get_object_or_404(Submission.objects.select_related("office"), public_token=token)
    shown = ("protocol", "submitted_at", "updated_at", "state", "get_state_display", "kind_title")
    revisions = [
        {
            "number": one.number,
            "at": one.submitted_at,
            "digest": one.digest,
            "report": one.record["report"]["sha256"],
            "seal": recently_checked(one, submission.office_id),
        }
        for one in submission.revisions.reverse()
    ]
    context = {
        "office": submission.office.name,
        "submission": {name: getattr(submission, name) for name in shown},
        "revisions": revisions,
    }
    return render(request, "register/public.html", context)
