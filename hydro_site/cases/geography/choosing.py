"""Which layer is which table: by the user's word, or else by its name, its kind and its attributes."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext_lazy as _

from hydro_site.cases.geography.areas import closed_parts
from hydro_site.cases.geography.attributes import field_of, is_housekeeping
from hydro_site.cases.geography.options import BACKGROUND, TERRAIN, UNUSED, Options, named
from hydro_site.cases.geography.pieces import LOADS
from hydro_site.cases.registry import Calculator, Geography
from hydro_site.geo.model import GeoError, Layer, Remark
from hydro_site.geo.outlines import is_catchment
from hydro_site.intake.fields import quoted

__all__ = ["are_catchments", "choose", "role_name", "roles_for"]

_ROLE_NAMES = {BACKGROUND: _("Background"), TERRAIN: _("Surveyed ground levels"), UNUSED: _("Not used")}
_OF_ANY_LINE = {"length_m", "type", "closed", "shape", "width_m", "height_m", "area_ha"}

# Each is the start of a word in a layer's name.
_PIPES = "condott|tub[oia]|tratt|tronc|ret[ei]\\b|pipe|main|conduit|collettor|reach|network|ram[oi]\\b|link"
_GAS = "gas|metan|gpl|[bm]p\\b"
_SEWER = "fogn|sewer|nere\\b|bianche|miste|reflu"
_OTHER_WORKS = "acquedott|idric|water\\b|elettr|enel|telecom|telefon|illumin|fibra|dismess|abandon"
_SCENERY = (
    "edific|fabbric|building|strad|road|street|viabil|catast|particell|parcel|lott[oi]\\b|confin|boundar|sfondo|"
    "background|cartigli|cornice|test[oi]\\b|text|label|etichett|curve|contour|ctr\\b|verde|marciapied|recinz|"
    "mur[oi]\\b|defpoints|legend|planimetr|site\\b|quotatur"
)
_NODES = "nod[oie]|pozzett|manhole|junction|camerett|outfall|scaric|recapit|cabin|remi\\b|grf\\b|aliment|suppl"
_USERS = "uten[zt]|allacc|pdr\\b|contator|user|customer|connection|meter|civic"
_VALVES = "valv|saracines|intercett|paratoi"
_LINKS = "regulator|riduttor|regolator"
_SURVEY = "riliev|quotat|quote\\b|terren|terrain|survey|spot|dtm\\b"
_RUNOFF = "imperm|imperv|permeab|defl|affl|runoff|cn\\b|outlet"
_COEFFICIENT = re.compile(r"[φψ]|phi|psi|fi|runoff_?c\w*|c(oef+)?_?(affl|defl)\w*", re.IGNORECASE)


def _says(layer: Layer, starts: str) -> bool:
    plain = unicodedata.normalize("NFKD", layer.name[:200]).encode("ascii", "ignore").decode()
    words = re.sub(r"[^a-z]+", " ", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain).lower())
    return re.search(rf"\b(?:{starts})", words) is not None


def roles_for(geography: Geography, layer: Layer) -> list[str]:
    """What a layer of this kind can be."""
    tables = {
        "lines": [geography.lines, *geography.links],
        "points": ["nodes", *filter(None, [geography.users]), TERRAIN],
        "polygons": [],
    }
    is_closed = geography.areas and (layer.kind == "polygons" or (layer.kind == "lines" and closed_parts(layer).any()))
    return [*tables[layer.kind], *([str(geography.areas)] if is_closed else []), BACKGROUND, UNUSED]


def role_name(calculator: Calculator, role: str) -> str:
    return str(_ROLE_NAMES.get(role) or field_of(calculator, role).label)


def _understood(calculator: Calculator, table: str, layer: Layer) -> set[str]:
    layout = field_of(calculator, table).layout
    matches = (layout.match(header) for header in layer.attributes if not is_housekeeping(header))
    return {match.column.name for match in matches if match} - {"id", "x", "y", "street"}


def _may_bear_loads(calculator: Calculator, geography: Geography, layer: Layer) -> bool:
    return any(_understood(calculator, table, layer) & {*LOADS} for table in ("nodes", geography.lines))


def are_catchments(calculator: Calculator, geography: Geography, layer: Layer) -> bool | None:
    """Whether a layer is plainly of catchments, or None where it only looks so."""
    if not geography.areas or layer.kind == "points" or (layer.kind == "lines" and closed_parts(layer).mean() < 0.5):
        return False
    match = field_of(calculator, geography.areas).layout.match
    headers = [
        each for each in layer.attributes if (found := match(each)) and found.column.name == "runoff_coefficient"
    ]
    headers += [*filter(_COEFFICIENT.fullmatch, layer.attributes)] if layer.kind == "polygons" else []
    if any(len(header) > 2 for header in headers):
        return True
    if is_catchment(layer.name):
        # Districts with their residents are called basins too.
        has_runoff = _says(replace(layer, name=" ".join(layer.attributes)), f"{_RUNOFF}|imp\\b")
        return bool(headers) or has_runoff or not _may_bear_loads(calculator, geography, layer)
    words = replace(layer, name=" ".join([layer.name, *layer.attributes]))
    return None if headers or _says(words, _RUNOFF) else False


def _guess(calculator: Calculator, geography: Geography, layer: Layer) -> str | None:
    """None where nothing speaks for any role."""
    if layer.name in (roles := roles_for(geography, layer)):
        return layer.name
    if (are_areas := are_catchments(calculator, geography, layer)) is not False:
        return geography.areas if are_areas else None
    if layer.kind == "polygons":
        return None if _says(layer, _USERS) or _may_bear_loads(calculator, geography, layer) else BACKGROUND
    if layer.kind == "points":
        for role, words in ((geography.users, _USERS), ("nodes", _NODES), (TERRAIN, _SURVEY)):
            if role in roles and _says(layer, words):
                return role
        if _understood(calculator, "nodes", layer):
            return "nodes"
        return BACKGROUND if _says(layer, _SCENERY) and not _may_bear_loads(calculator, geography, layer) else None
    ours, theirs = (_SEWER, _GAS) if geography.runs_downhill else (_GAS, _SEWER)
    if geography.links and _says(layer, _LINKS):
        return geography.links[0]
    if _says(layer, "dismess|abandon") or (_says(layer, f"{theirs}|{_OTHER_WORKS}") and not _says(layer, ours)):
        return None
    is_scenery = _says(layer, _SCENERY)
    if _says(layer, f"{ours}|{_PIPES}") and not is_scenery:
        return geography.lines
    if _understood(calculator, geography.lines, layer) - _OF_ANY_LINE:
        return geography.lines
    return BACKGROUND if is_scenery and not _says(layer, f"{ours}|{_PIPES}") else None


def _told(geography: Geography, layers: Sequence[Layer], options: Options) -> dict[int, str]:
    told = {at: role for at, role in options.roles.items() if role in roles_for(geography, layers[at])}
    known = [geography.lines, "nodes", *geography.links, *filter(None, [geography.users, geography.areas])]
    known += [TERRAIN, BACKGROUND, UNUSED]
    # A drawing's layer may hold lines and points under one name, and a table takes its own kind first.
    for role, name in sorted(options.layers, key=lambda pair: pair[0] in (BACKGROUND, UNUSED)):
        if role not in known:
            raise GeoError("role_unknown", role=quoted(role), roles=", ".join(known))
        found = [at for at, layer in enumerate(layers) if layer.name == name]
        found = found or [at for at, layer in enumerate(layers) if layer.name.casefold() == name.casefold()]
        if not found:
            raise GeoError("layer_unknown", layer=quoted(name), layers=named(layer.name for layer in layers))
        fitting = [at for at in found if role in roles_for(geography, layers[at]) and told.get(at, role) == role]
        if not fitting:
            raise GeoError("layer_misfit", layer=quoted(name), role=role)
        told |= dict.fromkeys(fitting, role)
    return told


def choose(calculator: Calculator, layers: Sequence[Layer], options: Options) -> tuple[list[str], list[Remark]]:
    """The role of each layer, and what is to be said of those that nobody chose."""
    geography = calculator.geography
    assert geography
    told = _told(geography, layers, options)
    guesses = {at: _guess(calculator, geography, layer) for at, layer in enumerate(layers) if at not in told}
    # Whoever names a table's layers names them all.
    guesses = {at: None if role in {*told.values()} - {BACKGROUND, UNUSED} else role for at, role in guesses.items()}
    remarks = []
    if geography.lines not in [*told.values(), *guesses.values()]:
        unknown = [at for at, role in guesses.items() if role is None and layers[at].kind == "lines"]
        unknown = [at for at in unknown if are_catchments(calculator, geography, layers[at]) is False]
        if len(unknown) == 1:
            guesses[unknown[0]] = geography.lines
    piped = {layer.name for at, layer in enumerate(layers) if (told.get(at) or guesses[at]) == geography.lines}
    names = field_of(calculator, "nodes").layout.match
    for at in [at for at, role in guesses.items() if role is None]:
        layer = layers[at]
        is_beside_pipes = (
            layer.kind == "points" and layer.name in piped and not options.roles and "nodes" not in told.values()
        )
        if is_beside_pipes and any(names(header) for header in layer.attributes):
            guesses[at] = "nodes"
            continue
        details: dict[str, Any] = {"layer": quoted(layer.name), "count": layer.count}
        if are_catchments(calculator, geography, layer) is not False:
            remarks.append(Remark("areas_left_out", details, is_doubt=True))
        elif layer.kind == "points" and _says(layer, _VALVES):
            remarks.append(Remark("valves_left_out", details, is_doubt=True))
        elif layer.kind != "points" or _has_figures(layer) or _guess(calculator, geography, layer):
            remarks.append(Remark(f"{layer.kind}_left_out", details, is_doubt=True))
    return [told.get(at) or guesses[at] or BACKGROUND for at in range(len(layers))], remarks


def _has_figures(layer: Layer) -> bool:
    own = (cells for header, cells in layer.attributes.items() if not is_housekeeping(header))
    return any(re.fullmatch(r"-?[\d.,]+", str(cell)) for cells in own for cell in cells[:200])
