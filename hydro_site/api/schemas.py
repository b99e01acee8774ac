"""The bodies of requests and answers. Descriptions are translated when the OpenAPI document is served."""

from datetime import date, datetime
from typing import Annotated, Any, Literal

from django.utils.translation import gettext_noop as _
from ninja import Schema
from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

from hydro_site.register import attachments, workflow

# pydantic refuses a reference to what it does not know, so openapi.py turns these marks into references.
Kind = Annotated[str, WithJsonSchema({"x-component": "Kind"})]
Input = Annotated[dict[str, Any], WithJsonSchema({"x-component": "Input"})]
Calculation = Annotated[dict[str, Any], WithJsonSchema({"x-component": "Calculation"})]

State = Literal["submitted", "under_review", "returned", "accepted", "rejected"]
Status = Literal["pass", "warn", "fail"]
OFFICE_CODE = r"^[A-Za-z0-9_-]{1,12}$"


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class Error(Schema):
    field: str | None = Field(description=_("The field at fault."))
    row: int | None = Field(description=_("The row of a table or a list, from 1."))
    column: str | None = Field(description=_("The column of a table."))
    message: str = Field(description=_("What is wrong, in words."))


class Errors(Schema):
    errors: list[Error] = Field(description=_("What is wrong, in words."))


class Job(Schema):
    id: str = Field(description=_("The identifier."))
    state: Literal["queued", "running", "done", "failed", "cancelled"] = Field(description=_("The present state."))
    progress: float = Field(description=_("The share done, from 0 to 1."))
    failure: str | None = Field(description=_("Why it failed."))
    result_url: str = Field(description=_("Where the answer is to be fetched."))


class Converted(Schema):
    kind: Kind = Field(description=_("The kind of calculation."))
    input: dict[str, Any] = Field(description=_("The input as it was read. It may still lack values."))
    remarks: list[str] = Field(description=_("What was doubted, converted, left unused or is still lacking."))


class Calculator(Schema):
    kind: Kind = Field(description=_("The kind of calculation."))
    title: str = Field(description=_("The title."))
    method_version: str = Field(description=_("The version of the method."))
    examples: list[Input] = Field(description=_("Inputs to start from."))


class Office(Schema):
    code: str = Field(description=_("The office's code."))
    name: str = Field(description=_("The name."))


class Paging(Schema):
    page: int = Field(1, ge=1, le=1_000_000, description=_("The page, from 1."))
    page_size: int = Field(50, ge=1, le=200, description=_("Items in a page."))


class Page(Schema):
    count: int = Field(description=_("Items in all the pages."))
    next: str | None = Field(description=_("The address of the next page."))


class NewDraft(Body):
    kind: Kind = Field(description=_("The kind of calculation."))
    input: Input = Field(description=_("The calculator's fields."))


class DraftChange(Body):
    input: Input = Field(description=_("The calculator's fields."))
    version: int = Field(ge=1, le=10**9, description=_("The version that was read. A newer one is not overwritten."))


class DraftSummary(Schema):
    id: str = Field(description=_("The identifier."))
    kind: str = Field(description=_("The kind of calculation."))
    title: str = Field(description=_("The title."))
    check_status: Status | Literal["open"] = Field(
        description=_("The worst outcome of the checks, or `open` for an unfinished network.")
    )
    version: int = Field(description=_("Rises with every change."))
    method_version: str = Field(description=_("The version of the method."))
    calculated_at: datetime = Field(description=_("When it was calculated."))
    url: str = Field(description=_("Its page on the site."))


class Draft(DraftSummary):
    calculation: Calculation | None = Field(description=_("The input, the result and the checks."))
    unfinished_input: Input | None = Field(None, description=_("What an unfinished network holds instead."))


class DraftPage(Page):
    items: list[DraftSummary] = Field(description=_("This page's items, newest first."))


class Attachment(Body):
    name: str = Field(min_length=1, max_length=200, description=_("The name."))
    content_base64: str = Field(description=_("The file, in Base64."))


class Correction(Body):
    input: Input = Field(description=_("The calculator's fields."))
    note: str = Field("", max_length=workflow.MAX_NOTE_LENGTH, description=_("A note for the record."))
    attachments: list[Attachment] = Field([], max_length=attachments.MAX_COUNT, description=_("Further files."))


class NewCase(Correction):
    office: str = Field(pattern=OFFICE_CODE, description=_("The office's code."))
    kind: Kind = Field(description=_("The kind of calculation."))


class Review(Body):
    state: Literal["under_review", "accepted", "returned", "rejected"] = Field(description=_("The new state."))
    note: str = Field("", max_length=workflow.MAX_NOTE_LENGTH, description=_("Needed to return or to reject."))
    revision: int | None = Field(None, description=_("The revision that was read. A newer one stops the step."))
    seen: Literal["submitted", "under_review", "returned"] | None = Field(
        None, description=_("The state that was read. Another one stops the step.")
    )
    take_on: bool = Field(False, description=_("Lets a decision be made on a case that is not yet under review."))


class CaseFilters(Paging):
    office: str = Field("", pattern=r"^[A-Za-z0-9_-]{0,12}$", description=_("The office's code."))
    kind: str = Field("", pattern=r"^[a-z-]{0,40}$", description=_("The kind of calculation."))
    state: State | None = Field(None, description=_("The present state."))
    municipality: str = Field("", max_length=200, description=_("The municipality."))
    since: date | None = Field(None, description=_("Submitted on this day or later."))
    until: date | None = Field(None, description=_("Submitted on this day or earlier."))
    inbox: Literal["all", "mine", "unassigned", "overdue"] | None = Field(
        None, description=_("Only what waits for your office, the nearest deadline first.")
    )
    authority_protocol: str = Field(
        "", max_length=60, description=_("The number in the authority's own protocol system.")
    )


class _CaseColumns(Schema):
    protocol: str = Field(description=_("The protocol number."))
    office: str = Field(description=_("The office's code."))
    kind: str = Field(description=_("The kind of calculation."))
    title: str = Field(description=_("The title."))
    state: State = Field(description=_("The present state."))
    revision: int = Field(description=_("The revision's number."))
    digest: str = Field(description=_("The SHA-256 of the revision's manifest."))
    check_status: Status = Field(description=_("The worst outcome of the checks."))
    submitted_at: datetime = Field(description=_("When it was submitted."))
    updated_at: datetime = Field(description=_("When the step was taken."))
    submitter_name: str = Field(description=_("Who submitted it."))
    municipality: str = Field(description=_("The municipality."))
    latitude: float | None = Field(description=_("Degrees north, WGS 84."))
    longitude: float | None = Field(description=_("Degrees east, WGS 84."))
    water_saved_m3_year: float | None = Field(description=_("Water saved, m³ a year."))
    energy_saved_mwh: float | None = Field(description=_("Energy saved, MWh."))
    is_likely_duplicate: bool | None = Field(description=_("Whether the site was submitted before. Office only."))
    officer_name: str | None = Field(None, description=_("Who has it in hand, or decided it. Office only."))
    due_on: date | None = Field(None, description=_("The last day to decide on, while it waits. Office only."))
    is_overdue: bool | None = Field(None, description=_("Whether that day has passed. Office only."))
    authority_protocol: str = Field("", description=_("The number in the authority's own protocol system."))
    url: str = Field(description=_("Its page on the site."))
    verification_url: str = Field(description=_("The public page that the QR code opens."))


_FLAGS = _("Codes of what the office asks for and the case lacks, or of a doubt on its position.")


class CaseSummary(_CaseColumns):
    flags: list[str] = Field([], description=_FLAGS)


class File(Schema):
    name: str = Field(description=_("The name."))
    size: int = Field(description=_("The size in bytes."))
    sha256: str = Field(description=_("The file's SHA-256."))
    url: str = Field(description=_("Where the file is to be fetched."))


class Revision(Schema):
    number: int = Field(description=_("The revision's number."))
    submitted_at: datetime = Field(description=_("When it was submitted."))
    digest: str = Field(description=_("The SHA-256 of the revision's manifest."))
    case: File = Field(description=_("The input, the result and the checks."))
    report: File = Field(description=_("The stamped report."))
    attachments: list[File] = Field(description=_("Further files."))


class Event(Schema):
    at: datetime = Field(description=_("When the step was taken."))
    state: State = Field(description=_("The new state."))
    revision: int = Field(description=_("The revision's number."))
    actor_name: str = Field(description=_("Who took the step."))
    note: str = Field(description=_("A note for the record."))
    is_reopening: bool = Field(False, description=_("Whether this step reopens the decision before it."))
    letter_url: str | None = Field(None, description=_("Where a decision's letter is to be fetched."))


class Case(_CaseColumns):
    draft: str | None = Field(description=_("The draft that it was made from. Submitter only."))
    revisions: list[Revision] = Field(description=_("All that the office received, oldest first."))
    events: list[Event] = Field(description=_("The log, oldest first."))
    flags: list[str] = Field([], description=_FLAGS)


class CasePage(Page):
    items: list[CaseSummary] = Field(description=_("This page's items, newest first."))
