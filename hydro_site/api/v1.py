"""Version 1 of the API. Its routes and fields may gain company, but never change."""

import json
from typing import Any

from django.http import HttpRequest
from django.utils.translation import get_language
from django.utils.translation import gettext_noop as _
from ninja import NinjaAPI
from ninja.operation import Operation
from ninja.parser import Parser

from hydro_site.api import openapi, refusals
from hydro_site.api.routes import calculations, desk, drafts, register, well_lists, wells
from hydro_site.cases import casefile

_DOCUMENTS: dict[str, dict[str, Any]] = {}


class StrictParser(Parser):
    def parse_body(self, request: HttpRequest) -> dict[str, Any]:
        """Broken JSON and repeated keys are refused in the same words as in a case file."""
        casefile.read_json(request.body)
        return json.loads(request.body)


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        return operation.view_func.__name__

    def get_openapi_schema(self, **options: Any) -> Any:
        """Made once for each language, because anyone may ask for it and it is slow to make."""
        if (language := get_language()) not in _DOCUMENTS:
            _DOCUMENTS[language] = openapi.complete(super().get_openapi_schema(**options))
        return _DOCUMENTS[language]


api = Api(
    title="Portata",
    version="1",
    description=_("The calculations, the reports and the register, with the same validation and rights as the pages."),
    urls_namespace="api-v1",
    docs_url=None,
    parser=StrictParser(),
)
api.add_router("", calculations.router)
api.add_router("/jobs", calculations.job_router)
api.add_router("", well_lists.router)
api.add_router("/drafts", drafts.router)
api.add_router("", register.router)
api.add_router("", wells.router)
api.add_router("", desk.router)
for _known in refusals.KNOWN:
    api.add_exception_handler(_known, lambda request, error: refusals.refuse(error))  # type: ignore[arg-type]
