"""From the layers of a file to a case: its system, its tables, its background and its terrain."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hydro_site.cases.geography import areas
from hydro_site.cases.geography.choosing import choose, role_name
from hydro_site.cases.geography.network import Network, build
from hydro_site.cases.geography.options import BACKGROUND, LOCAL, TERRAIN, UNUSED, Options, named, worded
from hydro_site.cases.geography.sources import Sources
from hydro_site.cases.reading import DOUBTS, kept_doubts
from hydro_site.cases.registry import Calculator, Imported, Json
from hydro_site.collector import collector_paused
from hydro_site.geo import backgrounds, systems, terrain
from hydro_site.geo.model import Coordinates, GeoError, Layer, Lines, Remark
from hydro_site.intake.fields import is_blank, quoted

__all__ = ["Conversion", "import_layers", "stated_system"]


@dataclass
class Conversion:
    """`data` goes over what the case held before."""

    data: Json
    remarks: list[Remark] = field(default_factory=list)
    network: Network | None = None
    uses: list[Remark] = field(default_factory=list)
    """What each layer was taken for."""

    def said(self, *, doubts: bool) -> list[str]:
        return list(dict.fromkeys(worded(remark) for remark in self.remarks if remark.is_doubt == doubts))

    def imported(self, values: Mapping[str, Any], *, with_layers: bool = True) -> Imported:
        """The doubts of an earlier import stay, unless its network is replaced."""
        earlier = self.data.get(DOUBTS) or ("" if self.network else values.get(DOUBTS))
        doubts = dict.fromkeys([*str(earlier or "").splitlines(), *self.said(doubts=True)])
        notices = [*map(worded, self.uses if with_layers else ()), *self.said(doubts=False)]
        return Imported(self.data | (kept_doubts(doubts) if doubts else {DOUBTS: None}), notices)


def stated_system(layers: Sequence[Layer], roles: Sequence[str]) -> str:
    """That of the network's layers, or else of any that is used."""
    used = [
        (role in (BACKGROUND, TERRAIN) or layer.kind == "polygons", layer)
        for layer, role in zip(layers, roles, strict=True)
        if role != UNUSED
    ]
    own = [layer for is_beside, layer in used if not is_beside] or [layer for _is_beside, layer in used]
    return next((systems.normalise(layer.crs) for layer in own if layer.crs), "")


def _overlap(layers: Sequence[Layer]) -> bool:
    drawn = [layer.parts.xy for layer in layers if len(layer.parts.xy)]
    return bool((np.max([xy.min(0) for xy in drawn], 0) <= np.min([xy.max(0) for xy in drawn], 0)).all())


def _system(layers: Sequence[Layer], options: Options, known: Mapping[str, Any], remarks: list[Remark]) -> str:
    """The network's. `known` is the rest of the case."""
    stated = {systems.normalise(layer.crs): layer.name for layer in layers if layer.crs}
    stated.pop("", None)
    if len(stated) > 1 and not (options.crs and _overlap(layers)):
        raise GeoError(
            "systems_mixed", layers="; ".join(f"{quoted(name)}: {systems.name_of(crs)}" for crs, name in stated.items())
        )
    if options.crs:
        crs = _told_system(options)
        if others := stated.keys() - {crs}:
            remarks.append(Remark("system_replaced", {"system": systems.name_of(min(others))}))
        return crs
    if not stated and "crs" not in known:
        raise GeoError("system_needed")
    return next(iter(stated), None) or systems.normalise(str(known["crs"] or ""))


def _told_system(options: Options) -> str:
    return "" if options.crs.lower() in (LOCAL, "locale") else systems.normalise(options.crs)


def _moved(layer: Layer, crs: str, replaced: str) -> Layer:
    """In the case's system. A layer that states the one which the user corrected is taken to be as wrong."""
    own = systems.normalise(layer.crs)
    xy = systems.transform(layer.parts.xy, "" if own == replaced else own, crs)
    return replace(layer, parts=Lines(xy, layer.parts.offsets), crs=crs)


def _settings(calculator: Calculator, settings: Mapping[str, Any] | None) -> Json:
    """The rest of the case, from a file that Portata wrote."""
    if settings is None:
        return {}
    if unknown := settings.keys() - calculator.form().fields.keys():
        raise GeoError("other_kind", names=named(sorted(unknown)))
    return {"crs": None, **settings}


def _typed_places(calculator: Calculator, values: Mapping[str, Any]) -> Coordinates:
    draft = calculator.form(dict(values)).tables["nodes"].draft
    places = [(row.get("x"), row.get("y")) for row in (draft.rows() if draft else ())]
    return np.array([xy for xy in places if all(isinstance(each, int | float) for each in xy)], float).reshape(-1, 2)


def _replace_network(calculator: Calculator, done: Conversion, values: Mapping[str, Any], crs: str) -> None:
    """Put the tables in the case, and see to what it held for the network before."""
    geography, data = calculator.geography, done.data
    assert geography and done.network
    tables = done.network.tables
    for name in filter(None, [*geography.links, geography.users, geography.areas]):
        if name not in tables and name not in data and values.get(name) and values.get(geography.lines):
            done.remarks.append(Remark("table_kept", {"table": calculator.form.base_fields[name].label}, is_doubt=True))
    if (before := values.get("crs")) and crs and systems.normalise(str(before)) != crs:
        for name in [name for name in (BACKGROUND, TERRAIN) if values.get(name) and name not in data]:
            data[name] = None
            done.remarks.append(Remark("beside_dropped"))
    notes = [note for note in data.get("reading") or () if isinstance(note, Mapping)]
    for name, cells in tables.items():
        cells.recall([note for note in notes if note.get("table") == name])
        data[name] = cells.draft()
    data["survey"] = done.network.survey or data.get("survey")
    data["crs"] = crs or None


@collector_paused()
def import_layers(calculator: Calculator, sources: Sources, options: Options, values: Mapping[str, Any]) -> Conversion:
    """`values` are what the case holds already, with the meanings of `columns`. Raises `GeoError` or `InputError`."""
    geography, layers = calculator.geography, sources.content.layers
    assert geography
    roles, remarks = choose(calculator, layers, options)
    by_role: dict[str, list[Layer]] = {}
    for layer, role in zip(layers, roles, strict=True):
        by_role.setdefault(role, []).append(layer)
        remarks += layer.remarks if role not in (BACKGROUND, UNUSED) else []
    done = Conversion(_settings(calculator, sources.content.settings), [*sources.content.remarks, *remarks])
    done.uses = [
        Remark("layer_used", {"layers": named(layer.name for layer in found), "role": role_name(calculator, role)})
        for role, found in by_role.items()
    ]
    exported = done.data.pop(geography.areas, None) if geography.areas else None
    exported = exported if isinstance(exported, list) else []
    if kept := [row for row in exported if row is not None]:
        done.data[str(geography.areas)] = kept
    known = done.data | {name: value for name, value in values.items() if not is_blank(value)}
    tables = {
        role: found for role, found in by_role.items() if role not in (BACKGROUND, TERRAIN, UNUSED, geography.areas)
    }
    stated = stated_system(layers, roles)
    if geography.lines in tables:
        crs = _system([layer for found in tables.values() for layer in found], options, known, done.remarks)
        replaced = stated if options.crs else ""
        model = _terrain(options.terrain or sources.terrain, by_role.get(TERRAIN, ()), crs, replaced)
        done.network = build(
            calculator, tables, crs, options, known, model, is_export=sources.content.settings is not None
        )
        done.remarks += [*systems.doubts(crs, done.network.xy), *done.network.remarks]
        places = done.network.xy
    else:
        _check_no_network_is_meant(calculator, sources, options, by_role, values)
        crs = _told_system(options) if options.crs else systems.normalise(str(known.get("crs") or ""))
        places = _typed_places(calculator, values)
        crs = crs or ("" if len(places) or options.crs else stated)
        done.data["crs"] = crs or None
        replaced, model = "", _terrain(options.terrain or sources.terrain, by_role.get(TERRAIN, ()), crs, "")
    if geography.areas and geography.areas in by_role:
        texts = [each for each in by_role.get(BACKGROUND, ()) if each.kind == "points" and "text" in each.attributes]
        rows, said = areas.read_areas(
            calculator,
            [_moved(layer, crs, replaced) for layer in by_role[geography.areas]],
            areas.drains_of(done.network, geography.lines)
            if done.network
            else areas.typed_drains(calculator, geography.lines, values),
            known,
            texts=[_moved(layer, crs, replaced) for layer in texts],
            exported=exported,
        )
        done.remarks += said
        if done.network:
            done.network.tables[geography.areas] = rows
        else:
            done.data[geography.areas] = rows.draft()
            done.remarks += [Remark("areas_replaced", is_doubt=True)] if values.get(geography.areas) else []
    elif None in exported:
        done.remarks.append(Remark("areas_gone", {"count": exported.count(None)}, is_doubt=True))
    if sources.picture:
        done.data[BACKGROUND] = backgrounds.from_picture(sources.picture, sources.world_file)
    elif drawn := [_moved(layer, crs, replaced) for layer in by_role.get(BACKGROUND, ())]:
        try:
            done.data[BACKGROUND] = backgrounds.from_layers(drawn)
        except GeoError as error:
            if error.code != "background_empty" or not done.network:
                raise
    if model:
        done.data[TERRAIN] = model.to_json(around=places, crs=crs)
    if done.network:
        _replace_network(calculator, done, values, crs)
    return done


def _terrain(
    file: tuple[str, bytes] | None, layers: Sequence[Layer], crs: str, replaced: str
) -> terrain.Terrain | None:
    if len(layers) + bool(file) > 1:
        raise GeoError("one_at_a_time", names=named([*(file[:1] if file else ()), *(layer.name for layer in layers)]))
    if file:
        return terrain.read_terrain(*file)
    return terrain.from_layer(_moved(layers[0], crs, replaced)) if layers else None


def _check_no_network_is_meant(
    calculator: Calculator,
    sources: Sources,
    options: Options,
    by_role: Mapping[str, Sequence[Layer]],
    values: Mapping[str, Any],
) -> None:
    """A file without pipes is a background if the user says so, or if there is a network for it to lie under."""
    assert calculator.geography
    layers = sources.content.layers
    names = named(layer.name for layer in layers)
    beside = [calculator.geography.areas] if values.get(calculator.geography.lines) else []
    if by_role.keys() - {BACKGROUND, TERRAIN, UNUSED, *beside}:
        raise GeoError("pipes_lacking", layers=names)
    if not (layers or sources.picture or sources.terrain or options.terrain):
        raise GeoError("nothing_drawn")
    if not layers or options.layers or options.roles or values.get(calculator.geography.lines):
        return
    if all(layer.kind == "polygons" for layer in layers):
        raise GeoError("only_polygons", layers=names)
    if any(remark.is_doubt for remark in choose(calculator, layers, options)[1]):
        raise GeoError("pipes_lacking", layers=names)
