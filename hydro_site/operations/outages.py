"""Failures of the machine rather than of Portata, after which the same request can succeed."""

import errno

from django.db import InterfaceError, OperationalError

from hydro_site.operations.storage import StoreAway

# PostgreSQL's class of errors for a value or a statement that is too large, which no retry mends.
_LIMIT_EXCEEDED = "54"


def is_full_disk(error: BaseException | None) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
    cause = error.__cause__ if error else None
    return getattr(cause, "sqlite_errorname", "") == "SQLITE_FULL" or getattr(cause, "sqlstate", "") == "53100"


def is_outage(error: BaseException | None) -> bool:
    """Django's sessions wrap a database's error in two of their own, so the whole chain is searched."""
    if error is None:
        return False
    if str(getattr(error.__cause__, "sqlstate", "")).startswith(_LIMIT_EXCEEDED):
        return False
    is_away = isinstance(error, OperationalError | InterfaceError | StoreAway)
    return is_away or is_full_disk(error) or is_outage(error.__context__)
