"""The answer to the grid when it sends a file: the table's field, drawn again with what the file holds."""

from django import forms
from django.http import Http404, HttpResponse

from hydro_site.intake.tables.field import TableField


class _Alone(forms.Form):
    """One field of the form `whole`."""

    whole: forms.Form


def show_table(form: forms.Form) -> HttpResponse:
    """The posted form's field named in `table`. It is checked alone, as the other fields may not be filled in yet."""
    name = form.data.get("table", "")
    if not isinstance(field := form.fields.get(name), TableField):
        raise Http404
    alone = _Alone(form.data, form.files)
    alone.whole = form
    alone.fields[name] = field
    return HttpResponse(alone[name].as_field_group())
