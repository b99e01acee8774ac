"""The step between a GIS or CAD file and the form. Its page carries the files and all that was typed."""

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from hydro_site.cases import exchange
from hydro_site.cases.geography.options import BACKGROUND, DEFAULT_SNAP_M, LOCAL, in_words, options_from
from hydro_site.cases.geography.sources import Sources, read_sources
from hydro_site.cases.models import Case
from hydro_site.cases.registry import Calculator, Imported, Json
from hydro_site.cases.views import form_address
from hydro_site.intake.fields import InputError
from hydro_site.reports.formatting import number

__all__ = ["Carried", "confirm"]

_USUAL_SYSTEMS = {
    "EPSG:3003": "Monte Mario / Gauss-Boaga Ovest",
    "EPSG:3004": "Monte Mario / Gauss-Boaga Est",
    "EPSG:6707": "RDN2008 / UTM 32N",
    "EPSG:6708": "RDN2008 / UTM 33N",
    "EPSG:25832": "ETRS89 / UTM 32N",
    "EPSG:25833": "ETRS89 / UTM 33N",
    "EPSG:32632": "WGS 84 / UTM 32N",
    "EPSG:32633": "WGS 84 / UTM 33N",
    "EPSG:4326": "WGS 84",
}


@dataclass(frozen=True)
class Carried:
    """`typed` is what the form held when the files were sent."""

    files: Mapping[str, bytes]
    typed: Json

    def pack(self) -> str:
        head = json.dumps([{name: len(data) for name, data in self.files.items()}, self.typed], default=str)
        packed = base64.b64encode(zlib.compress(b"".join([head.encode(), b"\n", *self.files.values()]), 1)).decode()
        if len(packed) > settings.DATA_UPLOAD_MAX_MEMORY_SIZE - 2**16:
            raise InputError(_("These files are too large for the page. Clip them to the area of the network."))
        return packed

    @classmethod
    def unpack(cls, text: str) -> "Carried":
        most = exchange.MAX_MEGABYTES * 2**20 + settings.DATA_UPLOAD_MAX_MEMORY_SIZE
        try:
            head, _line, rest = zlib.decompressobj().decompress(base64.b64decode(text), most).partition(b"\n")
            sizes, typed = json.loads(head)
            if min(sizes.values()) < 0 or sum(sizes.values()) != len(rest):
                raise ValueError
            files, start = {}, 0
            for name, size in sizes.items():
                files[name], start = rest[start : start + size], start + size
            return cls(files, dict(typed))
        except (ValueError, TypeError, AttributeError, RecursionError, zlib.error):
            raise InputError(_("The files kept in the page are damaged. Upload them again.")) from None


def _layer_rows(calculator: Calculator, sources: Sources, roles: list[str]) -> list[Json]:
    from hydro_site.cases.geography.choosing import role_name, roles_for

    assert calculator.geography
    kinds = {"points": _("Points"), "lines": _("Lines"), "polygons": _("Polygons")}
    return [
        {
            "name": layer.name,
            "kind": kinds[layer.kind],
            "count": layer.count,
            "role": role,
            "choices": [(each, role_name(calculator, each)) for each in roles_for(calculator.geography, layer)],
        }
        for layer, role in zip(sources.content.layers, roles, strict=True)
    ]


def confirm(
    request: HttpRequest, calculator: Calculator, case: Case | None, carried: Carried, version: int
) -> HttpResponse | Imported:
    """The page, or what the user accepted on it. Raises `ValidationError` if the files cannot be read at all."""
    from hydro_site.cases.geography.choosing import choose
    from hydro_site.cases.geography.importing import import_layers, stated_system
    from hydro_site.cases.geography.sketch import sketch
    from hydro_site.geo.systems import name_of

    action = request.POST.get("action")
    sent: Any = request.POST if "carried" in request.POST else {}
    with in_words():
        sources = read_sources(carried.files)
        layers = sources.content.layers
        guessed = choose(calculator, layers, options_from())[0]
    roles = [sent.get(f"layer-{at}", role) for at, role in enumerate(guessed)]
    told = dict(enumerate(roles)) if sent else {}
    if calculator.geography and calculator.geography.lines in roles:
        # To pass over a layer that nothing identified is not to choose it away: it stays in doubt.
        told = {at: role for at, role in told.items() if not role == guessed[at] == BACKGROUND}
    shown: Json = {"crs": sent.get("crs", ""), "snap": sent.get("snap", number(DEFAULT_SNAP_M, 1)), "seen": ""}
    shown |= {"outfall": sent.get("outfall", ""), "layers": _layer_rows(calculator, sources, roles)}
    try:
        with in_words():
            shown["stated"] = name_of(stated_system(layers, roles))
            options = options_from((), shown["crs"], shown["snap"], shown["outfall"].split(";"))
            done = import_layers(calculator, sources, replace(options, roles=told), carried.typed)
    except ValidationError as error:
        if not layers:
            raise
        shown["errors"] = error.messages
    else:
        choices = json.dumps([roles, shown["crs"], shown["snap"], shown["outfall"]])
        # Other choices give other repairs, which are shown before they are accepted.
        if not layers or (action == "accept" and sent.get("seen") == choices):
            return done.imported(carried.typed, with_layers=False)
        shown |= {"seen": choices, "doubts": done.said(doubts=True), "repairs": done.said(doubts=False)}
        shown["plan"] = sketch(done.network) if done.network else None
    shown |= {
        "calculator": calculator,
        "address": form_address(request, calculator, case),
        "version": version,
        "carried": request.POST.get("carried") or carried.pack(),
        "names": ", ".join(carried.files),
        "systems": {LOCAL: _("A local drawing, in metres"), **_USUAL_SYSTEMS},
    }
    return render(request, "cases/layers.html", shown, status=422 if sent and "errors" in shown else 200)
