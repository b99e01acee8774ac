"""Exports of a filtered list. Each gives its file in pieces, so that memory does not grow with the list."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from hydro_site.findings import Progress, no_progress
from hydro_site.geo.writing import geopackage
from hydro_site.intake.tables.xlsx import XLSX_TYPE
from hydro_site.register.accounts.models import Office
from hydro_site.register.exports import archives, lists
from hydro_site.register.exports.wells import WellTable
from hydro_site.register.models import Submission

_BATCH = 500


@dataclass(frozen=True)
class Format:
    """A list longer than `most_in_a_request` is exported by a background job."""

    suffix: str
    label: Any
    media_type: str
    writer: Callable[..., Iterator[bytes]]
    most_in_a_request: int
    word: Any = ""
    """What the file's name says that it lists, if not submissions."""

    def file_name(self, office: Office) -> str:
        stem = "-".join(filter(None, [office.code, str(self.word).lower(), str(timezone.localdate())]))
        return f"{stem}.{self.suffix}"

    def write(self, submissions: QuerySet[Any], progress: Progress = no_progress) -> Iterator[bytes]:
        if submissions.model is Submission:
            submissions = submissions.select_related("visit__well")

        def rows() -> Iterator[Any]:
            total = 0 if progress is no_progress else submissions.count()
            for done, submission in enumerate(submissions.iterator(_BATCH)):
                if done < total:
                    progress(done / total)
                yield submission

        return self.writer(rows())


FORMATS = {
    one.suffix: one
    for one in (
        Format("xlsx", _("Excel workbook (XLSX)"), XLSX_TYPE, lists.workbook, 10_000),
        Format("csv", _("CSV for Excel"), "text/csv; charset=utf-8", lists.csv_text, 100_000),
        Format("geojson", _("Map points (GeoJSON)"), "application/geo+json", lists.geojson, 100_000),
        Format("gpkg", _("Map points (GeoPackage)"), geopackage.MEDIA_TYPE, lists.geopackage, 20_000),
        Format("zip", _("Reports with an index (ZIP)"), "application/zip", archives.reports, 1_000),
    )
}
WELL_FORMATS = {
    suffix: replace(one, writer=partial(one.writer, kind=WellTable), word=WellTable.title)
    for suffix, one in FORMATS.items()
    if suffix != "zip"
}
