"""What a page posts for a table `nodes`: that text area, the upload `nodes-file`, and a long table in `nodes-kept`."""

import base64
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.forms.widgets import Script
from django.utils.translation import gettext as _

from hydro_site.intake.fields import InputError, is_blank
from hydro_site.intake.tables import limits
from hydro_site.intake.tables.context import Context
from hydro_site.intake.tables.drafts import Draft


def pack(text: str) -> str:
    return base64.b64encode(zlib.compress(text.encode(), 3)).decode()


def unpack(packed: str) -> str:
    try:
        inflater = zlib.decompressobj()
        text = inflater.decompress(base64.b64decode(packed), limits.MAX_FILE_BYTES)
        if inflater.eof:
            return text.decode()
    except (TypeError, ValueError, zlib.error):
        pass
    raise InputError(_("The table kept in the page is damaged. Upload it again."))


@dataclass
class Posted:
    """All that was given for the table `name`. An upload replaces `value`, which replaces `kept`."""

    name: str = ""
    value: Any = None
    upload: Any = None
    kept: str = ""
    # Reading is done once, for cleaning and for showing.
    outcome: Draft | InputError | None = None
    context: Context = field(default_factory=Context)

    def __bool__(self) -> bool:
        return self.upload is not None or not is_blank(self.value) or bool(self.kept)


class TableWidget(forms.Textarea):
    needs_multipart_form = True

    class Media:
        css = {"all": ["tabulator/css/tabulator.min.css", "tables/grid.css", "tables/reading.css"]}
        js = [Script("tabulator/js/tabulator.min.js", defer=""), Script("tables/grid.js", type="module")]

    def __init__(self) -> None:
        super().__init__({"rows": 8, "wrap": "off", "spellcheck": "false", "autocapitalize": "off"})

    def value_from_datadict(self, data: Mapping[str, Any], files: Mapping[str, Any], name: str) -> Posted:
        upload = files.get(f"{name}-file", files.get(name)) if files else None
        kept = "" if data.get(f"{name}-discard") else data.get(f"{name}-kept", "")
        return Posted(name, data.get(name), upload, kept)

    def value_omitted_from_data(self, data: Mapping[str, Any], files: Mapping[str, Any], name: str) -> bool:
        return not self.value_from_datadict(data, files, name)

    def use_required_attribute(self, initial: Any) -> bool:
        return False
