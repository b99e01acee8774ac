"""The pages that every calculator gets."""

from django.http import Http404, HttpResponse
from django.utils.http import content_disposition_header

from hydro_site.cases.registry import Calculator, calculators


def calculator_for(kind: str) -> Calculator:
    if kind not in calculators():
        raise Http404
    return calculators()[kind]


def download(content: bytes, name: str, media_type: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=name)
    return HttpResponse(content, content_type=media_type, headers={"Content-Disposition": disposition})
