"""The inventory of the caller's office."""

from datetime import date, datetime
from typing import Annotated, Any, Literal

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils.translation import gettext
from django.utils.translation import gettext_noop as _
from ninja import Path, Query, Router, Schema, Status
from pydantic import Field, create_model

from hydro_site.api.refusals import Refusal
from hydro_site.api.routes.common import answers
from hydro_site.api.schemas import Body
from hydro_site.api.tokens import Bearer
from hydro_site.cases.registry import Json
from hydro_site.errors import error_row
from hydro_site.intake.fields import UNPRINTABLE, quoted
from hydro_site.register import access
from hydro_site.register.inventory import editing, standing, store
from hydro_site.register.inventory.filters import WellFilters
from hydro_site.register.inventory.forms import WellForm
from hydro_site.register.inventory.models import Well
from hydro_site.register.mail import site_url

__all__ = ["router"]

router = Router(auth=Bearer(), tags=[_("The inventory")])
WellId = Annotated[int, Path(description=_("The identifier."))]
State = Literal["to_survey", "surveyed", "fitted", "checked", "exempt"]


class WellQuery(Schema):
    text: str = Field("", description=_("A whole code, or beginnings of words in the code, owner, address or parcel."))
    state: State | None = Field(None, description=_("The present state."))
    municipality: str = Field("", description=_("The well's municipality."))
    use: Literal["domestic", "ornamental"] | None = Field(None, description=_("The well's use."))
    after: str = Field("", max_length=60, description=_("Only wells whose code comes after this one."))
    page_size: int = Field(50, ge=1, le=200, description=_("Items in a page."))


class WellFields(Schema):
    code: str = Field("", description=_("The office's code for the well"))
    state: State = Field("to_survey", description=_("Only a measured flow makes a well `checked`."))
    owner: str = Field("", description=_("The well's owner."))
    use: str = Field("", description=_("The well's use."))
    municipality: str = Field("", description=_("The well's municipality."))
    address: str = Field("", description=_("The well's address."))
    cadastral_reference: str = Field("", description=_("Sheet and parcel."))
    latitude: float | None = Field(None, description=_("In degrees, WGS 84."))
    longitude: float | None = Field(None, description=_("In degrees, WGS 84."))
    outlet_in: float | None = Field(None, description=_("The outlet's diameter, in inches."))
    reducer_in: float | None = Field(None, description=_("The reducer that is fitted, or is to be, in inches."))
    flow_before_ls: float | None = Field(None, description=_("The flow before any work, in l/s."))
    note: str = Field("", description=_("A note for the record."))


_Strict: Any = {name: (field.annotation, field) for name, field in WellFields.model_fields.items()}
_Given: Any = create_model("WellValues", __base__=Body, **_Strict)


class NewWell(_Given):
    position_is_right: bool = Field(False, description=_("Keep a position that looks swapped or far off."))


class WellChange(NewWell):
    version: str = Field("", description=_("The version that was read. A newer one is not overwritten."))


class WellSummary(WellFields):
    id: int = Field(description=_("The identifier."))
    flow_after_ls: float | None = Field(description=_("The flow measured after the work, in l/s."))
    estimated_saving_m3_year: float | None = Field(description=_("The saving that the work should give."))
    measured_saving_m3_year: float | None = Field(description=_("The measured saving, which replaces the estimate."))
    updated_at: datetime = Field(description=_("When it last changed."))
    version: str = Field(description=_("Differs after every change."))
    url: str = Field(description=_("Its page on the site."))


class MeasuredFlow(Schema):
    day: date = Field(description=_("Day of the measurement"))
    flow_ls: float = Field(description=_("Measured flow"))


class WellDetail(WellSummary):
    former_codes: list[str] = Field(description=_("Codes that it had, or that were merged into it."))
    submissions: list[str] = Field(description=_("The protocol numbers of the submissions about it."))
    measurements: list[MeasuredFlow] = Field(description=_("Flows measured by the office"))


class WellPage(Schema):
    next: str | None = Field(description=_("The address of the next page."))
    items: list[WellSummary] = Field(description=_("This page's wells, by code."))


def _summary(well: Well, site: str) -> Json:
    values = {name: getattr(well, name) for name in ("id", "code", *standing.FIELDS, "note", "updated_at")}
    return values | {"version": editing.stamp(well), "url": site + well.get_absolute_url()}


def _detail(well: Well, site: str) -> Json:
    return _summary(well, site) | {
        "former_codes": list(well.former_codes.order_by("pk").values_list("code_key", flat=True)),
        "submissions": list(well.visits.order_by("submission_id").values_list("submission__protocol", flat=True)),
        "measurements": list(well.measurements.order_by("day", "pk").values("day", "flow_ls")),
    }


def _refused(form: WellForm | WellFilters) -> HttpResponse:
    rows = [error_row(message, name) for name, messages in form.errors.items() for message in messages]
    return JsonResponse({"errors": rows}, status=422, json_dumps_params={"ensure_ascii": False})


@router.get("/wells", response=answers({200: WellPage}, 401, 403), summary=_("List your office's wells"))
def list_wells(request: HttpRequest, query: Query[WellQuery]) -> Json | HttpResponse:
    form, site = WellFilters(request.GET, access.desk_of(request)), site_url(request)
    if unknown := request.GET.keys() - {"language", *WellQuery.model_fields}:
        name = quoted(min(unknown))
        raise Refusal(422, gettext("There is no field “%(key)s”.") % {"key": name}, name)
    if not form.is_valid():
        return _refused(form)
    found = form.apply().filter(code_key__gt=store.code_key(UNPRINTABLE.sub(" ", query.after)))
    wells, following = list(found[: query.page_size + 1]), None
    if len(wells) > query.page_size:
        wells.pop()
        asked = request.GET.copy()
        asked["after"] = wells[-1].code_key
        following = f"{site}{request.path}?{asked.urlencode()}"
    return {"next": following, "items": [_summary(well, site) for well in wells]}


@router.post("/wells", response=answers({201: WellDetail}, 401, 403), summary=_("Add a well"))
def add_well(request: HttpRequest, body: NewWell) -> Any:
    office, form = access.desk_of(request), WellForm(body.model_dump())
    if not form.is_valid():
        return _refused(form)
    return Status(201, _detail(editing.add(office, form.values, access.signed_in(request)), site_url(request)))


@router.get("/wells/{int:well_id}", response=answers({200: WellDetail}, 401, 403, 404), summary=_("Read a well"))
def well(request: HttpRequest, well_id: WellId) -> Json:
    return _detail(editing.well_of(access.desk_of(request), well_id), site_url(request))


@router.patch(
    "/wells/{int:well_id}",
    response=answers({200: WellDetail}, 401, 403, 404, 409),
    summary=_("Change the given fields of a well"),
)
def edit_well(request: HttpRequest, well_id: WellId, body: WellChange) -> Json | HttpResponse:
    one, given = editing.well_of(access.desk_of(request), well_id), body.model_dump(exclude_unset=True)
    form = WellForm({name: getattr(one, name) for name in editing.EDITABLE} | given, one)
    if not form.is_valid():
        return _refused(form)
    values = {name: value for name, value in form.values.items() if name in given}
    return _detail(editing.edit(one, values, access.signed_in(request), body.version), site_url(request))
