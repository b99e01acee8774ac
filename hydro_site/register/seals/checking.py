"""Whether a frozen report carries the seal of its office."""

import time
from datetime import datetime
from typing import Literal, TypedDict

from hydro_site.operations.storage import StoreAway
from hydro_site.register import frozen
from hydro_site.register.models import Revision
from hydro_site.register.seals.models import SealKey

__all__ = ["SealState", "check", "recently_checked"]

_FRESH_SECONDS, _MOST_KEPT = 600, 1000


class SealState(TypedDict, total=False):
    """It holds no name, since a certificate may be a person's and the public page shows this."""

    state: Literal["valid", "unsealed", "broken", "unchecked"]
    fault: str
    fingerprint: str
    is_self_issued: bool
    time_stamped_at: datetime | None


_recent: dict[str, tuple[float, SealState]] = {}


def check(revision: Revision, office_id: int) -> SealState:
    """Raises `Damaged` or `StoreAway`."""
    own = SealKey.objects.filter(office=office_id)
    if not (claim := revision.record.get("seal")):
        if own.filter(added_at__lt=revision.submitted_at).exists():
            return _broken("it has no seal, though its office had a key by then")
        return {"state": "unsealed"}
    from hydro_site.register.seals import pades

    if not (found := pades.read(frozen.read(revision.record["report"]))):
        return _broken("its report's seal is missing, is broken or does not cover the whole file")
    key = own.filter(fingerprint=found.fingerprint).only("is_self_issued").first()
    if not key or found.fingerprint != claim["certificate_sha256"]:
        return _broken("its report is not sealed with the office's certificate that the manifest names")
    if claim["is_time_stamped"] != bool(found.time_stamped_at) or claim["is_self_issued"] != key.is_self_issued:
        return _broken("its report's seal is not as the manifest describes it")
    return {
        "state": "valid",
        "fingerprint": found.fingerprint,
        "is_self_issued": key.is_self_issued,
        "time_stamped_at": found.time_stamped_at,
    }


def _broken(fault: str) -> SealState:
    return {"state": "broken", "fault": fault}


def recently_checked(revision: Revision, office_id: int) -> SealState:
    """For pages: each process reads a report at most once in ten minutes, however often it is asked."""
    key = f"{office_id} {revision.digest} {frozen.sha256(revision.manifest)}"
    if (kept := _recent.get(key)) and time.monotonic() - kept[0] < _FRESH_SECONDS:
        return kept[1]
    try:
        state = check(revision, office_id)
    except StoreAway:
        return {"state": "unchecked"}
    except frozen.Damaged:
        state = _broken("its report is missing or was altered")
    if len(_recent) >= _MOST_KEPT:
        _recent.clear()
    _recent[key] = time.monotonic(), state
    return state
