"""What the seals' templates need, so that any page can include them."""

from typing import Any

from django import template
from django.conf import settings

from hydro_site.register.accounts.models import Office
from hydro_site.register.models import Revision
from hydro_site.register.seals import checking, keys, signatures, wording
from hydro_site.register.seals.models import SealKey

__all__ = ["office_seal", "seal_of", "signed_files"]

register = template.Library()


@register.simple_tag
def seal_of(revision: Revision) -> checking.SealState:
    return checking.recently_checked(revision, revision.submission.office_id)


@register.simple_tag
def signed_files(revision: Revision) -> list[dict[str, Any]]:
    if not (found := signatures.signed_attachments(revision)):
        return []
    own = set(SealKey.objects.filter(office=revision.submission.office_id).values_list("fingerprint", flat=True))
    return [wording.shown(each, own) for each in found]


@register.simple_tag
def office_seal(office: Office) -> dict[str, Any]:
    key = keys.in_use(office)
    return {
        "key": key,
        "trouble": keys.trouble(key) if key else "",
        "has_time_stamps": bool(settings.TIME_STAMP_URL),
        "roots": signatures.roots().count("-----BEGIN"),
        "are_roots_set": bool(settings.SIGNER_ROOTS),
    }
