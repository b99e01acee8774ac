"""The reports that the site has handed out. Only their digests can show that a signed PDF has the site's own pages."""

from contextlib import suppress
from typing import Any

from django.db import DatabaseError, transaction

from hydro_site.cases.calculation import Calculation
from hydro_site.cases.registry import Json
from hydro_site.register import frozen
from hydro_site.register.seals.models import GivenReport

__all__ = ["note", "reports_of"]

_MOST_A_CASE = 50


def note(*, case_id: int, calculation: Calculation, content: bytes, **_signal: Any) -> None:
    rows, digest = GivenReport.objects.filter(case=case_id), frozen.sha256(content)
    if rows.filter(sha256=digest).exists():
        return
    case_sha256 = frozen.sha256(frozen.case_file(calculation))
    # The reader still gets the report if the case was deleted meanwhile, or another request noted it first.
    with suppress(DatabaseError), transaction.atomic():
        GivenReport.objects.create(case_id=case_id, case_sha256=case_sha256, sha256=digest, size=len(content))
        rows.filter(pk__in=list(rows.order_by("-pk").values_list("pk", flat=True)[_MOST_A_CASE:])).delete()


def reports_of(case_id: int | None, case_file: bytes) -> list[Json]:
    """Those of the case with this very content, for a manifest: it outlives the case."""
    rows = GivenReport.objects.filter(case=case_id, case_sha256=frozen.sha256(case_file)).order_by("pk")
    return [{"size": row.size, "sha256": row.sha256} for row in rows]
